"""Writes cells so that they read back as they were: text as text, numbers with every digit."""

import datetime
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from planner.files.grids import Position
from planner.study.cells import shown
from planner.study.source import Percent, Unreadable

_LONGEST_TITLE = 31


class _Exact(float):
    """XlsxWriter formats a number to 16 digits, and some need 17."""

    def __format__(self, _spec: str) -> str:
        return repr(float(self)).removesuffix(".0").upper()


def plain(cell: object) -> object:
    """A cell of a source as text or a number. What could not be read stays an error."""
    if isinstance(cell, Unreadable):
        return None if cell.merged else str(cell.problem.values.get("code", "#N/A"))
    if isinstance(cell, bool | Percent | datetime.date | datetime.time | datetime.timedelta):
        return shown(cell)
    return cell


def write_cell(page: Worksheet, row: int, column: int, cell: Any, style: Format | None) -> None:
    """Never through `write`, which would make a formula of `=1+1`."""
    value = plain(cell)
    if value == "":
        page.write_blank(row, column, None, style)
    elif isinstance(value, int | float) and math.isfinite(value) and abs(int(value)) <= 2**53:
        page.write_number(row, column, _Exact(value), style)
    elif value is not None:
        page.write_string(row, column, str(value), style)


def add_grid(
    workbook: Workbook,
    title: str,
    rows: Sequence[Sequence[object]],
    styles: Mapping[Position, Format] | None = None,
) -> Worksheet:
    """A sheet with these cells at their own addresses, under the nearest title that Excel takes."""
    title = re.sub(r"[\[\]:*?/\\]", "_", title)[:_LONGEST_TITLE].strip("'") or "_"
    taken = {page.name.lower() for page in workbook.worksheets()}
    numbered = (f"{title[: _LONGEST_TITLE - 4]} {number}" for number in range(2, len(taken) + 3))
    page = workbook.add_worksheet(next(t for t in (title, *numbered) if t.lower() not in taken))
    page.set_column(0, max(map(len, rows), default=0), 16)
    styles = styles or {}
    for (row, column), style in styles.items():
        page.write_blank(row, column, None, style)
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            write_cell(page, row, column, cell, styles.get((row, column)))
    return page
