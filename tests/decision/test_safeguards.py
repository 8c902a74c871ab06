"""Results that would look sound and be wrong."""

import pytest

import planner
from planner.study.build import study_from_rows
from tests.engine import bus, line, unit

FAILS = {"failures_per_year": 2, "repair_h": 24}


def test_a_precise_total_does_not_end_an_appraisal_whose_ratio_is_rough():
    """C sheds all year. A third circuit saves 55 MW whenever both others are out."""
    rare = {"failures_per_year": 0.5, "repair_h": 10}
    sheets = {
        "buses": [bus("A"), bus("B", 55), bus("C", 100)],
        "generators": [unit("G", "A", 300)],
        "branches": [
            line("L", "A", "B", 60, circuits=2, **rare),
            line("M", "A", "C", 60, **FAILS),
            line("N", "A", "B", 60, project="P", **rare),
        ],
        "projects": [{"project": "P", "annual_cost": 1400}],
    }
    study = study_from_rows(sheets, voll_per_mwh=10_000, sensitivity_load_pct=0, max_years=2000)
    result = planner.appraise(study).to_dict()
    assert result["alternatives"][0]["bcr"]["stderr"] > 0.03
    assert not result["run"]["converged"]


def test_sampled_states_are_refused_where_they_would_misprice_daily_shortfalls():
    sheets = {
        "buses": [bus("A"), bus("B", 130)],
        "generators": [unit("G", "A", 300)],
        "branches": [line("L", "A", "B", 120, **FAILS)],
        "profiles": [{"hour": 1, "load": 0.5}, {"hour": 2, "load": 1}],
        "damage": [{"sector": "s", "duration_min": m, "cost_per_kw": m**0.5} for m in (1, 400)],
        "sector_mix": [{"bus": "B", "sector": "s", "share_pct": 100}],
    }
    with pytest.raises(planner.StudyError, match="Set method = transition"):
        planner.rank(study_from_rows(sheets, method="sampling"))


@pytest.mark.parametrize(("horizon_years", "warned"), [(2, True), (20, False)])
def test_a_rate_of_return_at_odds_with_the_ratio_is_explained(horizon_years, warned):
    sheets = {
        "projects": [{"project": "P", "capex": 1000, "life_years": 20, "in_service_year": 2030}],
        "benefits": [{"alternative": "P", "year": 2030, "kind": "other", "amount": 400}],
    }
    result = planner.appraise(study_from_rows(sheets, horizon_years=horizon_years))
    assert any("below the discount rate" in warning for warning in result.warnings) == warned


@pytest.mark.parametrize("limited", ["G1", "G2"])
def test_equal_units_are_not_interchangeable_if_a_condition_tells_them_apart(limited):
    sheets = {
        "buses": [bus("A", 80)],
        "generators": [unit(name, "A", 100, mttf_h=900, mttr_h=100) for name in ("G1", "G2")],
        "unit_conditions": [{"unit": limited, "available_pct": 20}],
    }
    found = planner.assess(study_from_rows(sheets, method="enumeration")).system
    assert found.value["eens_mwh"] == pytest.approx(8760 * (0.09 * 60 + 0.01 * 80))


def test_a_useless_line_does_not_win_by_pushing_states_past_the_enumeration():
    sheets = {
        "buses": [bus("A"), bus("B", 130), bus("D")],
        "generators": [unit("G", "A", 300)],
        "branches": [
            line("L", "A", "B", 60, circuits=2, **FAILS),
            line("X", "A", "D", project="P", circuits=2, failures_per_year=2, repair_h=200),
        ],
        "projects": [{"project": "P", "annual_cost": 10_000}],
    }
    study = study_from_rows(sheets, voll_per_mwh=1000, method="enumeration", enumeration_order=1)
    result = planner.rank(study).to_dict()
    assert result["too_close_to_call"]
    assert any("the enumeration left out" in warning for warning in result["warnings"])
