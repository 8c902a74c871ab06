"""The yearly operating, restriction and loss costs of a cell. None of them is sampled."""

from typing import NamedTuple

import numpy as np

from planner.compiled import Floats
from planner.network.system import Cell
from planner.operation.dispatch import dispatch_intact
from planner.operation.evaluator import Curtailments

_RUNNING_MW = 1e-4  # a unit that gives less than this does not set the price
_SAME_COST = 1e-9  # as a share: two dispatches that differ by less cost the same


class RunningCosts(NamedTuple):
    operating: float
    restriction: float
    losses: float


def running_costs(cell: Cell, intact_shed: Curtailments) -> RunningCosts:
    step_h = cell.system.load.step_h
    on_network = dispatch_intact(cell, intact_shed)
    cost_per_h, price_per_mwh = _merit_order(cell, on_network.served_mw)
    extra_per_h = on_network.cost_per_h - cost_per_h
    extra_per_h[extra_per_h <= _SAME_COST * cost_per_h] = 0.0
    return RunningCosts(
        operating=float((step_h * cost_per_h).sum()),
        restriction=float((step_h * extra_per_h).sum()),
        losses=float((step_h * price_per_mwh * on_network.losses_mw).sum()),
    )


def _merit_order(cell: Cell, served_mw: Floats) -> tuple[Floats, Floats]:
    """On a single node, by step: the cost an hour, and the cost of the dearest unit running."""
    system, load = cell.system, cell.system.load
    left_mw = served_mw.copy()
    cost_per_h, price_per_mwh = np.zeros((2, len(served_mw)))
    for cost_per_mwh in np.unique(system.unit_cost_per_mwh[cell.has_unit]):
        units = cell.has_unit & (system.unit_cost_per_mwh == cost_per_mwh)
        offered_mw = load.offered_mw(system.unit_mw * units)
        output_mw = np.minimum(left_mw, offered_mw)
        left_mw -= output_mw
        cost_per_h += cost_per_mwh * output_mw
        price_per_mwh[output_mw > _RUNNING_MW] = cost_per_mwh
    return cost_per_h, price_per_mwh
