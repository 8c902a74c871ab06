"""Reads a folder with one CSV file per sheet, however the files were saved."""

import codecs
import csv
import io
import itertools
from dataclasses import replace
from pathlib import Path

from planner.language import Text
from planner.study.findings import StudyError
from planner.study.headers import ROWS_SEARCHED, known_headers, sheet_named
from planner.study.sheets import SHEETS
from planner.study.source import Source, Table

_SEPARATORS = ",;\t|"
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGE_ASSUMED = (
    Text("The file is not UTF-8, so it is read as Windows-1252, the Western European code page."),
    Text("If names come out garbled, save it as CSV UTF-8."),
)


def read_folder(folder: Path) -> Source:
    files = [
        path
        for path in sorted(folder.iterdir())
        if not path.name.startswith((".", "~$")) and not path.is_dir()
    ]
    if not any(path.suffix.lower() == ".csv" for path in files):
        raise StudyError.of(
            Text('The folder "{path}" has no CSV files.', path=str(folder)),
            Text(
                "Give a workbook, or a folder with buses.csv, generators.csv and the other sheets."
            ),
        )
    return Source(folder.resolve().name, [_table(path) for path in files])


def _table(path: Path) -> Table:
    sheet = sheet_named(path.stem)
    if sheet is None or (path.suffix.lower() != ".csv" and path.with_suffix(".csv").exists()):
        return Table(path.name, None)
    save_again = Text("Save it again as CSV UTF-8, with a name that ends in .csv.")
    try:
        decoded = _decode(path.read_bytes()) if path.suffix.lower() == ".csv" else None
    except OSError as error:
        return Table(path.name, sheet, fault=cannot_open(path, error))
    if decoded is None:
        return Table(path.name, sheet, fault=(Text("This is not a CSV text file."), save_again))
    text, encoding = decoded
    table = _parse(path.name, sheet, text)
    return replace(table, note=_CODE_PAGE_ASSUMED) if encoding == "cp1252" else table


def cannot_open(path: Path, error: OSError) -> tuple[Text, Text]:
    return (
        Text('"{path}" cannot be opened: {reason}.', path=str(path), reason=error.strerror),
        Text("Close it in other programs, and check that you may read it."),
    )


def _decode(data: bytes) -> tuple[str, str] | None:
    """The text and its encoding, or None for what is not text."""
    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        return None if "\0" in text else (text, encoding)
    return None


def _likely_encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return (encoding,)
    if b"\0" in data[:2]:
        return ("utf-16-be" if data[0] == 0 else "utf-16-le",)
    return ("utf-8", "cp1252")


def _parse(title: str, sheet: str, text: str) -> Table:
    separator = max(_SEPARATORS, key=lambda candidate: _headers_found(text, candidate, sheet))
    lines = io.StringIO(text, newline="")
    rows: list[list[str]] = []
    try:
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True):
            rows.append(row)
    except csv.Error:
        problem = Text("Row {row} has a quotation mark out of place.", row=len(rows) + 1)
        remedy = Text("Close the quotes, or save the file again from a spreadsheet.")
        return Table(title, sheet, fault=(problem, remedy))
    return Table(title, sheet, rows, separator)


def _headers_found(text: str, separator: str, sheet: str) -> int:
    if sheet not in SHEETS:
        return 0
    lines = itertools.islice(io.StringIO(text, newline=""), ROWS_SEARCHED)
    rows = ([cell.strip().strip('"') for cell in line.split(separator)] for line in lines)
    return max((known_headers(row, SHEETS[sheet]) for row in rows), default=0)
