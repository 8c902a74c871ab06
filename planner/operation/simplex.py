"""A compiled dual simplex for choosing injections on a DC grid.

The variables are injections at nodes, each between two bounds. The program starts with no rows:
an island's balance or a branch's rating becomes one only when a flow solution violates it. Few
ever do, so the tableau stays tiny, and an optimum is always confirmed by a real flow solution.
Whatever looks doubtful comes back as `HARD`, for HiGHS to solve.

A row is a further variable, a sum of the injections, whose bounds are the limit. The tableau
gives the basic variables in terms of the others. One of those may rest between its bounds while
its reduced cost is zero, which lets a solve start from any sensible dispatch.
"""

from typing import Any, NamedTuple

import numpy as np

from planner.compiled import Floats, Indices, Ints, routine, signed
from planner.compiled.generic import implements
from planner.network.flows import Grid, clear, push_through, solve_angles, solve_flows

SOLVED, INFEASIBLE, HARD = 0, 1, 2

ZERO = 1e-9  # a smaller coefficient or reduced cost is rounding noise; costs are scaled to 1
_ROW_TOLERANCE_MW = 1e-8
_FLOW_TOLERANCE_MW = 1e-7
_SMALLEST_PIVOT = 1e-7
_MOST_ROWS = 200


class Program(NamedTuple):
    """Bounds, costs and values hold the injections first, then the rows."""

    node: Indices
    link_ends: Indices  # the first of each two columns that are the ends of a DC link
    demand_mw: Floats  # by node
    lower: Floats
    upper: Floats
    cost: Floats
    value: Floats
    tableau: Floats  # by row and by position in `nonbasic`
    basic: Indices
    nonbasic: Indices
    reduced_cost: Floats
    ratio: Floats
    rows: Ints  # one number: how many are in use
    margin: Floats  # one number: the share of its rating that a branch's row keeps free


def new_program(node: Indices, link_ends: Indices, grid: Grid, more_rows: int = 0) -> Program:
    columns, rows = len(node), min(len(grid.root) + len(grid.flow_mw) + more_rows, _MOST_ROWS)
    return Program(
        node,
        link_ends,
        demand_mw=np.zeros(len(grid.root)),
        lower=np.zeros(columns + rows),
        upper=np.zeros(columns + rows),
        cost=np.zeros(columns + rows),
        value=np.zeros(columns + rows),
        tableau=np.empty((rows, columns)),
        basic=np.zeros(rows, np.uint32),
        nonbasic=np.zeros(columns, np.uint32),
        reduced_cost=np.zeros(columns),
        ratio=np.zeros(columns),
        rows=np.zeros(1, np.int64),
        margin=np.zeros(1),
    )


@routine
def restart(program: Program) -> None:
    """Forget every row and cost. Bounds and values of the injections stay."""
    program.rows[0] = 0
    clear(program.cost)
    for column in range(len(program.node)):
        program.nonbasic[column] = column


@routine
def optimise(program: Program, limits: Any) -> tuple[int, int]:
    """Minimise `cost`. Returns the outcome and, if infeasible, the row that proves it."""
    iteration = 0
    while iteration < 200 + 60 * program.rows[0]:
        iteration += 1
        # Ties can make the greedy choices go round in circles; Bland's rule cannot.
        by_index = iteration > 20 + 10 * program.rows[0]
        _price(program)
        _update_basic_values(program)
        row = _violated_row(program, by_index)
        if row < 0:
            limit = violated_limit(program, limits)
            if limit < 0:
                return SOLVED, -1
            if program.rows[0] == len(program.basic):
                break
            row = add_limit(program, limits, limit)
        outcome = _mend(program, row, by_index)
        if outcome != SOLVED:
            return outcome, row
    return HARD, -1


@routine
def drop_margin(program: Program) -> None:
    """Widen every row to the full rating, and give no margin to those that follow."""
    columns, margin = len(program.node), program.margin[0]
    for variable in range(columns, columns + program.rows[0]):
        kept_mw = (program.upper[variable] - program.lower[variable]) / 2 * margin / (1.0 - margin)
        program.lower[variable] -= kept_mw
        program.upper[variable] += kept_mw
    program.margin[0] = 0.0


@routine
def hold_optimum(program: Program) -> None:
    """Confine later solves to the optima of the last one."""
    for position in range(len(program.nonbasic)):
        if program.reduced_cost[position] != 0.0:
            fix(program, program.nonbasic[position])


@routine
def fix(program: Program, variable: int) -> None:
    program.lower[variable] = program.upper[variable] = program.value[variable]


@routine
def violation(program: Program, row: int) -> float:
    """How far a row's basic variable must rise to meet its bounds; negative if it must fall."""
    variable = program.basic[row]
    value = program.value[variable]
    return min(max(value, program.lower[variable]), program.upper[variable]) - value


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
        if abs(program.value[end] + program.value[end + 1]) > _FLOW_TOLERANCE_MW:
            return nodes + len(grid.flow_mw) + signed(end)
    for node in range(nodes):
        grid.injection_mw[node] = -program.demand_mw[node]
    for column in range(len(program.node)):
        grid.injection_mw[program.node[column]] += program.value[column]
    solve_flows(grid)
    for node in range(nodes):
        if grid.root[node] == node and not abs(grid.injection_mw[node]) <= _FLOW_TOLERANCE_MW:
            return node
    limit, worst_mw = -1, _FLOW_TOLERANCE_MW
    for branch in range(len(grid.flow_mw)):
        overload_mw = abs(grid.flow_mw[branch]) - grid.rating_mw[branch]
        if overload_mw > worst_mw:
            limit, worst_mw = nodes + branch, overload_mw
    return limit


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


@routine
def add_row(program: Program, by_column: Floats, least_change: float, most_change: float) -> int:
    """Bound the change in a weighted sum of the injections."""
    row, columns, tableau = program.rows[0], len(program.node), program.tableau
    for position in range(columns):
        variable = program.nonbasic[position]
        tableau[row, position] = by_column[variable] if variable < columns else 0.0
    for other in range(row):
        if program.basic[other] < columns:
            weight = by_column[program.basic[other]]
            for position in range(columns):
                tableau[row, position] += weight * tableau[other, position]
    program.basic[row] = columns + row
    program.rows[0] += 1
    value = _basic_value(program, row)
    program.value[columns + row] = value
    program.lower[columns + row] = value + least_change
    program.upper[columns + row] = value + most_change
    return row


@routine
def _price(program: Program) -> None:
    """Work out reduced costs, and put each nonbasic variable on the bound that they favour."""
    reduced = program.reduced_cost
    for position in range(len(reduced)):
        reduced[position] = program.cost[program.nonbasic[position]]
    for row in range(program.rows[0]):
        cost = program.cost[program.basic[row]]
        if cost != 0.0:
            for position in range(len(reduced)):
                reduced[position] += cost * program.tableau[row, position]
    for position in range(len(reduced)):
        variable = program.nonbasic[position]
        if reduced[position] > ZERO:
            program.value[variable] = program.lower[variable]
        elif reduced[position] < -ZERO:
            program.value[variable] = program.upper[variable]
        else:
            reduced[position] = 0.0
            program.value[variable] = min(program.value[variable], program.upper[variable])


@routine
def _basic_value(program: Program, row: int) -> float:
    total = 0.0
    for position in range(len(program.nonbasic)):
        total += program.tableau[row, position] * program.value[program.nonbasic[position]]
    return total


@routine
def _update_basic_values(program: Program) -> None:
    for row in range(program.rows[0]):
        program.value[program.basic[row]] = _basic_value(program, row)


@routine
def _violated_row(program: Program, by_index: bool) -> int:
    chosen, best = -1, -np.inf
    for row in range(program.rows[0]):
        size = abs(violation(program, row))
        merit = -float(program.basic[row]) if by_index else size
        if size > _ROW_TOLERANCE_MW and merit > best:
            chosen, best = row, merit
    return chosen


@routine
def _mend(program: Program, row: int, by_index: bool) -> int:
    """Bring a row within bounds by the cheapest moves; the last one to move becomes basic."""
    needed = violation(program, row)
    leaving, direction = program.basic[row], 1.0 if needed > 0.0 else -1.0
    _rate_moves(program, row, direction)
    while True:
        position = _cheapest_move(program, row, by_index)
        if position < 0:
            return INFEASIBLE
        variable, effect = program.nonbasic[position], program.tableau[row, position]
        bound = program.upper[variable] if effect * direction > 0.0 else program.lower[variable]
        gain = effect * (bound - program.value[variable])
        if by_index or abs(gain) >= abs(needed) - _ROW_TOLERANCE_MW:
            break
        program.value[variable] = bound
        program.value[leaving] += gain
        program.ratio[position] = np.inf
        needed -= gain
    if abs(effect) < _SMALLEST_PIVOT:
        return HARD
    program.value[leaving] = program.lower[leaving] if direction > 0.0 else program.upper[leaving]
    _pivot(program, row, position)
    return SOLVED


@routine
def _rate_moves(program: Program, row: int, direction: float) -> None:
    """The cost of each nonbasic variable per MW that it gives the row; infinite if it cannot."""
    for position in range(len(program.nonbasic)):
        variable, effect = program.nonbasic[position], program.tableau[row, position] * direction
        can_rise = effect > ZERO and program.value[variable] < program.upper[variable]
        can_fall = effect < -ZERO and program.value[variable] > program.lower[variable]
        helps = can_rise or can_fall
        program.ratio[position] = abs(program.reduced_cost[position] / effect) if helps else np.inf


@routine
def _cheapest_move(program: Program, row: int, by_index: bool) -> int:
    chosen, cheapest, best = -1, np.inf, np.inf
    for position in range(len(program.nonbasic)):
        ratio = program.ratio[position]
        if ratio <= cheapest:
            effect = abs(program.tableau[row, position])
            merit = -float(program.nonbasic[position]) if by_index else effect
            if ratio < cheapest or merit > best:
                chosen, cheapest, best = position, ratio, merit
    return chosen


@routine
def _pivot(program: Program, row: int, position: int) -> None:
    tableau, columns = program.tableau, len(program.nonbasic)
    inverse = 1.0 / tableau[row, position]
    for column in range(columns):
        tableau[row, column] *= -inverse
    tableau[row, position] = inverse
    for other in range(program.rows[0]):
        weight = tableau[other, position]
        if other != row and weight != 0.0:
            tableau[other, position] = 0.0
            for column in range(columns):
                tableau[other, column] += weight * tableau[row, column]
    program.basic[row], program.nonbasic[position] = program.nonbasic[position], program.basic[row]
