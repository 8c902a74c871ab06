"""A study as it was typed, ready to be written in another form."""

from collections.abc import Iterable
from pathlib import Path

from planner.files.csv_folder import ABOUT_FILE
from planner.files.instructions import about_paragraphs
from planner.files.load import read_source
from planner.files.opening import decode, read_bytes
from planner.files.template import Contents, Row
from planner.files.xlsx_cells import plain
from planner.language import Text
from planner.study.drafting import draft_study
from planner.study.findings import Finding, StudyError
from planner.study.headers import INSTRUCTIONS
from planner.study.layout import Layout, filled_rows
from planner.study.log import Log, Place
from planner.study.names import meant
from planner.study.notation import Notation, marks_shown
from planner.study.records import Draft, Record, Rows
from planner.study.sheets import SETTINGS_HELP_COLUMNS
from planner.study.source import Table, is_blank


def typed_contents(path: Path) -> tuple[Contents, tuple[Finding, ...]]:
    """Blanks stay blank, rows keep their order, and unknown columns and sheets come along.

    The findings name what does not. A cell that cannot be read raises `StudyError`, since the
    same text could mean something else in the other form.
    """
    source = read_source(path, wanted=lambda _title: True)
    draft = draft_study(source, {})
    if draft.log.has_errors:
        raise StudyError(draft.log.findings(), draft.settings["language"])
    log, about, others = Log(), _about_of_folder(path), {}
    for table in (table for table in source.tables if table.sheet not in draft.layouts):
        if meant(table.stem, [INSTRUCTIONS]) and table.rows:
            about += about_paragraphs(table.rows)
        elif table.rows:
            notation = _notation(table, (cell for row in table.rows for cell in row))
            others[table.stem] = [
                [_as_number(cell, notation) for cell in row] for row in table.rows
            ]
        elif path.is_dir() and table.title != ABOUT_FILE:
            log.warning(Place(), Text('"{title}" is not copied.', title=table.title))
        elif table.fault:
            log.warning(Place(table.title), Text('"{title}" is not copied.', title=table.title))
    sheets = {
        name: _rows(draft[name], layout)
        for name, layout in draft.layouts.items()
        if name != "settings"
    }
    for name, layout in draft.layouts.items():
        about += _loose_text(draft, name, layout)
    return Contents(sheets, _typed(draft.settings), about, others), log.findings()


def _typed(record: Record) -> dict[str, object]:
    return {name: record.columns[name].as_typed(value) for name, value in record.values.items()}


def _rows(rows: Rows, layout: Layout) -> list[Row]:
    """Hours stay as they were typed, since they may be time stamps."""
    notation = _notation(layout.table, layout.numeric_cells())
    typed: list[Row] = []
    for record in rows:
        unread = {
            name: _as_number(cell, notation)
            for name in layout.positions
            if name not in record.columns
            and not is_blank(cell := layout.cell(record.home.row or 0, name))
        }
        hour = layout.cell(record.home.row or 0, "hour") if rows.sheet.name == "profiles" else None
        stamp = {} if is_blank(hour) else {"hour": _as_number(hour, notation)}
        typed.append(_typed(record) | unread | stamp)
    return typed


def _notation(table: Table, cells: Iterable[object]) -> Notation | None:
    """Of a CSV file, in which even the numbers of unknown columns are text."""
    if not table.separator:
        return None
    return Notation(marks_shown(cells), table.separator == ",")


def _as_number(cell: object, notation: Notation | None) -> object:
    """Only if it is written the same way again: 007 stays a code."""
    values = notation.settle(cell, whole=False) if notation and isinstance(cell, str) else ()
    if len(values) == 1:
        number = float(*values)
        if repr(number).removesuffix(".0") == str(cell).replace(",", "."):
            return number
    return cell


def _loose_text(draft: Draft, sheet: str, layout: Layout) -> list[str]:
    """Titles, remarks, totals and cells without a place in the copy, each with its row."""
    if sheet == "settings":
        rows = {*layout.body}
        columns = {layout.positions.get(name) for name in ("key", "value", *SETTINGS_HELP_COLUMNS)}
    else:
        rows = {record.home.row or 0 for record in draft[sheet]}
        columns = {*layout.positions.values()}
    lines = []
    for row, cells in filled_rows(layout.table).items():
        copied = columns if row in rows or row == layout.header_row else ()
        loose = [plain(cell) for column, cell in enumerate(cells) if column not in copied]
        if texts := [str(cell) for cell in loose if not is_blank(cell)]:
            lines.append(f"{layout.table.stem} ({row + 1}): {'; '.join(texts)}")
    return lines


def _about_of_folder(path: Path) -> list[str]:
    decoded = decode(read_bytes(path / ABOUT_FILE)) if (path / ABOUT_FILE).is_file() else None
    paragraphs = decoded[0].replace("\r", "").split("\n\n") if decoded else []
    return [" ".join(paragraph.split()) for paragraph in paragraphs if paragraph.strip()]
