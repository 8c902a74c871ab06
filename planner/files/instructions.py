"""The first sheet of a template or an example."""

import math
import textwrap
from collections.abc import Sequence

from xlsxwriter import Workbook

from planner.files.prominence import EVERYDAY_SHEETS, SPECIAL_SHEETS
from planner.language import Text
from planner.study.columns import Sheet
from planner.study.headers import INSTRUCTIONS
from planner.study.names import explained, spelt

DARK = "#1F3864"
FOLDED = {"level": 1, "hidden": True}  # a row or a column

_WIDTHS = (22, 56, 44)
_LINE_HEIGHT = 15
_LONGEST_CELL = 3000  # letters; a row that held more would be too tall for Excel
_ABOUT = Text("About this study")
_STEPS = (
    Text(
        "1. Fill in buses, generators and branches, one element a row. Leave the headers as they "
        "are."
    ),
    Text(
        "2. To rank plans, price the interruptions (voll_per_mwh, or damage and sector_mix), list"
        " the candidates in projects, and name each one in the column project of its branches."
    ),
    Text(
        "3. Save the workbook and run: planner check FILE.xlsx. It lists every fault with its cell."
    ),
    Text(
        "4. Run planner rank FILE.xlsx, or planner reliability FILE.xlsx for the indices of one "
        "system."
    ),
)
_TIPS = (
    Text(
        "A dark header with * is a required column. Click a header to see what the column takes, "
        "and what may stand in for it."
    ),
    Text(
        "Rarely needed columns and settings are folded away: click the + in the margin to see "
        "them. Sheets with a grey tab are for special studies."
    ),
    Text("Leave blank what you do not need. Separate the names of a list with semicolons."),
    Text("Percentages are typed as 8 or 8%. Money is in whole units of the study's currency."),
    Text(
        "When you paste, paste values only: name columns then stay text, and 6-10 does not become"
        " a date."
    ),
)


def add_instructions(
    workbook: Workbook, title: str | None, about: Sequence[str], language: str
) -> None:
    def said(*texts: Text) -> list[str]:
        return [explained(text.render(language), language) for text in texts]

    page = _Page(workbook, spelt(INSTRUCTIONS, language))
    untitled = Text("Transmission expansion study")
    page.heading(title or untitled.render(language), size=16)
    page.heading(Text("How to use this workbook").render(language))
    page.paragraphs(said(*_STEPS))
    page.heading(Text("Filling in cells").render(language))
    page.paragraphs(said(*_TIPS))
    page.heading(Text("The sheets").render(language))
    headers = said(Text("Sheet"), Text("Holds"), Text("If it is empty or deleted"))
    page.table_row(headers, bold=True)
    for sheet in EVERYDAY_SHEETS:
        page.table_row(_describe(sheet, language))
    special = Text(
        "Sheets for special studies, with a grey tab: click the + in the margin to list them"
    )
    page.heading(special.render(language), size=11, collapsed=True)
    for sheet in SPECIAL_SHEETS:
        page.table_row(_describe(sheet, language), folded=True)
    if about:
        page.heading(_ABOUT.render(language))
        page.paragraphs(about)


def _describe(sheet: Sheet, language: str) -> tuple[str, str, str]:
    if_empty = explained(sheet.when_empty, language) or Text("It is required.").render(language)
    return spelt(sheet.name, language), explained(sheet.description, language), if_empty


def about_paragraphs(rows: Sequence[Sequence[object]]) -> list[str]:
    """What a sheet of instructions says of its own study."""
    lines = [row[0] for row in rows if row and isinstance(row[0], str) and row[0]]
    headings = (_ABOUT.render("en"), _ABOUT.render("es"))
    return next((lines[at + 1 :] for at, line in enumerate(lines) if line in headings), [])


def row_height(texts: Sequence[str], widths: Sequence[int]) -> int:
    """Spreadsheets do not fit a row to wrapped text when they open a file."""
    lines = (math.ceil(len(text) / width) for text, width in zip(texts, widths, strict=True))
    return _LINE_HEIGHT * max(1, *lines) + 4


class _Page:
    def __init__(self, workbook: Workbook, title: str) -> None:
        self._workbook = workbook
        self._sheet = workbook.add_worksheet(title)
        self._row = 0
        self._sheet.hide_gridlines(2)
        self._sheet.outline_settings(symbols_below=False)
        self._sheet.fit_to_pages(1, 0)
        for position, width in enumerate(_WIDTHS):
            self._sheet.set_column(position, position, width)

    def heading(self, text: str, size: int = 12, *, collapsed: bool = False) -> None:
        style = self._workbook.add_format({"bold": True, "font_size": size, "font_color": DARK})
        self._sheet.set_row(self._row, 30, None, {"collapsed": collapsed})
        self._sheet.write_string(self._row, 0, text, style)
        self._row += 1

    def paragraphs(self, texts: Sequence[str]) -> None:
        style = self._workbook.add_format({"text_wrap": True, "valign": "top"})
        pieces = (piece for text in texts for piece in textwrap.wrap(text, _LONGEST_CELL))
        for text in pieces:
            self._sheet.set_row(self._row, row_height([text], [sum(_WIDTHS)]))
            self._sheet.merge_range(self._row, 0, self._row, len(_WIDTHS) - 1, "", style)
            self._sheet.write_string(self._row, 0, text, style)
            self._row += 1

    def table_row(self, texts: Sequence[str], *, bold: bool = False, folded: bool = False) -> None:
        style = self._workbook.add_format(
            {
                "text_wrap": True,
                "valign": "top",
                "bold": bold,
                "bottom": 1,
                "bottom_color": "silver",
            }
        )
        self._sheet.set_row(self._row, row_height(texts, _WIDTHS), None, FOLDED if folded else {})
        for position, text in enumerate(texts):
            self._sheet.write_string(self._row, position, text, style)
        self._row += 1
