"""Curtailment on the DC model, compiled. Every shortcut here is a proof, not an estimate."""

from typing import NamedTuple

import numpy as np

from planner.compiled import Floats, Indices, kernel, routine, signed
from planner.compiled.reference import by_reference
from planner.network.flows import Grid, clear
from planner.operation.aims import LASTING, MOMENTARY, Aims
from planner.operation.evaluator import LEAST_SHED_MW, States
from planner.operation.plant import Condition, Plant, balance_islands, enter_state, enter_steps
from planner.operation.pro_rata import Tie
from planner.operation.served import Served, highest_level, recall, remember, state_key
from planner.operation.shedding import follow_aims, load_of
from planner.operation.simplex import (
    HARD,
    SOLVED,
    Program,
    optimise,
    restart,
    violated_limit,
)

# Shedding is reported in whole watts or so. Two routes to one answer then give the same number,
# and an alternative that changes nothing has a benefit of exactly zero.
STEPS_PER_MW = 2.0**20
UNSOLVED_MW = -1.0


class Work(NamedTuple):
    plant: Plant
    aims: Aims
    now: Condition
    grid: Grid
    program: Program
    tie: Tie
    shed_mw: Floats  # by load
    last_served_mw: Floats  # by supply: the last dispatch found to serve all load
    scales_down: bool  # such a dispatch serves any lower load: one load shape, no phase shifter
    served: Served


class Entries(NamedTuple):
    state: Indices
    step: Indices
    load: Indices
    shed_mw: Floats  # UNSOLVED_MW marks a state and step left for HiGHS


@kernel
def curtail_states(
    work: Work, states: States, first_state: int, done: int, out: Entries
) -> tuple[int, int, int]:
    """Write entries until `out` is full. Returns their count, and where to resume: the state and
    how many of its steps are done."""
    work, states, out = by_reference(work), by_reference(states), by_reference(out)
    served, count = work.served, 0
    for state in range(first_state, len(states.steps)):
        first, steps = states.first_step[state], states.steps[state]
        key = state_key(served, states, state)
        known = recall(served, key)
        level = known if known == served.top_level else highest_level(served, first, steps)
        if known >= level:
            continue
        enter_state(work.plant, work.now, work.grid, states, state, True)
        if work.scales_down and steps > 1 and _can_serve(work, first, steps):
            remember(served, key, level)
            continue
        for step in range(first + (done if state == first_state else 0), first + steps):
            if served.level[step] <= known:
                continue
            if count + len(work.shed_mw) > len(out.step):
                return count, state, step - first
            if _can_serve(work, step, 1):
                known = remember(served, key, signed(served.level[step]))
            else:
                count = _record(work, _curtail(work, states, state, step), state, step, out, count)
    return count, len(states.steps), 0


@kernel
def pose(work: Work, states: States, state: int, step: int, transients: bool) -> None:
    """Set up the program of one state, for HiGHS to read."""
    work, states = by_reference(work), by_reference(states)
    enter_state(work.plant, work.now, work.grid, states, state, transients)
    enter_steps(work.plant, work.now, work.program, step, 1)
    _allow_shedding(work)


@routine
def _can_serve(work: Work, first: int, steps: int) -> bool:
    """Prove some steps healthy, starting from the last dispatch that worked."""
    plant, program, last_mw = work.plant, work.program, work.last_served_mw
    enter_steps(plant, work.now, program, first, steps)
    for supply in range(len(last_mw)):
        program.value[supply] = max(
            min(last_mw[supply], program.upper[supply]), program.lower[supply]
        )
    if _redispatch(work) != SOLVED:
        return False
    for supply in range(len(last_mw)):
        last_mw[supply] = program.value[supply]
    return True


@routine
def _redispatch(work: Work) -> int:
    """Look for any dispatch that serves all load."""
    if not work.now.accurate[0]:
        return HARD
    balance_islands(work.plant, work.grid, work.program)
    if violated_limit(work.program, work.grid) < 0:
        return SOLVED
    restart(work.program)
    return optimise(work.program, work.grid)[0]


@routine
def _curtail(work: Work, states: States, state: int, step: int) -> bool:
    """Fill `shed_mw` for the state that has been entered. False if it is left for HiGHS."""
    if not _shed(work, step, LASTING):
        return False
    if not (work.aims.kind_matters and _sheds(work) and _has_transient(work.plant, states, state)):
        return True
    enter_state(work.plant, work.now, work.grid, states, state, False)
    solved = _shed(work, step, LASTING)
    kind = LASTING if _sheds(work) else MOMENTARY
    enter_state(work.plant, work.now, work.grid, states, state, True)
    return solved and _shed(work, step, kind)


@routine
def _shed(work: Work, step: int, kind: int) -> bool:
    """Starts from nothing, so that not even its rounding depends on earlier states."""
    clear(work.shed_mw)
    enter_steps(work.plant, work.now, work.program, step, 1)
    outcome = _redispatch(work)
    if outcome in (SOLVED, HARD):
        return outcome == SOLVED
    _allow_shedding(work)
    if not follow_aims(
        work.aims, kind, work.program, work.grid, work.tie, work.plant, work.now.load_mw
    ):
        return False
    for column in range(work.plant.supplies, len(work.program.node)):
        work.shed_mw[load_of(work.plant, column)] += work.program.value[column]
    return True


@routine
def _allow_shedding(work: Work) -> None:
    loads = len(work.shed_mw)
    for column in range(work.plant.supplies, len(work.program.node)):
        within_cap = column < work.plant.supplies + loads
        share = work.aims.cap if within_cap else 1.0 - work.aims.cap
        work.program.upper[column] = share * work.now.load_mw[load_of(work.plant, column)]


@routine
def _sheds(work: Work) -> bool:
    found = False
    for shed_mw in work.shed_mw:
        found |= shed_mw >= LEAST_SHED_MW
    return found


@routine
def _has_transient(plant: Plant, states: States, state: int) -> bool:
    found = False
    for position in range(states.start[state], states.start[state + 1]):
        found |= plant.outage_transient[states.outage[position]]
    return found


@routine
def _record(work: Work, solved: bool, state: int, step: int, out: Entries, count: int) -> int:
    for load in range(len(work.shed_mw) if solved else 1):
        if not solved or work.shed_mw[load] >= LEAST_SHED_MW:
            out.state[count], out.step[count], out.load[count] = state, step, load
            rounded_mw = np.rint(work.shed_mw[load] * STEPS_PER_MW) / STEPS_PER_MW
            out.shed_mw[count] = rounded_mw if solved else UNSOLVED_MW
            count += 1
    return count
