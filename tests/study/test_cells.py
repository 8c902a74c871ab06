import datetime
import math

import pytest

from planner.study.build import study_from_rows
from planner.study.source import Percent
from tests.study.small import changed, only_error, only_finding, refusal, small_rows


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (" 50 ", 50),
        ("0,05", 0.05),
        ("0.050", 0.05),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1\N{NO-BREAK SPACE}234,5", 1234.5),
        ("1'234", 1234),
        ("1.234.567", 1234567),
        ("1234,567", 1234.567),
        ("1,5E-03", 0.0015),
        (".5", 0.5),
    ],
)
def test_numbers_as_text(text, value):
    assert study_from_rows(changed("buses", 1, peak_mw=text)).buses[1].peak_mw == value


@pytest.mark.parametrize(
    "cell",
    [
        "nan",
        "inf",
        math.nan,
        math.inf,
        True,
        "1_000",
        "1,2,3",
        "12,34.5",
        "5 MW",
        "-",
        "1e999",
        -1,
        "5%",
    ],
)
def test_what_is_no_load_is_refused_by_its_cell(cell):
    assert only_error(changed("buses", 1, peak_mw=cell)).startswith("Error (sheet buses, cell B3)")


@pytest.mark.parametrize(
    ("lone", "other", "value"),
    [
        ("1,234", "0,5", 1.234),
        ("1,234", "0.5", 1234),
        ("1.234", "0,5", 1234),
        ("1.234", "0.5", 1.234),
    ],
)
def test_other_numbers_settle_a_lone_mark(lone, other, value):
    rows = changed("buses", 1, peak_mw=lone)
    rows["branches"][0]["x_pu"] = other
    assert study_from_rows(rows).buses[1].peak_mw == value


@pytest.mark.parametrize("others", [{}, {"x": "0.5", "y": "0,5"}])
def test_a_lone_mark_that_nothing_settles_is_refused(others):
    error = only_error(changed("buses", 1, peak_mw="1,234", **others))
    assert 'cell B3): peak_mw is "1,234", and nothing tells' in error


def test_the_range_of_a_column_can_settle_a_lone_mark():
    assert study_from_rows(changed("branches", 0, tap="1,025")).branches[0].tap == 1.025


@pytest.mark.parametrize(
    ("cell", "pct"),
    [(8, 8), ("8", 8), ("8%", 8), ("8,5 %", 8.5), (Percent(0.07), 7), (0, 0), ("0.08%", 0.08)],
)
def test_discount_rates(cell, pct):
    assert study_from_rows(small_rows(), discount_rate_pct=cell).settings.discount_rate_pct == pct


@pytest.mark.parametrize("key", ["discount_rate_pct", "max_shed_pct", "load_growth_pct"])
def test_a_bare_fraction_is_not_taken_for_a_tiny_percentage(key):
    assert "could mean 0.08 % or 8 %" in only_error(small_rows(), **{key: 0.08})


def test_a_fraction_as_precision_gets_a_warning():
    assert "asks for 0.02 %" in only_finding(small_rows(), precision_pct=0.02)


@pytest.mark.parametrize("life", [0.08, Percent(0.08), Percent(30.0)])
def test_a_rate_is_not_a_life(life):
    assert "cell C2): life_years" in only_error(changed("projects", 0, life_years=life))


def test_a_currency_sign_belongs_only_with_money():
    assert study_from_rows(changed("projects", 0, capex="$1,500,000")).projects[0].capex == 1.5e6
    assert "not a number" in only_error(changed("projects", 0, life_years="$30"))


@pytest.mark.parametrize("code", ["#REF!", "#N/A", "#¡DIV/0!", "#¿NOMBRE?", "#####"])
def test_an_error_saved_as_text_is_not_a_name(code):
    assert f"holds the error {code}" in only_error(changed("generators", 0, option=code))


def test_a_name_that_became_a_date():
    error = only_error(changed("branches", 0, branch=datetime.date(2026, 6, 10)))
    assert "cell A2" in error
    assert "turns entries such as 6-10 into dates. Format the cell as Text" in error
    assert "looks like a date" in only_finding(changed("branches", 0, branch="6-oct"))


@pytest.mark.parametrize(("cell", "value"), [("Sí", True), (True, True), ("NO", False), (0, False)])
def test_yes_and_no(cell, value):
    assert study_from_rows(small_rows(), losses=cell).settings.losses is value


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("seed", -1),
        ("seed", "1.5"),
        ("seed", True),
        ("simulated_years", 1),
        ("workers", 0),
        ("criterion", "best"),
        ("variance_reduction", "quick"),
        ("voll_per_mwh", "5.000"),
        ("load_growth_pct", "0,2,5"),
    ],
)
def test_a_bad_override_is_not_blamed_on_a_cell(key, value):
    assert only_error(small_rows(), **{key: value}).startswith(f"Error (override of {key})")


def test_an_override_replaces_a_cell_even_a_bad_one():
    typed = [{"key": "seed", "value": "x"}, {"key": "Simulated Years", "value": 100}]
    study = study_from_rows(small_rows() | {"settings": typed}, seed="7", simulated_years="")
    assert (study.settings.seed, study.settings.simulated_years) == (7, None)


def test_every_fault_is_listed_at_once_in_order():
    rows = changed("branches", 2, x_pu=0, to_bus="Sur")
    rows["branches"][0]["rating_mw"] = "high"
    rows["buses"][1]["peak_mw"] = -5
    errors = refusal(study_from_rows, rows).errors
    assert [(error.sheet, error.cell) for error in errors] == [
        ("buses", "B3"),
        ("branches", "E2"),
        ("branches", "C4"),
        ("branches", "D4"),
    ]
    assert all(error.remedy for error in errors)


def test_one_fault_down_a_long_column_is_counted():
    profiles = [{"hour": hour, "load": "x"} for hour in range(1, 121)]
    errors = refusal(study_from_rows, small_rows() | {"profiles": profiles}).errors
    assert len(errors) == 31
    assert "not listed: 90" in errors[-1].render()
