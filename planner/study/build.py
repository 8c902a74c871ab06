"""The one way to a `Study`: read a source, check it, and put its rows in order."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from planner.language import Text
from planner.study import limits
from planner.study.checks import (
    energy,
    equipment,
    expansion,
    futures,
    grid,
    load,
    magnitudes,
    outages,
    plans,
    prices,
    references,
    sampling,
    unused,
)
from planner.study.columns import columns_of
from planner.study.defaults import DefaultUse
from planner.study.drafting import draft_study
from planner.study.findings import StudyError
from planner.study.headers import sheet_named
from planner.study.labels import natural_order
from planner.study.logo import read_logo
from planner.study.records import Draft, Record, Rows
from planner.study.resolving import resolve
from planner.study.scenarios import final_scenarios
from planner.study.settings import COSMETIC, SETTINGS, Settings
from planner.study.sheets import BASE, Alternative, SectorShare
from planner.study.source import Source, Table
from planner.study.study import Study

_CHECKS = (
    references,
    equipment,
    load,
    prices,
    plans,
    futures,
    grid,
    outages,
    energy,
    expansion,
    sampling,
    magnitudes,
    unused,
)


def build_study(source: Source, overrides: Mapping[str, object]) -> Study:
    """Raises a `StudyError` that lists every fault."""
    draft = draft_study(source, overrides)
    resolve(draft)
    for topic in _CHECKS:
        topic.check(draft)
    logo_png = read_logo(draft, source.folder)
    if draft.log.has_errors:
        raise StudyError(draft.log.findings(), draft.settings["language"])
    study = _assemble(draft, source.name, logo_png)
    _refuse_huge_matrix(study)
    return study


def study_from_rows(
    sheets: Mapping[str, Iterable[Mapping[str, object]]], /, **settings: object
) -> Study:
    """A study from rows in memory, checked as if they stood under headers in row 1."""
    return build_study(source_from_rows(sheets), settings)


def source_from_rows(sheets: Mapping[str, Iterable[Mapping[str, object]]]) -> Source:
    return Source("study", [_table(title, list(rows)) for title, rows in sheets.items()])


def _table(title: str, rows: list[Mapping[str, object]]) -> Table:
    headers = list(dict.fromkeys(header for row in rows for header in row))
    cells = [[row.get(header) for header in headers] for row in rows]
    return Table(title, sheet_named(title), [headers, *cells])


def _assemble(draft: Draft, name: str, logo_png: str | None) -> Study:
    implied: dict[str, Any] = {
        "name": name,
        "load": load.implied_model(draft),
        "shedding": prices.shedding_rule(draft),
    }
    settings = Settings(**(implied | draft.settings.values))
    options = draft["generators"].distinct("option")
    reworked = ("sector_mix", "alternatives", "scenarios", "profiles")
    as_typed: dict[str, Any] = {
        name: _rows(rows)
        for name, rows in draft.sheets.items()
        if name not in reworked and not rows.sheet.resolved
    }
    return Study(
        **as_typed,
        sector_mix=_scaled_to_100(_rows(draft["sector_mix"])),
        alternatives=_alternatives(draft),
        scenarios=final_scenarios(_rows(draft["scenarios"]), options, settings),
        profiles=_profiles(draft["profiles"]),
        settings=settings,
        findings=draft.log.findings(),
        empty_sheets=_empty_sheets(draft),
        spellings=draft.log.spellings,
        defaults=_defaults(draft),
        default_settings=_alike(settings, Settings(**implied)),
        logo_png=logo_png,
    )


def _alike(settings: Settings, defaults: Settings) -> tuple[str, ...]:
    names = (name for name in SETTINGS if name not in COSMETIC)
    return tuple(name for name in names if getattr(settings, name) == getattr(defaults, name))


def _defaults(draft: Draft) -> tuple[DefaultUse, ...]:
    uses = sorted(draft.defaults, key=lambda use: (use.sheet, use.source, use.outage_class or ""))
    return tuple(replace(use, names=tuple(sorted(use.names, key=natural_order))) for use in uses)


def _refuse_huge_matrix(study: Study) -> None:
    cells = len(study.alternatives) * len(study.scenarios)
    if cells > limits.MATRIX_CELLS:
        raise StudyError.of(
            Text(
                "The alternatives times the scenarios make {cells:,} cases; the limit is {most:,}.",
                cells=cells,
                most=limits.MATRIX_CELLS,
            ),
            Text("List fewer alternatives or fewer scenarios."),
            language=study.settings.language,
        )


def _in_order(rows: Rows) -> list[Record]:
    def order(record: Record) -> list[Any]:
        values = (record[name] for name in rows.sheet.key)
        return [natural_order(value) if isinstance(value, str) else value for value in values]

    return sorted(rows, key=order)


def _rows(rows: Rows) -> tuple[Any, ...]:
    kept = columns_of(rows.sheet.row_type)
    return tuple(
        rows.sheet.row_type(**{name: value for name, value in row.values.items() if name in kept})
        for row in _in_order(rows)
    )


def _scaled_to_100(shares: tuple[SectorShare, ...]) -> tuple[SectorShare, ...]:
    by_bus: dict[str, list[float]] = {}
    for share in shares:
        by_bus.setdefault(share.bus, []).append(share.share_pct)
    return tuple(
        replace(share, share_pct=100 * share.share_pct / math.fsum(by_bus[share.bus]))
        for share in shares
    )


def _alternatives(draft: Draft) -> tuple[Alternative, ...]:
    alternatives = _rows(draft["alternatives"]) or [
        Alternative(alternative=row.project, projects=(row.project,))
        for row in _rows(draft["projects"])
    ]
    others = (row for row in alternatives if row.alternative.lower() != BASE)
    return (Alternative(alternative=BASE), *others)


def _profiles(rows: Rows) -> dict[str, tuple[float, ...]]:
    hours = _in_order(rows)
    return {name: tuple(hour[name] for hour in hours) for name in load.profile_names(rows)}


def _empty_sheets(draft: Draft) -> tuple[str, ...]:
    empty = [name for name, rows in draft.sheets.items() if rows.empty]
    typed = any(draft.settings.place(key).sheet for key in draft.settings.values)
    return tuple(empty if typed else [*empty, "settings"])
