"""The cells of an .xlsx or .xlsm workbook."""

import functools
import io
import zipfile

from python_calamine import CalamineWorkbook

from planner.files.grids import Grid, Sheets, cover_merged
from planner.files.xlsx_markup import Markup
from planner.study.source import Percent


def sheets(archive: zipfile.ZipFile, data: bytes) -> Sheets:
    markup, workbook = Markup(archive), CalamineWorkbook.from_filelike(io.BytesIO(data))
    return {
        name: functools.partial(_cells, name, workbook, markup) for name in workbook.sheet_names
    }


def _cells(title: str, workbook: CalamineWorkbook, markup: Markup) -> Grid:
    marks = markup.marks(title)  # first, since it refuses a sheet that is too large to hold
    if lean := markup.lean_workbook(title, marks):
        workbook = CalamineWorkbook.from_filelike(lean)
    sheet = workbook.get_sheet_by_name(title)
    rows: Grid = sheet.to_python(skip_empty_area=False)
    rows += [[] for _ in range(marks.height - len(rows))]
    for cells in rows:
        cells += [""] * (marks.width - len(cells))
    for row, column in marks.percent:
        if type(rows[row][column]) in (int, float):
            rows[row][column] = Percent(rows[row][column])
    for (row, column), fault in marks.unreadable.items():
        rows[row][column] = fault
    cover_merged(rows, sheet.merged_cell_ranges or ())
    return rows
