"""Recognises sheets and headers by name. Another language's names belong here."""

import re
from collections.abc import Collection, Sequence

from planner.language import Text
from planner.study.columns import Number, Sheet
from planner.study.labels import keyword, nearest
from planner.study.log import Log, Place
from planner.study.sheets import SHEETS, SHEETS_NOT_BUILT
from planner.study.source import Unreadable, is_blank

INSTRUCTIONS = "instructions"  # the one sheet that is skipped without a note
ROWS_SEARCHED = 50  # for the header row, which may stand under titles

_NEAR_MISS = 0.75
_DECORATED = re.compile(r"(?P<name>.+?)(_?[(\[](?P<unit>[^()\[\]]*)[)\]])?(_?\*)?")


def sheet_named(title: str) -> str | None:
    name = keyword(title)
    return name if name in {*SHEETS, *SHEETS_NOT_BUILT} else None


def column_named(header: object, sheet: Sheet) -> str | None:
    """The header's name, without a closing `*` or its own unit in brackets. None if blank."""
    if is_blank(header) or isinstance(header, Unreadable):
        return None
    match = _DECORATED.fullmatch(keyword(header))
    if match and (column := sheet.columns.get(match["name"])):
        unit = column.kind.unit if isinstance(column.kind, Number) else ""
        if match["unit"] in (None, keyword(unit)):
            return column.name
    return keyword(header)


def known_headers(row: Sequence[object], sheet: Sheet) -> int:
    return len(sheet.columns.keys() & {column_named(cell, sheet) for cell in row})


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
    if meant := near_miss(name, absent):
        log.warning(place, problem, Text("If it is meant to be {name}, rename it.", name=meant))
    elif closest := nearest(name, known):
        log.note(place, problem, Text("The nearest known name is {name}.", name=closest))
    else:
        log.note(place, problem)


def did_you_mean(name: str, known: Collection[str], otherwise: Text) -> Text:
    if closest := nearest(name, known):
        return Text('Did you mean "{name}"? {otherwise}', name=closest, otherwise=otherwise)
    return otherwise
