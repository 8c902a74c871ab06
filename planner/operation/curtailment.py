"""Curtailment on the DC model, compiled. Every shortcut here is a proof, not an estimate."""

from typing import NamedTuple

import numpy as np

from planner.compiled import Floats, Indices, Ints, kernel, routine, signed
from planner.compiled.arrays import clear
from planner.compiled.reference import by_reference
from planner.operation.aims import LASTING, MOMENTARY
from planner.operation.evaluator import LEAST_SHED_MW, States
from planner.operation.plant import Plant, enter_step
from planner.operation.served import highest_level, recall, remember, state_keys
from planner.operation.serving import corners, enter, serves_step, serves_window, start_from
from planner.operation.shedding import follow_aims, load_of
from planner.operation.shortage import share_shortage
from planner.operation.windows import MOST_STATES, STRANGER, gather
from planner.operation.work import Work

# Shedding is reported in whole watts or so. Two routes to one answer then give the same number,
# and an alternative that changes nothing has a benefit of exactly zero.
STEPS_PER_MW = 2.0**20
UNSOLVED_MW = -1.0
_OPEN, _SERVED = -1, -2


class Entries(NamedTuple):
    state: Indices
    step: Indices
    load: Indices
    shed_mw: Floats  # UNSOLVED_MW marks a state and step left for HiGHS


class Progress(NamedTuple):
    key: Ints  # by state, as is the next
    verdict: Ints  # or, if all is served but what is cut off, `cut_off_changes` at the proof
    place: Ints  # the state to go on from, and how many of its steps are done
    written: Ints  # one number: of entries


def new_progress(work: Work, states: States) -> Progress:
    keys, verdict = state_keys(work.served, states), np.full(len(states.steps), _OPEN, np.int64)
    return Progress(keys, verdict, np.zeros(2, np.int64), np.zeros(1, np.int64))


@kernel
def curtail_states(work: Work, states: States, progress: Progress, out: Entries) -> None:
    """Write entries until `out` is full or the states are done."""
    work, states = by_reference(work), by_reference(states)
    progress, out = by_reference(progress), by_reference(out)
    progress.written[0], most = 0, signed(1)
    for state in range(progress.place[0], len(states.steps)):
        if recall(work.served, progress.key[state]) >= highest_level(work.served, states, state):
            continue
        if progress.verdict[state] == _OPEN:
            most = _try_windows(work, states, state, most, progress)
        if progress.verdict[state] != _SERVED and not _by_step(work, states, state, progress, out):
            return
    progress.place[0] = len(states.steps)


@kernel
def pose(work: Work, states: States, state: int, step: int, transients: bool) -> None:
    """Set up the program of one state, for HiGHS to read."""
    work, states = by_reference(work), by_reference(states)
    enter(work, states, state, transients)
    enter_step(work.plant, work.now, work.program, step)
    _allow_shedding(work)


@routine
def _try_windows(work: Work, states: States, first: int, most: int, progress: Progress) -> int:
    """Ever smaller ones, from `most` states down. Returns how many to try next time."""
    window = work.window
    while most > 1 or corners(work) < states.steps[first]:
        gather(window, states, first, most)
        if window.size[0] == 1 and corners(work) >= states.steps[first]:
            return most
        if serves_window(work, states):
            _mark_members(work, states, progress)
            return min(2 * most, MOST_STATES)
        if window.size[0] == 1:
            return 1
        most = max(window.size[0] // 4, 1)
    return 2


@routine
def _mark_members(work: Work, states: States, progress: Progress) -> None:
    window, cut_off = work.window, work.cut_off_count[0] > 0
    level = signed(0)
    for state in window.members[: window.size[0]]:
        level = max(level, highest_level(work.served, states, signed(state)))
    for member in range(window.size[0]):
        state = window.members[member]
        if window.further[member] != STRANGER:
            progress.verdict[state] = work.cut_off_changes[0] if cut_off else _SERVED
            if not cut_off:
                remember(work.served, progress.key[state], level)


@routine
def _by_step(work: Work, states: States, state: int, progress: Progress, out: Entries) -> bool:
    """False if `out` is full before the state is done."""
    served, first, level = work.served, states.first_step[state], work.served.highest[0]
    key, proved = progress.key[state], progress.verdict[state] != _OPEN
    known = recall(served, key)
    if progress.verdict[state] != work.cut_off_changes[0]:
        enter(work, states, state, True)
    done = progress.place[1] if state == progress.place[0] else 0
    for step in range(first + done, first + states.steps[state]):
        if level[step] <= known:
            continue
        if progress.written[0] + len(work.shed_mw) > len(out.step):
            progress.place[0], progress.place[1] = state, step - first
            return False
        if not (proved or serves_step(work, step)):
            solved = share_shortage(work) or _curtail(work, states, state, step)
            _record(work, solved, state, step, progress, out)
        elif work.cut_off_count[0]:
            for load in work.cut_off[: work.cut_off_count[0]]:
                _write(state, step, signed(load), _load_mw(work.plant, load, step), progress, out)
        else:
            known = remember(served, key, signed(level[step]))
    return True


@routine
def _curtail(work: Work, states: States, state: int, step: int) -> bool:
    """Fill `shed_mw` for the state that has been entered. False if it is left for HiGHS."""
    kind, solved = signed(LASTING), True
    if work.aims.kind_matters and _has_transient(work.plant, states, state):
        enter(work, states, state, False)
        if serves_step(work, step):
            _shed_cut_off(work)
        else:
            solved = _shed(work, step, kind)
        kind = LASTING if _sheds(work) else MOMENTARY
        enter(work, states, state, True)
    return solved and _shed(work, step, kind)


@routine
def _shed(work: Work, step: int, kind: int) -> bool:
    """Starts from the usual dispatch, so that not even its rounding depends on earlier states."""
    plant, program = work.plant, work.program
    enter_step(plant, work.now, program, step)
    _shed_cut_off(work)
    start_from(work, work.usual_share)
    _allow_shedding(work)
    if not (
        work.now.accurate[0]
        and follow_aims(work.aims, kind, program, work.grid, work.tie, plant, work.now.load_mw)
    ):
        return False
    for column in range(plant.supplies, len(program.node)):
        work.shed_mw[load_of(plant, column)] += program.value[column]
    return True


@routine
def _shed_cut_off(work: Work) -> None:
    clear(work.shed_mw)
    for load in work.cut_off[: work.cut_off_count[0]]:
        work.shed_mw[load], work.now.load_mw[load] = work.now.load_mw[load], 0.0


@routine
def _allow_shedding(work: Work) -> None:
    column, load_mw = work.plant.supplies, work.now.load_mw
    for share in (work.aims.cap, 1.0 - work.aims.cap):
        for load in range(min(len(load_mw), len(work.program.node) - column)):
            work.program.upper[column + load] = share * load_mw[load]
        column += len(load_mw)


@routine
def _load_mw(plant: Plant, load: int, step: int) -> float:
    return plant.peak_mw[load] * plant.shapes[plant.load_shape[load], step]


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
def _record(
    work: Work, solved: bool, state: int, step: int, progress: Progress, out: Entries
) -> None:
    for load in range(len(work.shed_mw) if solved else 1):
        _write(state, step, load, work.shed_mw[load] if solved else np.nan, progress, out)


@routine
def _write(
    state: int, step: int, load: int, shed_mw: float, progress: Progress, out: Entries
) -> None:
    """NaN leaves the step for HiGHS."""
    if not shed_mw < LEAST_SHED_MW:
        entry, rounded_mw = progress.written[0], np.rint(shed_mw * STEPS_PER_MW) / STEPS_PER_MW
        out.state[entry], out.step[entry], out.load[entry] = state, step, load
        out.shed_mw[entry] = UNSOLVED_MW if np.isnan(shed_mw) else rounded_mw
        progress.written[0] += 1
