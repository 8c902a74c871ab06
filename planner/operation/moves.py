"""One step of the dual simplex: bring a row within its bounds by the cheapest moves.

Nonbasic variables go to their other bound, cheapest first, until one can do the rest. That one
becomes basic.
"""

import numpy as np

from planner.compiled import Floats, Indices, routine, signed
from planner.operation.program import ROW_TOLERANCE_MW, ZERO, Program, pivot, violation

SOLVED, INFEASIBLE, HARD = 0, 1, 2

_SMALLEST_PIVOT = 1e-7


@routine
def mend(program: Program, row: int, play: float) -> int:
    """`play` is how far a reduced cost may take the wrong sign, for the sake of a larger pivot."""
    needed = violation(program, row)
    leaving, direction = program.basic[row], 1.0 if needed > 0.0 else -1.0
    effect, moves, ratio = program.tableau[row], program.moves, program.ratio
    count = _list_moves(program, effect, direction)
    for parent in range(count // 2 - 1, -1, -1):
        _sink(moves, count, parent, ratio, effect)
    while count:
        variable, rises = program.nonbasic[moves[0]], effect[moves[0]] * direction > 0.0
        bound = program.upper[variable] if rises else program.lower[variable]
        gain = effect[moves[0]] * (bound - program.value[variable])
        if abs(gain) >= abs(needed) - ROW_TOLERANCE_MW:
            break
        program.value[variable] = bound
        program.value[leaving] += gain
        needed, count = needed - gain, count - 1
        moves[0] = moves[count]
        _sink(moves, count, signed(0), ratio, effect)
    if not count:
        return INFEASIBLE
    position = _steadiest(moves[:count], ratio, effect, play)
    if abs(effect[position]) < _SMALLEST_PIVOT:
        return HARD
    program.value[leaving] = program.lower[leaving] if direction > 0.0 else program.upper[leaving]
    pivot(program, row, position)
    return SOLVED


@routine
def _list_moves(program: Program, effect: Floats, direction: float) -> int:
    """The nonbasic variables that can help, and in `ratio` their cost per MW of help."""
    nonbasic, lower, upper = program.nonbasic, program.lower, program.upper
    resting, reduced, ratio = program.resting, program.reduced_cost, program.ratio
    moves, count = program.moves, 0
    for position in range(len(nonbasic)):
        variable, help_mw = nonbasic[position], effect[position] * direction
        can_rise = (help_mw > ZERO) & (resting[position] < upper[variable])
        can_fall = (help_mw < -ZERO) & (resting[position] > lower[variable])
        moves[count] = position
        count += can_rise | can_fall
    for position in moves[:count]:
        ratio[position] = abs(reduced[position] / effect[position])
    return count


@routine
def _sink(heap: Indices, count: int, parent: int, ratio: Floats, effect: Floats) -> None:
    while 2 * parent + 1 < count:
        child = 2 * parent + 1
        if child + 1 < count and _before(heap[child + 1], heap[child], ratio, effect):
            child += 1
        if not _before(heap[child], heap[parent], ratio, effect):
            return
        heap[parent], heap[child], parent = heap[child], heap[parent], child


@routine
def _before(first: int, second: int, ratio: Floats, effect: Floats) -> bool:
    """The cheaper move; of two that cost the same, the stronger."""
    if ratio[first] != ratio[second]:
        return ratio[first] < ratio[second]
    return abs(effect[first]) > abs(effect[second])


@routine
def _steadiest(heap: Indices, ratio: Floats, effect: Floats, play: float) -> int:
    """The strongest of the moves that are the cheapest but for the play (Harris, 1973)."""
    chosen, dearest = heap[0], np.inf
    if ratio[chosen] == 0.0 and abs(effect[chosen]) > 0.1:
        return signed(chosen)
    for position in heap:
        dearest = min(dearest, ratio[position] + play / abs(effect[position]))
    for position in heap:
        if ratio[position] <= dearest and abs(effect[position]) > abs(effect[chosen]):
            chosen = position
    return signed(chosen)
