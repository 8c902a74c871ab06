"""A report as an Excel workbook: numbers at full precision, and text that stays text."""

import io
from typing import Any

import xlsxwriter

from planner.language import Text
from planner.report import palette
from planner.report.document import Report
from planner.report.model import live_sheets
from planner.report.model.inputs import CONTROLS
from planner.report.phrases import Joined, Words
from planner.report.workbook import charts, styles
from planner.report.workbook.book import HEADER_ROW, WIDEST, Book, lines_of
from planner.report.workbook.formulas import Formulas
from planner.report.workbook.layout import MOST_ROWS, Layout
from planner.report.workbook.tables import write_table

_TOPIC_WIDTH = 30


def write_workbook(report: Report) -> bytes:
    live = [sheet for sheet in live_sheets(report.content) if sheet.rows]
    fits = all(len(sheet.rows) <= MOST_ROWS for sheet in live)  # else sums would miss their ends
    if fits:
        layouts = [Layout.of(sheet.as_stored(), sheet) for sheet in live]
    else:
        layouts = [Layout.of(sheet.as_stored()) for sheet in live if sheet.key not in CONTROLS]
    layouts += [Layout.of(sheet) for sheet in report.sheets if sheet.table.rows]
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        book = Book(workbook, report, is_model=bool(live) and fits)
        workbook.set_properties({"title": book.say(report.title), "author": "planner"})
        _summary(book)
        charts.draw_sheet(book, layouts)
        formulas = Formulas(book, layouts)
        pages = {layout.sheet.name: write_table(book, layout, formulas) for layout in layouts}
        charts.draw_standings(book, layouts, pages)
    return file.getvalue()


def _summary(book: Book) -> None:
    report, opening = book.report, book.report.opening
    page = book.page(Text("Summary"), landscape=False)
    page.set_column(0, 0, _TOPIC_WIDTH)
    page.set_column(1, 1, WIDEST)
    book.heading(page, report.title, report.stamp, [_TOPIC_WIDTH, WIDEST], "summary")
    caution = {"bg_color": palette.CAUTION}
    lines: list[tuple[Words, Words, dict[str, Any]]] = [
        (Text("Study"), report.study, {}),
        (Text("Result"), opening.headline, styles.MARKED),
        *((Text("Warning"), warning, caution) for warning in report.warnings),
        *((f.label, Joined([f.figure, f.detail], "  ·  "), {}) for f in opening.figures),
        *((point.topic, point.statement, {}) for point in opening.points),
    ]
    for row, (topic, words, style) in enumerate(lines, HEADER_ROW):
        ruled = styles.WRAPPED | style | styles.RULED
        book.text(page, row, 0, topic, ruled | styles.TOPIC)
        book.text(page, row, 1, words, ruled)
        height = max(lines_of(book.say(words), WIDEST), lines_of(book.say(topic), _TOPIC_WIDTH))
        book.fit_row(page, row, height, spare_pt=6)
        if row > HEADER_ROW and style is not caution:  # a warning still holds
            book.once_changed(page, (row, 1, row, 1), styles.STALE)
