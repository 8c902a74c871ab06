"""Proves that load can be served, by finding any dispatch that serves it.

A load that is cut off from every supply is set aside: it sheds everything, whatever the aims.
"""

from planner.compiled import Floats, routine
from planner.network.flows import clear
from planner.operation.evaluator import States
from planner.operation.plant import (
    balance_islands,
    enter_loads,
    enter_offers,
    enter_state,
    enter_step,
)
from planner.operation.simplex import SOLVED, drop_margin, optimise, restart, violated_limit
from planner.operation.windows import depth, distinct_steps, find_extremes
from planner.operation.work import Work

# A flow that has to be mended is brought this far inside its rating, if it can be. The dispatch
# is then likely to do for the next states too.
_MARGIN = 0.05


@routine
def enter(work: Work, states: States, state: int, transients: bool) -> None:
    plant, root = work.plant, work.grid.root
    if not enter_state(plant, work.now, work.grid, states, state, transients):
        return
    for island in range(len(root)):
        work.supplied[island] = False
    for node in plant.column_node[: plant.supplies]:
        work.supplied[root[node]] = True
    count, load_node = 0, plant.column_node[plant.supplies :]
    for load in range(len(plant.peak_mw)):
        if not work.supplied[root[load_node[load]]]:
            work.cut_off[count], count = load, count + 1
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
    """False proves nothing."""
    window = work.window
    enter(work, window.joined, 0, True)
    if corners(work) < distinct_steps(window, states):
        return _serves_corners(work, states)
    done = -1
    for state in window.members[: window.size[0]]:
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
    total_mw = 0.0
    for demand_mw in program.demand_mw:
        total_mw += demand_mw
    for supply in range(plant.supplies):
        wanted_mw = share[supply] * total_mw
        program.value[supply] = max(min(wanted_mw, program.upper[supply]), program.lower[supply])
    restart(program)
    return total_mw, balance_islands(plant, work.grid, program) or len(plant.links) > 0
