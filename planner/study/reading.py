"""Reads the rows of one sheet into records, cell by cell."""

import re
from collections.abc import Mapping

from planner.language import Text
from planner.study.cells import expected, shown
from planner.study.columns import Column, Name, Number
from planner.study.layout import Layout
from planner.study.log import Log, Place
from planner.study.notation import Notation
from planner.study.records import Record, Rows
from planner.study.source import is_blank

_TOTAL = re.compile(
    r"(sub-?|grand? )?(total|totals|totales|sum|suma)( general)?\b:?", re.IGNORECASE
)
_REMARK = re.compile(r"(sources?|fuentes?|notes?|notas?) ?:|#\s|```", re.IGNORECASE)
_MONTH = "(jan|ene|feb|mar|apr|abr|may|jun|jul|aug|ago|sept?|set|oct|nov|dec|dic)"
_DATE_AS_TEXT = re.compile(
    rf"\d\d?-{_MONTH}\.?|{_MONTH}\.?-\d\d|\d\d?/\d\d?/\d{{4}}|\d{{4}}-\d\d-\d\d( 00:00:00)?",
    re.IGNORECASE,
)


def read_rows(layout: Layout, columns: Mapping[str, Column], notation: Notation, log: Log) -> Rows:
    records = read_records(layout, columns, notation, log)
    rows = Rows(layout.sheet, Place(layout.table.title), records, complete=layout.complete)
    _refuse_duplicates(rows, log)
    _warn_of_dates(rows, log)
    return rows


def read_records(
    layout: Layout, columns: Mapping[str, Column], notation: Notation, log: Log
) -> list[Record]:
    records = []
    present = [name for name in columns if name in layout.positions]
    missing = layout.sheet.missing(layout.positions)
    numbers = [number for number in layout.body if _holds_data(layout, number, present, log)]
    for number in numbers:
        if _looks_like_totals(layout, number):
            _report_totals(layout, number, log, last=number == numbers[-1] and len(numbers) > 1)
            continue
        record = Record(columns, layout.place(number, layout.sheet.key[0]), faulty=set(missing))
        for name in present:
            record.places[name] = layout.place(number, name)
            _read_into(record, name, layout.cell(number, name), notation, log)
        records.append(record)
    return records


def _holds_data(layout: Layout, row: int, columns: list[str], log: Log) -> bool:
    filled = [name for name in columns if not is_blank(layout.cell(row, name))]
    if len(filled) == 1 and _REMARK.match(text := shown(layout.cell(row, filled[0]))):
        problem = Text('The row "{name}" is taken for a remark, and skipped.', name=text)
        log.note(layout.place(row, filled[0]), problem)
        return False
    return bool(filled)


def _read_into(record: Record, name: str, cell: object, notation: Notation, log: Log) -> None:
    column = record.columns[name]
    if not is_blank(cell):
        record.read(name, cell, notation, log)
    elif column.required and not column.kind.instead:  # else `resolving` looks into it
        record.faulty.add(name)
        log.error(
            record.place(name),
            Text("{column} is blank.", column=name),
            expected(column.kind)
            if isinstance(column.kind, Number)
            else Text("Fill it in, or delete the row if it is a total or a remark."),
        )


def _looks_like_totals(layout: Layout, row: int) -> bool:
    """A unit called "Total Austral" has a bus. So has a row "Total" that sums the bus numbers."""
    name, others = shown(layout.cell(row, layout.sheet.key[0])), _other_names(layout, row)
    if others:
        return bool(_TOTAL.fullmatch(name)) and all(other.isdigit() for other in others)
    return bool(_TOTAL.match(name))


def _other_names(layout: Layout, row: int) -> list[str]:
    columns = [
        name for name, column in layout.sheet.columns.items() if isinstance(column.kind, Name)
    ]
    cells = (layout.cell(row, name) for name in columns if name != layout.sheet.key[0])
    return [shown(cell) for cell in cells if not is_blank(cell)]


def _report_totals(layout: Layout, row: int, log: Log, *, last: bool) -> None:
    first = layout.sheet.key[0]
    place, name = layout.place(row, first), shown(layout.cell(row, first))
    if last and _TOTAL.fullmatch(name) and not _other_names(layout, row):
        log.note(
            place, Text('The row "{name}" is taken for a row of totals, and skipped.', name=name)
        )
    else:
        log.error(
            place,
            Text('The row "{name}" looks like a row of totals.', name=name),
            Text("Delete it, or give it another name if it is not one."),
        )


def _refuse_duplicates(rows: Rows, log: Log) -> None:
    key = rows.sheet.key
    first_with: dict[tuple[object, ...], Record] = {}
    for record in rows:
        if not record.sound(*key):
            continue
        identity = tuple(record[name] for name in key)
        first = first_with.setdefault(identity, record)
        if first is not record:
            log.error(
                record.place(key[-1]),
                Text(
                    '{column} "{value}" is repeated: it is also in cell {cell}.',
                    column=" + ".join(key),
                    value=" + ".join(map(shown, identity)),
                    cell=first.place(key[-1]).cell,
                ),
                Text("Delete one of the rows, or change one of the two."),
            )
            rows.has_duplicates = True


def _warn_of_dates(rows: Rows, log: Log) -> None:
    first = rows.sheet.key[0]
    for record in rows:
        if isinstance(record[first], str) and _DATE_AS_TEXT.fullmatch(record[first]):
            log.warning(
                record.place(first),
                Text(
                    'The name "{name}" looks like a date. Excel turns entries such as 6-10 '
                    "into dates.",
                    name=record[first],
                ),
                Text("If that happened, type the name again."),
            )
