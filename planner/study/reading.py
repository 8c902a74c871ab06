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
_MONTH = "(jan|ene|feb|mar|apr|abr|may|jun|jul|aug|ago|sept?|set|oct|nov|dec|dic)"
_DATE_AS_TEXT = re.compile(
    rf"\d\d?-{_MONTH}\.?|{_MONTH}\.?-\d\d|\d\d?/\d\d?/\d{{4}}|\d{{4}}-\d\d-\d\d( 00:00:00)?",
    re.IGNORECASE,
)


def read_rows(layout: Layout, columns: Mapping[str, Column], notation: Notation, log: Log) -> Rows:
    rows = Rows(layout.sheet, Place(layout.table.title), complete=layout.complete)
    present = [name for name in columns if name in layout.positions]
    missing = {name for name in columns if columns[name].required and name not in present}
    numbers = [n for n in layout.body if any(not is_blank(layout.cell(n, c)) for c in present)]
    for number in numbers:
        if _looks_like_totals(layout, number):
            _report_totals(layout, number, log, last=number == numbers[-1] and len(numbers) > 1)
            continue
        record = Record(columns, layout.place(number, layout.sheet.key[0]), faulty=set(missing))
        for name in present:
            record.places[name] = layout.place(number, name)
            _read_into(record, name, layout.cell(number, name), notation, log)
        rows.records.append(record)
    _refuse_duplicates(rows, log)
    _warn_of_dates(rows, log)
    _note_appraisal_columns(rows, log)
    return rows


def _read_into(record: Record, name: str, cell: object, notation: Notation, log: Log) -> None:
    column = record.columns[name]
    if not is_blank(cell):
        record.read(name, cell, notation, log)
    elif column.required:
        record.faulty.add(name)
        log.error(
            record.place(name),
            Text("{column} is blank.", column=name),
            expected(column.kind)
            if isinstance(column.kind, Number)
            else Text("Fill it in, or delete the row if it is a total or a remark."),
        )


def _looks_like_totals(layout: Layout, row: int) -> bool:
    """A unit called Total has a bus. A row of totals names nothing else."""
    first = layout.sheet.key[0]
    others = [n for n, c in layout.sheet.columns.items() if isinstance(c.kind, Name) and n != first]
    return bool(_TOTAL.match(shown(layout.cell(row, first)))) and all(
        is_blank(layout.cell(row, name)) for name in others
    )


def _report_totals(layout: Layout, row: int, log: Log, *, last: bool) -> None:
    first = layout.sheet.key[0]
    place, name = layout.place(row, first), shown(layout.cell(row, first))
    if last and _TOTAL.fullmatch(name):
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


def _note_appraisal_columns(rows: Rows, log: Log) -> None:
    for name, column in rows.sheet.columns.items():
        if column.kind.appraisal_only and (filled := [r for r in rows if name in r.values]):
            log.note(filled[0].place(name), for_appraisal_only(name))


def for_appraisal_only(name: str) -> Text:
    return Text(
        "{name} serves an appraisal over the years, and has no effect on these analyses.", name=name
    )
