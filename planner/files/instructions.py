"""The first sheet of a template or an example."""

import math
from collections.abc import Sequence

from xlsxwriter import Workbook

from planner.study.headers import INSTRUCTIONS
from planner.study.sheets import SHEETS

DARK = "#1F3864"

_WIDTHS = (16, 56, 44)
_LINE_HEIGHT = 15
_STEPS = (
    "1. Fill in buses, generators and branches, one element a row. Leave the headers as they are.",
    "2. To rank plans, price the interruptions (voll_per_mwh, or damage and sector_mix), list the "
    "candidates in projects, and name each one in the column project of its branches.",
    "3. Save the workbook and run: planner check FILE.xlsx. It lists every fault with its cell.",
    "4. Run planner rank FILE.xlsx, or planner reliability FILE.xlsx for the indices of one "
    "system.",
)
_TIPS = (
    "A dark header with * is a required column. Click a header to see what the column takes.",
    "Leave blank what you do not need. Separate the names of a list with semicolons.",
    "Percentages are typed as 8 or 8%. Money is in whole units of the study's currency.",
    "When you paste, paste values only: name columns then stay text, and 6-10 does not become a "
    "date.",
)


def add_instructions(workbook: Workbook, title: str, about: Sequence[str]) -> None:
    page = _Page(workbook)
    page.heading(title, size=16)
    page.heading("How to use this workbook")
    page.paragraphs(_STEPS)
    page.heading("Filling in cells")
    page.paragraphs(_TIPS)
    page.heading("The sheets")
    page.table_row(("Sheet", "Holds", "If it is empty or deleted"), bold=True)
    for sheet in SHEETS.values():
        page.table_row((sheet.name, sheet.description, sheet.when_empty or "It is required."))
    if about:
        page.heading("About this study")
        page.paragraphs(about)


def row_height(texts: Sequence[str], widths: Sequence[int]) -> int:
    """Spreadsheets do not fit a row to wrapped text when they open a file."""
    lines = (math.ceil(len(text) / width) for text, width in zip(texts, widths, strict=True))
    return _LINE_HEIGHT * max(1, *lines) + 4


class _Page:
    def __init__(self, workbook: Workbook) -> None:
        self._workbook = workbook
        self._sheet = workbook.add_worksheet(INSTRUCTIONS)
        self._row = 0
        self._sheet.hide_gridlines(2)
        self._sheet.fit_to_pages(1, 0)
        for position, width in enumerate(_WIDTHS):
            self._sheet.set_column(position, position, width)

    def heading(self, text: str, size: int = 12) -> None:
        style = self._workbook.add_format({"bold": True, "font_size": size, "font_color": DARK})
        self._sheet.set_row(self._row, 30)
        self._sheet.write_string(self._row, 0, text, style)
        self._row += 1

    def paragraphs(self, texts: Sequence[str]) -> None:
        style = self._workbook.add_format({"text_wrap": True, "valign": "top"})
        for text in texts:
            self._sheet.set_row(self._row, row_height([text], [sum(_WIDTHS)]))
            self._sheet.merge_range(self._row, 0, self._row, len(_WIDTHS) - 1, "", style)
            self._sheet.write_string(self._row, 0, text, style)
            self._row += 1

    def table_row(self, texts: Sequence[str], *, bold: bool = False) -> None:
        style = self._workbook.add_format(
            {
                "text_wrap": True,
                "valign": "top",
                "bold": bold,
                "bottom": 1,
                "bottom_color": "silver",
            }
        )
        self._sheet.set_row(self._row, row_height(texts, _WIDTHS))
        for position, text in enumerate(texts):
            self._sheet.write_string(self._row, position, text, style)
        self._row += 1
