"""The states that the system lives through, from the switches of its components.

A history covers every element of the study, so all the cells of a ranking share it.
"""

from typing import NamedTuple

import numpy as np

from planner.compiled import Floats, Indices, Ints, kernel, routine
from planner.operation.evaluator import States, select_states
from planner.reliability.clocks import Clocks, draw_switches
from planner.reliability.draws import OUTAGE_BITS, TICK_BITS, TICKS_PER_H, YEAR_BEGINS, YEAR_ENDS


class Spans(NamedTuple):
    """Stretches of time in one state, in order. A run is an unbroken series of them: a year, or
    a part of one. Negative times are its warm-up."""

    run: Indices
    start_h: Floats
    end_h: Floats
    state: Indices


class Weights(NamedTuple):
    """What the runs count for."""

    year: Indices  # by run: the year that it adds to
    weight: Floats  # by run and period
    period_h: float  # a whole number


class History(NamedTuple):
    years: int
    spans: Spans
    states: States
    weights: Weights


def whole_runs(year: Indices, weight: Floats) -> Weights:
    """One weight for all of each run."""
    return Weights(year, weight.reshape(-1, 1), float(1 << TICK_BITS))


def live_through(clocks: Clocks, first_year: int, years: int) -> History:
    spans, states = follow(clocks, draw_switches(clocks, first_year, years))
    weights = whole_runs(np.arange(years, dtype=np.uint32), np.ones(years))
    return History(years, spans, states, weights)


def follow(clocks: Clocks, switches: Ints) -> tuple[Spans, States]:
    """Each span has a state of its own, which meets the hours that the span touches."""
    most = len(switches)
    spans = Spans(np.empty(most, np.uint32), np.empty(most), np.empty(most), _empty_indices(most))
    room = int(most * (1.2 * clocks.probability.sum() + 2))
    while True:
        states = _empty_states(most, room)
        count = _walk(clocks, switches, _empty_indices(len(clocks.mean_h)), spans, states)
        if states.start[count] <= room:
            break
        room = states.start[count]
    return Spans._make(column[:count] for column in spans), _first(states, count)


def merge_repeats(history: History) -> History:
    """Let spans with the same outages share one state. For constant load only."""
    distinct, found = distinct_states(history.states)
    spans = history.spans._replace(state=found[history.spans.state])
    return history._replace(spans=spans, states=distinct)


def distinct_states(states: States) -> tuple[States, Indices]:
    """Each set of outages once, at the first step; and where each of `states` is among them."""
    found = _empty_indices(len(states.steps))
    distinct = _empty_states(len(found), len(states.outage))
    table = np.full(1 << (2 * len(found)).bit_length(), -1, np.int32)
    return _first(distinct, _merge(states, table, distinct, found)), found


def keep_spans(history: History, chosen: Ints) -> tuple[Spans, States]:
    """Some spans, with the states that they use."""
    spans = Spans._make(column[chosen] for column in history.spans)
    used, state = np.unique(spans.state, return_inverse=True)
    return spans._replace(state=state.astype(np.uint32)), select_states(history.states, used)


def _empty_indices(size: int) -> Indices:
    return np.empty(size, np.uint32)


def _empty_states(most: int, outages: int) -> States:
    start, first_step, steps = (np.empty(size, np.int64) for size in (most + 1, most, most))
    start[0] = 0
    return States(start, _empty_indices(outages), first_step, steps)


def _first(states: States, count: int) -> States:
    start, outage, first_step, steps = states
    return States(start[: count + 1], outage[: start[count]], first_step[:count], steps[:count])


@kernel
def _walk(clocks: Clocks, switches: Ints, out_now: Indices, spans: Spans, states: States) -> int:
    """Returns the number of spans. `states.start` is complete even if the outages do not fit."""
    count = outages = run = 0
    since_h = -float(clocks.warm_up_h)
    for switch in switches:
        outage = switch & ((1 << OUTAGE_BITS) - 1)
        tick = (switch >> OUTAGE_BITS) & ((1 << TICK_BITS) - 1)
        now_h = tick / TICKS_PER_H - clocks.warm_up_h
        if now_h > since_h:
            spans.run[count], spans.state[count] = run, count
            spans.start_h[count], spans.end_h[count] = since_h, now_h
            hour = int(np.floor(since_h))
            states.first_step[count] = hour + clocks.year_h if hour < 0 else hour
            states.steps[count] = int(np.ceil(now_h)) - hour
            _append(states, count, out_now[:outages])
            count, since_h = count + 1, now_h
        if outage == YEAR_ENDS:
            run, outages, since_h = run + 1, 0, -float(clocks.warm_up_h)
        elif outage != YEAR_BEGINS:
            outages = _toggle(out_now, outages, outage)
    return count


@routine
def _append(states: States, state: int, outages: Indices) -> None:
    first = states.start[state]
    states.start[state + 1] = first + len(outages)
    if first + len(outages) <= len(states.outage):
        for position in range(len(outages)):
            states.outage[first + position] = outages[position]


@routine
def _toggle(rising: Indices, count: int, outage: int) -> int:
    """Remove `outage` from the first `count` of `rising`, or insert it. Returns the new count."""
    position = 0
    while position < count and rising[position] < outage:
        position += 1
    if position < count and rising[position] == outage:
        for later in range(position + 1, count):
            rising[later - 1] = rising[later]
        return count - 1
    for later in range(count, position, -1):
        rising[later] = rising[later - 1]
    rising[position] = outage
    return count + 1


@kernel
def _merge(states: States, table: np.ndarray, distinct: States, found: Indices) -> int:
    count = 0
    for state in range(len(found)):
        outages = states.outage[states.start[state] : states.start[state + 1]]
        slot = 0
        for outage in outages:
            slot = ((slot + outage + 1) * 0x9E3779B1 >> 7) & (len(table) - 1)
        while table[slot] >= 0 and not _has_exactly(distinct, table[slot], outages):
            slot = (slot + 1) & (len(table) - 1)
        if table[slot] < 0:
            _append(distinct, count, outages)
            distinct.first_step[count], distinct.steps[count] = 0, 1
            table[slot], count = count, count + 1
        found[state] = table[slot]
    return count


@routine
def _has_exactly(states: States, state: int, outages: Indices) -> bool:
    first = states.start[state]
    same = states.start[state + 1] - first == len(outages)
    for position in range(len(outages) if same else 0):
        same &= states.outage[first + position] == outages[position]
    return same
