"""The system's loss of load through some years, hour by hour and event by event."""

from typing import NamedTuple

import numpy as np

from planner.compiled import Floats, Ints
from planner.operation.evaluator import Curtailments, owners, select_ranges, starts_of
from planner.reliability.histories import History


class Shortfalls(NamedTuple):
    """Stretches of constant loss, in order, each within one hour. The warm-up is negative."""

    year: Ints
    span: Ints
    start_h: Floats
    end_h: Floats
    shed_mw: Floats

    @property
    def hour(self) -> Ints:
        return np.floor(self.start_h).astype(np.int64)

    @property
    def length_h(self) -> Floats:
        return self.end_h - self.start_h

    def counted(self) -> "Shortfalls":
        return Shortfalls._make(column[self.start_h >= 0] for column in self)


class Events(NamedTuple):
    """Unbroken losses of load. Each is followed to its end, or to that of its year."""

    span: Ints  # in which it starts
    start_h: Floats
    duration_h: Floats
    peak_mw: Floats
    energy_mwh: Floats


def list_shortfalls(history: History, shed: Curtailments, *, hourly: bool) -> Shortfalls:
    spans, state = history.spans, owners(shed.start)
    begins = np.ones(len(state), np.bool_)  # the entries of one state and step
    begins[1:] = (np.diff(state) != 0) | (shed.step[1:] != shed.step[:-1])
    total_mw = np.bincount(np.cumsum(begins) - 1, shed.shed_mw).astype(float)
    by_state = starts_of(np.bincount(state[begins], minlength=len(shed.start) - 1))
    by_span, step = select_ranges(by_state, spans.state)
    span = owners(by_span)
    if hourly:
        later_h = shed.step[begins][step] - history.states.first_step[spans.state[span]]
    else:
        hours = np.ceil(spans.end_h[span]) - np.floor(spans.start_h[span])
        start = starts_of(hours.astype(np.int64))
        whole = owners(start)
        span, step, later_h = span[whole], step[whole], np.arange(len(whole)) - start[whole]
    hour = np.floor(spans.start_h[span]) + later_h
    return Shortfalls(
        spans.run[span].astype(np.int64),
        span,
        np.maximum(spans.start_h[span], hour),
        np.minimum(spans.end_h[span], hour + 1),
        total_mw[step],
    )


def list_events(lost: Shortfalls) -> Events:
    begins = np.ones(len(lost.year), np.bool_)
    begins[1:] = (np.diff(lost.year) != 0) | (lost.start_h[1:] != lost.end_h[:-1])
    first = np.flatnonzero(begins)
    return Events(
        lost.span[first],
        lost.start_h[first],
        np.add.reduceat(lost.length_h, first),
        np.maximum.reduceat(lost.shed_mw, first),
        np.add.reduceat(lost.length_h * lost.shed_mw, first),
    )
