"""How the simplex finds a limit that is broken and makes a row of it; and the limits of a grid."""

from typing import Any

from planner.compiled import Floats, routine, signed
from planner.compiled.arrays import clear
from planner.compiled.generic import implements
from planner.network.flows import Grid, push_through, solve_angles, solve_flows
from planner.operation.program import Program, add_row

FLOW_TOLERANCE_MW = 1e-7


def violated_limit(program: Program, limits: Any) -> int:
    """The number of a limit that the program's values break, or -1. Each kind of `limits`
    implements this and `add_limit`."""
    raise NotImplementedError


def add_limit(program: Program, limits: Any, limit: int) -> int:
    """Make a row of the limit just found broken, and return the row."""
    raise NotImplementedError


@implements(violated_limit, Grid)
def _violated_flow_limit(program: Program, grid: Grid) -> int:
    """Solve the flows. Returns the root of an island out of balance, else the number of nodes
    plus the most overloaded branch, else -1. Before those, a DC link whose ends do not match is
    returned as the number of nodes and branches plus its first column."""
    nodes = len(grid.root)
    for end in program.link_ends:
        if abs(program.value[end] + program.value[end + 1]) > FLOW_TOLERANCE_MW:
            return nodes + len(grid.flow_mw) + signed(end)
    injection_mw, demand_mw, value = grid.injection_mw, program.demand_mw, program.value
    for node in range(nodes):
        injection_mw[node] = -demand_mw[node]
    for column, node in enumerate(program.node):
        injection_mw[node] += value[column]
    solve_flows(grid)
    for root in grid.roots[: grid.islands[0]]:
        if not abs(injection_mw[root]) <= FLOW_TOLERANCE_MW:
            return signed(root)
    branch = _most_overloaded(grid.flow_mw, grid.rating_mw)
    return nodes + branch if branch >= 0 else -1


@routine
def _most_overloaded(flow_mw: Floats, rating_mw: Floats) -> int:
    any_is = False
    for branch in range(len(flow_mw)):
        any_is |= abs(flow_mw[branch]) - rating_mw[branch] > FLOW_TOLERANCE_MW
    worst, worst_mw = -1, 0.0
    for branch in range(len(flow_mw) if any_is else 0):
        overload_mw = abs(flow_mw[branch]) - rating_mw[branch]
        if overload_mw > worst_mw:
            worst, worst_mw = branch, overload_mw
    return worst


@implements(add_limit, Grid)
def _add_flow_limit(program: Program, grid: Grid, limit: int) -> int:
    nodes, weight = len(grid.root), program.ratio  # borrowed
    end = limit - nodes - len(grid.flow_mw)
    if end >= 0:
        clear(weight)
        weight[end] = weight[end + 1] = 1.0
        surplus_mw = program.value[end] + program.value[end + 1]
        return add_row(program, weight, -surplus_mw, -surplus_mw)
    if limit < nodes:
        now_mw, allowed_mw = grid.injection_mw[limit], 0.0
        for node in range(nodes):
            grid.angle_rad[node] = 1.0 if grid.root[node] == limit else 0.0
    else:
        now_mw = grid.flow_mw[limit - nodes]
        allowed_mw = grid.rating_mw[limit - nodes] * (1.0 - program.margin[0])
        clear(grid.injection_mw)
        push_through(grid, limit - nodes, 1.0)
        solve_angles(grid)
    for column in range(len(weight)):
        weight[column] = grid.angle_rad[program.node[column]]
    return add_row(program, weight, -allowed_mw - now_mw, allowed_mw - now_mw)
