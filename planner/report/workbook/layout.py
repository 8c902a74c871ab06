"""Where the columns of a table fall on its sheet."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

from planner.language import Text
from planner.report.document import Column, Sheet, Table, Value
from planner.report.model.cells import Cell, Formula, LiveSheet
from planner.report.workbook.book import HEADER_ROW

FIRST_ROW = HEADER_ROW + 1
MOST_ROWS = 1_048_576 - FIRST_ROW


@dataclass(frozen=True)
class Field:
    """A column of a sheet. A column of estimates makes two."""

    column: Column
    values: Sequence[Value]
    key: str | None = None  # on a live sheet
    cells: Sequence[Cell] = ()  # there, what gives the values
    is_error: bool = False
    as_run: bool = False  # it depends on the inputs, and does not follow them


@dataclass(frozen=True)
class Layout:
    sheet: Sheet
    fields: Sequence[Field]
    live: LiveSheet | None

    @classmethod
    def of(cls, sheet: Sheet, live: LiveSheet | None = None) -> Self:
        sheet = replace(sheet, table=_within_excel(sheet.table))
        return cls(sheet, list(_fields(sheet.table, live)), live)

    @property
    def last_row(self) -> int:
        return HEADER_ROW + len(self.sheet.table.rows)


def _within_excel(table: Table) -> Table:
    if len(table.rows) <= MOST_ROWS:
        return table
    note = Text("Excel has no room for the last rows of this table. results.json has them all.")
    return replace(table, rows=table.rows[:MOST_ROWS], note=note)


def _fields(table: Table, live: LiveSheet | None) -> Iterator[Field]:
    keys = list(live.columns) if live else [None] * len(table.columns)
    for position, (key, column) in enumerate(zip(keys, table.columns, strict=True)):
        values = table.values(position)
        cells = [row.get(key) for row in live.rows] if live and key else []
        as_run = bool(live and key in live.as_run)
        plain = [v["value"] if isinstance(v, Mapping) else v for v in values]
        yield Field(column, plain, key, cells, as_run=as_run)
        if any(isinstance(value, Mapping) for value in values):
            title = Text("{title}, standard error", title=column.title)
            errors = [v["stderr"] if isinstance(v, Mapping) else None for v in values]
            as_run = as_run or any(isinstance(cell, Formula) for cell in cells)
            yield Field(replace(column, title=title), errors, is_error=True, as_run=as_run)
