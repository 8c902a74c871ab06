"""Random numbers from a counter, and the switches that they lead to."""

import hashlib

import numpy as np

from planner.compiled import Floats, Indices, Ints, kernel, routine

# A switch is one integer, so that sorting puts switches in order of year and time. Times are
# whole ticks of 3.4 ms: sums and differences of them are exact.
TICKS_PER_H = 1 << 20
OUTAGE_BITS, TICK_BITS = 18, 35
MOST_YEARS = 1000
YEAR_BEGINS, YEAR_ENDS = (1 << OUTAGE_BITS) - 2, (1 << OUTAGE_BITS) - 1  # in place of an outage

GOLDEN = np.uint64(0x9E3779B97F4A7C15)


def name_key(seed: int, sheet: str, name: str) -> int:
    return int.from_bytes(hashlib.sha256(f"{seed}/{sheet}/{name}".encode()).digest()[:8], "big")


def in_order_of_time(switches: Ints, years: int, last_tick: int) -> Ints:
    """Switches are spread evenly, so cutting each year into short slots nearly sorts them."""
    shift = max(last_tick.bit_length() - (2 * len(switches) // years).bit_length(), 0)
    slots, result = (last_tick >> shift) + 1, np.empty_like(switches)
    _sort(switches, shift, slots, np.zeros(years * slots, np.uint32), result)
    return result


@kernel
def _sort(switches: Ints, shift: int, slots: int, ends: Indices, result: Ints) -> None:
    for switch in switches:
        ends[_slot(switch, shift, slots)] += 1
    total = np.uint32(0)
    for slot in range(len(ends)):
        ends[slot], total = total, total + ends[slot]
    for switch in switches:
        own = _slot(switch, shift, slots)
        result[ends[own]] = switch
        ends[own] += 1
    for done in range(1, len(result)):
        switch, place = result[done], done
        while place and result[place - 1] > switch:
            result[place], place = result[place - 1], place - 1
        result[place] = switch


@routine
def _slot(switch: int, shift: int, slots: int) -> np.uint64:
    tick = (switch >> OUTAGE_BITS) & ((1 << TICK_BITS) - 1)
    return np.uint64((switch >> (OUTAGE_BITS + TICK_BITS)) * slots + (tick >> shift))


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
