"""When a run stops, what it warns of, and what its result must not depend on."""

import json
import random

import numpy as np
import pytest

import planner
from planner.study.build import study_from_rows
from tests.engine import bus, example, line, unit
from tests.oracles.random_studies import DAMAGE, random_sheets

PLAIN = {"variance_reduction": "none"}


def figures(result):
    content = result.to_dict()
    del content["run"]["seconds"], content["run"]["settings"]["workers"]
    del content["notes"], content["warnings"]  # they name cells
    return content


def single_bus(units, peak_mw=10, **settings):
    sheets = {"buses": [bus("A", peak_mw)], "generators": units, "damage": DAMAGE}
    sheets["sector_mix"] = [{"bus": "A", "sector": "mills", "share_pct": 100}]
    return planner.assess(study_from_rows(sheets, network="none", **PLAIN, **settings)).to_dict()


def test_101_years_are_the_same_on_any_number_of_workers():
    runs = [planner.assess(example("rts79", simulated_years=101, workers=n)) for n in (1, 2, 3)]
    assert figures(runs[0]) == figures(runs[1]) == figures(runs[2])
    assert figures(runs[0])["run"]["simulated_years"] == 101


def test_a_run_stops_at_the_same_year_on_any_number_of_workers():
    one, three = (
        figures(planner.assess(example("rbts", precision_pct=4, workers=n, **PLAIN)))
        for n in (1, 3)
    )
    assert one == three
    assert one["run"]["converged"]
    for index in ("eens_mwh", "eic"):
        assert 0.025 < one["system"][index]["stderr"] / one["system"][index]["value"] <= 0.04


def test_the_order_of_rows_changes_nothing_and_the_seed_does():
    sheets = random_sheets(np.random.default_rng(2), 8)
    shuffled = {name: random.Random(1).sample(rows, len(rows)) for name, rows in sheets.items()}
    first, second, reseeded = (
        figures(planner.assess(study_from_rows(rows, simulated_years=200, seed=seed)))
        for rows, seed in ((sheets, 1), (shuffled, 1), (sheets, 2))
    )
    assert first == second
    assert first["system"] != reseeded["system"]


def test_bus_energy_and_cost_add_up_to_the_systems():
    result = planner.assess(example("mrts", simulated_years=500))
    for index in ("eens_mwh", "eic"):
        assert result.buses[index].sum() == pytest.approx(result.system.value[index])
    assert result.buses.loc["11", "eens_mwh_stderr"] == 0
    assert ("14-16", "permanent") in result.outages.index
    json.dumps(result.to_dict(), allow_nan=False)


def test_the_msdt_says_that_its_risk_is_too_rare_to_sample():
    result = planner.assess(example("msdt", **PLAIN))
    run, said = result.to_dict()["run"], " ".join(result.warnings)
    assert (run["converged"], run["simulated_years"]) == (False, 200_000)
    assert "too rare for this run" in said
    assert "9-12 and 10-12" in said
    assert "once in 14,000 years" in said


def test_frequent_small_events_do_not_hide_a_rare_long_outage():
    """The unit alone is known to 1 % in 200 years; the transformer carries half of the risk."""
    sheets = {
        "buses": [bus("A"), bus("B", 100)],
        "generators": [unit("G", "A", 99), unit("H", "A", 1, mttf_h=87, mttr_h=1)],
        "branches": [line("T", "A", "B", failures_per_year=0.0005, repair_h=2000)],
    }
    for seed in range(3):
        study = study_from_rows(sheets, precision_pct=10, max_years=10_000, seed=seed, **PLAIN)
        assert not planner.assess(study).to_dict()["run"]["converged"]


def test_a_handful_of_events_is_not_convergence():
    result = single_bus(
        [unit("G", "A", 10, mttf_h=876_000, mttr_h=5)], max_years=1000, precision_pct=50
    )
    assert not result["run"]["converged"]
    assert "too few to trust" in result["warnings"][0]


def test_no_event_seen_gives_a_bound_and_not_a_zero_risk():
    spares = [unit(n, "A", 10, mttf_h=1e5, mttr_h=1) for n in range(4)]
    result = single_bus(spares, max_years=1000)
    assert result["eflc_upper_bound_per_year"] == pytest.approx(0.003, rel=0.01)
    assert "No interruption was seen in 1,000 years" in result["warnings"][0]
    assert not result["run"]["converged"]
    assert result["system"]["iear_per_kwh"] is None


def test_curtailment_that_never_ends_costs_the_last_slope_and_is_flagged():
    result = single_bus([unit("G", "A", 8)])
    assert result["system"]["eic"] == {"value": pytest.approx(2 * 8760 * 1000), "stderr": 0}
    assert result["system"]["eflc_per_year"]["value"] == 0
    assert result["system"]["plc"]["value"] == 1
    assert result["run"]["converged"]
    assert "never ends" in result["warnings"][0]


def test_a_system_that_cannot_shed_has_zero_indices():
    sheets = {"buses": [bus("A", 4)], "generators": [unit("G", "A", 5)]}
    found = planner.assess(study_from_rows(sheets, simulated_years=10)).to_dict()["system"]
    assert found["eens_mwh"] == found["plc"] == {"value": 0, "stderr": 0}


def test_an_unknown_alternative_lists_the_known_ones():
    with pytest.raises(planner.StudyError, match="base, A1, A2, A3, A4"):
        planner.assess(example("mrts"), alternative="A9")


def test_a_bus_with_few_interruptions_is_named_though_the_system_is_precise():
    sheets = {
        "buses": [bus("G"), bus("A", 100), bus("B", 1)],
        "generators": [unit("U", "G", 500)],
        "branches": [
            line("LA", "G", "A", failures_per_year=20, repair_h=10),
            line("LB", "G", "B", failures_per_year=0.01, repair_h=10),
        ],
    }
    result = planner.assess(study_from_rows(sheets, simulated_years=1000, **PLAIN)).to_dict()
    assert result["run"]["converged"]
    assert any(note.endswith("errors are rough: B.") for note in result["notes"])


def test_a_unit_profile_is_followed_by_the_hour_even_at_constant_load():
    sheets = {
        "buses": [bus("A", 100)],
        "generators": [unit("U", "A", 60), unit("PV", "A", 100, profile="sun")],
        "profiles": [{"hour": hour + 1, "sun": hour // 12} for hour in range(24)],
    }
    result = planner.assess(study_from_rows(sheets, simulated_years=2))
    assert result.system.value["eens_mwh"] == 40 * 12 * 365
    assert any("the load does not follow it" in warning for warning in result.warnings)
