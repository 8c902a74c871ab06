"""Remedied states: confirmed by pandapower, as good as a general optimiser, and by hand."""

from dataclasses import replace

import numpy as np
import pytest

import planner
from planner.network.system import compile_system, select_cell
from planner.operation.ac.evaluator import AcEvaluator
from planner.operation.ac.operator import Operator
from planner.operation.ac.remedy import NO_REMEDY_NEEDED, OPENED, UNRESOLVED
from planner.operation.ac.step import FREE, REDISPATCH, SHEDDING
from planner.operation.aims import LASTING
from planner.operation.evaluator import list_states
from planner.reliability.damage import price_loads
from planner.study.build import study_from_rows
from tests.engine import bus, example, line, shed_by_bus, states_of, unit
from tests.operation.ac import reference
from tests.oracles.plain_opf import least_shedding

FAILS = {"failures_per_year": 1, "repair_h": 10}
AMPLE = {"qmin_mvar": -500, "qmax_mvar": 500}


def numbered(cell, names):
    return [n for n, row in enumerate(cell.system.outages.rows) if row.element in names]


def evaluator_of(study):
    cell = select_cell(compile_system(study), study.alternative(), study.scenario())
    return AcEvaluator(cell, price_loads(cell.system).weights)


def remedied(sheets, out=(), **settings):
    """How the state ends, and what each bus sheds."""
    study = study_from_rows(sheets, network="ac", **settings)
    cell = reference.cell_of(study)
    operator = Operator(cell, price_loads(cell.system).weights)
    found = operator.remedy(list_states([numbered(cell, out)], 0, 1), LASTING)
    names = [study.buses[position].bus for position in cell.system.load_buses]
    return found.ending[0], {
        n: mw for n, mw in zip(names, found.shed_mw[0], strict=True) if mw > 1e-3
    }


def assert_within_limits(net, study):
    assert net.res_bus.vm_pu.dropna().between(0.95 - 1e-6, 1.05 + 1e-6).all()
    rating_mva = np.array([row.rating_mw for row in study.branches])
    assert (np.abs(reference.end_powers(net, study)).max(axis=1) <= rating_mva + 2e-3).all()
    units = net.gen.join(net.res_gen, rsuffix="_found")[net.gen.in_service]
    at_bus = (
        units[units.bus.isin(net.bus.index[net.bus.in_service])]
        .groupby("bus")
        .sum(numeric_only=True)
    )
    assert at_bus.p_mw_found.between(-2e-3, at_bus.max_p_mw + 2e-3).all()
    assert at_bus.q_mvar.between(at_bus.min_q_mvar - 2e-3, at_bus.max_q_mvar + 2e-3).all()


@pytest.mark.parametrize("case", ["msdt", "mrts"])
def test_pandapower_confirms_remedied_states(case):
    study = example(case)
    study = replace(study, generators=tuple(row for row in study.generators if not row.option))
    cell, random, endings = reference.cell_of(study), np.random.default_rng(1), set()
    present = np.flatnonzero(cell.has_outage)
    pairs = [sorted(random.choice(present, 2, replace=False)) for _ in range(12)]
    for out in [*(numbered(cell, [name]) for name in ("6-10", "2-6", "15-21", "3-24")), *pairs]:
        ending, shed_mw, net = reference.remedied_in_pandapower(cell, out)
        assert_within_limits(net, study)
        assert net.res_load.p_mw.sum() + shed_mw.sum() == pytest.approx(cell.system.peak_mw.sum())
        endings.add(ending)
    assert {SHEDDING, OPENED} <= endings <= {NO_REMEDY_NEEDED, FREE, REDISPATCH, SHEDDING, OPENED}


@pytest.mark.parametrize(
    ("case", "out"), [("msdt", ["6-10"]), ("msdt", ["7-8", "20-23"]), ("mrts", ["9-12"])]
)
def test_no_more_is_shed_than_a_general_optimiser_sheds(case, out):
    study = example(case, shedding="minimum", max_shed_pct=100, branch_loading="series")
    cell = reference.cell_of(study)
    found = Operator(cell, np.ones((2, 17))).remedy(
        list_states([numbered(cell, out)], 0, 1), LASTING
    )
    assert found.shed_mw.sum() == pytest.approx(least_shedding(study, out).sum(), abs=0.05)


def feeder(peak_mw, x_pu, **more):
    return {
        "buses": [bus("A"), bus("B", peak_mw)],
        "generators": [unit("G", "A", 1000, **AMPLE)],
        "branches": [line("L", "A", "B", x_pu=x_pu)],
    } | more


def most_mw(x_pu, sending_pu=1.05, support_mvar=0.0):
    """Through a pure reactance to 0.95 pu, where a shunt gives all the reactive power there is."""
    along = 0.95**2 * (1 - support_mvar / 100 * x_pu)
    return 100 * np.sqrt((sending_pu * 0.95) ** 2 - along**2) / x_pu


@pytest.mark.parametrize("peak_mw", [100, 400])  # 400 MW lie far past the nose of the curve
def test_a_weak_feeder_sheds_down_to_its_lowest_voltage(peak_mw):
    ending, shed = remedied(feeder(peak_mw, 0.5))
    assert ending == SHEDDING
    assert shed == pytest.approx({"B": peak_mw - most_mw(0.5)}, abs=0.01)


def test_a_switchable_reactor_is_taken_off_and_a_fixed_one_is_not():
    def with_reactor(switchable):
        shunts = [{"shunt": "R", "bus": "B", "q_mvar": -15, "switchable": switchable}]
        return remedied(feeder(80, 0.5, shunts=shunts))[1]

    assert with_reactor("yes") == {}
    assert with_reactor("no") == pytest.approx({"B": 80 - most_mw(0.5, support_mvar=-15)}, abs=0.01)


@pytest.mark.parametrize(("control", "sending_pu"), [("yes", 1.05 / 0.9), ("no", 1.05)])
def test_taps_move_only_if_allowed(control, sending_pu):
    sheets = feeder(150, 0.5, branches=[line("T", "A", "B", x_pu=0.5, tap_min=0.9, tap_max=1.1)])
    shed = remedied(sheets, tap_control=control)[1]
    assert shed == pytest.approx({"B": 150 - most_mw(0.5, sending_pu)}, abs=0.01)


def test_pandapower_confirms_moved_taps_and_shunts():
    study = example("msdt", tap_control=True)
    ranged = (
        replace(b, tap_min=0.9, tap_max=1.1) if b.kind == "transformer" else b
        for b in study.branches
    )
    reactor = {"shunt": "R", "bus": "6", "q_mvar": -50, "switchable": "yes"}
    shunts = study_from_rows(feeder(1, 0.1, shunts=[reactor | {"bus": "B"}])).shunts
    study = replace(
        study,
        buses=tuple(replace(row, shunt_mvar=0.0) if row.bus == "6" else row for row in study.buses),
        generators=tuple(row for row in study.generators if not row.option),
        branches=tuple(ranged),
        shunts=(replace(shunts[0], bus="6"),),
    )
    cell = reference.cell_of(study)
    for name, without_them_mw in (("6-10", 135), ("3-24", 10.9)):
        _, shed_mw, net = reference.remedied_in_pandapower(cell, numbered(cell, [name]))
        assert_within_limits(net, study)
        assert shed_mw.sum() < 0.7 * without_them_mw


def test_free_controls_come_before_redispatch():
    sheets = {
        "buses": [bus("A"), bus("B", 100), bus("C", 60)],
        "generators": [unit("G", "A", 300, **AMPLE), unit("H", "B", 100, **AMPLE)],
        "branches": [
            *(line(name, "A", "B", 50) for name in ("AB1", "AB2")),
            *(line(name, "A", "C", x_pu=0.6) for name in ("AC1", "AC2")),
        ],
    }
    assert [remedied(sheets, out) for out in ([], ["AC1"], ["AB1"])] == [
        (NO_REMEDY_NEEDED, {}),
        (FREE, {}),
        (REDISPATCH, {}),
    ]


def test_looser_limits_apply_only_while_something_is_out():
    sheets = feeder(100, 0.5)
    sheets["generators"].append(unit("spare", "A", 1, **AMPLE))
    assert remedied(sheets, outage_vmin_pu=0.85)[1] != {}
    assert remedied(sheets, ["spare"], outage_vmin_pu=0.85)[1] == {}


@pytest.mark.parametrize(
    ("shedding", "shares"), [("minimum", {"B": 1 / 3, "C": 2 / 3}), ("priority", {"B": 1})]
)
def test_a_shortage_covers_the_losses_and_is_shared_by_the_rule(shedding, shares):
    sheets = {
        "buses": [bus("A"), bus("B", 50, priority=2), bus("C", 100, priority=1)],
        "generators": [unit("G", "A", 120, **AMPLE)],
        "branches": [line("AB", "A", "B", r_pu=0.01), line("AC", "A", "C", r_pu=0.03)],
    }
    shed = remedied(sheets, shedding=shedding)[1]
    total_mw = sum(shed.values())
    served = {"B": 50 - shed["B"], "C": 100 - shed.get("C", 0)}
    assert total_mw == pytest.approx(
        30 + (0.01 * served["B"] ** 2 + 0.03 * served["C"] ** 2) / 100, abs=0.4
    )
    assert {name: mw / total_mw for name, mw in shed.items()} == pytest.approx(shares, abs=1e-3)


def test_a_dc_link_relieves_a_weak_feeder_but_cannot_hold_an_island():
    branches = [line("L", "A", "B", x_pu=0.5), line("D", "A", "B", 10, kind="dc_link")]
    sheets = feeder(100, 0.5, branches=branches)
    assert remedied(sheets)[1] == pytest.approx({"B": 90 - most_mw(0.5)}, abs=0.01)
    assert remedied(sheets, ["L"])[1] == {"B": 100}


@pytest.mark.parametrize(
    ("loading", "ending", "shed"),
    [("terminals", OPENED, {"B": 10}), ("series", NO_REMEDY_NEEDED, {})],
)
def test_a_cable_overloaded_by_its_own_charging_is_opened(loading, ending, shed):
    sheets = feeder(10, 0.1, branches=[line("cable", "A", "B", 70, x_pu=0.01, b_pu=1.0)])
    sheets["buses"][0]["peak_mw"] = 5
    assert remedied(sheets, branch_loading=loading) == (ending, shed)


def test_a_state_with_no_operating_point_loses_all_load_and_is_listed():
    """Without the reactor, the unit cannot absorb the bank's 50 Mvar."""
    sheets = {
        "buses": [bus("A", 20, shunt_mvar=50)],
        "generators": [unit("G", "A", 100, qmin_mvar=-10, qmax_mvar=10)],
        "shunts": [{"shunt": "R", "bus": "A", "q_mvar": -50, **FAILS}],
    }
    assert remedied(sheets, ["R"]) == (UNRESOLVED, {"A": 20})
    result = planner.assess(study_from_rows(sheets, network="ac", simulated_years=200)).to_dict()
    [state] = result["ac"]["troubled_states"]
    assert (state["out"], state["remedy"], state["shed_mw"]) == (["R"], "unresolved", 20)
    assert result["ac"]["unresolved_states"] == 1
    assert any("no AC operating point" in warning for warning in result["warnings"])
    with pytest.raises(planner.StudyError, match="first obstacle is at bus A"):
        planner.assess(study_from_rows(sheets | {"shunts": []}, network="ac"))


def test_hours_are_skipped_only_where_they_are_served():
    levels = np.random.default_rng(1).uniform(0.3, 1, 120)
    sheets = feeder(100, 0.5, branches=[line(name, "A", "B", x_pu=0.5, **FAILS) for name in "LM"])
    sheets["profiles"] = [{"hour": hour + 1, "load": level} for hour, level in enumerate(levels)]
    evaluator = evaluator_of(study_from_rows(sheets, network="ac"))
    shed_mw = shed_by_bus(evaluator, states_of(evaluator, [{}, {"L": "permanent"}], 0, 120))[..., 1]
    assert not shed_mw[0].any()
    assert shed_mw[1] == pytest.approx(np.maximum(100 * levels - most_mw(0.5), 0), abs=0.01)


def test_the_kind_of_outage_decides_who_is_shed():
    sheets = {
        "buses": [bus("A"), bus("B", 50), bus("C", 50)],
        "generators": [unit("G", "A", 200, **AMPLE)],
        "branches": [
            *(line(name, "A", "B", 80, x_pu=0.01, **FAILS, transient_per_year=1) for name in "LM"),
            line("BC", "B", "C", x_pu=0.01),
        ],
        "damage": [
            {"sector": sector, "duration_min": minutes, "cost_per_kw": cost}
            for sector, costs in (("B", (1, 20)), ("C", (5, 10)))
            for minutes, cost in zip((1, 60), costs, strict=True)
        ],
        "sector_mix": [{"bus": name, "sector": name, "share_pct": 100} for name in "BC"],
    }
    evaluator = evaluator_of(study_from_rows(sheets, network="ac"))
    states = states_of(evaluator, [{"L": "permanent"}, {"L": "transient"}])
    assert shed_by_bus(evaluator, states)[:, 0] == pytest.approx(
        np.array([[0, 0, 20], [0, 20, 0]]), abs=0.05
    )


def test_an_answer_does_not_depend_on_the_states_before_it():
    study, random = example("mrts", network="ac"), np.random.default_rng(2)
    names = [row.branch for row in study.branches]
    outs = [dict.fromkeys(random.choice(names, 2), "permanent") for _ in range(60)]
    forwards, backwards = (
        shed_by_bus(evaluator, states_of(evaluator, order))
        for evaluator, order in ((evaluator_of(study), outs), (evaluator_of(study), outs[::-1]))
    )
    assert np.array_equal(forwards, backwards[::-1])
