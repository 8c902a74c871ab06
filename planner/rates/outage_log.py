"""Reads a log of outages: one row for each time that an element was out."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

from planner.files.csv_folder import read_csv
from planner.files.workbook import SUFFIXES, read_workbook
from planner.language import Text
from planner.study.cells import shown
from planner.study.columns import Choice, Column, Kind, Name, Number, Sheet, Words
from planner.study.findings import StudyError
from planner.study.headers import known_headers
from planner.study.layout import Layout, lay_out
from planner.study.log import Log, Place
from planner.study.moments import ORDERS, Order, read_moment
from planner.study.notation import Notation, marks_shown
from planner.study.reading import read_records
from planner.study.source import Table, is_blank

MAINTENANCE = "maintenance"


@dataclass(frozen=True, kw_only=True)
class _Columns:
    element: Annotated[str, Name("The unit or branch.")]
    start: Annotated[object, Kind("When it went out.")]
    end: Annotated[object, Kind("When it came back; blank if it has not.")]
    outage_class: Annotated[Literal["maintenance", "minor", "major"], Choice("Its cause.")]
    kind: Annotated[str | None, Words("The class of equipment.", lower_case=True)] = None
    length_km: Annotated[float | None, Number("Length of a line.", unit="km", at_least=0)] = None


_SHEET = Sheet("log", _Columns, ("element",), "Outages.")
_TIMES = ("start", "end")


@dataclass(frozen=True)
class Entry:
    element: str
    start: dt.datetime
    end: dt.datetime | None
    forced: bool
    kind: str | None
    length_km: float | None
    place: Place


def read_log(path: Path, order: Order | None, log: Log) -> list[Entry]:
    """Raises a `StudyError` that lists every fault."""
    log.spellings["outage_class"] = "class"  # which no field can be called
    layout = lay_out(_table(path, log), _SHEET, log)
    if layout is None or log.has_errors:
        raise StudyError(log.findings())
    columns: dict[str, Column] = {n: c for n, c in _SHEET.columns.items() if n not in _TIMES}
    notation = Notation(marks_shown(layout.numeric_cells()), layout.table.separator == ",")
    order = order or _order(layout, log)
    entries = []
    for record in read_records(layout, columns, notation, log):
        start, end = (_moment(layout, record.home.row or 0, name, order, log) for name in _TIMES)
        if start and end and end < start:
            log.error(
                layout.place(record.home.row or 0, "end"),
                Text("The outage ends before it starts."),
                Text("Correct one of the two."),
            )
        elif start:
            forced = record["outage_class"] != MAINTENANCE
            details = record["kind"], record["length_km"], record.home
            entries.append(Entry(record["element"], start, end, forced, *details))
    if not layout.body:
        log.error(
            Place(layout.table.title), Text("The log has no rows."), Text("Fill in that sheet.")
        )
    if log.has_errors:
        raise StudyError(log.findings())
    return entries


def _table(path: Path, log: Log) -> Table:
    if path.suffix.lower() not in SUFFIXES:
        return read_csv(path, _SHEET)
    tables = read_workbook(path, wanted=lambda _title: True).tables
    logs = [
        t for t in tables if t.fault or any(known_headers(row, _SHEET) > 2 for row in t.rows[:50])
    ]
    if len(logs) > 1:
        log.error(
            Place(logs[1].title),
            Text(
                '"{title}" and "{other}" are the same sheet.',
                title=logs[1].title,
                other=logs[0].title,
            ),
            Text("Put the whole log on one sheet."),
        )
    return (logs or tables)[0]


def _order(layout: Layout, log: Log) -> Order:
    """A day past the 12th settles it, anywhere in the log."""
    cells = [(row, name) for row in layout.body for name in _TIMES]
    readings = [[read_moment(layout.cell(*cell), order) for cell in cells] for order in ORDERS]
    doubts = [cell for cell, *both in zip(cells, *readings, strict=True) if both[0] != both[1]]
    unread = [reading.count(None) for reading in readings]
    if doubts and all(read_moment(layout.cell(*cell), o) for cell in doubts for o in ORDERS):
        log.error(
            layout.place(*doubts[0]),
            Text(
                'Nothing tells whether "{value}" has the day or the month first.',
                value=shown(layout.cell(*doubts[0])),
            ),
            Text("Add --dates dmy or --dates mdy."),
        )
        raise StudyError(log.findings())
    _doubt_mixed_cells(layout, cells, log)
    return ORDERS[unread.index(min(unread))]


def _doubt_mixed_cells(layout: Layout, cells: Sequence[tuple[int, str]], log: Log) -> None:
    """Excel set to the other order makes dates only of the days up to the 12th, swapped."""
    values = [layout.cell(*cell) for cell in cells]
    dates = [(cell, v) for cell, v in zip(cells, values, strict=True) if isinstance(v, dt.date)]
    as_text = any(isinstance(value, str) and not is_blank(value) for value in values)
    if dates and as_text and all(value.day <= 12 for _, value in dates):
        log.error(
            layout.place(*dates[0][0]),
            Text(
                "Only days up to the 12th are stored as dates, and the others as text: Excel may "
                "have swapped days and months."
            ),
            Text("Use the original file. If the dates are right, add --dates dmy or --dates mdy."),
        )


def _moment(layout: Layout, row: int, name: str, order: Order, log: Log) -> dt.datetime | None:
    cell = layout.cell(row, name)
    moment = read_moment(cell, order)
    if moment is None and not (name == "end" and is_blank(cell)):
        log.error(
            layout.place(row, name),
            Text('"{value}" is not a date and time like the others.', value=shown(cell or "")),
            Text("Type every one in the same way, such as 2030-01-31 18:00."),
        )
    return moment.astimezone(dt.UTC).replace(tzinfo=None) if moment and moment.tzinfo else moment
