"""Names stay as they were typed, whatever they would mean to Excel, Typst or matplotlib."""

import io
from xml.etree import ElementTree

import openpyxl
import pytest

from planner.report import charts
from planner.report.document import Chart
from planner.report.phrases import say, shortened, told_apart
from tests.report.cases import HOSTILE, assessed, hostile, ranked

TITLE = '=1+1 #panic("no") *a* &P'


@pytest.fixture(scope="module")
def ranking():
    return ranked(hostile(), name=TITLE, currency="$", simulated_years=30)


@pytest.fixture(scope="module")
def reliability():
    return assessed(hostile(), name=TITLE, currency="$", simulated_years=30)


def test_the_workbook_has_the_names_and_makes_no_formula_or_link_of_them(ranking, reliability):
    for report, sheet, column in (
        (ranking, "Ranking", "Alternative"),
        (ranking, "Scenarios", "Scenario"),
        (ranking, "Projects", "Project"),
        (reliability, "Buses", "Bus"),
        (reliability, "Outages", "Element"),
    ):
        assert set(HOSTILE) <= {row[column] for row in report.rows(sheet)}
    cells = ranking.cells + reliability.cells
    assert {cell.data_type for cell in cells} == {"s", "n"}
    written = openpyxl.load_workbook(io.BytesIO(ranking.xlsx))
    typed = [c for page in written for row in page for c in row if c.value is not None]
    formulas = [getattr(c.value, "text", c.value) for c in typed if c.data_type == "f"]
    assert [text for text in formulas if any(name in text for name in HOSTILE[1:])] == []
    assert "=1+1" not in formulas
    assert not any(cell.hyperlink for cell in cells)
    assert all(cell.quotePrefix for cell in typed if cell.value == "=1+1")


def test_an_ampersand_is_no_code_in_the_printed_header(ranking):
    assert ranking.book["Ranking"].oddHeader.left.text.endswith("&&P")


def test_the_pdf_has_the_names_and_no_link_to_the_outside(ranking):
    assert TITLE in ranking.pages[0]
    table = ranking.text.split("Table 1.")[1].split("Lower regret")[0]
    assert [name for name in HOSTILE if name not in table] == []
    links = [link.get_object() for page in ranking.pdf.pages for link in page.get("/Annots", [])]
    assert not any("/URI" in link.get("/A", {}) for link in links)


def test_charts_have_the_names_as_text(ranking):
    blocks = (block for section in ranking.report.sections for block in section.blocks)
    network, stacks, heat_map, bars = (block for block in blocks if isinstance(block, Chart))
    for chart in (network, stacks, heat_map, bars):
        svg = ElementTree.fromstring(charts.draw(chart, "en", "$"))
        assert set(HOSTILE) <= {node.text for node in svg.iterfind(".//{*}text")}


def test_characters_that_hide_or_reorder_text_are_spelled_out():
    assert say("a\x07b\u202ec ñ", "en") == "a[U+0007]b[U+202E]c ñ"


def test_long_names_that_differ_at_the_end_stay_apart():
    assert shortened("Línea Chilca - La Planicie 1", 12) == "Línea…ie 1"


def test_a_shortened_name_keeps_its_numbers_whole():
    assert shortened("Subestación Nuestra Señora de la Paz 230 kV barra 6", 36) == (
        "Subestación Nuestra…kV barra 6"
    )


def test_long_names_that_differ_in_the_middle_stay_apart():
    names = [f"Substation of the northern ring {n} at 220 kV" for n in (7, 8)]
    assert told_apart([*names, "Sur"], 16) == ["…7 at 220 kV", "…8 at 220 kV", "Sur"]
