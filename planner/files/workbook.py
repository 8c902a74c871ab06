"""Reads an .xlsx or .xlsm workbook. Macros are never run, and formulas never calculated."""

import io
import itertools
import zipfile
from pathlib import Path
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook

from planner.files.xlsx_markup import Marks, Markup
from planner.language import Text
from planner.study.findings import StudyError
from planner.study.headers import sheet_named
from planner.study.source import Percent, Source, Table, Unreadable, column_letters

_MOST_CELLS = 20_000_000  # in the rectangle that a sheet's values span
_OLD_OR_ENCRYPTED = b"\xd0\xcf\x11\xe0"
_MERGED = Unreadable(
    Text("The cell is merged with another, so it has no value of its own."),
    Text("Unmerge the cells, and fill in each one."),
    merged=True,
)


def read_workbook(path: Path) -> Source:
    data = path.read_bytes()
    if data.startswith(_OLD_OR_ENCRYPTED):
        raise StudyError.of(
            Text('"{path}" has a password, or is in the old .xls format.', path=str(path)),
            Text("Save it as an Excel workbook (.xlsx) without a password."),
        )
    try:
        return Source(path.stem, _tables(data))
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic inside python-calamine is not an `Exception`
        raise StudyError.of(
            Text('"{path}" is damaged, or is not an Excel workbook.', path=str(path)),
            Text("Open it in Excel or LibreOffice, and save it as an Excel workbook (.xlsx)."),
        ) from error


def _tables(data: bytes) -> list[Table]:
    with (
        zipfile.ZipFile(io.BytesIO(data)) as archive,
        CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook,
    ):
        markup = Markup(archive)
        return [_table(title, workbook, markup) for title in workbook.sheet_names]


def _table(title: str, workbook: CalamineWorkbook, markup: Markup) -> Table:
    sheet = sheet_named(title)
    if sheet is None:
        return Table(title, None)
    marks = markup.marks(title)
    if marks.height * marks.width > _MOST_CELLS:
        problem = Text(
            "The sheet has values as far as row {row:,} and column {column}, too far to read.",
            row=marks.height,
            column=column_letters(marks.width - 1),
        )
        return Table(title, sheet, fault=(problem, Text("Delete what lies outside the table.")))
    return Table(title, sheet, _cells(workbook.get_sheet_by_name(title), marks))


def _cells(sheet: CalamineSheet, marks: Marks) -> list[list[Any]]:
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    rows += [[] for _ in range(marks.height - len(rows))]
    for cells in rows:
        cells += [""] * (marks.width - len(cells))
    for row, column in marks.percent:
        if type(rows[row][column]) in (int, float):
            rows[row][column] = Percent(rows[row][column])
    for (row, column), fault in marks.unreadable.items():
        rows[row][column] = fault
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if top < marks.height and left < marks.width and rows[top][left] != "":
            covered = itertools.product(
                range(top, min(bottom + 1, marks.height)), range(left, min(right + 1, marks.width))
            )
            for row, column in itertools.islice(covered, 1, None):
                rows[row][column] = _MERGED
    return rows
