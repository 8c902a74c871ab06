"""Whether the dispatches of a window survive the loss of one more branch.

The loss moves a fixed share of that branch's flow onto each of the others. One sparse solve gives
these shares, with no new factors.
"""

from typing import NamedTuple

import numpy as np

from planner.compiled import Floats, routine
from planner.compiled.arrays import clear
from planner.network.flows import Grid, push_through, read_flows, solve_angles
from planner.operation.limits import FLOW_TOLERANCE_MW

_LEAST_DETOUR = 1e-3  # of a transfer between a branch's ends; with less, it is next to a bridge


class FlowRange(NamedTuple):
    """By branch, over the dispatches of a window and over no flow at all."""

    least_mw: Floats
    most_mw: Floats
    moved: Floats


def new_flow_range(grid: Grid) -> FlowRange:
    return FlowRange(*np.zeros((3, len(grid.flow_mw))))


@routine
def empty(flows: FlowRange) -> None:
    clear(flows.least_mw)
    clear(flows.most_mw)


@routine
def widen(flows: FlowRange, flow_mw: Floats) -> None:
    least_mw, most_mw = flows.least_mw, flows.most_mw
    for branch in range(len(flow_mw)):
        least_mw[branch] = min(least_mw[branch], flow_mw[branch])
        most_mw[branch] = max(most_mw[branch], flow_mw[branch])


@routine
def survive(flows: FlowRange, grid: Grid, lost: int, rating_mw: Floats) -> bool:
    """False proves nothing."""
    susceptance, moved = grid.susceptance[lost], flows.moved
    first_end = min(grid.from_node[lost], grid.to_node[lost])
    if susceptance == 0.0 or abs(susceptance * grid.inverse_pivot[first_end] - 1.0) < _LEAST_DETOUR:
        return False  # the second is a spur, known without a solve
    clear(grid.injection_mw)
    push_through(grid, lost, 1.0 / susceptance)
    solve_angles(grid)
    read_flows(grid, moved)
    detour, moved[lost] = 1.0 - moved[lost], 0.0
    if not abs(detour) >= _LEAST_DETOUR:
        return False
    least_mw, most_mw = flows.least_mw, flows.most_mw
    one_way, other_way, overloaded = least_mw[lost] / detour, most_mw[lost] / detour, False
    for branch in range(len(moved)):
        first_mw, second_mw = moved[branch] * one_way, moved[branch] * other_way
        forwards_mw = most_mw[branch] + max(first_mw, second_mw)
        backwards_mw = -least_mw[branch] - min(first_mw, second_mw)
        overloaded |= max(forwards_mw, backwards_mw) - rating_mw[branch] > FLOW_TOLERANCE_MW
    return not overloaded
