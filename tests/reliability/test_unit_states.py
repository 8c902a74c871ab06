import math

import pytest

from planner import assess
from planner.study.build import study_from_rows
from tests.engine import assert_within_error, bus, example, line, unit
from tests.reliability.systems import (
    CYCLE_H,
    CYCLE_MW,
    assert_matches,
    cycling,
    indices,
    markov,
    two_units,
)


def exact_for_two_units(load_mw):
    def moves(state):
        return [
            (n, new, 1 / h) for n in (0, 1) for (old, new), h in CYCLE_H.items() if old == state[n]
        ]

    return markov([CYCLE_MW] * 2, moves, lambda s: max(load_mw - sum(map(CYCLE_MW.get, s)), 0))


@pytest.mark.parametrize(
    ("method", "technique"),
    [
        ("transition", "none"),
        ("transition", "importance"),
        ("transition", "control_variate"),
        ("sampling", "importance"),
        ("enumeration", "none"),
        ("pseudo_sequential", "none"),
        ("stratified", "none"),
        ("convolution", "none"),
    ],
)
def test_units_that_cycle_one_way_match_their_markov_chain(method, technique):
    settings = {"method": method, "variance_reduction": technique, "simulated_years": 400}
    assert_matches(indices(two_units(110), network="none", **settings), exact_for_two_units(110))


def test_importance_sampling_runs_the_cycle_the_right_way_back():
    """An outage always follows a derating, so 40 of its MW were already off. Only the hours past
    the twentieth of an interruption cost anything."""
    points = ((0, 0), (1200, 0), (1260, 1))
    rows = {
        "buses": [bus("A", 100)],
        "generators": [unit("G", "A", 100)],
        "damage": [{"sector": "s", "duration_min": m, "cost_per_kw": c} for m, c in points],
        "sector_mix": [{"bus": "A", "sector": "s", "share_pct": 100}],
        **cycling("G"),
    }
    late_when_down_h = 20 * math.exp(-1)
    late_in_all_h = (60**2 * math.exp(-1 / 3) - 20**2 * math.exp(-1)) / (60 - 20)
    exact = 8760 / 380 * 1000 * (40 * late_in_all_h + 60 * late_when_down_h)
    found = indices(rows, variance_reduction="importance", simulated_years=2000)
    assert_matches(found, {"eic": exact})


def test_the_three_unit_system_has_its_exact_indices():
    """The figures come from propagating the 27 joint states hour by hour."""
    found = assess(example("petri", method="convolution")).to_dict()
    assert found["system"]["lole_h"]["value"] == pytest.approx(24.8418, rel=1e-4)
    assert found["system"]["eens_mwh"]["value"] == pytest.approx(2083.9866, rel=1e-6)
    reductions = {row["model"]: row["eens_mwh"] for row in found["multi_state"]["reductions"]}
    exact = {"derated_as_full": 1837.2512, "efor": 8905.3223, "derated_as_down": 27580.3266}
    assert reductions == pytest.approx(exact | {"multi_state": 2083.9866}, rel=1e-6)
    first = found["multi_state"]["units"][0]
    for state, chance in zip(first["states"], (0.9532878, 0.0425559, 0.0041564), strict=True):
        assert state["probability"] == pytest.approx(chance, abs=1e-7)
        assert_within_error(state["simulated"], chance)
    assert first["efor"] == pytest.approx(0.0041564 + 0.0425559 * 90 / 400, abs=1e-7)


def test_a_derated_unit_gives_what_it_has_left_on_ac_flows():
    rows = {
        "buses": [bus("A", 80), bus("B")],
        "generators": [unit("G", "A", 100, qmin_mvar=-50, qmax_mvar=50)],
        "branches": [line("L", "A", "B")],
        **cycling("G"),
    }
    found = indices(rows, network="ac", method="enumeration")
    assert found["eens_mwh"]["value"] == pytest.approx(8760 * (60 * 20 + 20 * 80) / 380, rel=1e-3)


def test_states_replace_the_outage_data_of_the_unit_with_a_warning():
    rows = two_units()
    rows["generators"][0] |= {"mttf_h": 10, "mttr_h": 10}
    assert "replace its outage data" in str(study_from_rows(rows).findings[0].problem)
    assert_matches(indices(rows, network="none", method="convolution"), exact_for_two_units(130))
