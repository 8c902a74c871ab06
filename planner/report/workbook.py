"""A report as an Excel workbook: numbers at full precision, and text that stays text."""

import io
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from planner.language import Text
from planner.report import palette
from planner.report.digits import ALMOST_CERTAIN, chance, place_of_digit
from planner.report.document import Column, Kind, Report, Sheet, Table, Value
from planner.report.phrases import Joined, Words, in_prose, say, shortened
from planner.report.typeset import Scale, numbers_in, scales

_HEADER_ROW = 3  # under the title, the note and an empty row
_MOST_ROWS = 1_048_576 - _HEADER_ROW - 1
_LONGEST_TEXT = 32_767
_WIDEST = 90  # characters
_LINE_PT = 15
_A4 = 9

_TITLE = {"bold": True, "font_size": 14, "font_color": palette.INK}
_QUIET = {"font_color": palette.MUTED}
_WRAPPED = {"text_wrap": True, "valign": "top"}
_TOPIC = {"bold": True, "font_color": palette.INK}
_HEADER = {"bold": True, "font_color": "white", "bg_color": palette.INK} | _WRAPPED
_MARKED = {"bold": True, "bg_color": palette.PALE}


@dataclass(frozen=True)
class _Field:
    """A column of a sheet. A column of estimates makes two."""

    column: Column
    values: Sequence[Value]
    is_error: bool = False


def write_workbook(report: Report) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        writer = _Writer(book, report)
        book.set_properties({"title": writer.say(report.title), "author": "planner"})
        writer.summary()
        for sheet in report.sheets:
            if sheet.table.rows:
                writer.table(sheet)
    return file.getvalue()


def _fields(table: Table) -> Iterator[_Field]:
    for position, column in enumerate(table.columns):
        values = table.values(position)
        yield _Field(column, [v["value"] if isinstance(v, Mapping) else v for v in values])
        if any(isinstance(value, Mapping) for value in values):
            title = Text("{title}, standard error", title=column.title)
            errors = [v["stderr"] if isinstance(v, Mapping) else None for v in values]
            yield _Field(replace(column, title=title), errors, is_error=True)


def _within_excel(table: Table) -> Table:
    if len(table.rows) <= _MOST_ROWS:
        return table
    note = Text("Excel has no room for the last rows of this table. results.json has them all.")
    return replace(table, rows=table.rows[:_MOST_ROWS], note=note)


def _with_decimals(count: int) -> str:
    return "#,##0" + ("." + "0" * count if count > 0 else "")


def _lines(text: str, width: float) -> int:
    """An estimate on the safe side, since Excel does not fit rows when it opens a file."""
    return 1 if len(text) <= width - 2 else math.ceil(len(text) / (0.9 * width - 2))


class _Writer:
    def __init__(self, book: xlsxwriter.Workbook, report: Report) -> None:
        self.book, self.report = book, report
        self.formats: dict[tuple, Any] = {}

    def summary(self) -> None:
        report, opening = self.report, self.report.opening
        page = self.page(Text("Summary"), landscape=False)
        page.set_column(0, 0, 30)
        page.set_column(1, 1, _WIDEST)
        self.text(page, 0, 0, report.title, _TITLE)
        self.text(page, 1, 0, report.stamp, _QUIET)
        caution = {"bg_color": palette.CAUTION}
        lines: list[tuple[Words, Words, dict[str, Any]]] = [
            (Text("Study"), report.study, {}),
            (Text("Result"), opening.headline, _MARKED),
            *((Text("Warning"), warning, caution) for warning in report.warnings),
            *((f.label, Joined([f.figure, f.detail], "  ·  "), {}) for f in opening.figures),
            *((point.topic, point.statement, {}) for point in opening.points),
        ]
        for row, (topic, words, style) in enumerate(lines, _HEADER_ROW):
            ruled = _WRAPPED | style | {"bottom": 1, "bottom_color": palette.RULE}
            self.text(page, row, 0, topic, ruled | _TOPIC)
            self.text(page, row, 1, words, ruled)
            height = max(_lines(self.say(words), _WIDEST), _lines(self.say(topic), 30))
            page.set_row(row, min(_LINE_PT * height + 6, 409))

    def table(self, sheet: Sheet) -> None:
        table = _within_excel(sheet.table)
        fields = list(_fields(table))
        page = self.page(sheet.name, landscape=len(fields) > 4)
        self.text(page, 0, 0, table.title, _TITLE)
        self.text(page, 1, 0, table.note or "", _QUIET)
        scale = scales(table)
        line_counts = [
            self.field(page, x, field, table, scale[field.column.kind])
            for x, field in enumerate(fields)
        ]
        for row, lines in enumerate(map(max, zip(*line_counts, strict=True)), _HEADER_ROW):
            if lines > 1:
                page.set_row(row, min(_LINE_PT * lines + 2, 409))
        first, last = _HEADER_ROW + 1, _HEADER_ROW + len(table.rows)
        page.freeze_panes(first, sheet.frozen_columns if len(fields) > 4 else 0)
        page.autofilter(_HEADER_ROW, 0, last, len(fields) - 1)
        page.repeat_rows(_HEADER_ROW)
        if len(fields) > 12:
            page.fit_to_pages(math.ceil(len(fields) / 12), 0)
            page.repeat_columns(0, sheet.frozen_columns - 1)
        if shaded := [x for x, field in enumerate(fields) if field.column.shaded]:
            low, high = palette.HEAT
            colours = {"type": "2_color_scale", "min_color": low, "max_color": high}
            page.conditional_format(first, shaded[0], last, shaded[-1], colours)

    def field(
        self, page: Worksheet, x: int, field: _Field, table: Table, scale: Scale
    ) -> list[int]:
        """Returns the lines that each cell takes, from the header down."""
        column = field.column
        unit = column.unit_in(self.report.currency)
        title = self.say(
            column.title if unit is None else Joined([column.title, " (", unit, ")"], "")
        )
        width = self.width(field, title)
        page.set_column(x, x, width)
        side = {"align": "left" if column.kind is Kind.WORDS else "right", "indent": 1}
        self.text(page, _HEADER_ROW, x, title, _HEADER | side)
        lines = [_lines(title, width - 1) + 1]  # the last line is left to the filter's button
        plain = side | {"valign": "top", "bottom": 1, "bottom_color": palette.RULE}
        if field.is_error:
            plain |= _QUIET
        number_format = self.number_format(field, scale)
        for y, value in enumerate(field.values):
            row, style = _HEADER_ROW + 1 + y, plain | _MARKED if y in table.marked else plain
            lines.append(1)
            if isinstance(value, int | float):
                shown = style | {"num_format": number_format or self.own_format(value, column)}
                page.write_number(row, x, value, self.format(shown))
            elif isinstance(value, str | Text):
                self.text(page, row, x, value, style | _WRAPPED)
                lines[-1] = _lines(self.say(value), width)
            else:
                page.write_blank(row, x, None, self.format(style))
        return lines

    def width(self, field: _Field, title: str) -> float:
        words = [len(self.say(value)) for value in field.values if isinstance(value, str | Text)]
        largest = max(map(abs, numbers_in(field.values)), default=0.0)
        figures = len(f"{largest:,.0f}") + 5 if largest or not words else 0
        if field.column.kind not in (Kind.GIVEN, Kind.YEAR):
            figures = max(figures, 14)
        longest_word = max(map(len, title.split()), default=0)
        widest = _WIDEST if field.column.kind is Kind.WORDS and not field.column.shaded else 30
        return min(max(*words, figures, longest_word + 2, len(title) / 3, 6) + 3, widest)

    def number_format(self, field: _Field, scale: Scale) -> str | None:
        """None where each number needs a format of its own."""
        match field.column.kind:
            case Kind.YEARLY | Kind.MONEY:
                return _with_decimals(-scale.finest)
            case Kind.RATIO:
                return _with_decimals(4 if field.is_error else 2)
            case Kind.YEAR:
                return "0"
            case Kind.VOLTAGE:
                return _with_decimals(3)
            case Kind.PERCENT | Kind.LOADING:
                return _with_decimals(1)
            case Kind.CHANCE:
                high, low = self.say(chance(1.0)), self.say(chance(0.0))
                return f'[>{ALMOST_CERTAIN}]"{high}";[<0.01]"{low}";0.00%'  # 98.95 is not 99.0
        return None

    def own_format(self, number: float, column: Column) -> str:
        if column.kind is Kind.INDEX:
            return _with_decimals(-place_of_digit(number, 4)) if abs(number) > 1e-9 else "General"
        return _with_decimals(0) if isinstance(number, int) else "General"

    def page(self, name: Text, *, landscape: bool) -> Worksheet:
        page = self.book.add_worksheet(self.say(name))
        page.hide_gridlines(2)
        page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        page.set_paper(_A4)
        page.fit_to_pages(1, 0)
        if landscape:
            page.set_landscape()
        study = in_prose(self.say(self.report.study)).replace("&", "&&")
        page.set_header(f"&L {study}&R&A")
        page.set_footer(f"&L {self.say(self.report.stamp)}&R&P / &N")
        return page

    def text(self, page: Worksheet, row: int, x: int, words: Words, style: Mapping) -> None:
        text = shortened(self.say(words), _LONGEST_TEXT)
        cell_format = self.format({**style, "quote_prefix": True})  # still text after an edit
        if text.startswith("<r>"):  # XlsxWriter would take it for its own rich-text markup
            page.write_rich_string(row, x, text[0], text[1], text[2:], cell_format)
        else:
            page.write_string(row, x, text, cell_format)

    def format(self, style: Mapping) -> Any:
        key = tuple(style.items())
        if key not in self.formats:
            self.formats[key] = self.book.add_format(style)
        return self.formats[key]

    def say(self, words: Words) -> str:
        return say(words, self.report.language)
