"""When each component fails and is repaired, year by year.

Every component has its own random stream for every year, keyed by the seed, its name and the
year. Its history therefore does not depend on which other components exist, on the order of the
rows, or on who simulates the year. Each year starts afresh from the stationary distribution.
"""

import hashlib
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.compiled import Floats, Ints, kernel, routine
from planner.compiled.reference import by_reference
from planner.network.outages import Outages

# A switch is one integer, so that sorting puts switches in order of year and time. Times are
# whole ticks of 3.4 ms: sums and differences of them are exact.
TICKS_PER_H = 1 << 20
OUTAGE_BITS, TICK_BITS = 18, 35
MOST_YEARS = 1000
YEAR_BEGINS, YEAR_ENDS = (1 << OUTAGE_BITS) - 2, (1 << OUTAGE_BITS) - 1  # in place of an outage

GOLDEN = np.uint64(0x9E3779B97F4A7C15)


class Clocks(NamedTuple):
    key: NDArray[np.uint64]  # by component
    mean_up_h: Floats
    outage_start: Ints
    probability: Floats  # by outage: of finding the component in it
    share: Floats  # of the component's failures
    mean_h: Floats
    warm_up_h: int  # simulated before each year, and not counted
    year_h: int
    switches_per_year: float
    mirrored: bool  # every draw u becomes 1 - u


def wind_clocks(outages: Outages, seed: int, *, warm_up_h: int, year_h: int) -> Clocks:
    if len(outages.rows) >= YEAR_BEGINS:
        raise OverflowError(f"a study can have at most {YEAR_BEGINS - 1:,} outages")
    firsts = (outages.rows[n] for n in outages.component_start[:-1])
    names = [(row.sheet, row.lives_as or row.element) for row in firsts]
    digests = [hashlib.sha256(f"{seed}/{sheet}/{name}".encode()).digest() for sheet, name in names]
    rate_per_h = np.bincount(outages.component, outages.rate_per_h).astype(float)
    switches_per_h = 2 * (outages.probability / outages.mean_h).sum()
    return Clocks(
        key=np.array([int.from_bytes(digest[:8], "big") for digest in digests], dtype=np.uint64),
        mean_up_h=1 / rate_per_h,
        outage_start=outages.component_start,
        probability=outages.probability,
        share=outages.rate_per_h / rate_per_h[outages.component],
        mean_h=outages.mean_h,
        warm_up_h=warm_up_h,
        year_h=year_h,
        switches_per_year=switches_per_h * (warm_up_h + year_h) + outages.probability.sum() + 2,
        mirrored=False,
    )


def draw_switches(clocks: Clocks, first_year: int, years: int) -> Ints:
    """Each start and end of an outage, in order. Years count from `first_year` as 0."""
    switches = np.empty(int(1.2 * clocks.switches_per_year * years), np.int64)
    while (count := _draw(clocks, first_year, years, switches)) > len(switches):
        switches = np.empty(count, np.int64)
    switches[:count].sort()
    return switches[:count]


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
            count, outage = note(out, count, year, tick, outage), last
        else:
            stream += GOLDEN
            outage = pick(clocks.share, first, last - 1, _draw_from(clocks, stream))
            count = note(out, count, year, tick, outage)


@routine
def _draw_from(clocks: Clocks, stream: np.uint64) -> float:
    return 1.0 - uniform(stream) if clocks.mirrored else uniform(stream)


@routine
def wait_ticks(mean_h: float, draw: float, most: int) -> int:
    return max(int(min(-np.log(draw) * mean_h * TICKS_PER_H + 0.5, most)), 1)


@routine
def number_key(number: int) -> np.uint64:
    """Of a year, or of one draw within it."""
    return scramble(np.uint64(number) * GOLDEN + GOLDEN)


@routine
def pick(probability: Floats, first: int, last: int, draw: float) -> int:
    """One of `first` to `last`, where `last` has the probability that the others leave."""
    for outage in range(first, last):
        draw -= probability[outage]
        if draw < 0.0:
            return outage
    return last


@routine
def note(out: Ints, count: int, year: int, tick: int, outage: int) -> int:
    if count < len(out):
        out[count] = (((year << TICK_BITS) | tick) << OUTAGE_BITS) | outage
    return count + 1


@routine
def scramble(bits: np.uint64) -> np.uint64:
    """The output function of SplitMix64 (Steele, Lea and Flood, 2014)."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@routine
def uniform(stream: np.uint64) -> float:
    """Strictly between 0 and 1."""
    return (np.int64(scramble(stream) >> np.uint64(12)) + 0.5) * 2.0**-52
