"""Proves that load can be served, by finding any dispatch that serves it.

A load that is cut off from every supply is set aside: it sheds everything, whatever the aims.
"""

from planner.compiled import Floats, routine, signed
from planner.compiled.arrays import clear, dot
from planner.operation.evaluator import States
from planner.operation.guests import empty, survive, widen
from planner.operation.limits import violated_limit
from planner.operation.moves import SOLVED
from planner.operation.plant import (
    balance_islands,
    enter_loads,
    enter_offers,
    enter_state,
    enter_step,
)
from planner.operation.program import drop_margin, restart
from planner.operation.simplex import optimise
from planner.operation.windows import HOST, STRANGER, depth, distinct_steps, find_extremes
from planner.operation.work import Work

# A flow that has to be mended is brought this far inside its rating, if it can be. The dispatch
# is then likely to do for the next states too.
_MARGIN = 0.05


@routine
def enter(work: Work, states: States, state: int, transients: bool) -> None:
    plant, root = work.plant, work.grid.root
    if not enter_state(plant, work.now, work.grid, states, state, transients):
        return
    islands, supplied, bare = work.grid.roots[: work.grid.islands[0]], work.supplied, False
    for island in islands:
        supplied[island] = False
    for node in plant.column_node[: plant.supplies]:
        supplied[root[node]] = True
    for island in islands:
        bare |= not supplied[island]
    count, changed, load_node = 0, False, plant.column_node[plant.supplies :]
    for load in range(len(plant.peak_mw) if bare else 0):
        if not supplied[root[load_node[load]]]:
            changed |= work.cut_off[count] != load
            work.cut_off[count], count = load, count + 1
    work.cut_off_changes[0] += changed or count != work.cut_off_count[0]
    work.cut_off_count[0] = count


@routine
def serves_step(work: Work, step: int) -> bool:
    """In the state that has been entered."""
    enter_step(work.plant, work.now, work.program, step)
    return _serves(work, True)


@routine
def corners(work: Work) -> int:
    shapes = len(work.window.load_shapes)
    return 1 + work.shifted + (shapes if shapes > 1 else 0)


@routine
def serves_window(work: Work, states: States) -> bool:
    """False proves nothing. After True, a guest that is not proved has become a stranger."""
    window = work.window
    enter(work, window.joined, signed(0), True)
    empty(work.flows)
    by_corners = corners(work) < distinct_steps(window, states)
    if not (_serves_corners(work, states) if by_corners else _serves_steps(work, states)):
        return False
    last, survived = HOST, True
    for member in range(window.size[0]):
        further = window.further[member]
        if further not in (HOST, last):
            last, lost = further, work.plant.outage_branch[further]
            survived = survive(work.flows, work.grid, lost, work.plant.outage_rating_mw)
        if further != HOST and not survived:
            window.further[member] = STRANGER
    return True


@routine
def _serves_steps(work: Work, states: States) -> bool:
    done = -1
    for state in work.window.members[: work.window.size[0]]:
        first = states.first_step[state]
        for step in range(first, first + states.steps[state]):
            if step != done and not serves_step(work, step):
                return False
            done = step
    return True


@routine
def _serves_corners(work: Work, states: States) -> bool:
    plant, now, program, window = work.plant, work.now, work.program, work.window
    find_extremes(window, states, plant.shapes)
    enter_offers(plant, now, program, window.lowest)
    enter_loads(plant, now, program, window.highest)
    if not _serves(work, True):
        return False
    lowered_by = depth(window, states, plant.shapes) if len(window.load_shapes) > 1 else 0.0
    for shape in window.load_shapes[: len(window.load_shapes) if lowered_by else 0]:
        highest = window.highest[shape]
        window.highest[shape] *= 1.0 - lowered_by
        enter_loads(plant, now, program, window.highest)
        window.highest[shape] = highest
        if not _serves(work, False):
            return False
    if work.shifted:
        clear(program.demand_mw)
    return not work.shifted or _serves(work, False)


@routine
def _serves(work: Work, keep: bool) -> bool:
    """The demand that is posed. The dispatch found is the next one's start, if it is to `keep`."""
    program, grid = work.program, work.grid
    total_mw, enough = start_from(work, work.last_share)
    if not (enough and work.now.accurate[0]):
        return False
    if violated_limit(program, grid) >= 0:
        program.margin[0] = _MARGIN
        outcome = optimise(program, grid)[0]
        drop_margin(program)
        if outcome != SOLVED and optimise(program, grid)[0] != SOLVED:
            return False
    widen(work.flows, grid.flow_mw)
    for supply in range(work.plant.supplies if keep and total_mw > 0.0 else 0):
        work.last_share[supply] = program.value[supply] / total_mw
    return True


@routine
def start_from(work: Work, share: Floats) -> tuple[float, bool]:
    """Set the cut-off loads aside, and start the program from `share` of the demand that is left.

    Returns that demand, and False if some island is sure to be short.
    """
    plant, program = work.plant, work.program
    for load in work.cut_off[: work.cut_off_count[0]]:
        program.demand_mw[program.node[plant.supplies + load]] = 0.0
    total_mw = dot(program.demand_mw, work.ones)
    value, lower, upper = program.value, program.lower, program.upper
    for supply in range(plant.supplies):
        value[supply] = max(min(share[supply] * total_mw, upper[supply]), lower[supply])
    restart(program)
    return total_mw, balance_islands(plant, work.grid, program) or len(plant.links) > 0
