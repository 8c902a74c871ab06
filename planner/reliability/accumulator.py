"""From curtailment through time to each year's hours, energy, interruptions and cost.

The load shed at a bus is a stack of layers: the last MW shed is the first restored, and each
layer is priced at the length of its own interruption.

The ends of a year bias nothing. An interruption is counted where it starts, and a layer's cost
falls in the time it runs: a year bears what the layer's damage grows by within it. The warm-up is
longer than any tabulated duration, so a layer that is older than the warm-up, even one that never
ends, is known to be on the last slope.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from planner.compiled import Flags, Floats, Indices, Ints, kernel, routine, signed
from planner.compiled.arrays import clear
from planner.compiled.reference import by_reference
from planner.network.system import Cell
from planner.operation.evaluator import Curtailments, States
from planner.reliability.damage import Damage, damage_per_mw
from planner.reliability.histories import History, Spans, Weights

ENERGY, COST, HOURS, INTERRUPTIONS = range(4)
SYSTEM = -1  # the last row, after the loads


class YearTotals(NamedTuple):
    by_load: Floats  # by year, load (then SYSTEM) and quantity
    by_outage: Floats  # by year and outage: the system's ENERGY and COST while it lasts
    seen: Flags  # by year and load (then SYSTEM): whether a loss was really drawn there

    @staticmethod
    def blank(years: int, loads: int, outages: int) -> "YearTotals":
        seen = np.zeros((years, loads + 1), np.bool_)
        return YearTotals(np.zeros((*seen.shape, 4)), np.zeros((years, outages, 2)), seen)

    @staticmethod
    def weighted_sum(parts: Iterable["YearTotals"], weights: Iterable[float]) -> "YearTotals":
        """Takes one part at a time, so that they need not all be in memory."""
        by_load = by_outage = np.zeros(())
        seen = np.zeros((), np.bool_)
        for part, weight in zip(parts, weights, strict=True):
            if weight == 1.0 and not by_load.ndim:
                by_load, by_outage, seen = part
            else:
                by_load = by_load + weight * part.by_load
                by_outage = by_outage + weight * part.by_outage
                seen = seen | part.seen
        return YearTotals(by_load, by_outage, seen)


class _Stacks(NamedTuple):
    height: Ints  # by load
    top_mw: Floats  # by load and layer
    since_h: Floats
    begun_in: Indices  # the state that the layer is put down to
    interrupted_h: Floats  # by load, then SYSTEM: since when; NaN while all is served
    target_mw: Floats  # by load


class _Book(NamedTuple):
    damage: Damage
    hourly: bool
    price_by_state: bool
    has_outage: Flags
    states: States
    stacks: _Stacks
    weights: Weights
    totals: YearTotals


def accumulate(
    cell: Cell, damage: Damage, history: History, shed: Curtailments, *, trace_outages: bool
) -> YearTotals:
    hourly, loads, depth = cell.system.load.hourly, len(damage.last_slope), 32
    by_state = cell.system.study.settings.damage_pricing == "state"
    while True:
        totals = YearTotals.blank(history.years, loads, len(cell.has_outage) * trace_outages)
        stacks = _new_stacks(loads, depth)
        book = _Book(
            damage,
            hourly,
            by_state,
            cell.has_outage,
            history.states,
            stacks,
            history.weights,
            totals,
        )
        if _accumulate(book, history.spans, shed):
            return totals
        depth *= 8


def _new_stacks(loads: int, depth: int) -> _Stacks:
    return _Stacks(
        height=np.zeros(loads, np.int64),
        top_mw=np.empty((loads, depth)),
        since_h=np.empty((loads, depth)),
        begun_in=np.empty((loads, depth), np.uint32),
        interrupted_h=np.full(loads + 1, np.nan),
        target_mw=np.zeros(loads),
    )


@kernel
def _accumulate(book: _Book, spans: Spans, shed: Curtailments) -> bool:
    """Visit each stretch of constant curtailment. False if a stack is not deep enough."""
    book, spans, shed = by_reference(book), by_reference(spans), by_reference(shed)
    last_run, last_state, last_h = signed(0), signed(0), np.nan
    for span in range(len(spans.state)):
        run, state = signed(spans.run[span]), signed(spans.state[span])
        entry = shed.start[state]
        while entry < shed.start[state + 1]:
            start_h, end_h = _stretch(book, spans, span, shed.step[entry])
            ended = run != last_run or start_h != last_h
            if ended or (book.price_by_state and _differ(book, state, last_state)):
                _restore_all(book, last_run, last_h, ended)
            entry, shed_mw = _read_step(shed, entry, shed.start[state + 1], book.stacks.target_mw)
            if not _shed_targets(book, run, start_h, state):
                return False
            _trace(
                book, state, run, ENERGY, shed_mw * _counted_h(book.weights, run, start_h, end_h)
            )
            last_run, last_state, last_h = run, state, end_h
    _restore_all(book, last_run, last_h, True)
    sum_over_loads(book.totals)
    return True


@routine
def _stretch(book: _Book, spans: Spans, span: int, step: int) -> tuple[float, float]:
    start_h, end_h = spans.start_h[span], spans.end_h[span]
    if not book.hourly:
        return start_h, end_h
    hour = np.floor(start_h) + (step - book.states.first_step[spans.state[span]])
    return max(start_h, hour), min(end_h, hour + 1.0)


@routine
def _read_step(shed: Curtailments, entry: int, stop: int, target_mw: Floats) -> tuple[int, float]:
    """Read the entries of one step. Returns the next entry and the system's curtailment."""
    clear(target_mw)
    step, total_mw = shed.step[entry], 0.0
    while entry < stop and shed.step[entry] == step:
        target_mw[shed.load[entry]] = shed.shed_mw[entry]
        total_mw += shed.shed_mw[entry]
        entry += 1
    return entry, total_mw


@routine
def _shed_targets(book: _Book, run: int, now_h: float, state: int) -> bool:
    stacks = book.stacks
    for load in range(len(stacks.height)):
        target_mw, height = stacks.target_mw[load], stacks.height[load]
        level_mw = stacks.top_mw[load, height - 1] if height else 0.0
        if target_mw < level_mw:
            _restore(book, run, now_h, load, target_mw)
        elif target_mw > level_mw:
            if height == stacks.top_mw.shape[1]:
                return False
            stacks.top_mw[load, height], stacks.since_h[load, height] = target_mw, now_h
            stacks.begun_in[load, height], stacks.height[load] = state, height + 1
        _mark(book, run, now_h, load, target_mw > 0.0)
    _mark(book, run, now_h, len(stacks.height), True)
    return True


@routine
def _restore_all(book: _Book, run: int, now_h: float, ended: bool) -> None:
    """Price every layer. Unless the interruptions have `ended`, only their pricing starts anew."""
    for load in range(len(book.stacks.height)):
        if book.stacks.height[load]:
            _restore(book, run, now_h, load, 0.0)
    for place in range(len(book.stacks.interrupted_h) if ended else 0):
        _mark(book, run, now_h, place, False)


@routine
def _restore(book: _Book, run: int, now_h: float, load: int, target_mw: float) -> None:
    """Bring a stack down to `target_mw`, and book what comes off it."""
    stacks, totals, year = book.stacks, book.totals.by_load, book.weights.year[run]
    for layer in range(stacks.height[load] - 1, -1, -1):
        bottom_mw = stacks.top_mw[load, layer - 1] if layer else 0.0
        restored_mw = stacks.top_mw[load, layer] - max(bottom_mw, target_mw)
        since_h = stacks.since_h[load, layer]
        if now_h > 0.0:
            cost = restored_mw * _counted_damage(book, run, load, since_h, now_h)
            totals[year, load, ENERGY] += restored_mw * _counted_h(
                book.weights, run, since_h, now_h
            )
            totals[year, load, COST] += cost
            _trace(book, signed(stacks.begun_in[load, layer]), run, COST, cost)
        stacks.top_mw[load, layer] = target_mw
        stacks.height[load] = layer + 1 if bottom_mw < target_mw else layer
        if bottom_mw <= target_mw:
            break


@routine
def _mark(book: _Book, run: int, now_h: float, place: int, interrupted: bool) -> None:
    since_h, weights = book.stacks.interrupted_h[place], book.weights
    totals = book.totals.by_load[weights.year[run], place]
    if interrupted and np.isnan(since_h):
        book.stacks.interrupted_h[place] = now_h
        if now_h >= 0.0:
            totals[INTERRUPTIONS] += weights.weight[run, int(now_h / weights.period_h)]
    elif not interrupted and not np.isnan(since_h):
        book.stacks.interrupted_h[place] = np.nan
        totals[HOURS] += _counted_h(weights, run, since_h, now_h)


@routine
def _counted_h(weights: Weights, run: int, start_h: float, end_h: float) -> float:
    total_h, now_h = 0.0, max(start_h, 0.0)
    while now_h < end_h:
        period = int(now_h / weights.period_h)
        until_h = min((period + 1) * weights.period_h, end_h)
        total_h += weights.weight[run, period] * (until_h - now_h)
        now_h = until_h
    return total_h


@routine
def _counted_damage(book: _Book, run: int, load: int, start_h: float, end_h: float) -> float:
    """Per MW: what the damage grows by in each period, at that period's weight."""
    weights, total, now_h = book.weights, 0.0, max(start_h, 0.0)
    so_far = damage_per_mw(book.damage, load, -start_h) if start_h < 0.0 else 0.0
    while now_h < end_h:
        period = int(now_h / weights.period_h)
        now_h = min((period + 1) * weights.period_h, end_h)
        damage = damage_per_mw(book.damage, load, now_h - start_h)
        total += weights.weight[run, period] * (damage - so_far)
        so_far = damage
    return total


@routine
def _trace(book: _Book, state: int, run: int, quantity: int, amount: float) -> None:
    if book.totals.by_outage.shape[1]:
        year = book.weights.year[run]
        for position in range(book.states.start[state], book.states.start[state + 1]):
            book.totals.by_outage[year, book.states.outage[position], quantity] += amount


@routine
def _differ(book: _Book, first: int, second: int) -> bool:
    """Whether two states differ in an element that the cell has."""
    start, outages = book.states.start, book.states.outage
    ours, theirs = start[first], start[second]
    while True:
        while ours < start[first + 1] and not book.has_outage[outages[ours]]:
            ours += 1
        while theirs < start[second + 1] and not book.has_outage[outages[theirs]]:
            theirs += 1
        ours_done, theirs_done = ours == start[first + 1], theirs == start[second + 1]
        if ours_done or theirs_done or outages[ours] != outages[theirs]:
            return not (ours_done and theirs_done)
        ours, theirs = ours + 1, theirs + 1


@routine
def sum_over_loads(totals: YearTotals) -> None:
    """Complete the totals once each load's are booked."""
    by_load = totals.by_load
    for year in range(len(by_load)):
        for load in range(by_load.shape[1] - 1):
            by_load[year, SYSTEM, ENERGY] += by_load[year, load, ENERGY]
            by_load[year, SYSTEM, COST] += by_load[year, load, COST]
            totals.seen[year, load] = by_load[year, load, ENERGY] > 0.0
        totals.seen[year, SYSTEM] = by_load[year, SYSTEM, ENERGY] > 0.0
