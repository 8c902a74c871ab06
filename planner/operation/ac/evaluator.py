"""The evaluator for `network = ac`. Each distinct state is remedied once for each load it meets.

Where all buses follow one hourly shape, a state that serves two loads is taken to serve those
between them. The loads tried are fixed, so no answer depends on which hours were asked first.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

import numpy as np

from planner.compiled import Flags, Floats, Indices, Ints, indices
from planner.network.system import Cell
from planner.operation.ac.needs import require_reactive_data, unsound_intact_state
from planner.operation.ac.operator import Operator
from planner.operation.ac.remedy import OPENED, UNRESOLVED
from planner.operation.aims import LASTING, MOMENTARY
from planner.operation.evaluator import (
    LEAST_SHED_MW,
    Curtailments,
    States,
    owners,
    select_ranges,
    select_states,
    starts_of,
)

_BANDS = (1, 4, 32)  # the range of loads is cut into this many, in turn
_MOST_REMEMBERED = 100_000
_STATES_AT_A_TIME = 500  # Ctrl-C is noticed between them
_LEVEL_SALT, _KIND_SALT = 0x1E3779B97F4A7C15, 0x3F58476D1CE4E5B9


class Trouble(NamedTuple):
    """A state that no control could bring within limits."""

    outages: tuple[int, ...]
    ending: int  # OPENED or UNRESOLVED
    limit: int  # the first that was in the way
    shed_mw: float


_MET: ContextVar[set[Trouble]] = ContextVar("troubles")


@contextmanager
def troubles_met() -> Iterator[set[Trouble]]:
    """Those that any AC evaluator meets meanwhile, in this thread."""
    token = _MET.set(set())
    try:
        yield _MET.get()
    finally:
        _MET.reset(token)


class _Answer(NamedTuple):
    load: Indices
    shed_mw: Floats
    ending: int
    limit: int


_SERVED = _Answer(indices([]), np.zeros(0), 0, -1)


class AcEvaluator:
    def __init__(self, cell: Cell, damage_per_mw: Floats) -> None:
        require_reactive_data(cell.system.study)
        self.operator = operator = Operator(cell, damage_per_mw)
        if operator.intact.ending[0] == UNRESOLVED:
            raise unsound_intact_state(cell, int(operator.intact.opened[0, 0]))
        self.cell, plant, load = cell, operator.plant, cell.system.load
        self.outage_key = _outage_keys(operator)
        one_shape = len(set(plant.load_shape)) == 1 and not plant.unit_shape[cell.has_unit].any()
        self.banded = load.hourly and one_shape
        shapes = plant.shapes[plant.load_shape[:1]] if self.banded else plant.shapes
        _, self.step_of, level = np.unique(shapes, axis=1, return_index=True, return_inverse=True)
        self.level = level.ravel()
        self.known: dict[int, _Answer] = {}

    def curtail(self, states: States) -> Curtailments:
        state, step = self._doubtful_steps(states)
        answers, which = self._answer(states, state, self.level[step], LASTING)
        if self.operator.aims.kind_matters:
            brief = self._is_momentary(states, state, self.level[step], _shed(answers)[which])
            others, other = self._answer(states, state[brief], self.level[step[brief]], MOMENTARY)
            which[brief] = len(answers) + other
            answers += others
        self._log(states, state, answers, which)
        start, entries = select_ranges(
            starts_of(np.array([len(a.load) for a in answers], int)), which
        )
        return Curtailments(
            start=start[np.searchsorted(state, np.arange(len(states.start)))],
            step=indices(np.repeat(step, np.diff(start))),
            load=np.concatenate([_SERVED.load, *(answer.load for answer in answers)])[entries],
            shed_mw=np.concatenate([_SERVED.shed_mw, *(a.shed_mw for a in answers)])[entries],
        )

    def _doubtful_steps(self, states: States) -> tuple[Ints, Ints]:
        """Each state and step that is not inside a band of loads which the state serves."""
        state, top = np.arange(len(states.steps)), len(self.step_of) - 1
        if self.banded:
            state = state[~self._serves_both(states, state, 0 * state, 0 * state + top)]
        start = starts_of(states.steps[state])
        position = owners(start)
        state = state[position]
        step = states.first_step[state] + np.arange(len(state)) - start[position]
        for bands in _BANDS[1:] if self.banded else ():
            width = top // bands + 1
            lower = self.level[step] // width * width
            doubtful = ~self._serves_both(states, state, lower, np.minimum(lower + width, top))
            state, step = state[doubtful], step[doubtful]
        return state, step

    def _serves_both(self, states: States, state: Ints, lower: Ints, upper: Ints) -> Flags:
        both = np.concatenate([lower, upper])
        answers, which = self._answer(states, np.tile(state, 2), both, LASTING)
        served = np.array([answer is _SERVED for answer in answers], bool)
        return served[which[: len(state)]] & served[which[len(state) :]]

    def _is_momentary(self, states: States, state: Ints, level: Ints, sheds: Flags) -> Flags:
        """Whether it would shed nothing without its transient outages."""
        transient = self.operator.plant.outage_transient[states.outage]
        kept = np.concatenate([[0], np.cumsum(~transient)])
        lasting = states._replace(start=kept[states.start], outage=states.outage[~transient])
        brief = sheds & (np.diff(lasting.start) < np.diff(states.start))[state]
        answers, which = self._answer(lasting, state[brief], level[brief], LASTING)
        brief[brief] = ~_shed(answers)[which]
        return brief

    def _answer(
        self, states: States, state: Ints, level: Ints, kind: int
    ) -> tuple[list[_Answer], Ints]:
        """The distinct answers, and which of them goes with each state and level."""
        sums = np.concatenate([np.zeros(1, np.int64), np.cumsum(self.outage_key[states.outage])])
        keys = np.diff(sums[states.start])[state] + level * _LEVEL_SALT + kind * _KIND_SALT
        distinct, first, which = np.unique(keys, return_index=True, return_inverse=True)
        found = {key: self.known.get(key) for key in distinct.tolist()}
        missing = np.flatnonzero([answer is None for answer in found.values()])
        if len(self.known) > _MOST_REMEMBERED:
            self.known.clear()
        for begin in range(0, len(missing), _STATES_AT_A_TIME):
            part = missing[begin : begin + _STATES_AT_A_TIME]
            asked = select_states(states, state[first[part]])
            asked = asked._replace(first_step=self.step_of[level[first[part]]])
            solved = dict(zip(distinct[part].tolist(), self._remedy(asked, kind), strict=True))
            found.update(solved)
            self.known.update(solved)
        return [answer or _SERVED for answer in found.values()], which

    def _remedy(self, states: States, kind: int) -> list[_Answer]:
        found, answers = self.operator.remedy(states, kind), [_SERVED] * len(states.steps)
        sheds = found.shed_mw >= LEAST_SHED_MW
        for state in np.flatnonzero(sheds.any(axis=1) | (found.ending >= OPENED)):
            loads = indices(np.flatnonzero(sheds[state]))
            ending, limit = int(found.ending[state]), int(found.opened[state, 0])
            answers[state] = _Answer(loads, found.shed_mw[state, loads], ending, limit)
        return answers

    def _log(self, states: States, state: Ints, answers: list[_Answer], which: Ints) -> None:
        if (met := _MET.get(None)) is None:
            return
        troubled = np.array([answer.ending >= OPENED for answer in answers], bool)[which]
        for number, position in zip(state[troubled], which[troubled], strict=True):
            outages = states.outage[states.start[number] : states.start[number + 1]]
            answer, present = answers[position], outages[self.cell.has_outage[outages]].tolist()
            shed_mw = float(answer.shed_mw.sum())
            met.add(Trouble(tuple(present), answer.ending, answer.limit, shed_mw))


def _shed(answers: list[_Answer]) -> Flags:
    return np.array([len(answer.load) > 0 for answer in answers], bool)


def _outage_keys(operator: Operator) -> Ints:
    """A state is known by the sum of these. Both kinds of outage of a branch have the same."""
    cell, random = operator.cell, np.random.default_rng(0)
    elements = [(row.sheet, row.row, row.left) for row in cell.system.outages.rows]
    key = {element: random.integers(-(2**63), 2**63) for element in elements}
    return np.array([key[element] for element in elements], np.int64) * cell.has_outage
