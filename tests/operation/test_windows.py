"""States that are proved together shed what each sheds alone."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.operation.dc import DcEvaluator
from planner.operation.evaluator import list_states, select_states
from planner.reliability.damage import price_loads
from planner.study.build import study_from_rows
from tests.engine import bus, evaluator_of, line, shed_by_bus, states_of, unit
from tests.oracles.random_studies import random_study

HOURS = 24


def wandering_states(evaluator, rng, count):
    """One outage begins or ends at a time, and the hours go on."""
    outages, out, walk = evaluator.cell.system.outages, {}, []
    for _ in range(count):
        if rng.random() < 0.35 * len(out):
            del out[rng.choice(list(out))]
        else:
            outage = int(rng.integers(len(outages.rows)))
            out[int(outages.component[outage])] = outage
        walk.append(list(out.values()))
    steps = rng.integers(1, 5, count)
    return list_states(walk, 0, 1)._replace(first_step=np.cumsum(steps - 1), steps=steps)


def one_at_a_time(evaluator, states):
    table = np.zeros((len(states.steps), 4, len(evaluator.cell.system.peak_mw)))
    for state, (first, steps) in enumerate(zip(states.first_step, states.steps, strict=True)):
        for hour in range(steps):
            evaluator.served.table[:] = 0
            alone = select_states(states, np.array([state]))
            alone.first_step[0], alone.steps[0] = first + hour, 1
            table[state, hour] = shed_by_bus(evaluator, alone)[0, 0]
    return table


@settings(max_examples=30, derandomize=True, deadline=None, database=None)
@given(st.integers(0, 2**32))
def test_a_history_sheds_what_its_hours_shed_one_by_one(seed):
    rng = np.random.default_rng(seed)
    cell = evaluator_of(random_study(seed, most_buses=12, hours=HOURS)).cell
    evaluator = DcEvaluator(cell.at_load(rng.uniform(0.2, 0.7)), price_loads(cell.system).weights)
    states = wandering_states(evaluator, rng, 80)
    assert np.array_equal(shed_by_bus(evaluator, states), one_at_a_time(evaluator, states))


def triangle(loads, profiles, rating_mw, **shifter):
    """A third of the load at C, less a third of that at B, flows from B to C."""
    sheets = {
        "buses": [bus("A"), *loads],
        "generators": [unit("G", "A", 500)],
        "branches": [
            line("AB", "A", "B", **shifter),
            line("AC", "A", "C"),
            line("BC", "B", "C", rating_mw),
        ],
        "profiles": [{"hour": hour + 1, **row} for hour, row in enumerate(profiles)],
    }
    evaluator = evaluator_of(study_from_rows(sheets))
    return shed_by_bus(evaluator, states_of(evaluator, [{}], steps=HOURS))[0]


def test_an_hour_that_lacks_the_counterflow_of_another_load_sheds():
    profiles = [{"load": 1, "mine": 0.3 if hour == 9 else 1} for hour in range(HOURS)]
    shed_mw = triangle([bus("B", 60, profile="mine"), bus("C", 60)], profiles, 10)
    assert shed_mw[9] == pytest.approx([0, 0, 60 - 18 - 3 * 10])
    assert np.count_nonzero(shed_mw) == 1


def test_a_light_hour_that_cannot_offset_a_phase_shifter_sheds():
    profiles = [{"load": 0.7 if hour == 9 else 1} for hour in range(HOURS)]
    drives_30_mw = -math.degrees(0.3 * 0.3)
    shed_mw = triangle([bus("B", 90), bus("C", 30)], profiles, 15, shift_deg=drives_30_mw)
    assert shed_mw[9] == pytest.approx([0, 0, 3 * (30 - 0.7 * 20 - 15)])
    assert np.count_nonzero(shed_mw) == 1


def test_a_brief_outage_among_healthy_states_overloads_its_twin():
    twin = {"failures_per_year": 1, "repair_h": 1}
    sheets = {
        "buses": [bus("A"), bus("B", 100), bus("C", 5)],
        "generators": [unit("G", "A", 500)],
        "branches": [
            line("strong", "A", "B", 120, **twin),
            line("weak", "A", "B", 70, **twin),
            line("spur", "A", "C", **twin),
        ],
    }
    evaluator = evaluator_of(study_from_rows(sheets))
    outs = [{name: "permanent"} if name else {} for name in ["", "", "", "weak", "strong", "spur"]]
    shed_mw = shed_by_bus(evaluator, states_of(evaluator, outs * 2))[:, 0].sum(axis=1)
    assert shed_mw.tolist() == [0, 0, 0, 0, 30, 5] * 2
