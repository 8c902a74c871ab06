"""One unit of 100 MW that is down 1 % of the time, for a load of 80 MW: 7,008 MWh a year."""

import pytest

from planner import StudyError, assess
from planner.study.build import study_from_rows
from tests.engine import assert_within_error, bus, line, unit

FAILS = {"mttf_h": 990, "mttr_h": 10}


def standards(alternative=None, **settings):
    rows = {
        "buses": [bus("A"), bus("B", 80)],
        "generators": [unit("G", "A", 100, **FAILS), unit("N", "B", 30, project="P")],
        "branches": [line("L", "A", "B", 90)],
        "projects": [{"project": "P", "annual_cost": 1}],
    }
    study = study_from_rows(rows, workers=1, **settings)
    return assess(study, alternative).to_dict()["standards"]


def exactly(found, value):
    return found == {"value": pytest.approx(value, abs=0.02), "stderr": 0}


def test_a_missed_target_takes_firm_capacity_or_less_load():
    [row] = standards(eens_target_mwh=4380, network="none", method="convolution")["targets"]
    assert row["verdict"] == "missed"
    assert exactly(row["firm_mw"], 30)
    assert exactly(row["peak_carried_mw"], 50)
    assert exactly(row["reserve_margin_pct"], 100)


def test_a_sampled_answer_is_within_its_error():
    [row] = standards(eens_target_mwh=4380, simulated_years=200, variance_reduction="none")[
        "targets"
    ]
    assert_within_error(row["firm_mw"], 30)
    assert 0 < row["firm_mw"]["stderr"] < 3


def test_the_network_limits_the_load_that_meets_the_economic_target():
    prices = {"new_entry_per_mw_year": 100_000, "voll_per_mwh": 1000}
    [row] = standards(method="enumeration", **prices)["targets"]
    assert (row["target"], row["verdict"], row["firm_mw"]["value"]) == (100, "met", 0)
    assert exactly(row["peak_carried_mw"], 90)


def test_a_target_that_no_lower_load_meets_says_so():
    [row] = standards(lole_target_h=3, method="enumeration")["targets"]
    assert row["peak_carried_mw"] is None
    assert exactly(row["firm_mw"], 80)


def test_a_target_within_the_sampling_error_is_undecided():
    assert standards(lole_target_h=87.6, simulated_years=50)["targets"][0]["verdict"] == "undecided"


def test_a_unit_that_never_fails_carries_its_own_size_in_energy():
    lole, eens = standards("P", equal_risk=True, method="enumeration")["equal_risk"]
    assert exactly(eens["extra_load_mw"], 30)
    assert exactly(lole["extra_load_mw"], 40)  # the hours rise only when the line is full


def test_the_economic_target_needs_a_value_of_lost_load():
    with pytest.raises(StudyError, match="needs voll_per_mwh"):
        standards(new_entry_per_mw_year=100_000)
