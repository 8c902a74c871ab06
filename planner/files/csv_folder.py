"""Reads a folder with one CSV file per sheet, however the files were saved."""

import csv
import io
import itertools
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from planner.files.opening import decode, read_bytes
from planner.language import Text
from planner.study.columns import Sheet
from planner.study.findings import StudyError
from planner.study.headers import ROWS_SEARCHED, known_headers, sheet_named
from planner.study.limits import SheetTooLarge, check_extent
from planner.study.sheets import SHEETS
from planner.study.source import Source, Table

ABOUT_FILE = "README.md"  # holds what a workbook says under its instructions

_SEPARATORS = ",;\t|"
# The fences around a table that was copied from Markdown, and the end mark of a DOS file.
_NOT_DATA = re.compile(r"(?<![^\r\n])(```|~~~)\w* *(?![^\r\n])|\x1a\Z")
_NOT_CSV = (
    Text("This is not a CSV text file."),
    Text("Save it again as CSV UTF-8, with a name that ends in .csv."),
)


def files_of(folder: Path) -> list[Path]:
    """Without hidden files and the locks that Excel leaves."""
    return [
        path
        for path in sorted(folder.iterdir())
        if not path.name.startswith((".", "~$")) and not path.is_dir()
    ]


def read_folder(folder: Path, wanted: Callable[[str], object] = sheet_named) -> Source:
    """Only the files whose names are `wanted` get their rows."""
    files = files_of(folder)
    if not any(path.suffix.lower() == ".csv" for path in files):
        raise StudyError.of(
            Text('The folder "{path}" has no CSV files.', path=str(folder)),
            Text(
                "Give a workbook, or a folder with buses.csv, generators.csv and the other sheets."
            ),
        )
    return Source(folder.resolve().name, [_table(path, wanted) for path in files], folder)


def _table(path: Path, wanted: Callable[[str], object]) -> Table:
    sheet, is_csv = sheet_named(path.stem), path.suffix.lower() == ".csv"
    if is_csv and wanted(path.stem):
        return replace(read_csv(path, SHEETS.get(sheet or "")), sheet=sheet)
    if sheet is None or path.with_suffix(".csv").exists():
        return Table(path.name, None)
    return Table(path.name, sheet, fault=_NOT_CSV)


def read_csv(path: Path, sheet: Sheet | None) -> Table:
    """The headers of `sheet` tell which separator the file has."""
    try:
        decoded = decode(read_bytes(path))
    except StudyError as error:
        problem, remedy = error.findings[0].problem, error.findings[0].remedy
        return Table(path.name, None, fault=(problem, remedy or _NOT_CSV[1]))
    if decoded is None:
        return Table(path.name, None, fault=_NOT_CSV)
    text, code_page = decoded
    note = (
        Text("The file is not UTF-8, so it is read as {code_page}.", code_page=code_page),
        Text("If names come out garbled, save it as CSV UTF-8."),
    )
    table = _parse(path.name, sheet, _NOT_DATA.sub("", text))
    return replace(table, note=note) if code_page else table


def _parse(title: str, sheet: Sheet | None, text: str) -> Table:
    first_lines = list(itertools.islice(io.StringIO(text, newline=""), ROWS_SEARCHED))
    separator = max(
        _SEPARATORS, key=lambda candidate: _headers_found(first_lines, candidate, sheet)
    )
    lines = io.StringIO(text, newline="")
    rows: list[list[str]] = []
    width = 0
    try:
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True):
            rows.append(row if any(row) else [])
            if rows[-1]:
                width = max(width, len(row))
                check_extent(len(rows), width)
    except csv.Error:
        problem = Text("Row {row} has a quotation mark out of place.", row=len(rows) + 1)
        remedy = Text("Close the quotes, or save the file again from a spreadsheet.")
        return Table(title, None, fault=(problem, remedy))
    except SheetTooLarge as excess:
        return Table(title, None, fault=excess.fault)
    while rows and not rows[-1]:
        rows.pop()
    return Table(title, None, rows, separator)


def _headers_found(lines: list[str], separator: str, sheet: Sheet | None) -> int:
    rows = [[cell.strip().strip('"') for cell in line.split(separator)] for line in lines]
    if sheet is None:
        return len(rows[0]) if rows else 0
    return max((known_headers(row, sheet) for row in rows), default=0)
