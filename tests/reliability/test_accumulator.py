"""Hand-made histories, priced by hand."""

import numpy as np
import pytest

from planner.compiled import indices
from planner.operation.evaluator import Curtailments, list_states
from planner.reliability.accumulator import COST, ENERGY, HOURS, INTERRUPTIONS, accumulate
from planner.reliability.damage import damages_per_mw, price_loads
from planner.reliability.histories import History, Spans, whole_runs
from planner.study.build import study_from_rows
from tests.engine import bus, evaluator_of, unit

TABLE = {"homes": {30: 2, 60: 3, 240: 15}, "mills": {60: 10, 120: 12}}  # per kW, by minutes


def study_with(mix, **settings):
    spare = [
        unit(f"S{n}", "A", 1, mttf_h=100, mttr_h=1, option=None if n else "x") for n in range(3)
    ]
    sheets = {
        "buses": [bus("A", 100)],
        "generators": [unit("G", "A", 100), *spare],
        "damage": [
            {"sector": sector, "duration_min": minutes, "cost_per_kw": cost}
            for sector, costs in TABLE.items()
            for minutes, cost in costs.items()
        ],
        "sector_mix": [{"bus": "A", "sector": s, "share_pct": share} for s, share in mix.items()],
    }
    return study_from_rows(sheets, network="none", **settings)


def totals_of(stretches, **settings):
    """Each stretch is a start, an end, the MW shed and the outages. Outage 0 is not in the cell."""
    cell = evaluator_of(study_with({"homes": 100}, **settings)).cell
    start_h, end_h, shed_mw, outages = zip(*stretches, strict=True)
    count, zeros = len(stretches), indices([0] * len(stretches))
    spans = Spans(zeros, np.array(start_h, float), np.array(end_h, float), indices(range(count)))
    shed = Curtailments(np.arange(count + 1), zeros, zeros, np.array(shed_mw, float))
    history = History(1, spans, list_states(outages, 0, 1), whole_runs(indices([0]), np.ones(1)))
    found = accumulate(cell, price_loads(cell.system), history, shed, trace_outages=False)
    assert np.array_equal(found.by_load[0, 0], found.by_load[0, 1])
    return list(found.by_load[0, 0, [ENERGY, COST, HOURS, INTERRUPTIONS]])


def test_damage_is_flat_then_straight_then_on_its_last_slope():
    damage = price_loads(evaluator_of(study_with({"homes": 30, "mills": 10})).cell.system)
    hours = np.array([0.1, 0.75, 3, 10])
    homes, mills = np.array([2, 2.5, 11, 39]), np.array([10, 10, 14, 28])
    expected = 1000 * (0.75 * homes + 0.25 * mills)
    assert damages_per_mw(damage, indices([0] * 4), hours) == pytest.approx(expected)


def test_each_mw_costs_the_length_of_its_own_interruption():
    found = totals_of([(5, 6, 100, [1, 2]), (6, 9, 10, [1])])
    assert found == pytest.approx([130, 90 * 3000 + 10 * 15000, 4, 1])


def test_the_last_mw_shed_is_the_first_restored():
    found = totals_of([(5, 6, 10, [1]), (6, 7, 30, [1, 2]), (7, 9, 20, [2])])
    assert found == pytest.approx([80, 10 * 15000 + 10 * 11000 + 10 * 3000, 4, 1])


def test_a_gap_makes_two_interruptions():
    assert totals_of([(5, 6, 10, [1]), (6.5, 7.5, 10, [1])]) == pytest.approx([20, 60000, 2, 2])


def test_by_state_an_unrelated_outage_cuts_the_price_but_not_the_interruption():
    stretches = [(5, 6, 10, [1]), (6, 9, 10, [1, 2])]
    assert totals_of(stretches) == pytest.approx([40, 150000, 4, 1])
    assert totals_of(stretches, damage_pricing="state") == pytest.approx([40, 140000, 4, 1])


def test_by_state_an_element_that_the_cell_lacks_cuts_nothing():
    found = totals_of([(5, 6, 10, [1]), (6, 9, 10, [0, 1])], damage_pricing="state")
    assert found == pytest.approx([40, 150000, 4, 1])


def test_an_interruption_across_new_year_is_counted_once_and_priced_once():
    before, after = (
        totals_of([(8759, 8760, 10, [1])]),
        totals_of([(-1, 0, 10, [1]), (0, 3, 10, [1])]),
    )
    assert before == pytest.approx([10, 30000, 1, 1])
    assert after == pytest.approx([30, 120000, 3, 0])


def test_a_tall_stack_loses_no_layer():
    """One MW more every 5 h: the layers last 5 to 500 h, each at 4 per kWh less 1 per kW."""
    found = totals_of([(5 * n, 5 * n + 5, n + 1, [1]) for n in range(100)])
    assert found == pytest.approx([25250, 4000 * 25250 - 1000 * 100, 500, 1])
