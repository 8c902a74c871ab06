"""Storage and energy budgets: hand-worked days, exact means, and a bound from foresight."""

import itertools
import math

import numpy as np
import pytest
from scipy.optimize import linprog

import planner
from planner.compiled import indices
from planner.network.system import compile_system
from planner.operation.evaluator import list_states
from planner.reliability.accumulator import ENERGY, HOURS, INTERRUPTIONS, SYSTEM
from planner.reliability.damage import price_loads
from planner.reliability.histories import History, Spans, whole_runs
from planner.reliability.subject import existing_cell, prepare
from planner.reliability.transition import totals_of
from planner.study.build import study_from_rows
from tests.engine import assert_within_error, bus, line, unit

FAILS = {"mttf_h": 1000, "mttr_h": 10}
BATTERY = {"unit": "B", "bus": "town", "power_mw": 60, "energy_mwh": 100, "efficiency_pct": 80}
DAY = [{"hour": hour + 1, "load": 1.0 if 18 <= hour < 22 else 0.5} for hour in range(24)]
RING = [line("AB", "A", "B"), line("AC", "A", "C"), line("BC", "B", "C", 20)]


def radial(rating_mw=60, **more):
    """A town of 50 MW at the end of one line."""
    return {
        "buses": [bus("source"), bus("town", 50)],
        "generators": [unit("G", "source", 200, cost_per_mwh=10)],
        "branches": [line("L", "source", "town", rating_mw, failures_per_year=2, repair_h=4)],
        "storage": [BATTERY],
    } | more


def running_cost_on_the_ring(*storage):
    rows = {
        "buses": [bus("A"), bus("B"), bus("C", 100)],
        "generators": [unit("G", "A", 500, cost_per_mwh=10), unit("D", "C", 20, cost_per_mwh=100)],
        "branches": RING,
        "profiles": [{"hour": h + 1, "load": 1.0 if 16 <= h < 20 else 0.6} for h in range(24)],
        "storage": list(storage),
    }
    [cell] = planner.rank(study_from_rows(rows, voll_per_mwh=1000, workers=1)).to_dict()["cells"]
    return cell["operating"] + cell["restriction"]


def subject_of(rows, **settings):
    system = compile_system(study_from_rows(rows, **settings))
    return prepare(existing_cell(system), price_loads(system), probe=False)


def history_of(subject, outages, until_h=48):
    """One run. Each outage is an element, its start and its end."""
    number = {row.element: n for n, row in enumerate(subject.cell.system.outages.rows)}
    edges = np.unique([0.0, until_h, *(h for _, *hours in outages for h in hours)])
    out = [[number[name] for name, start, end in outages if start <= h < end] for h in edges[:-1]]
    first = np.floor(edges[:-1]).astype(np.int64)
    steps = np.ceil(edges[1:]).astype(np.int64) - first
    states = list_states(out, 0, 1)._replace(first_step=first, steps=steps)
    spans = Spans(indices([0] * len(out)), edges[:-1].copy(), edges[1:], indices(range(len(out))))
    return History(1, spans, states, whole_runs(indices([0]), np.ones(1)))


def lost(subject, *outages, until_h=48):
    """MWh, hours and interruptions."""
    totals = totals_of(subject, history_of(subject, outages, until_h)).by_load
    return pytest.approx(totals[0, SYSTEM, [ENERGY, HOURS, INTERRUPTIONS]].tolist(), abs=1e-4)


@pytest.fixture(scope="module")
def town():
    return subject_of(radial(storage=[BATTERY | FAILS]))


@pytest.mark.parametrize(
    ("outages", "expected"),
    [
        ([("L", 1.5, 3.25)], [0, 0, 0]),
        ([("L", 1.5, 4.25)], [37.5, 0.75, 1]),  # it lasts two hours
        # The line has 10 MW to spare, of which 8 are stored: 40 MWh in five hours.
        ([("L", 1, 3), ("L", 8, 10)], [60, 1.2, 1]),
        ([("L", 1, 3), ("L", 15.5, 17.5)], [0, 0, 0]),  # full again
        ([("L", 1, 5), ("B", 2, 3)], [100, 2, 2]),  # it keeps its charge while it is out
    ],
)
def test_a_battery_bridges_outages_while_its_energy_lasts(town, outages, expected):
    assert lost(town, *outages) == expected


def test_a_battery_behind_the_broken_line_is_no_help():
    subject = subject_of(radial(storage=[BATTERY | {"bus": "source"}]))
    assert lost(subject, ("L", 1, 2)) == [50, 1, 1]


@pytest.mark.parametrize(
    "store",
    [
        {"storage": [BATTERY | {"bus": "B"}]},
        {
            "generators": [unit("G", "A", 500), unit("H", "B", 50)],
            "energy_budgets": [{"unit": "H", "energy_mwh": 1000}],
        },
    ],
    ids=["full battery", "budget"],
)
def test_a_store_with_no_room_does_not_absorb_power_to_relieve_a_line(store):
    """Without the direct line, a third of C's load crosses BC. Any load at B would push it back."""
    direct = line("L", "A", "C", x_pu=0.02, failures_per_year=2, repair_h=4)
    rows = {
        "buses": [bus("A"), bus("B"), bus("C", 90)],
        "generators": [unit("G", "A", 500)],
        "branches": [*RING, direct],
    }
    assert lost(subject_of(rows | store), ("L", 1, 3)) == [2 * 30, 2, 1]


def test_the_schedule_does_not_burn_power_to_relieve_a_line():
    """BC is always full, so X can never make room. Y must carry the peak, recharged by diesel."""
    cost = running_cost_on_the_ring(
        BATTERY | {"unit": "X", "bus": "B", "power_mw": 200, "energy_mwh": 0.001},
        {"unit": "Y", "bus": "C", "power_mw": 40, "energy_mwh": 160},
    )
    by_day = 24 * 60 * 10 + 4 * 40 * 100
    assert cost == pytest.approx(365 * by_day, rel=1e-4)


def test_two_batteries_share_the_load_and_do_not_charge_each_other():
    small = BATTERY | {"unit": "C", "power_mw": 20, "energy_mwh": 100}
    subject = subject_of(radial(storage=[BATTERY, small]), max_shed_pct=50)
    # 37.5 and 12.5 MW until B is empty, at 8/3 h. C then has 200/3 MWh, for 10/3 h at 20 MW.
    assert lost(subject, ("L", 0, 7)) == [30 * 10 / 3 + 50, 13 / 3, 1]


def test_the_mean_loss_is_that_of_repairs_that_outlast_the_battery():
    rows = radial("unlimited", storage=[BATTERY | {"power_mw": 5000}])
    rows["generators"][0]["pmax_mw"] = 9000  # so that it is full again within the hour
    found = planner.assess(study_from_rows(rows, simulated_years=2000, workers=1)).to_dict()
    outlasting = 2 / (1 + 8 / 8760) * math.exp(-2 / 4)
    assert_within_error(found["system"]["eflc_per_year"], outlasting)
    assert_within_error(found["system"]["eens_mwh"], outlasting * 4 * 50)


def test_the_dispatch_pays_for_the_discharge_that_makes_room():
    """Charging at B relieves BC at the peak. Each MWh given back needs one of diesel at C."""
    cost = running_cost_on_the_ring({"unit": "X", "bus": "B", "power_mw": 40, "energy_mwh": 200})
    assert cost == pytest.approx(365 * (1440 * 10 + 160 * 100))


def test_a_battery_competes_with_a_line():
    """The line carries 45 MW. For four hours a day, 5 MW more come from a unit at 100."""
    rows = radial(45, profiles=DAY, storage=[BATTERY | {"project": "battery"}])
    rows["generators"].append(unit("diesel", "town", 50, cost_per_mwh=100))
    rows["branches"].append(line("new", "source", "town", 45, project="line"))
    rows["projects"] = [
        {"project": "battery", "annual_cost": 100_000},
        {"project": "line", "annual_cost": 200_000},
    ]
    study = study_from_rows(rows, voll_per_mwh=1000, simulated_years=2, workers=1)
    result = planner.rank(study).to_dict()
    base, battery, new = result["cells"]
    assert base["restriction"] == pytest.approx(365 * 20 * 90)
    assert battery["restriction"] == pytest.approx(0, abs=1)
    assert battery["operating"] - new["operating"] == pytest.approx(365 * (25 - 20) * 10)
    assert [row["alternative"] for row in result["ranking"]] == ["battery", "line", "base"]


def hydro(**more):
    """In January the hydro unit has 1,000 MWh, and it is dearer than the other."""
    return {
        "buses": [bus("town", 50)],
        "generators": [
            unit("G", "town", 50, cost_per_mwh=10, **FAILS),
            unit("H", "town", 40, cost_per_mwh=20),
        ],
        "energy_budgets": [{"unit": "H", "month": 1, "energy_mwh": 1000}],
    } | more


def test_a_budget_runs_out_and_the_next_month_brings_more():
    # 10 MW are always short. The water lasts 25 h, and February begins at hour 744.
    found = lost(subject_of(hydro()), ("G", 100, 120), ("G", 734, 754), until_h=800)
    assert found == [40 * 10 + 5 * 40, 40, 2]


def test_a_yearly_budget_displaces_the_dearest_energy():
    rows = hydro(profiles=DAY, energy_budgets=[{"unit": "H", "energy_mwh": 20_000}])
    rows["generators"] = [
        unit("G", "town", 40, cost_per_mwh=10),
        unit("H", "town", 40),
        unit("peaker", "town", 40, cost_per_mwh=100),
    ]
    [cell] = planner.rank(study_from_rows(rows, voll_per_mwh=1000, workers=1)).to_dict()["cells"]
    assert cell["operating"] == pytest.approx(10 * (365 * (4 * 50 + 20 * 25) - 20_000))


def test_a_budget_that_never_binds_changes_nothing_on_a_meshed_network():
    ends = [(0, 1), (1, 2), (2, 3), (3, 0), (1, 3)]
    fails = {"failures_per_year": 20, "repair_h": 10}
    rows = {
        "buses": [bus(n, mw, voll_per_mwh=1000 + mw) for n, mw in enumerate([40, 0, 35, 30])],
        "generators": [
            unit("G", 1, 120, cost_per_mwh=10, **FAILS),
            unit("H", 2, 30, cost_per_mwh=20, **FAILS),
        ],
        "branches": [
            *(line(n, *pair, 35, shift_deg=int(n == 2), **fails) for n, pair in enumerate(ends)),
            line("link", 1, 0, 10, kind="dc_link", **fails),
        ],
        "profiles": DAY,
    }
    settings = {"simulated_years": 2, "variance_reduction": "none", "max_shed_pct": 40}
    budget = {"energy_budgets": [{"unit": "H", "month": 1, "energy_mwh": 30 * 700}]}
    free, limited = (
        planner.rank(study_from_rows(rows | more, **settings)).to_dict()["cells"][0]
        for more in ({}, budget)
    )
    assert free["restriction"] > 0
    assert limited["eic"] == pytest.approx(free["eic"])
    assert limited["total"] == pytest.approx(free["total"])


def test_a_budget_that_lasts_at_full_power_leaves_the_restriction_cost_alone():
    rows = radial(30, storage=[], energy_budgets=[{"unit": "G", "month": 1, "energy_mwh": 148_800}])
    rows["generators"].append(unit("diesel", "town", 50, cost_per_mwh=100))
    study = study_from_rows(rows, voll_per_mwh=1000, simulated_years=2, workers=1)
    [cell] = planner.rank(study).to_dict()["cells"]
    assert cell["operating"] == pytest.approx(8760 * 50 * 10)
    assert cell["restriction"] == pytest.approx(8760 * 20 * 90)


def test_a_battery_too_small_for_the_daily_peak_sheds_with_nothing_out():
    subject = subject_of(radial(45, profiles=DAY, storage=[BATTERY | {"energy_mwh": 12}]))
    shed = subject.intact_shed
    assert shed.step[:2].tolist() == [20, 21]
    assert shed.shed_mw[:2] == pytest.approx([3, 5])
    assert shed.shed_mw.sum() == pytest.approx(365 * 8)


@pytest.fixture(scope="module")
def mixed():
    rows = radial(30, profiles=DAY, storage=[BATTERY | FAILS | {"power_mw": 15}])
    rows["generators"] += [
        unit("H", "town", 20, **FAILS),
        unit("diesel", "town", 10, cost_per_mwh=100, **FAILS),
    ]
    rows["energy_budgets"] = [{"unit": "H", "month": 1, "energy_mwh": 600}]
    return subject_of(rows)


def least_loss_mwh(outages, hours):
    """With every outage foreseen. Each hour has shedding, discharge, charge and hydro."""
    up = {name: np.ones(hours) for name in ("L", "B", "H", "diesel")}
    for name, start, end in outages:
        up[name][start:end] = 0
    load_mw = 50 * np.resize([row["load"] for row in DAY], hours)
    each, so_far, ones = np.eye(hours), np.tri(hours), np.ones(hours)
    spent = np.hstack([0 * each, so_far, -0.8 * so_far, 0 * each])
    water = np.concatenate([0 * ones, 0 * ones, 0 * ones, ones])
    upper = np.concatenate([load_mw, 15 * up["B"], 15 * up["B"], 20 * up["H"]])
    return linprog(
        water[::-1],
        np.vstack([np.hstack([-each, -each, each, -each]), spent, -spent, water]),
        [*(30 * up["L"] + 10 * up["diesel"] - load_mw), *(100 * ones), *(0 * ones), 600],
        bounds=np.column_stack([0 * upper, upper]),
    ).fun


@pytest.mark.parametrize("seed", range(4))
def test_the_rule_conserves_energy_and_never_beats_foresight(mixed, seed):
    random, hours = np.random.default_rng(seed), 120
    outages = [
        (name, start, start + int(random.integers(1, 24)))
        for name in ("L", "L", "L", "B", "H", "diesel")
        for start in [int(random.integers(hours - 24))]
    ]
    history, least_mwh = history_of(mixed, outages, hours), least_loss_mwh(outages, hours)
    assert totals_of(mixed, history).by_load[0, SYSTEM, ENERGY] >= least_mwh - 1e-4 > 0
    stretches, stores = list(mixed.energy.follow(history)), mixed.energy.stores
    joined = [(a, b) for a, b in itertools.pairwise(stretches) if a.end_h == b.start_h]
    assert len(joined) > 10
    for before, after in joined:
        gain_mw = before.charge_mw * stores.efficiency - before.output_mw
        gain_mwh = gain_mw * (before.end_h - before.start_h)
        assert after.start_mwh == pytest.approx(before.start_mwh + gain_mwh, abs=1e-5)
        assert (after.start_mwh <= stores.full_mwh[0] + 1e-5).all()


@pytest.mark.parametrize(
    ("rows", "settings", "words"),
    [
        (radial(storage=[BATTERY | {"efficiency_pct": 120}]), {}, r"storage.*E2.*100"),
        (radial(storage=[BATTERY | {"unit": "G"}]), {}, r'storage.*A2.*called "G" too'),
        (radial(storage=[BATTERY | {"bus": "nowhere"}]), {}, r'storage.*B2.*"nowhere"'),
        (radial(storage=[BATTERY | {"mttf_h": 5}]), {}, r"storage.*mttr_h is blank"),
        (radial(), {"method": "enumeration"}, "method = enumeration cannot honour storage"),
        (radial(), {"variance_reduction": "importance"}, "importance cannot honour storage"),
        (radial(), {"network": "ac"}, "network = ac cannot honour storage"),
        (radial(), {"split": "yes"}, "split = yes cannot honour storage"),
        (
            radial(load_blocks=[{"block": 1, "fraction_of_peak": 1, "hours": 8760}]),
            {},
            "need hours in order",
        ),
        (
            hydro(energy_budgets=[{"unit": "H", "month": m, "energy_mwh": 900} for m in (1, None)]),
            {},
            r"energy_budgets.*B3.*both by month",
        ),
        (radial(energy_budgets=[{"unit": "B", "energy_mwh": 900}]), {}, "Neither storage"),
    ],
)
def test_bad_stores_are_refused(rows, settings, words):
    with pytest.raises(planner.StudyError, match=words):
        study_from_rows(rows, **settings)


def test_an_outage_that_began_last_year_has_drawn_on_storage():
    """From 22 December, G is away for 20 days, and storage carries the load for 300 hours."""
    rows = {
        "buses": [bus("a", 10)],
        "generators": [unit("G", "a", 500)],
        "storage": [{"unit": "S", "bus": "a", "power_mw": 400, "energy_mwh": 3000}],
        "maintenance": [{"job": "M", "members": "G", "start_day": 356, "days": 20}],
    }
    found = planner.assess(study_from_rows(rows, simulated_years=2, workers=1)).system.value
    assert (found.lole_h, found.eens_mwh, found.eflc_per_year) == pytest.approx((180, 1800, 1))
