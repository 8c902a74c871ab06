"""Writes the formulas and the input cells of live sheets, with their addresses and names."""

import itertools
import re
from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from planner.language import Text
from planner.report.document import Value
from planner.report.model.cells import Formula, Input
from planner.report.workbook.book import Book
from planner.report.workbook.layout import FIRST_ROW, Layout
from planner.study.names import folded

_REFERENCE = re.compile(r"\[(?:@(\w+)|(\w+)\.(\w+)(?::(\d+))?(?::(\d+))?)\]")
_READ_AS_A_CODE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")  # XlsxWriter escapes it only in plain text
_LONGEST_NAME = 80


class Formulas:
    def __init__(self, book: Book, layouts: Sequence[Layout]) -> None:
        self._book = book
        self._sheets = {layout.live.key: layout for layout in layouts if layout.live}
        self._titles = {key: book.say(layout.sheet.name) for key, layout in self._sheets.items()}
        self._letters = {
            (key, field.key): xl_col_to_name(x)
            for key, layout in self._sheets.items()
            for x, field in enumerate(layout.fields)
        }
        self._names: set[str] = set()

    def write(
        self, page: Worksheet, sheet: str, row: int, x: int, cell: Formula, value: Value, style: Any
    ) -> None:
        """The stored value is for viewers that do not calculate, such as Excel's protected view."""
        text = _REFERENCE.sub(lambda found: self._address(found, sheet, row), cell.text)
        shown = "" if value is None else value
        if isinstance(shown, str | Text):
            shown = _READ_AS_A_CODE.sub("_x005F_", self._book.say(shown))
        page.write_formula(row, x, f"={text}", style, shown)
        if cell.name:
            self._define(cell.name, page, row, x)

    def offer(self, page: Worksheet, row: int, x: int, cell: Input) -> None:
        """Name an input cell, and have it refuse what the study would."""
        self._define(cell.name, page, row, x)
        rule: dict[str, Any] = {"validate": "decimal", "criteria": ">=", "value": cell.least}
        message = Text("Type a number, {least:g} or more.", least=cell.least)
        if cell.choices:
            rule = {"validate": "list", "source": [self._book.say(c) for c in cell.choices]}
            message = Text("Choose from the list.")
        elif cell.most is not None:
            rule = {"validate": "decimal", "criteria": "between"}
            rule |= {"minimum": cell.least, "maximum": cell.most}
            message = Text(
                "Type a number from {least:g} to {most:g}.", least=cell.least, most=cell.most
            )
        page.data_validation(row, x, row, x, rule | {"error_message": self._book.say(message)})

    def _address(self, found: re.Match[str], own_sheet: str, own_row: int) -> str:
        own_column, sheet, column, first, last = found.groups()
        if own_column:
            return f"{self._letters[own_sheet, own_column]}{own_row + 1}"
        rows = [FIRST_ROW + int(n) for n in (first, last) if n] or [
            FIRST_ROW,
            self._sheets[sheet].last_row,
        ]
        cells = ":".join(f"${self._letters[sheet, column]}${row + 1}" for row in rows)
        return cells if sheet == own_sheet else f"'{self._titles[sheet]}'!{cells}"

    def _define(self, wanted: str, page: Worksheet, row: int, x: int) -> None:
        """Excel's names have only letters, digits and underscores, and case does not count."""
        stem = re.sub(r"[^a-z0-9]+", "_", folded(wanted))[:_LONGEST_NAME]
        numbered = (f"{stem}_{number}" for number in itertools.count(2))
        name = next(n for n in itertools.chain([stem], numbered) if n not in self._names)
        self._names.add(name)
        address = f"='{page.name}'!${xl_col_to_name(x)}${row + 1}"
        self._book.workbook.define_name(name, address)
