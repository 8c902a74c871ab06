"""The compiled path and the HiGHS path, each held to an independent plain program."""

from dataclasses import replace

import numpy as np
import pandapower.networks
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.exchange.importing import read_foreign
from planner.operation.dc import DcEvaluator
from planner.operation.dispatch import dispatch
from planner.study.build import study_from_rows
from tests.engine import evaluator_of, shed_by_bus, states_of
from tests.oracles import markov, plain_lp
from tests.oracles.random_studies import random_study

SEEDS = st.integers(0, 2**32)
TOLERANCE_MW = 0.002


def seeded(examples):
    return settings(max_examples=examples, derandomize=True, deadline=None, database=None)


def random_outages(study, seed, count):
    rng, parts = np.random.default_rng(seed), markov.components(study)
    return [
        {name: str(rng.choice(list(kinds))) for name, kinds in parts.items() if rng.random() < 0.2}
        for _ in range(count)
    ]


@seeded(30)
@given(SEEDS)
def test_each_state_sheds_what_the_plain_program_sheds(seed):
    study = random_study(seed)
    evaluator, outs = evaluator_of(study), random_outages(study, seed, 4)
    states, loads = states_of(evaluator, outs), evaluator.cell.system.load_buses
    for state, (out, fast) in enumerate(zip(outs, shed_by_bus(evaluator, states), strict=True)):
        plain = plain_lp.curtail(study, out)
        by_highs = evaluator.shed_by_highs(evaluator.new_work(), states, state, 0)
        assert fast[0] == pytest.approx(plain, abs=TOLERANCE_MW)
        assert by_highs == pytest.approx(plain[loads], abs=TOLERANCE_MW)


@seeded(12)
@given(SEEDS)
def test_hours_that_are_skipped_as_healthy_are_healthy(seed):
    study = random_study(seed, most_buses=5, hours=6)
    evaluator, outs = evaluator_of(study), random_outages(study, seed, 2)
    fast = shed_by_bus(evaluator, states_of(evaluator, outs, first_step=2, steps=5))
    plain = [[plain_lp.curtail(study, out, hour) for hour in range(2, 7)] for out in outs]
    assert fast == pytest.approx(np.array(plain), abs=TOLERANCE_MW)


@seeded(12)
@given(SEEDS)
def test_the_two_solvers_agree_on_larger_networks(seed):
    study = random_study(seed, most_buses=40)
    evaluator = evaluator_of(study)
    states, work = states_of(evaluator, random_outages(study, seed, 6)), evaluator.new_work()
    fast = shed_by_bus(evaluator, states)[:, 0, evaluator.cell.system.load_buses]
    by_highs = [evaluator.shed_by_highs(work, states, state, 0) for state in range(6)]
    assert fast == pytest.approx(np.array(by_highs), abs=TOLERANCE_MW)


def test_a_long_solve_on_a_national_network_agrees_with_highs(monkeypatch):
    sheets = read_foreign(pandapower.networks.case1354pegase()).contents.sheets
    study = study_from_rows(sheets)
    cut = tuple(replace(row, rating_mw=0.7 * row.rating_mw) for row in study.branches)
    evaluator = evaluator_of(replace(study, branches=cut))
    states = states_of(evaluator, [{}])
    by_highs = evaluator.shed_by_highs(evaluator.new_work(), states, 0, 0)
    monkeypatch.delattr(DcEvaluator, "shed_by_highs")
    fast = shed_by_bus(evaluator, states)[0, 0, evaluator.cell.system.load_buses]
    assert by_highs.sum() > 1000
    assert fast == pytest.approx(by_highs, abs=TOLERANCE_MW)


@seeded(12)
@given(SEEDS)
def test_an_answer_does_not_depend_on_the_states_before_it(seed):
    study = random_study(seed, most_buses=15)
    evaluator, outs = evaluator_of(study), random_outages(study, seed, 200)
    forwards = shed_by_bus(evaluator, states_of(evaluator, outs))
    backwards = shed_by_bus(evaluator, states_of(evaluator, outs[::-1]))
    assert np.array_equal(forwards, backwards[::-1])


@seeded(25)
@given(SEEDS)
def test_dispatch_has_the_least_cost_and_then_the_least_losses(seed):
    study = random_study(seed)
    evaluator = evaluator_of(study)
    shed = evaluator.curtail(states_of(evaluator, [{}]))
    cost_per_h, losses_mw = plain_lp.dispatch(study)
    price = np.ones(len(evaluator.cell.system.load_buses))
    for by_highs in (False, True):
        [found] = dispatch(evaluator.cell, shed, price, by_highs=by_highs)
        assert found.cost_per_h[0] == pytest.approx(cost_per_h, abs=0.01)
        assert found.losses_mw[0] == pytest.approx(losses_mw, rel=1e-4, abs=1e-5)
        demand_mw = sum(bus.peak_mw for bus in study.buses)
        assert found.output_mw.sum() + shed.shed_mw.sum() == pytest.approx(demand_mw, abs=0.002)
