"""Recognises sheets and headers by name."""

import re
from collections.abc import Collection, Sequence

from planner.language import Text
from planner.study.columns import Column, Number, Sheet
from planner.study.labels import keyword, nearest
from planner.study.log import Log, Place
from planner.study.names import explained, folded, meant
from planner.study.sheets import LOAD_PROFILE, SHEETS, TIME, UNREAD_COLUMNS
from planner.study.source import Unreadable, is_blank

INSTRUCTIONS = "instructions"  # this sheet is skipped without a note
FINDINGS = "findings"  # and so is this one, of a marked copy
ROWS_SEARCHED = 50  # for the header row, which may stand under titles

_NEAR_MISS = 0.75
_LONGEST_HEADER = 200
_DECORATED = re.compile(r"(?P<name>.+?)(_?[(\[](?P<unit>[^()\[\]]*)[)\]])?(_?\*)?")


def sheet_named(title: str) -> str | None:
    return meant(title, SHEETS)


def column_named(header: object, sheet: Sheet) -> str | None:
    """The header's name, without a closing `*` or its own unit in brackets. None if blank."""
    if is_blank(header) or isinstance(header, Unreadable):
        return None
    typed = keyword(header)
    match = _DECORATED.fullmatch(typed) if len(typed) <= _LONGEST_HEADER else None
    if match is None:
        return typed
    name, unit = match["name"], match["unit"]
    if (known := meant(name, sheet.columns)) and (
        unit is None or is_unit_of(unit, sheet.columns[known])
    ):
        return known
    if unit and (known := meant(f"{name}_{unit}", sheet.columns)):  # "Peak (MW)"
        return known
    unread = (
        (LOAD_PROFILE, TIME) if sheet.name == "profiles" else UNREAD_COLUMNS.get(sheet.name, ())
    )
    return meant(typed, unread) or typed


def is_unit_of(text: object, column: Column) -> bool:
    unit = column.kind.unit if isinstance(column.kind, Number) else ""
    return folded(text).strip("()[]") in (folded(unit), folded(explained(unit, "es")))


def known_headers(row: Sequence[object], sheet: Sheet) -> int:
    known = {*sheet.columns, TIME} if sheet.name == "profiles" else sheet.columns.keys()
    return len(known & {column_named(cell, sheet) for cell in row})


def find_header_row(rows: Sequence[Sequence[object]], sheet: Sheet) -> int | None:
    """The first row that names the most columns."""
    counts = [known_headers(row, sheet) for row in rows[:ROWS_SEARCHED]]
    return counts.index(max(counts)) if any(counts) else None


def near_miss(name: str, absent: Collection[str]) -> str | None:
    """The absent name that was probably meant: misspelt, cut short or with something added."""
    name = keyword(name)
    overlapping = (
        other
        for other in absent
        if min(len(name), len(other)) > 3 and (name.startswith(other) or other.startswith(name))
    )
    return nearest(name, absent, _NEAR_MISS) or next(overlapping, None)


def report_unknown(
    log: Log,
    place: Place,
    problem: Text,
    name: str,
    known: Collection[str],
    absent: Collection[str],
) -> None:
    """A note, or a warning when the name looks like a known one that the study lacks."""
    if intended := near_miss(name, absent):
        log.warning(place, problem, Text("If it is meant to be {name}, rename it.", name=intended))
    elif closest := nearest(name, known):
        log.note(place, problem, Text("The nearest known name is {name}.", name=closest))
    else:
        log.note(place, problem)


def did_you_mean(name: str, known: Collection[str], otherwise: Text) -> Text:
    if closest := nearest(name, known):
        return Text('Did you mean "{name}"? {otherwise}', name=closest, otherwise=otherwise)
    return otherwise
