"""A large risk that all alternatives share must not hide the rare outage that decides."""

import pytest

import planner
from planner.study.build import study_from_rows
from tests.engine import assert_within_error, bus, line, unit


def ranked(feeders, annual_cost, **settings):
    sheets = {
        "buses": [bus("G"), bus("A", 100), bus("B", 50)],
        "generators": [unit("U", "G", 500)],
        "branches": [
            line("LA", "G", "A", failures_per_year=20, repair_h=10),
            *feeders,
            line("new", "G", "B", project="P"),
        ],
        "projects": [{"project": "P", "annual_cost": annual_cost}],
    }
    return planner.rank(study_from_rows(sheets, voll_per_mwh=10_000, **settings)).to_dict()


FEEDER = [line("LB", "G", "B", failures_per_year=0.002, repair_h=200)]


def test_a_ranking_goes_on_until_the_deciding_outage_is_known():
    winner = ranked(FEEDER, 50_000, seed=3)["ranking"][0]
    assert winner["alternative"] == "P"
    assert_within_error(winner["bcr"], 0.002 * 200 * 50 * 10_000 / 50_000)


@pytest.mark.parametrize(
    ("feeders", "annual_cost"),
    [
        (FEEDER, 50_000),
        ([line(f"T{n}", "G", "B", failures_per_year=0.05, repair_h=1000) for n in range(3)], 100),
    ],
)
def test_a_run_that_never_saw_it_is_too_close_to_call(feeders, annual_cost):
    result = ranked(feeders, annual_cost, seed=3, simulated_years=500, variance_reduction="none")
    assert [row["saving"] for row in result["ranking"]] == [{"value": 0, "stderr": 0}] * 2
    assert result["too_close_to_call"]
    assert result["contenders"] == ["base", "P"]
    assert not result["run"]["converged"]
    assert any("The worth of P hangs on outages" in warning for warning in result["warnings"])


def test_shedding_that_is_cheaper_than_generating_is_warned_of():
    sheets = {
        "buses": [bus("G"), bus("N", 50)],
        "generators": [unit("U", "G", 500, cost_per_mwh=30)],
        "branches": [line("L", "G", "N", project="P")],
        "projects": [{"project": "P", "annual_cost": 1e6}],
    }
    warned = [
        any("cheaper for serving less" in warning for warning in planner.rank(study).warnings)
        for study in (study_from_rows(sheets, voll_per_mwh=voll) for voll in (25, 1000))
    ]
    assert warned == [True, False]
