"""What every sheet of a workbook shares: its page, its heading, and the way text is written."""

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from planner.language import Text
from planner.report.document import Report
from planner.report.model.cells import quoted
from planner.report.model.inputs import AS_RUN, CHANGED, STATUS
from planner.report.phrases import Words, in_prose, say, shortened
from planner.report.workbook import styles

HEADER_ROW = 3  # under the title, the note and the status
WIDEST = 90  # characters

_NOTE_ROW, _STATUS_ROW = 1, 2
_LONGEST_TEXT = 32_767
_LONGEST_STATUS = "x" * 230
_LINE_PT, _TALLEST_PT = 15, 409
_PAPER = {"letter": 1, "a4": 9}

Role = Literal["summary", "live", "as_run"]
Area = tuple[int, int, int, int]  # first row and column, then last


def lines_of(text: str, width: float) -> int:
    """An estimate on the safe side, since Excel does not fit rows when it opens a file."""
    return 1 if len(text) <= width - 2 else math.ceil(len(text) / (0.9 * width - 2))


class Book:
    def __init__(self, workbook: xlsxwriter.Workbook, report: Report, *, is_model: bool) -> None:
        self.workbook, self.report, self.is_model = workbook, report, is_model
        self._formats: dict[tuple, Any] = {}

    def page(self, name: Text, *, landscape: bool) -> Worksheet:
        page = self.workbook.add_worksheet(self.say(name))
        page.hide_gridlines(2)
        page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        page.set_paper(_PAPER[self.report.content["run"]["settings"]["paper"]])
        page.fit_to_pages(1, 0)
        if landscape:
            page.set_landscape()
        study = in_prose(self.say(self.report.study)).replace("&", "&&")
        page.set_header(f"&L {study}&R&A")
        page.set_footer(f"&L {self.say(self.report.stamp)}&R&P / &N")
        return page

    def heading(
        self, page: Worksheet, title: Text, note: Text | None, widths: Sequence[float], role: Role
    ) -> None:
        """The note and the status wrap within the first columns, which every screen shows."""
        self.text(page, 0, 0, title, styles.TITLE)
        spans = list(itertools.accumulate(widths))
        if spans[-1] < WIDEST or len(spans) == 1:
            page.set_column(len(spans), len(spans), max(WIDEST - spans[-1], 2))
            spans.append(WIDEST)
        last = next(x for x, span in enumerate(spans) if x and span >= WIDEST)
        style = styles.QUIET | styles.WRAPPED
        if note:
            page.merge_range(_NOTE_ROW, 0, _NOTE_ROW, last, "", self.format(style))
            self.text(page, _NOTE_ROW, 0, note, style)
            self.fit_row(page, _NOTE_ROW, lines_of(self.say(note), spans[last]))
        if self.is_model:
            text, shown = self._status(role)
            style = self.format(style | {"italic": True, "valign": "vcenter"})
            page.merge_range(_STATUS_ROW, 0, _STATUS_ROW, last, "", style)
            page.write_formula(_STATUS_ROW, 0, text, style, self.say(shown))
            longest = "x" * WIDEST if role == "as_run" else _LONGEST_STATUS
            self.fit_row(page, _STATUS_ROW, lines_of(longest, spans[last]))
            self.once_changed(page, (_STATUS_ROW, 0, _STATUS_ROW, last), styles.ALERT)

    def _status(self, role: Role) -> tuple[str, Text]:
        """Its formula, and what that shows at the inputs of the run."""
        if role == "live":
            return STATUS, AS_RUN
        content = self.report.content
        unchanged = Text("This sheet shows the run, and does not follow changes to the inputs.")
        stale = quoted(
            Text("Out of date: inputs were changed, and this sheet shows the run."), content
        )
        changed = STATUS if role == "summary" else stale
        return f"IF({CHANGED}=0,{quoted(unchanged, content)},{changed})", unchanged

    def once_changed(self, page: Worksheet, area: Area, style: styles.Style) -> None:
        if self.is_model:
            self.style_if(page, area, f"{CHANGED}=1", style)

    def style_if(self, page: Worksheet, area: Area, condition: str, style: styles.Style) -> None:
        rule = {"type": "formula", "criteria": f"={condition}", "format": self.format(style)}
        page.conditional_format(*area, rule)

    def fit_row(self, page: Worksheet, row: int, lines: int, spare_pt: int = 2) -> None:
        page.set_row(row, min(_LINE_PT * lines + spare_pt, _TALLEST_PT))

    def text(self, page: Worksheet, row: int, x: int, words: Words, style: Mapping) -> None:
        text = shortened(self.say(words), _LONGEST_TEXT)
        cell_format = self.format({**style, "quote_prefix": True})  # still text after an edit
        if text.startswith("<r>"):  # XlsxWriter would take it for its own rich-text markup
            page.write_rich_string(row, x, text[0], text[1], text[2:], cell_format)
        else:
            page.write_string(row, x, text, cell_format)

    def format(self, style: Mapping) -> Any:
        key = tuple(style.items())
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(style)
        return self._formats[key]

    def say(self, words: Words) -> str:
        return say(words, self.report.language)
