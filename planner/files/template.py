"""Writes a study workbook, blank or filled, from the declarations of its columns."""

import datetime
import io
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from planner.files import column_help
from planner.files.atomic import write_files
from planner.files.instructions import DARK, add_instructions, row_height
from planner.language import Text
from planner.study.columns import Choice, Column, Name, Names, Number, Numbers, ProfileName, Sheet
from planner.study.findings import StudyError
from planner.study.settings import FORMAT_VERSION, SETTINGS
from planner.study.sheets import PROFILE_VALUE, SETTINGS_HELP_COLUMNS, SHEETS
from planner.study.source import column_letters

Row = Mapping[str, Any]

_LAST_ROW = 1_048_575
_LIGHT = "#D9E2F3"
_SETTINGS_WIDTHS = (24, 22, 26, 34, 64)
_CREATED = datetime.datetime(2000, 1, 1)  # fixed, so that the same content gives the same file


def write_template(path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
    write_workbook(Path(path), study_workbook(), overwrite=overwrite)


def write_workbook(path: Path, content: bytes, *, overwrite: bool) -> None:
    if path.suffix.lower() != ".xlsx":
        raise StudyError.of(
            Text('"{path}" is not the name of a workbook.', path=str(path)),
            Text("Choose a name that ends in .xlsx."),
        )
    write_files({path: content}, overwrite=overwrite)


def study_workbook(
    sheets: Mapping[str, Sequence[Row]] | None = None,
    settings: Row | None = None,
    about: Sequence[str] = (),
) -> bytes:
    """An .xlsx file with these rows. Values are text or numbers, as a user would type them."""
    settings = {**(settings or {}), "format_version": FORMAT_VERSION}
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as workbook:
        workbook.set_properties({"created": _CREATED})
        add_instructions(workbook, settings.get("name", "Transmission expansion study"), about)
        for name, sheet in SHEETS.items():
            if name == "settings":
                _add_settings(workbook, settings)
            else:
                _add_sheet(workbook, sheet, (sheets or {}).get(name, ()))
    return file.getvalue()


def _add_sheet(workbook: Workbook, sheet: Sheet, rows: Sequence[Row]) -> None:
    page = _new_page(workbook, sheet)
    columns = {column.name: column for column in column_help.offered_columns(sheet)}
    for name in dict.fromkeys(name for row in rows for name in row):
        columns.setdefault(name, sheet.columns.get(name, Column(name, PROFILE_VALUE)))
    for position, column in enumerate(columns.values()):
        values = [row.get(column.name) for row in rows]
        style = workbook.add_format(_cell_style(column))
        page.set_column(position, position, _width(column, values), style)
        page.write_string(0, position, column.name, _header_format(workbook, column))
        page.data_validation(0, position, 0, position, _prompt(column))
        if drop_down := _drop_down(column):
            page.data_validation(1, position, _LAST_ROW, position, drop_down)
        for row, value in enumerate(values, start=1):
            _write_value(page, row, position, value, style)


def _add_settings(workbook: Workbook, values: Row) -> None:
    page = _new_page(workbook, SHEETS["settings"])
    headers = ("key", "value", *SETTINGS_HELP_COLUMNS)
    for position, (header, width) in enumerate(zip(headers, _SETTINGS_WIDTHS, strict=True)):
        page.set_column(position, position, width)
        page.write_string(0, position, header, workbook.add_format(_header_style(position < 2)))
    ruled = {"valign": "top", "border": 1, "border_color": "silver"}
    help_format = workbook.add_format(ruled | {"text_wrap": True, "font_color": "#595959"})
    offered = column_help.offered(SETTINGS)
    columns = [column for column in SETTINGS.values() if column in offered or column.name in values]
    for row, column in enumerate(columns, start=1):
        page.write_string(row, 0, column.name, workbook.add_format(ruled | {"bold": True}))
        style = _cell_style(column) | ruled | {"bg_color": "#FFF9E5", "align": "left"}
        _write_value(page, row, 1, values.get(column.name, ""), workbook.add_format(style))
        if drop_down := _drop_down(column):
            page.data_validation(row, 1, row, 1, drop_down)
        unit = f" ({column_help.unit(column)})" if column_help.unit(column) else ""
        texts = (
            column_help.when_blank(column),
            column_help.allowed(column) + unit,
            column.kind.description,
        )
        page.set_row(row, row_height(texts, _SETTINGS_WIDTHS[2:]))
        for position, text in enumerate(texts, start=2):
            _write_value(page, row, position, text, help_format)


def _new_page(workbook: Workbook, sheet: Sheet) -> Worksheet:
    page = workbook.add_worksheet(sheet.name)
    page.freeze_panes(1, 1)
    page.set_row(0, 22)
    page.set_landscape()
    page.fit_to_pages(1, 0)
    page.repeat_rows(0)
    page.ignore_errors({"number_stored_as_text": f"A1:Z{_LAST_ROW + 1}"})
    if sheet.required:
        page.set_tab_color(DARK)
    return page


def _write_value(page: Worksheet, row: int, position: int, value: Any, style: Format) -> None:
    """Never through `write`, which would make a formula of `=1+1`."""
    if value == "":
        page.write_blank(row, position, None, style)
    elif isinstance(value, str):
        page.write_string(row, position, value, style)
    elif value is not None:
        page.write_number(row, position, value, style)


def _cell_style(column: Column) -> dict[str, Any]:
    numeric = isinstance(column.kind, Number) and not isinstance(column.kind, Numbers)
    return {"align": "right"} if numeric else {"num_format": "@", "align": "left", "indent": 1}


def _header_style(required: bool) -> dict[str, Any]:
    colours = {"bg_color": DARK, "font_color": "white"} if required else {"bg_color": _LIGHT}
    return colours | {"bold": True, "align": "center", "valign": "vcenter"}


def _header_suffix(column: Column) -> str:
    unit = column_help.unit(column)
    return (f" ({unit})" if unit else "") + (" *" if column.required else "")


def _header_format(workbook: Workbook, column: Column) -> Format:
    """The unit and the star are only displayed: the cell holds the bare name."""
    suffix = _header_suffix(column)
    shown_as = f'General;General;General;@"{suffix}"' if suffix else "@"
    return workbook.add_format(_header_style(column.required) | {"num_format": shown_as})


def _width(column: Column, values: Sequence[object]) -> int:
    texts = [column.name + _header_suffix(column), *(str(value or "") for value in values)]
    least = 32 if isinstance(column.kind, Names) else 11
    return min(max(least, max(map(len, texts)) + 3), 50)


def _prompt(column: Column) -> dict[str, Any]:
    return {
        "validate": "any",
        "input_title": column.name[:32],
        "input_message": column_help.help_text(column),
    }


def _drop_down(column: Column) -> dict[str, Any] | None:
    """Only choices reject other entries: a name may be typed before the row that defines it."""
    kind = column.kind
    source: str | list[str]
    if isinstance(kind, Choice):
        source = column.available_choices
    elif isinstance(kind, Number) and kind.words:
        source = [word for word, _ in kind.words]
    elif isinstance(kind, ProfileName):
        source = "=OFFSET(profiles!$A$1,0,1,1,MAX(1,COUNTA(profiles!$1:$1)-1))"
    elif isinstance(kind, Name) and kind.refers_to:
        source = _filled_cells(*kind.refers_to)
    else:
        return None
    return {"validate": "list", "source": source, "show_error": isinstance(kind, Choice)}


def _filled_cells(sheet: str, name: str) -> str:
    """A range down the column that grows with the rows of its sheet."""
    names = [column.name for column in column_help.offered_columns(SHEETS[sheet])]
    header = f"{sheet}!${column_letters(names.index(name))}$1"
    return f"=OFFSET({header},1,0,MAX(1,COUNTA({sheet}!$A:$A)-1),1)"
