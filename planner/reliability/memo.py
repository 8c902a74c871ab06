"""Answers that are kept for as long as their subject lives."""

from collections.abc import Callable
from typing import TypeVar
from weakref import WeakKeyDictionary

from planner.reliability.subject import Subject

_Answer = TypeVar("_Answer")


def per_subject(work: Callable[[Subject], _Answer]) -> Callable[[Subject], _Answer]:
    """A search lends one method to thousands of passing subjects, so a plain cache would keep them
    all. An answer that holds its own subject is kept for ever too."""
    known: WeakKeyDictionary[Subject, _Answer] = WeakKeyDictionary()

    def answer(subject: Subject) -> _Answer:
        if subject not in known:
            known[subject] = work(subject)
        return known[subject]

    return answer
