import numpy as np
import pytest
from scipy import stats

from planner import assess, rank
from planner.study.build import study_from_rows
from tests.engine import assert_within_error, bus, evaluator_of, line, shed_by_bus, states_of, unit
from tests.reliability.systems import assert_matches, indices, markov, two_lines

TOWER = {"group": "T", "members": "L1;L2", "failures_per_year": 0.876, "repair_h": 10}
STORMS = {"region": "R", "normal_h": 190, "adverse_h": 10, "adverse_failures_pct": 80}


def flips(state, failing_per_h, repair_h):
    return [
        (n, 1 - state[n], 1 / repair_h[n] if state[n] else failing_per_h[n])
        for n in range(len(state))
    ]


@pytest.mark.parametrize("method", ["transition", "enumeration", "sampling"])
def test_a_common_cause_matches_its_markov_chain(method):
    exact = markov(
        [(0, 1)] * 3,
        lambda s: flips(s, (1e-3, 1e-3, 1e-4), (20, 20, 10)),
        lambda s: 50 * ((s[0] and s[1]) or s[2]),
    )
    rows = two_lines() | {"outage_groups": [TOWER]}
    assert_matches(indices(rows, method=method, simulated_years=1000), exact)


@pytest.mark.parametrize("technique", ["auto", "antithetic"])
def test_weather_matches_its_markov_chain(technique):
    def moves(state):
        rate = 1e-3 * (0.8 / 0.05 if state[2] else 0.2 / 0.95)
        return flips(state, (rate, rate, 1 / 190), (20, 20, 10))

    exact = markov([(0, 1)] * 3, moves, lambda s: 50 * (s[0] and s[1]))
    rows = two_lines(weather_region="R") | {"weather": [STORMS]}
    assert exact["lole_h"] > 3 * 8760 * (0.02 / 1.02) ** 2
    assert_matches(indices(rows, variance_reduction=technique, simulated_years=2000), exact)


@pytest.mark.parametrize("method", ["transition", "enumeration"])
def test_major_failures_add_to_the_minor_ones(method):
    rows = two_lines(major_per_year=0.876, major_repair_h=300)
    down = 0.05 / 1.05  # the odds are 0.001 x 20 + 0.0001 x 300
    exact = {"lole_h": 8760 * down**2, "eflc_per_year": 8760 * 2 * down * 0.0011 / 1.05}
    assert_matches(indices(rows, method=method, simulated_years=1000), exact)


@pytest.mark.parametrize(
    ("name", "spread_pct", "law"),
    [
        ("weibull", 100 * np.sqrt(5), stats.weibull_min(0.5, scale=1)),
        ("lognormal", 100 * np.sqrt(np.e - 1), stats.lognorm(1)),
    ],
)
@pytest.mark.parametrize("mean_h", [10, 6000])  # the longer is mostly under way as a year starts
def test_repair_times_follow_their_distribution(name, spread_pct, law, mean_h):
    """Only the hours past the tenth of an interruption cost anything."""
    shape = {"repair_distribution": name, "repair_spread_pct": spread_pct}
    points = ((0, 0), (600, 0), (660, 1))
    rows = {
        "buses": [bus("A", 1)],
        "generators": [unit("G", "A", 2, mttf_h=3000, mttr_h=mean_h, **shape)],
        "damage": [{"sector": "s", "duration_min": m, "cost_per_kw": c} for m, c in points],
        "sector_mix": [{"bus": "A", "sector": "s", "share_pct": 100}],
    }
    events, scale_h = 8760 / (3000 + mean_h), mean_h / law.mean()
    late_h = mean_h - law.expect(lambda x: x * scale_h, ub=10 / scale_h) - 10 * law.sf(10 / scale_h)
    exact = {"lole_h": events * mean_h, "eflc_per_year": events, "eic": 1000 * events * late_h}
    assert_matches(indices(rows, simulated_years=4000), exact)


def test_maintenance_leaves_the_other_line_alone_and_wraps_round_the_year():
    rows = two_lines() | {
        "maintenance": [{"job": "M", "members": "L1", "start_day": 350, "days": 73}]
    }
    down = 0.02 / 1.02
    exact = {"lole_h": 8760 * (0.2 * down + 0.8 * down**2)}
    assert_matches(indices(rows, simulated_years=1000), exact)


@pytest.mark.parametrize(("start_day", "lole_h"), [(1, 0), (1.5, 6), (365.75, 6)])
def test_maintenance_meets_the_load_of_its_own_hours(start_day, lole_h):
    rows = {
        "buses": [bus("A", 100)],
        "generators": [unit("G1", "A", 60), unit("G2", "A", 60)],
        "profiles": [{"hour": h + 1, "load": 1.0 if h >= 18 else 0.5} for h in range(24)],
        "maintenance": [{"job": "M", "members": "G1", "start_day": start_day, "days": 0.5}],
    }
    found = indices(rows, simulated_years=2)
    assert (found["lole_h"]["value"], found["eens_mwh"]["value"]) == (lole_h, 40 * lole_h)


def test_a_member_is_not_mistaken_for_a_like_unit():
    fails = {"mttf_h": 100, "mttr_h": 10}
    rows = {
        "buses": [bus("A", 50)],
        "generators": [unit("G1", "A", 60, **fails), unit("G2", "A", 60, **fails)],
        "outage_groups": [TOWER | {"members": "G1"}],
    }
    evaluator = evaluator_of(study_from_rows(rows))
    states = states_of(evaluator, [{"T": "common_cause", name: "unit"} for name in ("G1", "G2")])
    assert shed_by_bus(evaluator, states).ravel().tolist() == [0, 50]


def test_members_may_be_circuits_replacements_substations_or_out_of_service():
    rows = two_lines()
    rows["branches"] = [
        line("L1", "A", "B", circuits=2),
        line("L2", "A", "B"),
        line("L3", "A", "B", replaces="L2", project="P"),
        line("G", "A", "B", in_service="no"),
    ]
    rows["projects"] = [{"project": "P", "annual_cost": 1}]
    rows["outage_groups"] = [
        TOWER | {"members": "L1; L2; branch:G"},
        TOWER | {"group": "U", "members": None, "buses": "A"},
    ]
    lines = tuple(f"branch:{name}" for name in ("L1#1", "L1#2", "L2", "L3"))
    assert [g.members for g in study_from_rows(rows).outage_groups] == [lines, (*lines, "unit:G")]


def test_a_single_node_feels_the_units_of_a_group_but_not_its_branches():
    groups = [TOWER, TOWER | {"group": "U", "members": None, "buses": "A"}]
    rows = two_lines(failures_per_year=0) | {"outage_groups": groups}
    study = study_from_rows(rows, workers=1, method="enumeration", compare_networks=True)
    up = 1 / 1.001
    exact = {"none": 8760 * (1 - up), "dc": 8760 * (1 - up**2)}
    assert assess(study).networks.lole_h.to_dict() == pytest.approx(exact)


def test_a_line_on_other_towers_outranks_a_third_circuit():
    rows = two_lines(failures_per_year=0)
    rows["branches"] += [line(name, "A", "B", 60, project=name) for name in ("same", "apart")]
    rows["projects"] = [{"project": name, "annual_cost": 1000} for name in ("same", "apart")]
    rows["outage_groups"] = [TOWER | {"members": "L1;L2;same"}]
    found = rank(study_from_rows(rows, voll_per_mwh=1000, workers=1, simulated_years=300)).to_dict()
    eens = {cell["alternative"]: cell["eens_mwh"] for cell in found["cells"]}
    assert eens["same"] == eens["base"]
    assert eens["apart"]["value"] == 0
    assert_within_error(eens["base"], 50 * 8760 * 0.001 / 1.001)
    assert found["ranking"][0]["alternative"] == "apart"


def test_the_briefest_repairs_of_a_wide_spread_are_interruptions_too():
    """With a mean of six minutes, about one in twenty of these last under four milliseconds."""
    shape = {"repair_distribution": "weibull", "repair_spread_pct": 500}
    rows = {
        "buses": [bus("A", 1)],
        "generators": [unit("G", "A", 2, mttf_h=87.5, mttr_h=0.1, **shape)],
    }
    assert_within_error(indices(rows, simulated_years=200)["eflc_per_year"], 100)
