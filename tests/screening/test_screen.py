import functools
from collections import Counter

import numpy as np
import pytest

import planner
from planner.network.system import compile_system, select_cell
from planner.screening.orders import Orders
from planner.study.build import study_from_rows
from tests.engine import assert_within_error, bus, example, line, unit

FAILS = {"failures_per_year": 87.6, "repair_h": 25}
OUT = 0.2


@functools.cache
def screened(case, **settings):
    return planner.screen(example(case, screen_states=4000, **settings)).to_dict()


def parallel(circuits, rating_mw, x_pu=0.01, qmax_mvar=500, **more):
    return {
        "buses": [bus("A"), bus("B", 100)],
        "generators": [unit("G", "A", 200, qmin_mvar=-500, qmax_mvar=qmax_mvar)],
        "branches": [
            line(f"L{n}", "A", "B", rating_mw, x_pu=x_pu, **FAILS) for n in range(circuits)
        ],
    } | more


def test_shares_by_hand_with_the_high_orders_sampled():
    """Of four circuits of 40 MW, two or one are overloaded; with none, the load is isolated."""
    result = planner.screen(study_from_rows(parallel(4, 40))).to_dict()
    overloaded = 6 * OUT**2 * (1 - OUT) ** 2 + 4 * OUT**3 * (1 - OUT)
    assert_within_error(result["problems"]["overload"], overloaded)
    assert_within_error(result["problems"]["isolated"], OUT**4)
    assert (
        0
        < result["problems"]["isolated"]["stderr"]
        <= 0.02 * result["problems"]["isolated"]["value"]
    )
    assert result["problems"]["voltage"]["value"] == result["problems"]["diverged"]["value"] == 0
    assert_within_error(
        result["weak_branches"][0]["overload"], 3 * OUT**2 * (1 - OUT) ** 2 + OUT**3 * (1 - OUT)
    )
    assert all(state["passes"] for state in result["n_minus_1"] if state["kind"] == "branch")
    first = result["states"][0]
    assert first["probability"] == pytest.approx(OUT**2 * (1 - OUT) ** 2)
    assert first["overloads"] == pytest.approx({"L2": 125, "L3": 125}, abs=0.01)


def test_voltage_reactive_limits_and_divergence_by_hand():
    """One circuit of 0.6 pu carries 83 MW at most. Two deliver 100 MW at 0.9487 pu."""
    result = planner.screen(study_from_rows(parallel(2, "unlimited", x_pu=0.6))).to_dict()
    shares = {problem: share["value"] for problem, share in result["problems"].items()}
    expected = {"voltage": 0.64, "diverged": 0.32, "isolated": 0.04, "overload": 0, "reactive": 0}
    assert shares == pytest.approx(expected)
    assert result["intact"]["voltages"] == pytest.approx({"B": 0.9**0.5})
    assert any("with nothing out" in warning for warning in result["warnings"])


@pytest.mark.parametrize(
    "load",
    [
        {"profiles": [{"hour": h + 1, "load": 1 if h < 6 else 0.5} for h in range(24)]},
        {
            "load_blocks": [
                {"block": "high", "fraction_of_peak": 1, "hours": 2190},
                {"block": "low", "fraction_of_peak": 0.5, "hours": 6570},
            ]
        },
    ],
)
def test_the_load_curve_weighs_the_hours(load):
    result = planner.screen(study_from_rows(parallel(2, 60, **load))).to_dict()
    assert result["problems_at_peak"]["overload"]["value"] == pytest.approx(0.32)
    assert_within_error(result["problems"]["overload"], 0.32 / 4)


def test_a_shortage_of_generation_is_a_state_with_no_solution():
    reactive = {"qmin_mvar": -50, "qmax_mvar": 50, "mttf_h": 90, "mttr_h": 10}
    sheets = {"buses": [bus("A", 100)], "generators": [unit(n, "A", 60, **reactive) for n in "GH"]}
    result = planner.screen(study_from_rows(sheets)).to_dict()
    assert result["generation_shortage"]["value"] == pytest.approx(0.18)
    assert result["problems"]["diverged"]["value"] == pytest.approx(0.18)
    assert result["problems"]["isolated"]["value"] == pytest.approx(0.01)


def test_states_of_an_order_are_drawn_as_often_as_they_occur():
    times = {"a": 10, "b": 40, "c": 100, "d": 300}
    units = [unit(name, "A", 10, mttf_h=400, mttr_h=hours) for name, hours in times.items()]
    study = study_from_rows({"buses": [bus("A", 1)], "generators": units})
    orders = Orders(select_cell(compile_system(study), study.alternative(), study.scenario()))
    states = orders.drawn(2, np.zeros(20_000, np.int64), np.random.default_rng(1))
    seen = Counter(map(tuple, states.outage.reshape(-1, 2).tolist()))
    hours = list(times.values())
    weights = {(i, j): hours[i] * hours[j] for i in range(4) for j in range(i + 1, 4)}
    for pair, weight in weights.items():
        expected = 20_000 * weight / sum(weights.values())
        assert abs(seen[pair] - expected) < 4 * expected**0.5


def test_the_mrts_has_the_published_overloads_but_two():
    published = {
        "2-6": {"6-10"},
        "13-23": {"12-23", "20-23"},
        "12-23": {"13-23", "20-23"},
        "12-13": {"20-23"},
        "15-21": {"16-17", "17-18", "18-21"},
        "18-21": {"15-21"},
        "19-20": {"10-12"},
        "16-17": {"15-21"},
        "17-18": {"15-21"},
    }
    found = {
        s["out"][0]: s["overloads"] for s in screened("mrts", branch_loading="series")["n_minus_1"]
    }
    missed = {(out, b) for out, branches in published.items() for b in branches - found[out].keys()}
    assert missed == {("12-23", "13-23"), ("12-13", "20-23")}


def test_the_msdt_collapses_at_bus_6_without_its_cable():
    result = screened("msdt")
    [cable] = [state for state in result["n_minus_1"] if state["out"] == ["6-10"]]
    assert (cable["passes"], list(cable["overloads"])) == (False, ["2-6"])
    assert cable["voltages"]["6"] == pytest.approx(0.66, abs=0.03)
    assert cable["dc_shed_mw"] == 0 < cable["ac_shed_mw"]
    assert "6" in [row["bus"] for row in result["weak_buses"][:5]]


def test_a_screen_does_not_depend_on_the_number_of_workers():
    first, second = (screened("rbts", workers=workers) for workers in (1, 3))
    assert (first["problems"], first["weak_buses"]) == (second["problems"], second["weak_buses"])
