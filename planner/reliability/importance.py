"""Importance sampling for `method = transition`.

Each year is simulated as nature makes it, and so are some extra *windows* of a few hours. A window
grows from one instant whose state is drawn from the tilt: every component then runs backwards and
forwards at its true rates, so interruptions have their true lengths. (Backwards, a multi-state
unit follows its reversed chain; other components look the same in both directions.)

The year is cut into periods of the same length. Say that n extra windows like a given period are
expected for each natural one. The natural one then counts for 1 / (1 + c n), and each extra one for
c / (1 + c n). These add up to 1, so every index of every bus is unbiased whatever the tilt, and
what the tuning missed (n near 0) is still seen as plain simulation sees it. With c = 1 this is the
balance heuristic of multiple importance sampling. We let c grow with how long the period's outages
last, since one natural event that spans many periods says little more than one window does.
"""

import math

import numpy as np

from planner.compiled import Floats, Ints, kernel, routine, signed
from planner.compiled.reference import by_reference
from planner.operation.evaluator import States
from planner.reliability.accumulator import YearTotals
from planner.reliability.clocks import BACKWARDS, FORWARDS, Clocks, next_state
from planner.reliability.cross_entropy import tune
from planner.reliability.draws import (
    GOLDEN,
    MOST_YEARS,
    TICKS_PER_H,
    YEAR_BEGINS,
    YEAR_ENDS,
    note,
    number_key,
    scramble,
    uniform,
    wait_ticks,
)
from planner.reliability.histories import History, Spans, Weights, follow, live_through
from planner.reliability.subject import Live, Subject
from planner.reliability.tilt import (
    FIRST_DRAW,
    chance_of_cuts,
    choose,
    cut_sums,
    draw_states,
    index_cuts,
    ratios,
    uniforms,
    with_own_clocks,
)
from planner.reliability.transition import Transition, years_in_a_batch

_HOURLY_PERIOD_H, _CONSTANT_PERIOD_H = 4, 24
_SWITCHES_PER_WINDOW = 20  # of the natural year: the windows then take most of the time
_LEAST_WINDOWS, _MOST_WINDOWS = 8, 200
_MOST_LASTING = 8.0  # more would cost the frequency more precision than it gave the energy


class TiltedTransition(Transition):
    technique = "importance"

    def __init__(self, existing: Subject) -> None:
        cell = existing.cell
        system, outages = cell.system, cell.system.outages
        super().__init__(system, existing.damage, with_own_clocks(outages))
        year_h = self.load.year_h
        self.tilt = tune(existing, self.clocks, true_share=0.0)
        own = np.flatnonzero(cell.has_outage).tolist()
        self.repair_per_h = index_cuts(
            {(n,): 1 / outages.mean_h[n] for n in own}, len(outages.rows)
        )
        self.period_h = _HOURLY_PERIOD_H if self.load.hourly else _CONSTANT_PERIOD_H
        self.first_h = np.arange(0, year_h, self.period_h)
        self.length_h = np.minimum(self.period_h, year_h - self.first_h)
        by_hour = self.tilt.step_share if self.load.hourly else np.full(year_h, 1 / year_h)
        self.period_share = np.add.reduceat(by_hour, self.first_h)
        warm_up_h = math.ceil(existing.damage.knot_h[-1])
        self.window_clocks = self.clocks._replace(warm_up_h=warm_up_h)
        switches = 2 * year_h * (outages.probability / outages.mean_h)[cell.has_outage].sum()
        self.windows = int(np.clip(switches / _SWITCHES_PER_WINDOW, _LEAST_WINDOWS, _MOST_WINDOWS))
        in_window = 6 + self.clocks.switches_per_year * (warm_up_h + self.period_h) / year_h
        states = self.clocks.switches_per_year + self.windows * in_window
        self.batch_years = years_in_a_batch(system, states)

    def draw(self, first_year: int, years: int) -> Live:
        both = [
            self.live(self._natural(first_year, years)),
            self.live(self._extra(first_year, years)),
        ]
        return lambda subject: YearTotals.weighted_sum((live(subject) for live in both), (1.0, 1.0))

    def gain(self, subject: Subject) -> Floats:
        outages, rare = subject.cell.system.outages, subject.rare
        true = outages.probability
        extra = self.windows * chance_of_cuts(self.tilt, true, rare.outages)
        natural = len(self.first_h) * np.array([math.prod(true[list(c)]) for c in rare.outages])
        periods = [1 / (self.period_h / outages.mean_h[list(cut)]).sum() for cut in rare.outages]
        trusted = extra * np.minimum(1 + np.array(periods), _MOST_LASTING)
        # Each kind of period carries its share of the outage, over the times that it is seen.
        spread = natural**2 + trusted**2 * rare.per_year / np.maximum(extra, 1e-300)
        return (natural + trusted) ** 2 / spread

    def _natural(self, first_year: int, years: int) -> History:
        history = live_through(self.clocks, first_year, years)
        by_state = ratios(self.tilt, history.states) * self._lasting(history.states)
        periods = np.arange(len(self.first_h))[None, :]
        weight = self._windows_like(history.spans, by_state, years, periods)
        weight += 1.0
        np.reciprocal(weight, out=weight)
        return history._replace(weights=Weights(history.weights.year, weight, float(self.period_h)))

    def _extra(self, first_year: int, years: int) -> History:
        first, count = FIRST_DRAW + first_year * self.windows, years * self.windows
        period = choose(np.cumsum(self.period_share), uniforms(self.tilt.key, 1, first, count))
        spans, states = follow(self.window_clocks, self._switches(first, period))
        hour = (states.first_step + self.first_h[period][spans.run]) % self.load.year_h
        states = states._replace(first_step=hour)
        ratio = ratios(self.tilt, states)
        like, trusted = (
            self._windows_like(spans, by_state, count, period[:, None])
            for by_state in (ratio, ratio * self._lasting(states))
        )
        weight = trusted / (1 + trusted) / like
        year = np.repeat(np.arange(years, dtype=np.uint32), self.windows)
        return History(years, spans, states, Weights(year, weight, float(self.period_h)))

    def _switches(self, first: int, period: Ints) -> Ints:
        clocks, parts = self.window_clocks, []
        out = np.empty(0, np.int64)
        for done in range(0, len(period), MOST_YEARS):  # a switch has room for that many runs
            some, number = period[done : done + MOST_YEARS], first + done
            states = draw_states(clocks, self.tilt, number, len(some))
            instant = uniforms(self.tilt.key, 2, number, len(some))
            window = (number, self.first_h[some], self.length_h[some], instant)
            while (count := _grow_windows(clocks, states, *window, out)) > len(out):
                out = np.empty(2 * count, np.int64)
            parts.append(np.sort(out[:count]))
        return np.concatenate(parts)

    def _lasting(self, states: States) -> Floats:
        """By state: c, the number of periods that its outages last together."""
        repairs = self.period_h * cut_sums(self.repair_per_h, states)
        return np.minimum(1 + (repairs > 0) / np.maximum(repairs, 1e-9), _MOST_LASTING)

    def _windows_like(self, spans: Spans, by_state: Floats, runs: int, period: Ints) -> Floats:
        """By run and period: n, if `by_state` holds the tilt's ratios."""
        out = np.zeros((runs, period.shape[1]))
        _integrate(spans, by_state, float(self.period_h), out)
        out *= (self.windows * self.period_share / self.length_h)[period]
        return out


@kernel
def _integrate(spans: Spans, by_state: Floats, period_h: float, out: Floats) -> None:
    """Over the time of each run and period. Neighbouring spans of one value are taken together,
    so that a candidate's outages, which cut them, do not even change the rounding."""
    first = 0
    for span in range(len(spans.state)):
        value, following = by_state[spans.state[span]], span + 1
        goes_on = following < len(spans.state) and spans.run[following] == spans.run[span]
        if goes_on and by_state[spans.state[following]] == value:
            continue
        now_h, end_h, first = max(spans.start_h[first], 0.0), spans.end_h[span], following
        period = int(now_h / period_h)
        while now_h < end_h:
            until_h = min((period + 1) * period_h, end_h)
            out[spans.run[span], period] += value * (until_h - now_h)
            now_h, period = until_h, period + 1


@kernel
def _grow_windows(
    clocks: Clocks,
    states: States,
    first: int,
    first_h: Ints,
    length_h: Ints,
    instant: Floats,
    out: Ints,
) -> int:
    """The switches around each state. Returns how many, even if `out` cannot hold them all."""
    clocks = by_reference(clocks)
    count, begin = 0, clocks.warm_up_h * TICKS_PER_H
    for window in range(len(instant)):
        end = begin + length_h[window] * TICKS_PER_H
        anchor = begin + int(instant[window] * (end - begin))
        count = note(out, count, window, end, YEAR_ENDS)
        if first_h[window] < clocks.warm_up_h:  # no span may straddle the turn of the year
            count = note(out, count, window, begin - first_h[window] * TICKS_PER_H, YEAR_BEGINS)
        key, position = number_key(first + window), states.start[window]
        for component in range(len(clocks.key)):
            outage = last = clocks.outage_start[component + 1]
            if position < states.start[window + 1] and states.outage[position] < last:
                outage, position = signed(states.outage[position]), position + 1
            stream = scramble(clocks.key[component] ^ key)
            count = _run(clocks, component, outage, stream, window, anchor, end, out, count)
            count = _run(
                clocks, component, outage, ~stream, window, anchor + 1, signed(0), out, count
            )
    return count


@routine
def _run(
    clocks: Clocks,
    component: int,
    outage: int,
    stream: np.uint64,
    window: int,
    tick: int,
    end: int,
    out: Ints,
    count: int,
) -> int:
    """From `tick` to `end`, in either direction. An outage that reaches tick 0 starts there."""
    last, left = clocks.outage_start[component + 1], abs(end - tick)
    sign, direction = (1, FORWARDS) if end else (-1, BACKWARDS)
    while True:
        stream += GOLDEN
        mean_h = clocks.mean_h[outage] if outage < last else clocks.mean_up_h[component]
        draw = uniform(stream)
        if (1.0 - draw) * mean_h * TICKS_PER_H > left:  # -log(u) is more than 1 - u
            break
        left -= wait_ticks(mean_h, draw, left)
        if left <= 0:
            break
        if outage < last:
            count = note(out, count, window, end - sign * left, outage)
            if not clocks.multi_state[component]:
                outage = last
                continue
        stream += GOLDEN
        outage = next_state(clocks, component, outage, direction, uniform(stream))
        if outage < last:
            count = note(out, count, window, end - sign * left, outage)
    return note(out, count, window, end, outage) if not end and outage < last else count
