"""Evaluators made from others, so that a small change to a cell costs few new solutions."""

import hashlib
import threading
from collections.abc import Callable

import numpy as np

from planner.compiled import Flags
from planner.operation.evaluator import (
    Curtailments,
    Evaluator,
    States,
    select_ranges,
    select_states,
)

_ANSWERS_KEPT = 8


class Remembered:
    """Keeps its last few answers, for each thread."""

    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator, self._thread = evaluator, threading.local()

    def curtail(self, states: States) -> Curtailments:
        answers: dict[bytes, Curtailments] = vars(self._thread).setdefault("answers", {})
        key = b"".join(hashlib.sha256(column.tobytes()).digest() for column in states)
        if key not in answers:
            if len(answers) == _ANSWERS_KEPT:
                del answers[next(iter(answers))]
            answers[key] = self.evaluator.curtail(states)
        return answers[key]


class Amended:
    """Answers as `changed` does, but asks it only about the states that may differ from `base`."""

    def __init__(
        self, base: Evaluator, changed: Evaluator, may_differ: Callable[[States], Flags]
    ) -> None:
        self.base, self.changed, self.may_differ = base, changed, may_differ

    def curtail(self, states: States) -> Curtailments:
        old, chosen = self.base.curtail(states), np.flatnonzero(self.may_differ(states))
        if not len(chosen):
            return old
        new = self.changed.curtail(select_states(states, chosen))
        source = np.arange(len(states.steps))
        source[chosen] = len(source) + np.arange(len(chosen))
        start, entries = select_ranges(np.append(old.start, old.start[-1] + new.start[1:]), source)
        return Curtailments(
            start,
            np.append(old.step, new.step)[entries],
            np.append(old.load, new.load)[entries],
            np.append(old.shed_mw, new.shed_mw)[entries],
        )
