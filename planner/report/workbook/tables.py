"""Writes one table on a sheet of its own."""

import itertools
import math

from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell
from xlsxwriter.worksheet import Worksheet

from planner.language import Text
from planner.report import palette
from planner.report.digits import ALMOST_CERTAIN, chance, place_of_digit
from planner.report.document import Column, Kind
from planner.report.model.cells import Formula, Input
from planner.report.phrases import Joined
from planner.report.typeset import Scale, numbers_in, scales
from planner.report.workbook import styles
from planner.report.workbook.book import HEADER_ROW, WIDEST, Book, lines_of
from planner.report.workbook.formulas import Formulas
from planner.report.workbook.layout import FIRST_ROW, Field, Layout

_FIELDS_A_PAGE = 13


def write_table(book: Book, layout: Layout, formulas: Formulas) -> Worksheet:
    return _Writer(book, layout, formulas).write()


def heading_of(column: Column, currency: str) -> Text:
    unit = column.unit_in(currency)
    return Joined([column.title] if unit is None else [column.title, " (", unit, ")"], "")


def _with_decimals(count: int) -> str:
    return "#,##0" + ("." + "0" * count if count > 0 else "")


class _Writer:
    def __init__(self, book: Book, layout: Layout, formulas: Formulas) -> None:
        self.book, self.layout, self.formulas = book, layout, formulas
        self.table, self.fields = layout.sheet.table, layout.fields
        self.titles = [book.say(heading_of(f.column, book.report.currency)) for f in self.fields]
        self.widths = [self._width(*pair) for pair in zip(self.fields, self.titles, strict=True)]
        self.page = book.page(layout.sheet.name, landscape=len(self.fields) > 4)

    def write(self) -> Worksheet:
        book, page, table = self.book, self.page, self.table
        book.heading(
            page, table.title, table.note, self.widths, "live" if self.layout.live else "as_run"
        )
        scale = scales(table)
        line_counts = [self._field(x, f, scale[f.column.kind]) for x, f in enumerate(self.fields)]
        for row, lines in enumerate(map(max, zip(*line_counts, strict=True)), HEADER_ROW):
            if lines > 1:
                book.fit_row(page, row, lines)
        self._set_up()
        self._colour()
        return page

    def _set_up(self) -> None:
        page, count, frozen = self.page, len(self.fields), self.layout.sheet.frozen_columns
        page.freeze_panes(FIRST_ROW, frozen if count > 4 else 0)
        if count > _FIELDS_A_PAGE:
            page.repeat_rows(HEADER_ROW)
            page.repeat_columns(0, frozen - 1)
            self._print_in_parts(frozen)
        else:
            page.repeat_rows(HEADER_ROW - self.book.is_model, HEADER_ROW)
        if not self.layout.live:  # sorting would part a row from the formulas that point at it
            page.autofilter(HEADER_ROW, 0, self.layout.last_row, count - 1)
        if any(isinstance(cell, Input) for field in self.fields for cell in field.cells):
            page.set_tab_color(palette.ORANGE)
        elif self.book.is_model:
            page.set_tab_color(palette.INK if self.layout.live else palette.GREY)

    def _print_in_parts(self, frozen: int) -> None:
        """Only the first part has the title and the notes, which the others would cut off."""
        count, name = len(self.fields), self.page.name
        parts = math.ceil((count - frozen) / (_FIELDS_A_PAGE - frozen))
        starts = [frozen + round(n * (count - frozen) / parts) for n in range(1, parts)]
        starts = [x - self.fields[x].is_error for x in starts]  # an error stays by its estimate
        areas = (
            f"'{name}'!{xl_range_abs(HEADER_ROW if x else 0, x, self.layout.last_row, end - 1)}"
            for x, end in itertools.pairwise([0, *starts, count])
        )
        self.book.workbook.define_name(f"'{name}'!_xlnm.Print_Area", f"={','.join(areas)}")

    def _colour(self) -> None:
        book, page, last = self.book, self.page, self.layout.last_row
        whole = FIRST_ROW, 0, last, len(self.fields) - 1
        if not self.layout.live:
            book.once_changed(page, whole, styles.FADED)
        for x, field in enumerate(self.fields):
            if field.as_run:
                book.once_changed(page, (FIRST_ROW, x, last, x), styles.STALE)
            if field.key == "rank":
                first = f"{xl_rowcol_to_cell(FIRST_ROW, x, col_abs=True)}=1"
                book.style_if(page, (FIRST_ROW, x, last, x + 1), first, styles.MARKED)
        if shaded := [x for x, field in enumerate(self.fields) if field.column.shaded]:
            low, high = palette.HEAT
            colours = {"type": "2_color_scale", "min_color": low, "max_color": high}
            page.conditional_format(FIRST_ROW, shaded[0], last, shaded[-1], colours)

    def _field(self, x: int, field: Field, scale: Scale) -> list[int]:
        """Returns the lines that each cell takes, from the header down."""
        book, column, width = self.book, field.column, self.widths[x]
        self.page.set_column(x, x, width)
        side = {"align": "left" if column.kind is Kind.WORDS else "right", "indent": 1}
        as_run = field.as_run or (book.is_model and not self.layout.live)
        header = styles.HEADER | side | (styles.AS_RUN if as_run else {})
        book.text(self.page, HEADER_ROW, x, self.titles[x], header)
        for_the_filter = 0 if self.layout.live else 1  # its button would hide a word
        lines = [lines_of(self.titles[x], width - 1) + for_the_filter]
        plain = side | {"valign": "top"} | styles.RULED | (styles.QUIET if field.is_error else {})
        number_format = self._number_format(field, scale)
        for y, value in enumerate(field.values):
            style = plain | styles.MARKED if y in self.table.marked else plain
            if isinstance(value, str | Text):
                style = style | styles.WRAPPED
            else:
                style = style | {"num_format": number_format or _own_format(value, field)}
            self._cell(FIRST_ROW + y, x, field, style)
            lines.append(lines_of(book.say(value), width) if isinstance(value, str | Text) else 1)
        return lines

    def _cell(self, row: int, x: int, field: Field, style: styles.Style) -> None:
        book, page, live = self.book, self.page, self.layout.live
        value, cell = field.values[row - FIRST_ROW], field.cells and field.cells[row - FIRST_ROW]
        if isinstance(cell, Input):
            style = style | styles.INPUT
            self.formulas.offer(page, row, x, cell)
        if isinstance(cell, Formula) and live:
            self.formulas.write(page, live.key, row, x, cell, value, book.format(style))
        elif isinstance(value, int | float):
            page.write_number(row, x, value, book.format(style))
        elif isinstance(value, str | Text):
            book.text(page, row, x, value, style)
        else:
            page.write_blank(row, x, None, book.format(style))

    def _width(self, field: Field, title: str) -> float:
        words = [len(self.book.say(v)) for v in field.values if isinstance(v, str | Text)]
        largest = max(map(abs, numbers_in(field.values)), default=0.0)
        figures = len(f"{largest:,.0f}") + 5 if largest or not words else 0
        if field.column.kind not in (Kind.GIVEN, Kind.YEAR):
            figures = max(figures, 14)
        longest_word = max(map(len, title.split()), default=0)
        widest = WIDEST if field.column.kind is Kind.WORDS and not field.column.shaded else 30
        return min(max(*words, figures, longest_word + 2, len(title) / 3, 6) + 3, widest)

    def _number_format(self, field: Field, scale: Scale) -> str | None:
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
                high, low = self.book.say(chance(1.0)), self.book.say(chance(0.0))
                return f'[>{ALMOST_CERTAIN}]"{high}";[<0.01]"{low}";0.00%'  # 98.95 is not 99.0
        return None


def _own_format(number: object, field: Field) -> str:
    """On a live sheet, a whole number may come to have decimals."""
    if field.column.kind is Kind.INDEX and isinstance(number, int | float) and abs(number) > 1e-9:
        return _with_decimals(-place_of_digit(number, 4))
    counted = isinstance(number, int) and field.column.kind is not Kind.INDEX and not field.cells
    return _with_decimals(0) if counted else "General"
