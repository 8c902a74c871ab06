"""The studies that are measured."""

from dataclasses import replace
from itertools import combinations
from pathlib import Path

import pandapower.networks

import planner
from planner.exchange.importing import read_foreign
from planner.study.build import study_from_rows

ROOT = Path(__file__).parents[1]
CASES = ROOT / "tests" / "cases"


def path_of(name: str) -> Path:
    example = ROOT / "studies" / f"{name}.xlsx"
    return example if example.exists() else CASES / name / "study"


def load(name: str, **settings: object) -> planner.Study:
    return planner.load_study(path_of(name), **settings)


def with_settings(study: planner.Study, **settings: object) -> planner.Study:
    return replace(study, settings=replace(study.settings, **settings))


def with_rts_load(study: planner.Study) -> planner.Study:
    """Every bus follows the hourly load of the RTS-79."""
    profiles = {"load": load("rts79").profiles["load"]}
    return with_settings(replace(study, profiles=profiles), load="profile")


def with_ratings(study: planner.Study, share: float) -> planner.Study:
    cut = (replace(row, rating_mw=share * row.rating_mw) for row in study.branches)
    return replace(study, branches=tuple(cut))


def from_pandapower(name: str) -> planner.Study:
    """With the outage rates of the IEEE RTS, and its hourly load."""
    imported = read_foreign(getattr(pandapower.networks, name)()).contents
    settings = imported.settings | {"default_outages": "ieee_rts", "voll_per_mwh": 5000}
    return with_rts_load(study_from_rows(imported.sheets, **settings))


def msdt_in_futures(count: int, **settings: object) -> planner.Study:
    """Any three of its seven generation options make a scenario: there are 35."""
    study = load("msdt", **settings)
    options = sorted({unit.option for unit in study.generators if unit.option})
    futures = list(combinations(options, 3))[:count]
    scenarios = (
        replace(study.scenarios[0], scenario=f"S{n}", probability=1 / len(futures), options=taken)
        for n, taken in enumerate(futures, start=1)
    )
    return replace(study, scenarios=tuple(scenarios))
