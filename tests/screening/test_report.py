"""The reports of a screening and of a run on AC flows."""

import re

import pytest

import planner
from planner.study.build import study_from_rows
from tests.engine import bus, line, unit
from tests.report.cases import Written
from tests.report.test_reference_page import PAGE, keys_of
from tests.report.test_spanish import english_words, words

FAILS = {"failures_per_year": 2, "repair_h": 20}


def weak(name="B"):
    """One circuit carries 100 MW at 0.895 pu, overloaded. The cable overloads itself."""
    return {
        "buses": [bus("A"), bus(name, 100, peak_mvar=0.001), bus("C", 10)],
        "generators": [unit("G", "A", 300, qmin_mvar=-200, qmax_mvar=200)],
        "branches": [
            *(line(circuit, "A", name, 105, x_pu=0.4, **FAILS) for circuit in "LM"),
            line("K", "A", "C", 70, x_pu=0.01, b_pu=1.0),
        ],
        "shunts": [{"shunt": "R", "bus": "C", "q_mvar": -50, **FAILS}],
    }


def written(analysis, name="B", **settings):
    study = study_from_rows(weak(name), network="ac", precision_pct=10, name="E1", **settings)
    return Written(analysis(study).to_dict())


def test_the_screen_opens_with_its_verdict_and_lists_each_outage():
    report = written(planner.screen, "=$x$")
    assert report.headline == "5 of 5 single outages fail at the peak"
    assert "DC flows miss 3 of them" in report.points["After remedies"]
    [circuit] = [row for row in report.rows("N-1") if row["Out of service"] == "L"]
    assert circuit["Lowest voltage (pu)"] == pytest.approx(0.8**0.5, abs=1e-4)
    assert circuit["Problems"] == "overload, voltage"
    assert "=$x$" in next(page for page in report.pages if "The network by risk" in page)


@pytest.mark.parametrize("analysis", [planner.screen, planner.assess])
def test_every_key_and_sheet_is_documented(analysis):
    report = written(analysis)
    documented = set(re.findall(r"`(\w+)`", PAGE)) | set("ABCKLM")
    assert keys_of(report.content) - documented == set()
    assert [name for name in report.book.sheetnames if f"| {name} |" not in PAGE] == []


@pytest.mark.parametrize("analysis", [planner.screen, planner.assess])
def test_no_english_is_left_in_spanish(analysis):
    text = written(analysis, language="es").text
    assert "Diferencias entre DC y AC" in text
    assert words(text) & english_words() == set()
