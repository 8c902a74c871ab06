"""The studies that are measured."""

from pathlib import Path

import planner

ROOT = Path(__file__).parents[1]
CASES = ROOT / "tests" / "cases"


def path_of(name: str) -> Path:
    example = ROOT / "studies" / f"{name}.xlsx"
    return example if example.exists() else CASES / name / "study"


def load(name: str, **settings: object) -> planner.Study:
    return planner.load_study(path_of(name), **settings)
