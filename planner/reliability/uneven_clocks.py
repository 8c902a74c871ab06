"""Clocks whose rates change with the weather, or whose repair times are not exponential.

A failure comes when the component has used up an exponential amount of wear, which adverse
weather uses faster. The components of a region all read the same spells from the region's stream.

Each year starts from the stationary state. A repair that is under way has what is left of a
length-biased draw. Weather makes outages depend on each other, so exposed components first live
through a year that is not counted.
"""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from planner.compiled import Floats, Ints, kernel, routine, signed
from planner.compiled.reference import by_reference
from planner.network.causes import Outage
from planner.network.outages import Outages
from planner.reliability.draws import (
    GOLDEN,
    TICKS_PER_H,
    name_key,
    note,
    number_key,
    pick,
    scramble,
    uniform,
)

_WEIBULL, _LOGNORMAL = 0, 1  # an exponential time is a Weibull time of shape 1
_OWN, _SKY = 0, 1  # the two streams
_LEAD_IN_H = 8760.0


class UnevenClocks(NamedTuple):
    key: NDArray[np.uint64]  # by clock: its own, then its region's
    first: Ints  # its outages
    last: Ints
    mean_up_h: Floats
    spell_h: Floats  # by clock: the mean of normal, then of adverse weather
    wear: Floats  # an hour, in each weather; 1 on average
    probability: Floats  # by outage
    share: Floats
    law: Ints
    scale_h: Floats
    shape: Floats  # Weibull's exponent, or the standard deviation of the logarithm


def is_uneven(row: Outage) -> bool:
    return row.weather is not None or row.distribution != "exponential"


def wind_uneven(outages: Outages, seed: int) -> UnevenClocks:
    chosen = np.unique(outages.component[np.array([is_uneven(r) for r in outages.rows], bool)])
    first, last = outages.component_start[chosen], outages.component_start[chosen + 1]
    rows = [outages.rows[n] for n in first]
    keys = [
        (
            name_key(seed, row.sheet, row.lives_as or row.element),
            name_key(seed, "weather", row.weather.region if row.weather else ""),
        )
        for row in rows
    ]
    weather = np.array([weather_of(row) for row in rows]).reshape(-1, 2, 2)
    rate_per_h = np.bincount(outages.component, outages.rate_per_h).astype(float)
    law, scale_h, shape = np.array([_repair_law(row) for row in outages.rows]).reshape(-1, 3).T
    return UnevenClocks(
        np.array(keys, np.uint64).reshape(-1, 2),
        first,
        last,
        mean_up_h=1 / rate_per_h[chosen],
        spell_h=weather[:, 0].copy(),
        wear=weather[:, 1].copy(),
        probability=outages.probability,
        share=outages.rate_per_h / rate_per_h[outages.component],
        law=law.astype(np.int64),
        scale_h=scale_h.copy(),
        shape=shape.copy(),
    )


def weather_of(row: Outage) -> Floats:
    """The mean spell of normal and of adverse weather; then what each multiplies the rates by."""
    if not row.weather:
        return np.array([[np.inf, 1.0], [1.0, 1.0]])
    spell_h = np.array([row.weather.normal_h, row.weather.adverse_h])
    adverse = row.weather.adverse_failures_pct / 100
    return np.array([spell_h, np.array([1 - adverse, adverse]) * spell_h.sum() / spell_h])


def bunching(rows: Sequence[Outage]) -> float:
    """About how much likelier the weather makes it that these outages overlap, pair by pair."""
    factor = 1.0
    for one, other in combinations(rows, 2):
        if one.weather and one.weather == other.weather:
            spell_h, wear = weather_of(one)
            variance = (spell_h * wear**2).sum() / spell_h.sum() - 1
            repair_per_h = 1 / np.array([one.mean_h, other.mean_h])
            memory = (1 / (repair_per_h + (1 / spell_h).sum())).sum()
            factor += variance * memory / (one.mean_h + other.mean_h)
    return factor


def _repair_law(row: Outage) -> tuple[int, float, float]:
    log_square = math.log1p(row.spread**2)  # of the mean square, over the squared mean
    if row.distribution == "lognormal":
        return _LOGNORMAL, row.mean_h * math.exp(-log_square / 2), math.sqrt(log_square)
    if row.spread == 1:
        return _WEIBULL, row.mean_h, 1.0
    shape = brentq(
        lambda k: math.lgamma(1 + 2 / k) - 2 * math.lgamma(1 + 1 / k) - log_square, 0.1, 200
    )
    return _WEIBULL, row.mean_h / math.gamma(1 + 1 / shape), shape


class _Life(NamedTuple):
    """One component in one year."""

    clocks: UnevenClocks
    mirrored: bool
    stream: NDArray[np.uint64]
    adverse: Ints  # one entry: 1 or 0
    spell_ends_h: Floats  # one entry


def draw_uneven(
    clocks: UnevenClocks, years: range, end: int, out: Ints, count: int, *, mirrored: bool
) -> int:
    """Add switches to the `count` in `out`. Returns the new count, even if they do not fit."""
    life = _Life(clocks, mirrored, np.zeros(2, np.uint64), np.zeros(1, np.int64), np.zeros(1))
    return _draw(life, years.start, len(years), end, out, count)


@kernel
def _draw(life: _Life, first_year: int, years: int, end: int, out: Ints, count: int) -> int:
    life = by_reference(life)
    for year in range(years):
        for clock in range(len(life.clocks.first)):
            for which in range(2):
                key = life.clocks.key[clock, which]
                life.stream[which] = scramble(key ^ number_key(first_year + year))
            count = _live(life, clock, year, end, out, count)
    return count


@routine
def _live(life: _Life, clock: int, year: int, end: int, out: Ints, count: int) -> int:
    clocks, end_h = life.clocks, end / TICKS_PER_H
    first, last = clocks.first[clock], clocks.last[clock]
    now_h = _start_weather(life, clock)
    outage, under_way = pick(clocks.probability, first, last, _next(life, signed(_OWN))), True
    while now_h < end_h:
        if outage < last:
            # A wide spread has repairs under one tick, which would not be counted at all.
            repair_h = max(_repair_h(life, outage, under_way), 2 / TICKS_PER_H)
            start_h, now_h = now_h, now_h + repair_h
            if now_h > 0.0:
                count = note(out, count, year, int(max(start_h, 0.0) * TICKS_PER_H), outage)
            if 0.0 < now_h < end_h:
                count = note(out, count, year, int(now_h * TICKS_PER_H), outage)
        now_h, under_way = _next_failure_h(life, clock, now_h, end_h), False
        outage = pick(clocks.share, first, last - 1, _next(life, signed(_OWN)))
    return count


@routine
def _start_weather(life: _Life, clock: int) -> float:
    """Returns the time from which the component lives."""
    spell_h = life.clocks.spell_h[clock]
    start_h = -_LEAD_IN_H if spell_h[0] < np.inf else 0.0
    life.adverse[0] = _next(life, signed(_SKY)) < spell_h[1] / (spell_h[0] + spell_h[1])
    life.spell_ends_h[0] = start_h - np.log(_next(life, signed(_SKY))) * spell_h[life.adverse[0]]
    return start_h


@routine
def _next_failure_h(life: _Life, clock: int, now_h: float, end_h: float) -> float:
    clocks = life.clocks
    wear_left = -np.log(_next(life, signed(_OWN))) * clocks.mean_up_h[clock]
    while now_h < end_h:
        if life.spell_ends_h[0] > now_h:
            wear = clocks.wear[clock, life.adverse[0]]
            in_spell = wear * (life.spell_ends_h[0] - now_h)
            if wear_left < in_spell:
                return now_h + wear_left / wear
            wear_left, now_h = wear_left - in_spell, life.spell_ends_h[0]
        life.adverse[0] = 1 - life.adverse[0]
        spell_h = clocks.spell_h[clock, life.adverse[0]]
        life.spell_ends_h[0] -= np.log(_next(life, signed(_SKY))) * spell_h
    return end_h


@routine
def _repair_h(life: _Life, outage: int, under_way: bool) -> float:
    scale_h, shape = life.clocks.scale_h[outage], life.clocks.shape[outage]
    draw = _next(life, signed(_OWN))
    if life.clocks.law[outage] == _LOGNORMAL:
        whole_h = scale_h * np.exp(shape * _normal(life))
        return draw * np.exp(shape * shape) * whole_h if under_way else whole_h
    if under_way:
        return draw * scale_h * _gamma(life, 1 + 1 / shape) ** (1 / shape)
    return scale_h * (-np.log(draw)) ** (1 / shape)


@routine
def _gamma(life: _Life, shape: float) -> float:
    """For a shape of 1 or more (Marsaglia and Tsang, 2000)."""
    centre = shape - 1 / 3
    while True:
        normal = _normal(life)
        root = 1 + normal / np.sqrt(9 * centre)
        cube = root * root * root
        bound = normal * normal / 2 + centre * (1 - cube + np.log(cube))
        if cube > 0.0 and np.log(_next(life, signed(_OWN))) < bound:
            return centre * cube


@routine
def _normal(life: _Life) -> float:
    radius = np.sqrt(-2 * np.log(_next(life, signed(_OWN))))
    return radius * np.cos(np.pi * _next(life, signed(_OWN)))


@routine
def _next(life: _Life, which: int) -> float:
    life.stream[which] += GOLDEN
    draw = uniform(life.stream[which])
    return 1.0 - draw if life.mirrored else draw
