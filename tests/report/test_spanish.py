"""A Spanish report has no English left, but for the workbook's settings, shown as typed."""

import re

import pytest

from planner.language import catalogue
from planner.study.topics.appraisal.sheets import KINDS
from tests.report.cases import assessed, congested, radial, ranked


def words(text):
    text = text.replace(", ".join(KINDS), " ")  # keywords, which a note offers as typed
    return set(re.findall(r"[^\W\d]{2,}", re.sub(r"\{.*?\}|\b[0-9a-f]{12,}", " ", text).lower()))


def english_words():
    """Those that the program says in English and never in Spanish."""
    pairs = catalogue("es")
    spanish = words(" ".join(es for en, es in pairs.items() if es != en)) | {"total", "kwh"}
    return words(" ".join(pairs)) - spanish | {"transition", "none", "years"}


@pytest.fixture(scope="module")
def ranking():
    sheets = radial(P=200_000, Q=300_000)
    sheets["scenarios"] = [{"scenario": "S1"}, {"scenario": "S2", "load_scale": 0.5}]
    return ranked(sheets, language="es")


@pytest.fixture(scope="module")
def reliability():
    return assessed(radial(), language="es")


@pytest.mark.parametrize("case", ["ranking", "reliability", "spanish_appraisal"])
def test_no_english_is_left(case, request):
    report, english = request.getfixturevalue(case), english_words()
    assert {"year", "regret", "standard"} <= english
    assert words(report.text) & english == set()
    cells = (c for c in report.cells if c.data_type == "s" and c.parent.title != "Parámetros")
    texts = [*report.book.sheetnames, *(cell.value for cell in cells)]
    assert words(" ".join(texts)) & english == set()


def test_figures_take_spanish_marks_and_stay_numbers_in_the_workbook():
    report = ranked(congested(1_000_000), language="es", simulated_years=100)
    assert "Recomendación: construir P" in report.pages[0]
    assert "El ahorro neto es de 2,50 millones de USD al año" in report.pages[0]
    assert "2 base 2 504 000 2 504 000 2 504 000" in report.pages[1]
    assert report.rows("Clasificación")[0]["Relación beneficio-costo"] == pytest.approx(3.504)
