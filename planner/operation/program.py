"""A linear program in injections on a grid, as a small dense tableau.

The variables are injections at nodes, each between two bounds. A row is a further variable, a sum
of the injections, whose bounds are a limit. The tableau gives the basic variables in terms of the
others. One of those may rest between its bounds while its reduced cost is zero, which lets a solve
start from any sensible dispatch.
"""

from typing import NamedTuple

import numpy as np

from planner.compiled import Floats, Indices, Ints, routine
from planner.compiled.arrays import add_multiple, clear, dot
from planner.network.flows import Grid

ZERO = 1e-9  # a smaller coefficient or reduced cost is rounding noise; costs are scaled to 1
ROW_TOLERANCE_MW = 1e-8
_MOST_ROWS, _MOST_ROWS_PER_NODE = 200, 0.05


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
    reduced_cost: Floats  # by position in `nonbasic`, as are the next two
    resting: Floats  # the values of the nonbasic variables
    ratio: Floats
    moves: Indices  # a heap of positions
    rows: Ints  # one number: how many are in use
    margin: Floats  # one number: the share of its rating that a branch's row keeps free


def new_program(node: Indices, link_ends: Indices, grid: Grid, more_rows: int = 0) -> Program:
    columns, nodes = len(node), len(grid.root)
    most_rows = _MOST_ROWS + int(_MOST_ROWS_PER_NODE * nodes)
    rows = min(nodes + len(grid.flow_mw) + more_rows, most_rows)
    return Program(
        node,
        link_ends,
        demand_mw=np.zeros(nodes),
        lower=np.zeros(columns + rows),
        upper=np.zeros(columns + rows),
        cost=np.zeros(columns + rows),
        value=np.zeros(columns + rows),
        tableau=np.empty((rows, columns)),
        basic=np.zeros(rows, np.uint32),
        nonbasic=np.zeros(columns, np.uint32),
        reduced_cost=np.zeros(columns),
        resting=np.zeros(columns),
        ratio=np.zeros(columns),
        moves=np.zeros(columns, np.uint32),
        rows=np.zeros(1, np.int64),
        margin=np.zeros(1),
    )


@routine
def restart(program: Program) -> None:
    """Forget every row and cost. Bounds and values of the injections stay."""
    program.rows[0] = 0
    clear(program.cost)
    nonbasic = program.nonbasic
    for column in range(len(nonbasic)):
        nonbasic[column] = column


@routine
def add_row(program: Program, by_column: Floats, least_change: float, most_change: float) -> int:
    """Bound the change in a weighted sum of the injections."""
    row, columns, nonbasic = program.rows[0], len(program.node), program.nonbasic
    weights, resting, value = program.tableau[row], program.resting, program.value
    for position in range(columns):
        variable = nonbasic[position]
        weights[position] = by_column[variable] if variable < columns else 0.0
        resting[position] = value[variable]
    for other in range(row):
        if program.basic[other] < columns:
            add_multiple(weights, by_column[program.basic[other]], program.tableau[other])
    program.basic[row] = columns + row
    program.rows[0] += 1
    value[columns + row] = dot(weights, resting)
    program.lower[columns + row] = value[columns + row] + least_change
    program.upper[columns + row] = value[columns + row] + most_change
    return row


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


@routine
def pivot(program: Program, row: int, position: int) -> None:
    """Exchange a row's basic variable for a nonbasic one."""
    weights = program.tableau[row]
    inverse = 1.0 / weights[position]
    for column in range(len(weights)):
        weights[column] *= -inverse
    weights[position] = inverse
    for other in range(program.rows[0]):
        if other != row:
            _substitute(program.tableau[other], position, weights)
    _substitute(program.reduced_cost, position, weights)
    program.basic[row], program.nonbasic[position] = program.nonbasic[position], program.basic[row]


@routine
def _substitute(target: Floats, position: int, weights: Floats) -> None:
    factor, target[position] = target[position], 0.0
    if factor != 0.0:
        add_multiple(target, factor, weights)
