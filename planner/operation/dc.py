"""The evaluator for `network = dc` and, on a grid of one node, for `network = none`."""

from collections.abc import Callable

import numpy as np

from planner.compiled import Floats, indices
from planner.network.system import Cell
from planner.operation.aims import LASTING, MOMENTARY, shed_segments, state_aims
from planner.operation.curtailment import (
    STEPS_PER_MW,
    UNSOLVED_MW,
    Entries,
    curtail_states,
    new_progress,
    pose,
)
from planner.operation.evaluator import LEAST_SHED_MW, Curtailments, States, list_states
from planner.operation.failure import naming_the_state
from planner.operation.highs import HighsProgram
from planner.operation.plant import describe_plant
from planner.operation.served import new_served
from planner.operation.work import Work, is_shifted, new_work

_ENTRIES_AT_A_TIME = 1 << 16
_MOST_OUT_IF_STATES_RECUR = 4  # on average


class DcEvaluator:
    def __init__(self, cell: Cell, damage_per_mw: Floats) -> None:
        system = cell.system
        self.cell = cell
        self.plant = describe_plant(cell, np.zeros(len(system.unit_mw)), shed_segments(system))
        self.aims = state_aims(system, self.plant.supplies, damage_per_mw)
        scales_down = len(set(self.plant.load_shape)) == 1 and not is_shifted(cell)
        steady_units = not self.plant.unit_shape[cell.has_unit].any()
        recurs = system.outages.probability[cell.has_outage].sum() < _MOST_OUT_IF_STATES_RECUR
        self.served = new_served(self.plant, applies=scales_down and steady_units and recurs)
        self.usual_share = np.zeros(self.plant.supplies)
        work = new_work(cell, self.plant, self.aims, self.served, self.usual_share)
        _compiled_entries(work, list_states([[]], system.peak_step, 1))
        self.usual_share = work.last_share

    def curtail(self, states: States) -> Curtailments:
        work = self.new_work()
        entries = _compiled_entries(work, states)
        if (entries.shed_mw == UNSOLVED_MW).any():
            entries = self._solve_hard_states(work, states, entries)
        start = np.zeros(len(states.start), np.int64)
        np.cumsum(np.bincount(entries.state, minlength=len(states.steps)), out=start[1:])
        return Curtailments(start, entries.step, entries.load, entries.shed_mw)

    def new_work(self) -> Work:
        return new_work(self.cell, self.plant, self.aims, self.served, self.usual_share)

    def shed_by_highs(self, work: Work, states: States, state: int, step: int) -> Floats:
        """What each load sheds in one state and step, with no shortcut."""
        outages = states.outage[states.start[state] : states.start[state + 1]]
        kind = LASTING
        with naming_the_state(self.cell, outages, step):
            if self.aims.kind_matters and self.plant.outage_transient[outages].any():
                pose(work, states, state, step, False)
                kind = LASTING if self.operate(work, LASTING).any() else MOMENTARY
            pose(work, states, state, step, True)
            return self.operate(work, kind)

    def operate(self, work: Work, kind: int) -> Floats:
        """What each load sheds in the state that is posed."""
        return shed_by_load(work, follow_aims(work, kind))

    def _solve_hard_states(self, work: Work, states: States, entries: Entries) -> Entries:
        hard = entries.shed_mw == UNSOLVED_MW
        parts = [Entries._make(column[~hard] for column in entries)]
        for state, step in zip(entries.state[hard], entries.step[hard], strict=True):
            shed_mw = self.shed_by_highs(work, states, int(state), int(step))
            loads = indices(np.flatnonzero(shed_mw))
            parts.append(
                Entries(
                    np.full_like(loads, state), np.full_like(loads, step), loads, shed_mw[loads]
                )
            )
        entries = _join(parts)
        order = np.lexsort((entries.load, entries.step, entries.state))
        return Entries._make(column[order] for column in entries)


def follow_aims(
    work: Work, kind: int, before_ties: Callable[[HighsProgram], None] = lambda highs: None
) -> HighsProgram:
    aims, highs = work.aims, HighsProgram(work.program, work.grid)
    for aim in range(len(aims.start) - 1):
        run = slice(aims.start[aim], aims.start[aim + 1])
        if aim == aims.sums:
            before_ties(highs)
        if aim < aims.sums:
            highs.minimise(aims.column[run], aims.weight[kind, run])
            highs.hold_optimum()
        else:
            loaded = work.now.load_mw > 0
            highs.share_pro_rata(aims.column[run][loaded], work.now.load_mw[loaded])
    return highs


def shed_by_load(work: Work, highs: HighsProgram) -> Floats:
    shed_mw = highs.injection_mw[work.plant.supplies :].reshape(-1, len(work.shed_mw)).sum(axis=0)
    return np.where(shed_mw >= LEAST_SHED_MW, np.rint(shed_mw * STEPS_PER_MW) / STEPS_PER_MW, 0.0)


def _compiled_entries(work: Work, states: States) -> Entries:
    parts, progress = [_new_entries(0)], new_progress(work, states)
    while progress.place[0] < len(states.steps) and len(work.shed_mw):
        out = _new_entries(_ENTRIES_AT_A_TIME + len(work.shed_mw))
        curtail_states(work, states, progress, out)
        parts.append(Entries._make(column[: progress.written[0]] for column in out))
    return _join(parts)


def _new_entries(size: int) -> Entries:
    state, step, load = (np.empty(size, np.uint32) for _ in range(3))
    return Entries(state, step, load, np.empty(size))


def _join(parts: list[Entries]) -> Entries:
    return Entries._make(np.concatenate(columns) for columns in zip(*parts, strict=True))
