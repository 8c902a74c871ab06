"""Reads a workbook, whichever format its content has. Nothing is run or calculated."""

from collections.abc import Callable
from pathlib import Path

from planner.files import ods, xls, xlsx
from planner.files.grids import Grid, Sheets
from planner.files.opening import open_archive, read_bytes, refused_as
from planner.language import Text
from planner.study.findings import StudyError
from planner.study.headers import sheet_named
from planner.study.limits import SheetTooLarge
from planner.study.source import Source, Table

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"  # an .xls file, or a newer one with a password


def read_workbook(path: Path, wanted: Callable[[str], object] = sheet_named) -> Source:
    """Only the sheets whose titles are `wanted` get their rows."""
    data = read_bytes(path)
    with refused_as(
        Text('"{path}" is damaged, or is not an Excel workbook.', path=str(path)),
        Text("Open it in Excel or LibreOffice, and save it as an Excel workbook (.xlsx)."),
    ):
        tables = [
            _table(title, read) if wanted(title) else Table(title, sheet_named(title))
            for title, read in _sheets(path, data).items()
        ]
    return Source(path.stem, tables, path.parent)


def _sheets(path: Path, data: bytes) -> Sheets:
    if data.startswith(_COMPOUND_FILE):
        if (sheets := xls.sheets(data)) is None:
            raise StudyError.of(
                Text('"{path}" has a password, or is damaged.', path=str(path)),
                Text("Save it as an Excel workbook (.xlsx) without a password."),
            )
        return sheets
    archive = open_archive(path, data)
    return ods.sheets(archive) if ods.CONTENT in archive.namelist() else xlsx.sheets(archive, data)


def _table(title: str, read: Callable[[], Grid]) -> Table:
    try:
        return Table(title, sheet_named(title), read())
    except SheetTooLarge as excess:
        return Table(title, sheet_named(title), fault=excess.fault)
