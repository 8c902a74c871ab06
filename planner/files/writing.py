"""Writes a study as a workbook or as a folder, from values as a user would type them."""

import csv
import io
from collections.abc import Mapping, Sequence
from pathlib import Path

from planner.files.atomic import write_files
from planner.files.csv_folder import ABOUT_FILE
from planner.files.template import Contents, Row, build_workbook, write_workbook
from planner.files.workbook import SUFFIXES
from planner.files.xlsx_cells import plain
from planner.language import Text
from planner.study.findings import StudyError
from planner.study.headers import sheet_named
from planner.study.labels import listed
from planner.study.names import spelt


def write_study(path: Path, contents: Contents, language: str, *, overwrite: bool) -> None:
    """A name with the ending of a spreadsheet gives a workbook, and any other a folder."""
    if path.suffix.lower() in (*SUFFIXES, ".xlsb", ".csv"):
        write_workbook(path, build_workbook(contents, language), overwrite=overwrite)
        return
    settings = [{"key": key, "value": value} for key, value in contents.settings.items()]
    sheets: Mapping[str, Sequence[Row]] = {**contents.sheets, "settings": settings}
    grids = {name: grid_of(rows, language) for name, rows in sheets.items() if rows}
    files = {path / f"{spelt(name, language)}.csv": csv_bytes(grid) for name, grid in grids.items()}
    for title, grid in contents.other_sheets.items():
        files[path / f"{_file_name(title)}.csv"] = csv_bytes(grid)
    if contents.about:
        files[path / ABOUT_FILE] = ("\n\n".join(contents.about) + "\n").encode()
    _refuse_leftovers(path, set(files))
    write_files(files, overwrite=overwrite)


def grid_of(rows: Sequence[Row], language: str) -> list[list[object]]:
    headers = list(dict.fromkeys(name for row in rows for name in row))
    named: list[object] = [spelt(name, language) for name in headers]
    return [named, *([row.get(name) for name in headers] for row in rows)]


def csv_bytes(grid: Sequence[Sequence[object]]) -> bytes:
    """With a byte-order mark only where Excel needs it to show accents."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([_cell(cell) for cell in row] for row in grid)
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _cell(cell: object) -> object:
    value = plain(cell)
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _file_name(title: str) -> str:
    return "".join("_" if letter in '<>:"/\\|?*' else letter for letter in title).strip(". ") or "_"


def _refuse_leftovers(folder: Path, written: set[Path]) -> None:
    """A sheet of an earlier study would silently become a part of this one."""
    if stale := [f.name for f in folder.glob("*.csv") if sheet_named(f.stem) and f not in written]:
        raise StudyError.of(
            Text(
                'The folder "{path}" has sheets of another study: {names}.',
                path=str(folder),
                names=listed(sorted(stale)),
            ),
            Text("Delete them, or choose another folder."),
        )
