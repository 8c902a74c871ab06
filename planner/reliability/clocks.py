"""When each component fails and is repaired, year by year.

Every component has its own random stream for every year, keyed by the seed, its name and the
year. Its history therefore does not depend on which other components exist, on the order of the
rows, or on who simulates the year. Each year starts afresh from the stationary distribution.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.compiled import Flags, Floats, Ints, kernel, routine, signed
from planner.compiled.reference import by_reference
from planner.network.outages import Outages
from planner.reliability.draws import (
    GOLDEN,
    OUTAGE_BITS,
    TICK_BITS,
    TICKS_PER_H,
    YEAR_BEGINS,
    YEAR_ENDS,
    in_order_of_time,
    name_key,
    note,
    number_key,
    pick,
    scramble,
    uniform,
    wait_ticks,
)
from planner.reliability.uneven_clocks import UnevenClocks, draw_uneven, wind_uneven

FORWARDS, BACKWARDS = 0, 1  # in time


class Clocks(NamedTuple):
    key: NDArray[np.uint64]  # by component
    mean_up_h: Floats
    outage_start: Ints
    steady: Flags  # neither planned nor uneven
    multi_state: Flags  # it can go from one outage straight to another
    probability: Floats  # by outage: of finding the component in it
    share: Floats  # by direction and outage: of the component's failures
    onward: Floats  # by direction and outage: the chance that each of its component's comes next
    mean_h: Floats
    warm_up_h: int  # simulated before each year, and not counted
    year_h: int
    switches_per_year: float
    mirrored: bool  # every draw u becomes 1 - u
    planned: Ints  # the switches of maintenance in year 0
    uneven: UnevenClocks


def wind_clocks(outages: Outages, seed: int, *, warm_up_h: int, year_h: int) -> Clocks:
    if len(outages.rows) >= YEAR_BEGINS:
        raise OverflowError(f"a study can have at most {YEAR_BEGINS - 1:,} outages")
    first = outages.component_start[:-1]
    rows = [outages.rows[n] for n in first]
    keys = [name_key(seed, row.sheet, row.lives_as or row.element) for row in rows]
    rate_per_h = np.bincount(outages.component, outages.rate_per_h).astype(float)
    switches_per_h = 2 * (outages.probability / outages.mean_h).sum()
    share, onward = _next_states(outages, outages.rate_per_h / rate_per_h[outages.component])
    uneven = wind_uneven(outages, seed)
    return Clocks(
        key=np.array(keys, dtype=np.uint64),
        mean_up_h=1 / rate_per_h,
        outage_start=outages.component_start,
        steady=~outages.planned[first] & ~np.isin(first, uneven.first),
        multi_state=np.isin(first, list(outages.traffic_per_h)),
        probability=outages.probability,
        share=share,
        onward=onward,
        mean_h=outages.mean_h,
        warm_up_h=warm_up_h,
        year_h=year_h,
        switches_per_year=switches_per_h * (warm_up_h + year_h) + outages.probability.sum() + 2,
        mirrored=False,
        planned=_planned_switches(outages, warm_up_h, year_h),
        uneven=uneven,
    )


def _next_states(outages: Outages, share: Floats) -> tuple[Floats, Floats]:
    """Backwards in time, the same traffic flows the other way."""
    most = max(map(len, outages.traffic_per_h.values()), default=1) - 1
    share, onward = np.array([share, share]), np.zeros((2, len(share), most))
    for first, traffic in outages.traffic_per_h.items():
        count = len(traffic) - 1
        for direction, moves in ((FORWARDS, traffic), (BACKWARDS, traffic.T)):
            chance = (moves / moves.sum(axis=1, keepdims=True))[:, :count]
            share[direction, first : first + count] = chance[count]
            onward[direction, first : first + count, :count] = chance[:count]
    return share, onward


def _planned_switches(outages: Outages, warm_up_h: int, year_h: int) -> Ints:
    """The warm-up is the end of the year before, and so has its maintenance."""
    switches, last_tick = [], (warm_up_h + year_h) * TICKS_PER_H
    for outage, row in outages.shared.items():
        for years_ago in range(3) if row.start_h is not None else ():
            start_h = warm_up_h + (row.start_h or 0.0) % year_h - years_ago * year_h
            start, end = (round(h * TICKS_PER_H) for h in (start_h, start_h + row.mean_h))
            ticks = [tick for tick in (max(start, 0), end) if end > 0 and tick < last_tick]
            switches += [tick << OUTAGE_BITS | outage for tick in ticks]
    return np.array(switches, np.int64)


def draw_switches(clocks: Clocks, first_year: int, years: int) -> Ints:
    """Each start and end of an outage, in order. Years count from `first_year` as 0."""
    switches = np.empty(int(1.2 * clocks.switches_per_year * years), np.int64)
    while (count := _draw_random(clocks, first_year, years, switches)) > len(switches):
        switches = np.empty(count, np.int64)
    switches = switches[:count]
    if len(clocks.planned):
        year = np.arange(years, dtype=np.int64)[:, None] << (TICK_BITS + OUTAGE_BITS)
        switches = np.append(switches, year | clocks.planned)
    return in_order_of_time(switches, years, (clocks.warm_up_h + clocks.year_h) * TICKS_PER_H)


def _draw_random(clocks: Clocks, first_year: int, years: int, out: Ints) -> int:
    count = _draw(clocks, first_year, years, out)
    if not len(clocks.uneven.first):
        return count
    end, span = (
        (clocks.warm_up_h + clocks.year_h) * TICKS_PER_H,
        range(first_year, first_year + years),
    )
    return draw_uneven(clocks.uneven, span, end, out, count, mirrored=clocks.mirrored)


@kernel
def _draw(clocks: Clocks, first_year: int, years: int, out: Ints) -> int:
    """Returns how many switches there are, even if `out` cannot hold them all."""
    clocks = by_reference(clocks)
    count, last_tick = 0, (clocks.warm_up_h + clocks.year_h) * TICKS_PER_H
    for year in range(years):
        count = note(out, count, year, clocks.warm_up_h * TICKS_PER_H, YEAR_BEGINS)
        count = note(out, count, year, last_tick, YEAR_ENDS)
        year_key = number_key(first_year + year)
        for component in range(len(clocks.key)):
            if clocks.steady[component]:
                stream = scramble(clocks.key[component] ^ year_key)
                count = _run_clock(clocks, component, stream, year, last_tick, out, count)
    return count


@routine
def _run_clock(
    clocks: Clocks, component: int, stream: np.uint64, year: int, end: int, out: Ints, count: int
) -> int:
    first, last = clocks.outage_start[component], clocks.outage_start[component + 1]
    tick, outage = 0, pick(clocks.probability, first, last, _draw_from(clocks, stream))
    if outage < last:
        count = note(out, count, year, tick, outage)
    while True:
        stream += GOLDEN
        mean_h = clocks.mean_h[outage] if outage < last else clocks.mean_up_h[component]
        tick += wait_ticks(mean_h, _draw_from(clocks, stream), end)
        if tick >= end:
            return count
        if outage < last:
            count = note(out, count, year, tick, outage)
            if not clocks.multi_state[component]:
                outage = last
                continue
        stream += GOLDEN
        outage = next_state(clocks, component, outage, signed(FORWARDS), _draw_from(clocks, stream))
        if outage < last:
            count = note(out, count, year, tick, outage)


@routine
def _draw_from(clocks: Clocks, stream: np.uint64) -> float:
    return 1.0 - uniform(stream) if clocks.mirrored else uniform(stream)


@routine
def next_state(clocks: Clocks, component: int, outage: int, direction: int, draw: float) -> int:
    """After being up, or after an outage of a multi-state unit. Up is one past its outages."""
    first, last = clocks.outage_start[component], clocks.outage_start[component + 1]
    if outage == last:
        return pick(clocks.share[direction], first, last - 1, draw)
    return first + pick(clocks.onward[direction, outage], signed(0), last - first, draw)
