"""The cells of an Excel 97-2003 workbook.

Read with xlrd, because python-calamine tells nothing of its errors and percent formats.
"""

import functools
import io

import xlrd

from planner.files.grids import Grid, Sheets, cover_merged, shows_percent
from planner.study.cells import spreadsheet_error
from planner.study.limits import check_extent
from planner.study.source import Percent


def sheets(data: bytes) -> Sheets | None:
    """None if there is no workbook to be seen, as in a file with a password."""
    try:
        book = xlrd.open_workbook(
            file_contents=data,
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            logfile=io.StringIO(),
        )
    except (xlrd.XLRDError, xlrd.compdoc.CompDocError):
        return None
    return {title: functools.partial(_cells, book, title) for title in book.sheet_names()}


def _cells(book: xlrd.Book, title: str) -> Grid:
    sheet = book.sheet_by_name(title)
    filled = [
        (row, column)
        for row in range(sheet.nrows)
        for column, kind in enumerate(sheet.row_types(row))
        if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)
    ]
    height, width = (max((at[axis] + 1 for at in filled), default=0) for axis in (0, 1))
    check_extent(height, width)
    rows: Grid = [[""] * width for _ in range(height)]
    for row, column in filled:
        rows[row][column] = _value(book, sheet.cell(row, column))
    ranges = sheet.merged_cells
    cover_merged(rows, (((top, left), (end - 1, past - 1)) for top, end, left, past in ranges))
    return rows


def _value(book: xlrd.Book, cell: xlrd.sheet.Cell) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return spreadsheet_error(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE:
        moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        return moment.time() if cell.value < 1 else moment
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        number_format = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
        return Percent(cell.value) if shows_percent(number_format or "") else cell.value
    return cell.value
