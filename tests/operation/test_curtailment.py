"""Single states, worked by hand."""

import pytest

from planner import SolverError
from planner.operation.dc import DcEvaluator
from planner.study.build import study_from_rows
from tests.engine import bus, evaluator_of, example, line, shed_by_bus, shed_in, states_of, unit

FAILS = {"failures_per_year": 1, "repair_h": 10}


def one_node(loads, capacity_mw, **settings):
    sheets = {"buses": loads, "generators": [unit("G", loads[0]["bus"], capacity_mw)]}
    return study_from_rows(sheets, network="none", **settings)


def test_a_radial_load_that_loses_its_line_sheds_everything_despite_the_cap():
    sheets = {
        "buses": [bus("A"), bus("B", 40)],
        "generators": [unit("G", "A", 100)],
        "branches": [line("L", "A", "B", **FAILS)],
    }
    assert shed_in(study_from_rows(sheets, max_shed_pct=50), {"L": "permanent"}) == {"B": 40}


def test_an_island_with_units_to_spare_serves_itself():
    sheets = {
        "buses": [bus("A", 50), bus("B", 10)],
        "generators": [unit("G", "A", 35), unit("H", "B", 30, pmin_mw=25)],
        "branches": [line("L", "A", "B", **FAILS)],
    }
    assert shed_in(study_from_rows(sheets), {"L": "permanent"}) == {"A": 15}


def test_a_shortfall_is_shared_pro_rata():
    study = one_node([bus("A", 30), bus("B", 10)], 20)
    assert shed_in(study, {}) == {"A": 15, "B": 5}


@pytest.mark.parametrize(
    ("rating_mw", "shed_mw"),
    [(20, {"A": 10, "B": 20}), (16, {"A": 6, "B": 24}), (5, {"B": 35})],
)
def test_a_shortage_is_shared_as_evenly_as_the_line_allows(rating_mw, shed_mw):
    sheets = {
        "buses": [bus("A", 20), bus("B", 40)],
        "generators": [unit("G", "A", 30)],
        "branches": [line("L", "A", "B", rating_mw)],
    }
    assert shed_in(study_from_rows(sheets, shedding="minimum"), {}) == shed_mw


def test_the_cheapest_bus_sheds_up_to_the_cap_and_equal_ones_share_the_rest():
    prices = {"A": 1000, "B": 5000, "C": 5000}
    loads = [
        bus(name, mw, voll_per_mwh=prices[name])
        for name, mw in zip("ABC", (20, 30, 10), strict=True)
    ]
    assert shed_in(one_node(loads, 42, max_shed_pct=50), {}) == {"A": 10, "B": 6, "C": 2}
    assert shed_in(one_node(loads, 26, max_shed_pct=50), {}) == {"A": 14, "B": 15, "C": 5}


def test_priority_spares_bus_1_most_and_a_blank_least():
    loads = [bus("A", 10, priority=1), bus("B", 10), bus("C", 10, priority=2)]
    assert shed_in(one_node(loads, 16, shedding="priority"), {}) == {"B": 10, "C": 4}


def test_a_crumb_counts_as_nothing():
    assert shed_in(one_node([bus("A", 10.0009)], 10), {}) == {}
    assert shed_in(one_node([bus("A", 10.0011)], 10), {}) == pytest.approx({"A": 0.0011}, abs=1e-6)


@pytest.mark.parametrize(("ratings", "shed_mw"), [("normal", 30), ("emergency", 10)])
def test_emergency_ratings_apply_only_with_a_branch_out(ratings, shed_mw):
    pair = [line(name, "A", "B", 40, emergency_rating_mw=60, **FAILS) for name in ("L1", "L2")]
    sheets = {"buses": [bus("A"), bus("B", 70)], "generators": [unit("G", "A", 100)]}
    study = study_from_rows(sheets | {"branches": pair}, outage_ratings=ratings)
    assert shed_in(study, {"L1": "permanent"}) == {"B": shed_mw}
    sheets["buses"][1]["peak_mw"] = 95
    study = study_from_rows(sheets | {"branches": pair}, outage_ratings=ratings)
    assert shed_in(study, {}) == {"B": 15}


def test_the_kind_of_outage_decides_who_is_shed_in_the_mrts():
    study = example("mrts")
    assert shed_in(study, {"14-16": "permanent"}) == pytest.approx({"14": 87.61}, abs=0.005)
    momentary = {"2": 60.5, "4": 46.5, "8": 29.16}
    assert shed_in(study, {"14-16": "transient"}) == pytest.approx(momentary, abs=0.005)


def test_a_series_capacitor_that_cancels_a_line_is_left_to_highs(monkeypatch):
    """B's two links cancel, so A and C are tied rigidly and all 50 MW pass through B."""
    sheets = {
        "buses": [bus("A"), bus("B"), bus("C", 50), bus("D"), bus("E")],
        "generators": [unit("G", "A", 100)],
        "branches": [
            line("AB", "A", "B", 35),
            line("BC", "B", "C", x_pu=-0.1),
            *(line(a + b, a, b) for a, b in ("AC", "AD", "AE", "CD", "CE", "DE")),
        ],
    }
    asked, by_highs = [], DcEvaluator.shed_by_highs
    monkeypatch.setattr(DcEvaluator, "shed_by_highs", lambda *a: asked.append(a) or by_highs(*a))
    assert shed_in(study_from_rows(sheets), {}) == {"C": 15}
    assert len(asked) == 1


def test_a_pair_that_cancels_carries_power_once_one_of_them_is_out():
    pair = [line("L", "A", "B", **FAILS), line("C", "A", "B", x_pu=-0.1, **FAILS)]
    sheets = {"buses": [bus("A"), bus("B", 40)], "generators": [unit("G", "A", 100)]}
    evaluator = evaluator_of(study_from_rows(sheets | {"branches": pair}))
    outs = [{}] * 6 + [{"C": "permanent"}] + [{}] * 6
    shed_mw = shed_by_bus(evaluator, states_of(evaluator, outs))[:, 0, 1]
    assert shed_mw.tolist() == [40] * 6 + [0] + [40] * 6


def test_a_state_with_no_solution_is_named():
    sheets = {
        "buses": [bus("A"), bus("B", 10)],
        "generators": [unit("G", "A", 100, mttf_h=100, mttr_h=1)],
        "branches": [line("L", "A", "B", 20), line("shifter", "A", "B", 20, shift_deg=30)],
    }
    with pytest.raises(SolverError, match=r"scenario base, load step 1, with G out"):
        shed_in(study_from_rows(sheets), {"G": "unit"})


def test_more_entries_than_one_buffer_holds_are_all_kept():
    sheets = {
        "buses": [bus(n, 10) for n in range(20)],
        "generators": [unit("G", 0, 50)],
        "profiles": [{"hour": 1, "load": 1.0}, {"hour": 2, "load": 0.5}],
    }
    evaluator = evaluator_of(study_from_rows(sheets, network="none"))
    shed = evaluator.curtail(states_of(evaluator, [{}], steps=8760))
    assert len(shed.step) == 20 * 8760
    assert shed.shed_mw.sum() == 4380 * (150 + 50)


def test_seven_single_outages_shed_load_in_peru():
    study = example("peru")
    evaluator = evaluator_of(study)
    shed = evaluator.curtail(
        states_of(evaluator, [{b.branch: "permanent"} for b in study.branches])
    )
    found = {
        branch.branch: shed.shed_mw[first:last].sum()
        for branch, first, last in zip(study.branches, shed.start, shed.start[1:], strict=False)
        if last > first
    }
    expected = {"L-2192": 93.80, "L-2194": 89.14, "L-2022": 29.98, "L-2023": 29.98}
    expected |= {"L-2145": 29.77, "L-2249": 20.20, "L-2227": 4.66}
    assert found == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize("table", [{0: 0, 1: 1, 60: 10}, {1: 0, 60: 10}])
def test_a_momentary_outage_that_costs_nothing_still_sheds_the_least(table):
    """GA carries 2/3 of A's load and 1/3 of B's: 10 MW too much, which 15 MW at A relieve."""
    sheets = {
        "buses": [bus("G"), bus("A", 100), bus("B", 100)],
        "generators": [unit("U", "G", 500)],
        "branches": [
            line("GA", "G", "A", 90),
            line("GA2", "G", "A", transient_per_year=10),
            line("GB", "G", "B"),
            line("AB", "A", "B"),
        ],
        "damage": [{"sector": "s", "duration_min": m, "cost_per_kw": c} for m, c in table.items()],
        "sector_mix": [{"bus": name, "sector": "s", "share_pct": 100} for name in "AB"],
    }
    assert shed_in(study_from_rows(sheets), {"GA2": "transient"}) == {"A": 15}
