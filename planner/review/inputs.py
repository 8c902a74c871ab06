"""What changed between the studies of two runs, cell by cell, as planner read them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from planner.files.load import read_source
from planner.files.origin import laid_out
from planner.report.document import Content
from planner.study.drafting import draft_study
from planner.study.findings import StudyError
from planner.study.origin import Origin
from planner.study.records import Draft, Record, Rows

SETTINGS = "settings"


@dataclass(frozen=True)
class Change:
    """Without a column, a whole row came or went, and its other side is None."""

    sheet: str
    row: str  # its name, or that of the setting
    column: str | None
    old: Any  # as it would be typed; None is a blank
    new: Any
    cell: str | None = None  # in the second study, if it has the row


def changed_settings(old: Content, new: Content) -> Iterator[Change]:
    """Those in effect, however they were given. One that a version lacks is no change."""
    before, after = old["run"]["settings"], new["run"]["settings"]
    for key in before:
        if key in after and before[key] != after[key]:
            yield Change(SETTINGS, key, "value", before[key], after[key])


def changed_cells(old: Origin, new: Origin) -> Iterator[Change]:
    """The order of rows, the language of headings and the kind of file make no difference."""
    before, after = _draft(old), _draft(new)
    for sheet in after.sheets:
        was, now = _by_name(before[sheet]), _by_name(after[sheet])
        for name in was | now:
            if name not in now:
                yield Change(sheet, name, None, _typed(was[name]), None)
            elif name not in was:
                yield Change(sheet, name, None, None, _typed(now[name]), now[name].home.cell)
            else:
                yield from _changes_in_row(sheet, name, was[name], now[name])


def _draft(origin: Origin) -> Draft:
    with laid_out(origin) as path:
        draft = draft_study(read_source(path), origin.overrides)
    if draft.log.has_errors:
        raise StudyError(draft.log.findings(), draft.settings["language"])
    return draft


def _by_name(rows: Rows) -> dict[str, Record]:
    def name(record: Record) -> str:
        typed = _typed(record)
        return ", ".join(str(typed[key]) for key in rows.sheet.key if key in typed)

    return {name(record): record for record in rows}


def _typed(record: Record) -> dict[str, Any]:
    return {name: record.columns[name].as_typed(value) for name, value in record.values.items()}


def _changes_in_row(sheet: str, name: str, was: Record, now: Record) -> Iterator[Change]:
    if was.values == now.values:
        return
    old, new = _typed(was), _typed(now)
    for column in old | new:
        if old.get(column) != new.get(column):
            cell = now.places[column].cell if column in now.places else None
            yield Change(sheet, name, column, old.get(column), new.get(column), cell)
