"""Writes a study workbook, blank or filled, from the declarations of its columns."""

import datetime
import io
import itertools
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from planner.files import column_help, prominence
from planner.files.atomic import write_files
from planner.files.instructions import DARK, FOLDED, add_instructions, row_height
from planner.files.xlsx_cells import add_grid, write_cell
from planner.language import Text
from planner.study.columns import (
    Choice,
    Column,
    Kind,
    Name,
    Names,
    Number,
    Numbers,
    ProfileName,
    Sheet,
    Words,
)
from planner.study.findings import StudyError
from planner.study.names import explained, spelt, spelt_value, stated_default
from planner.study.settings import FORMAT_VERSION
from planner.study.sheets import PROFILE_VALUE, SETTINGS_HELP_COLUMNS, SHEETS
from planner.study.source import column_letters

Row = Mapping[str, Any]

_LAST_ROW = 1_048_575
_LIGHT, _GREY, _TO_FILL = "#D9E2F3", "#BFBFBF", "#FFE699"
_SETTINGS_WIDTHS = (30, 22, 26, 34, 64)
_CREATED = datetime.datetime(2000, 1, 1)  # fixed, so that the same content gives the same file


@dataclass(frozen=True)
class Contents:
    """Values are text or numbers, as a user would type them. `""` marks a cell to fill in."""

    sheets: Mapping[str, Sequence[Row]] = field(default_factory=dict)
    settings: Row = field(default_factory=dict)
    about: Sequence[str] = ()  # paragraphs
    other_sheets: Mapping[str, Sequence[Sequence[object]]] = field(default_factory=dict)


def write_template(
    path: str | os.PathLike[str], *, language: str = "en", overwrite: bool = False
) -> None:
    contents = Contents(settings={} if language == "en" else {"language": language})
    write_workbook(Path(path), build_workbook(contents, language), overwrite=overwrite)


def write_workbook(path: Path, content: bytes, *, overwrite: bool) -> None:
    if path.suffix.lower() != ".xlsx":
        raise StudyError.of(
            Text('"{path}" is not the name of a workbook.', path=str(path)),
            Text("Choose a name that ends in .xlsx."),
        )
    write_files({path: content}, overwrite=overwrite)


def study_workbook(
    sheets: Mapping[str, Sequence[Row]] | None = None, settings: Row | None = None
) -> bytes:
    """An .xlsx file in English with these rows."""
    return build_workbook(Contents(sheets or {}, settings or {}), "en")


def build_workbook(contents: Contents, language: str) -> bytes:
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as workbook:
        workbook.set_properties({"created": _CREATED})
        add_instructions(workbook, contents.settings.get("name"), contents.about, language)
        writer = _Writer(workbook, language)
        for sheet in (*prominence.EVERYDAY_SHEETS, *prominence.SPECIAL_SHEETS):
            if sheet.name == "settings":
                writer.add_settings({**contents.settings, "format_version": FORMAT_VERSION})
            else:
                writer.add_sheet(sheet, contents.sheets.get(sheet.name, ()))
        for title, grid in contents.other_sheets.items():
            add_grid(workbook, title, grid)
    return file.getvalue()


class _Writer:
    def __init__(self, workbook: Workbook, language: str) -> None:
        self._format, self._add_worksheet = workbook.add_format, workbook.add_worksheet
        self._language = language

    def add_sheet(self, sheet: Sheet, rows: Sequence[Row]) -> None:
        page = self._new_page(sheet)
        columns = {column.name: column for column in prominence.offered_columns(sheet)}
        used = dict.fromkeys(name for row in rows for name in row)
        own = PROFILE_VALUE if sheet.name == "profiles" else Kind("")
        for name in used:
            columns.setdefault(name, sheet.columns.get(name, Column(name, own)))
        for position, column in enumerate(columns.values()):
            shown = column.name in used or prominence.is_common(sheet, column)
            self._add_column(page, position, column, rows, {} if shown else FOLDED)

    def _add_column(
        self, page: Worksheet, position: int, column: Column, rows: Sequence[Row], folding: Row
    ) -> None:
        values = [self._typed(column, row.get(column.name)) for row in rows]
        style = self._format(_cell_style(column))
        to_fill = self._format(_cell_style(column) | {"bg_color": _TO_FILL})
        header, suffix = spelt(column.name, self._language), self._header_suffix(column)
        page.set_column(
            position, position, _width(column, [header + suffix, *values]), style, folding
        )
        shown_as = f'General;General;General;@"{suffix}"' if suffix else "@"
        header_style = _header_style(column.required) | {"num_format": shown_as}
        page.write_string(0, position, header, self._format(header_style))
        if column.kind.description:
            message = column_help.help_text(column, self._language)
            prompt = {"validate": "any", "input_title": header[:32], "input_message": message}
            page.data_validation(0, position, 0, position, prompt)
        if drop_down := self._drop_down(column):
            page.data_validation(1, position, _LAST_ROW, position, drop_down)
        for row, value in enumerate(values, start=1):
            write_cell(page, row, position, value, to_fill if value == "" else style)

    def add_settings(self, values: Row) -> None:
        page = self._new_page(SHEETS["settings"])
        headers = ("key", "value", *SETTINGS_HELP_COLUMNS)
        for position, (header, width) in enumerate(zip(headers, _SETTINGS_WIDTHS, strict=True)):
            page.set_column(position, position, width)
            style = self._format(_header_style(position < 2))
            page.write_string(0, position, spelt(header, self._language), style)
        page.outline_settings(symbols_below=False)
        used = {key for key, value in values.items() if value is not None} - {"format_version"}
        others = prominence.other_settings()
        shown = [column for topic in others.values() for column in topic if column.name in used]
        rows = itertools.count(1)
        for column in (*prominence.COMMON_SETTINGS, *shown):
            self._add_setting(page, next(rows), column, values.get(column.name), {})
        for topic, columns in others.items():
            self._add_topic(page, next(rows), topic)
            for column in (column for column in columns if column not in shown):
                self._add_setting(page, next(rows), column, values.get(column.name), FOLDED)

    def _add_topic(self, page: Worksheet, row: int, topic: Text) -> None:
        """In a column of help, since anything under `key` would be read as a setting."""
        style = self._format({"bg_color": _LIGHT, "valign": "vcenter", "font_color": DARK})
        page.set_row(row, 20, None, {"collapsed": True})
        page.write_row(row, 0, [None] * len(_SETTINGS_WIDTHS), style)
        title = Text("More, under the + in the margin: {topic}", topic=topic)
        page.write_string(row, 2, title.render(self._language), style)

    def _add_setting(
        self, page: Worksheet, row: int, column: Column, value: object, folding: Row
    ) -> None:
        language, ruled = self._language, {"valign": "top", "border": 1, "border_color": "silver"}
        page.write_string(
            row, 0, spelt(column.name, language), self._format(ruled | {"bold": True})
        )
        colour = {"bg_color": _TO_FILL if value == "" else "#FFF9E5", "align": "left"}
        typed = "" if value is None else self._typed(column, value)
        write_cell(page, row, 1, typed, self._format(_cell_style(column) | ruled | colour))
        if drop_down := self._drop_down(column):
            page.data_validation(row, 1, row, 1, drop_down)
        unit = f" ({column_help.unit(column, language)})" if column_help.unit(column) else ""
        texts = (
            stated_default(column, language),
            column_help.allowed(column, language) + unit,
            explained(column.kind.description, language),
        )
        page.set_row(row, row_height(texts, _SETTINGS_WIDTHS[2:]), None, folding)
        help_format = self._format(ruled | {"text_wrap": True, "font_color": "#595959"})
        for position, text in enumerate(texts, start=2):
            write_cell(page, row, position, text, help_format)

    def _new_page(self, sheet: Sheet) -> Worksheet:
        page = self._add_worksheet(spelt(sheet.name, self._language))
        page.freeze_panes(1, 1)
        page.set_row(0, 22)
        page.set_landscape()
        page.fit_to_pages(1, 0)
        page.repeat_rows(0)
        page.ignore_errors({"number_stored_as_text": f"A1:BZ{_LAST_ROW + 1}"})
        if sheet.required or sheet in prominence.SPECIAL_SHEETS:
            page.set_tab_color(DARK if sheet.required else _GREY)
        return page

    def _typed(self, column: Column, value: object) -> object:
        kind = column.kind
        is_word = isinstance(kind, Choice | Number) or (isinstance(kind, Words) and kind.lower_case)
        return spelt_value(value, self._language) if is_word and isinstance(value, str) else value

    def _header_suffix(self, column: Column) -> str:
        """The unit and the star are only displayed: the cell holds the bare name."""
        unit = column_help.unit(column, self._language)
        return (f" ({unit})" if unit else "") + (" *" if column.required else "")

    def _drop_down(self, column: Column) -> dict[str, Any] | None:
        """Only choices reject other entries: a name may be typed before the row that defines it."""
        kind = column.kind
        source: str | list[str] = column_help.words(column, self._language)
        if isinstance(kind, ProfileName):
            sheet = spelt("profiles", self._language)
            source = f"=OFFSET({sheet}!$A$1,0,1,1,MAX(1,COUNTA({sheet}!$1:$1)-1))"
        elif isinstance(kind, Name) and kind.refers_to:
            source = self._filled_cells(*kind.refers_to)
        rule = {"validate": "list", "source": source, "show_error": isinstance(kind, Choice)}
        return rule if source else None

    def _filled_cells(self, sheet: str, name: str) -> str:
        """A range down the column that grows with the rows of its sheet."""
        names = [column.name for column in prominence.offered_columns(SHEETS[sheet])]
        title = spelt(sheet, self._language)
        header = f"{title}!${column_letters(names.index(name))}$1"
        return f"=OFFSET({header},1,0,MAX(1,COUNTA({title}!$A:$A)-1),1)"


def _cell_style(column: Column) -> dict[str, Any]:
    kind = column.kind
    if not kind.description:
        return {}  # the user's own column
    numeric = isinstance(kind, Number) and not isinstance(kind, Numbers)
    return {"align": "right"} if numeric else {"num_format": "@", "align": "left", "indent": 1}


def _header_style(required: bool) -> dict[str, Any]:
    colours = {"bg_color": DARK, "font_color": "white"} if required else {"bg_color": _LIGHT}
    return colours | {"bold": True, "align": "center", "valign": "vcenter"}


def _width(column: Column, cells: Sequence[object]) -> int:
    longest = max(len(cell) for cell in cells if isinstance(cell, str))
    return min(max(32 if isinstance(column.kind, Names) else 11, longest + 3), 50)
