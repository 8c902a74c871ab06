"""The copy of a study that has the proposed plans as its alternatives."""

import itertools
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from planner.files.conversion import typed_contents
from planner.files.origin import laid_out
from planner.files.template import Contents, build_workbook
from planner.study.findings import Finding
from planner.study.origin import Origin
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


def proposed_workbook(
    origin: Origin, content: Mapping[str, Any]
) -> tuple[bytes, tuple[Finding, ...]]:
    """With what could not be copied. Raises `StudyError` if only an override mended the study."""
    with laid_out(origin) as path:
        typed, left_out = typed_contents(path)
    language = content["run"]["settings"]["language"]
    return build_workbook(with_plans(typed, content), language), left_out


def place_for(workbook: bytes, folder: Path) -> Path:
    """A different file of that name may hold the user's work, so the copy then takes a number."""
    numbered = (folder / f"{_NAME}-{number}.xlsx" for number in itertools.count(2))
    return next(
        path
        for path in itertools.chain([folder / f"{_NAME}.xlsx"], numbered)
        if not path.exists() or (path.is_file() and path.read_bytes() == workbook)
    )
