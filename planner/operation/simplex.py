"""A compiled dual simplex that adds a limit only when it is broken.

The program starts with no rows: an island's balance or a branch's rating becomes one only when a
flow solution violates it. Few ever do, so the tableau stays small, and an optimum is always
confirmed by a real flow solution. Whatever looks doubtful comes back as `HARD`, for HiGHS to solve.
"""

from typing import Any

from planner.compiled import routine
from planner.compiled.arrays import add_multiple, dot
from planner.operation.limits import add_limit, violated_limit
from planner.operation.moves import HARD, SOLVED, mend
from planner.operation.program import ROW_TOLERANCE_MW, ZERO, Program, fix, violation

# In a large network, distant units affect a flow by every amount down to nothing, and a solve can
# go on and on for gains of a few watts. A long one therefore takes HiGHS's usual tolerance.
_LONG_SOLVE, _ZERO_IN_A_LONG_SOLVE = 40, 1e-7
_NUDGE = 1e-8  # within that tolerance


@routine
def optimise(program: Program, limits: Any) -> tuple[int, int]:
    """Minimise `cost`. Returns the outcome and, if infeasible, the row that proves it."""
    _price(program)
    iteration = 0
    while iteration < 200 + 60 * program.rows[0]:
        iteration += 1
        zero = ZERO if iteration < _LONG_SOLVE else _ZERO_IN_A_LONG_SOLVE
        _settle(program, zero)
        row = _violated_row(program)
        if row < 0:
            limit = violated_limit(program, limits)
            if limit < 0:
                if iteration >= _LONG_SOLVE:
                    _drop_nudges(program, zero)
                return SOLVED, -1
            if program.rows[0] == len(program.basic):
                break
            row = add_limit(program, limits, limit)
        if iteration >= _LONG_SOLVE:
            _nudge(program, iteration)
        outcome = mend(program, row, zero / 2)
        if outcome != SOLVED:
            return outcome, row
    return HARD, -1


@routine
def hold_faint_moves(program: Program) -> None:
    """After a solve: fix what has no cost of its own, but would change the optimum a little.

    A long solve takes such a variable as tied. Sharing the tie would then move it far, for watts.
    """
    _price(program)
    for position, variable in enumerate(program.nonbasic):
        if program.cost[variable] == 0.0 and abs(program.reduced_cost[position]) > ZERO:
            fix(program, variable)


@routine
def _nudge(program: Program, iteration: int) -> None:
    """Free moves can go round in circles, so give each a small and uneven price."""
    reduced, value = program.reduced_cost, program.value
    for position, variable in enumerate(program.nonbasic):
        if reduced[position] == 0.0:
            price = _NUDGE * (1.0 + (position + iteration) * 0.618034 % 1.0)
            if value[variable] <= program.lower[variable]:
                reduced[position] = price
            elif value[variable] >= program.upper[variable]:
                reduced[position] = -price


@routine
def _drop_nudges(program: Program, zero: float) -> None:
    """Price afresh, and take what is within `zero` as free."""
    _price(program)
    reduced = program.reduced_cost
    for position in range(len(reduced)):
        if abs(reduced[position]) < zero:
            reduced[position] = 0.0


@routine
def _price(program: Program) -> None:
    reduced, cost = program.reduced_cost, program.cost
    for position, variable in enumerate(program.nonbasic):
        reduced[position] = cost[variable]
    for row in range(program.rows[0]):
        if cost[program.basic[row]] != 0.0:
            add_multiple(reduced, cost[program.basic[row]], program.tableau[row])


@routine
def _settle(program: Program, zero: float) -> None:
    """Put each nonbasic variable on the bound that its reduced cost favours; the basic follow.

    One that is within `zero` moves nothing: if it asks for a move, it is dropped for good, or its
    noise could undo earlier steps.
    """
    reduced, resting, value = program.reduced_cost, program.resting, program.value
    lower, upper = program.lower, program.upper
    for position, variable in enumerate(program.nonbasic):
        cost = reduced[position]
        favoured = lower[variable] if cost > 0.0 else upper[variable]
        if abs(cost) <= (ZERO if value[variable] == favoured else zero):
            cost = 0.0
        at = upper[variable] if cost < 0.0 else min(value[variable], upper[variable])
        at = lower[variable] if cost > 0.0 else at
        reduced[position], resting[position], value[variable] = cost, at, at
    for row in range(program.rows[0]):
        value[program.basic[row]] = dot(program.tableau[row], resting)


@routine
def _violated_row(program: Program) -> int:
    """The one whose limit is farthest away, measured in the moves that reach it; or -1."""
    chosen, farthest = -1, 0.0
    for row in range(program.rows[0]):
        size = abs(violation(program, row))
        if size > ROW_TOLERANCE_MW:
            distance = size * size / (1.0 + dot(program.tableau[row], program.tableau[row]))
            if distance > farthest:
                chosen, farthest = row, distance
    return chosen
