"""The copy of a study that has the proposed plans as its alternatives."""

import itertools
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from planner.files.template import Contents, build_workbook, write_workbook
from planner.study.settings import Settings

_NAME = "proposed"


def with_plans(typed: Contents, content: Mapping[str, Any]) -> Contents:
    """It has the settings of the run, so that a ranking of it repeats the one reported."""
    rows, sheets = content["proposed_rows"], dict(typed.sheets)
    sheets |= {name: rows[name] for name in ("alternatives", "build_years")} | {"benefits": []}
    sheets |= {name: [*sheets.get(name, ()), *rows[name]] for name in ("projects", "branches")}
    defaults, stated = Settings().to_dict(), {*typed.settings, "load", "shedding"}
    settings = {
        key: value
        for key, value in content["run"]["settings"].items()
        if value is not None and (key in stated or (value != defaults[key] and key != "workers"))
    }
    return replace(typed, sheets=sheets, settings=settings)


def write_proposed(typed: Contents, content: Mapping[str, Any], folder: Path) -> Path:
    """A different file of that name may hold the user's work, so the copy then takes a number."""
    workbook = build_workbook(with_plans(typed, content), content["run"]["settings"]["language"])
    numbered = (folder / f"{_NAME}-{number}.xlsx" for number in itertools.count(2))
    for path in itertools.chain([folder / f"{_NAME}.xlsx"], numbered):
        if not path.exists():
            write_workbook(path, workbook, overwrite=False)
            break
        if path.is_file() and path.read_bytes() == workbook:
            break
    return path
