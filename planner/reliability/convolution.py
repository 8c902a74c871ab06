"""`method = convolution`: the exact indices of a system with no network.

A table gives the probability that more than so many MW are out, and how often that begins. On one
node the shedding rules reduce to a queue of tiers, each shared pro rata, so every bus's indices
are differences of that table too.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from planner.compiled import Floats, Ints, kernel
from planner.language import Text
from planner.network.outages import UP, Outages
from planner.network.system import Cell
from planner.operation.aims import LASTING, state_aims
from planner.operation.evaluator import LEAST_SHED_MW, owners
from planner.reliability.accumulator import COST, ENERGY, HOURS, INTERRUPTIONS, SYSTEM, YearTotals
from planner.reliability.cross_entropy import lost_capacity_mw
from planner.reliability.damage import Damage, damage_per_mwh, is_proportional
from planner.reliability.enumeration import CERTAIN
from planner.reliability.state_space import complete
from planner.reliability.subject import Live, Method, Subject

_MOST_LEVELS = 2_000_000  # past this, capacities are rounded to a two-millionth of their sum
_WATTS_PER_MW = 1_000_000


@dataclass(frozen=True)
class Tail:
    """A quantity of the states with more than each level of capacity out. Levels are `step_mw`
    apart, and the first is one step below zero."""

    step_mw: float
    beyond: Floats

    def at(self, out_mw: Floats) -> Floats:
        return self.beyond[self._level(out_mw)]

    def integral(self, out_mw: Floats) -> Floats:
        """From `out_mw` up."""
        level = self._level(out_mw)
        above = np.append(np.cumsum(self.beyond[::-1])[::-1][1:], 0.0) * self.step_mw
        return above[level] + self.beyond[level] * (level * self.step_mw - out_mw)

    def _level(self, out_mw: Floats) -> Ints:
        return np.clip(np.floor(out_mw / self.step_mw) + 1, 0, len(self.beyond) - 1).astype(int)


class Convolution(Method):
    exact = True

    def __init__(self, existing: Cell, damage: Damage) -> None:
        if existing.system.study.priced and not is_proportional(damage):
            self.warnings = [
                Text(
                    "Convolution follows no interruption through time, so EIC is approximate: "
                    "each bus is priced as if its interruptions had exponential lengths, with "
                    "their true mean. Use method = transition to price real events."
                )
            ]

    def draw(self, first_year: int, years: int) -> Live:
        return lambda subject: convolve(subject.cell, subject.damage)

    def gain(self, subject: Subject) -> Floats:
        return np.full(len(subject.rare.outages), CERTAIN)


def convolve(cell: Cell, damage: Damage) -> YearTotals:
    """One year, as if everything were on one node. With hourly load, units that can fail must
    have no profile."""
    load, lost_mw = cell.system.load, lost_capacity_mw(cell)
    totals = YearTotals.blank(1, len(damage.last_slope), 0)
    shape = np.append(load.unit_shape, 0).astype(int)[cell.system.outages.unit]
    everything = np.arange(len(load.step_h))
    for steps in [everything] if load.hourly else everything[:, None]:
        tails = _tabulate(cell, lost_mw * load.shapes[shape, steps[0]])
        totals.by_load[0] += _indices(cell, damage, steps, *tails)
    complete(totals)
    return totals


def _tabulate(cell: Cell, lost_mw: Floats) -> tuple[Tail, Tail]:
    """The probability of being past each level, and how often an hour that level is crossed."""
    outages = cell.system.outages
    watts = np.rint(lost_mw * _WATTS_PER_MW).astype(np.int64)
    step = max(math.gcd(*watts.tolist()), -(-int(watts.sum()) // _MOST_LEVELS), 1)
    levels, probability = np.rint(watts / step).astype(np.int64), outages.probability
    chance, net_rate = np.ones(1), np.zeros(1)  # net rate: repairs less failures, across the level
    net_repairs = _net_repairs_per_h(outages)
    for component in np.unique(outages.component[levels > 0]):
        own = np.arange(*outages.component_start[component : component + 2])
        terms = [(0, 1 - probability[own].sum(), -net_repairs[own].sum())]
        terms += zip(levels[own], probability[own], net_repairs[own], strict=True)
        new_chance, new_rate = np.zeros((2, len(chance) + levels[own].max()))
        for shift, share, rate in terms:
            new_chance[shift : shift + len(chance)] += share * chance
            new_rate[shift : shift + len(chance)] += share * net_rate + rate * chance
        chance, net_rate = new_chance, new_rate
    past, crossed = (np.append(np.cumsum(by[::-1])[::-1], 0.0) for by in (chance, net_rate))
    past[0], crossed[0] = 1.0, 0.0
    return Tail(step / _WATTS_PER_MW, past), Tail(step / _WATTS_PER_MW, np.maximum(crossed, 0.0))


def _net_repairs_per_h(outages: Outages) -> Floats:
    """By outage: how often a repair ends it, less how often a partial repair begins it."""
    repairs, count = outages.repairs, len(outages.rows)
    owner, partial = owners(repairs.start), repairs.to != UP
    flow = outages.probability[owner] * repairs.per_h
    begun = np.bincount(repairs.to[partial], flow[partial], count)
    return (np.bincount(owner, flow, count) - begun).astype(float)


def _tiers(cell: Cell, damage: Damage) -> Iterator[tuple[float, Ints]]:
    """In the order of shedding: the share of their load that some buses shed, and those buses."""
    aims, loads = state_aims(cell.system, 0, damage.weights), len(damage.last_slope)
    weights = np.zeros((aims.sums, int(aims.column.max(initial=0)) + 1))
    for aim in range(aims.sums):
        run = slice(aims.start[aim], aims.start[aim + 1])
        weights[aim, aims.column[run]] = aims.weight[LASTING, run]
    tier = np.unique(weights.round(9), axis=1, return_inverse=True)[1].ravel()
    for columns in (np.flatnonzero(tier == n) for n in range(tier.max() + 1 if loads else 0)):
        yield (aims.cap if columns[0] < loads else 1 - aims.cap), columns % loads


def _indices(cell: Cell, damage: Damage, steps: Ints, past: Tail, crossed: Tail) -> Floats:
    """By load (then SYSTEM) and quantity, over some steps that follow each other in a ring."""
    system, load, loads = cell.system, cell.system.load, cell.system.load_buses
    hours, peak_mw = load.step_h[steps], system.peak_mw[loads] * cell.scenario.load_scale
    load_mw = peak_mw[:, None] * load.shapes[load.bus_shape[loads]][:, steps]
    spare_mw = load.offered_mw(system.unit_mw * cell.has_unit)[steps] - load_mw.sum(axis=0)
    shed_mw, cut_mw_per_h = np.zeros((2, *load_mw.shape))
    onset_mw = np.full((len(loads) + 1, len(steps)), np.inf)  # the capacity out at which it sheds
    for share, buses in _tiers(cell, damage):
        size_mw = share * load_mw[buses].sum(axis=0)
        part = share * load_mw[buses] / np.maximum(size_mw, 1e-300)
        shed_mw[buses] += part * (past.integral(spare_mw) - past.integral(spare_mw + size_mw))
        cut_mw_per_h[buses] += part * (
            crossed.integral(spare_mw) - crossed.integral(spare_mw + size_mw)
        )
        noticed = np.where(part > 0, spare_mw + LEAST_SHED_MW / np.maximum(part, 1e-300), np.inf)
        onset_mw[buses] = np.minimum(onset_mw[buses], noticed)
        spare_mw = spare_mw + size_mw
    onset_mw[SYSTEM] = onset_mw.min(axis=0)
    found, chance = np.zeros((len(onset_mw), 4)), past.at(onset_mw)
    found[:, HOURS] = (chance * hours).sum(axis=1)
    found[:, INTERRUPTIONS] = (crossed.at(onset_mw) * hours + _rises(chance)).sum(axis=1)
    energy = (shed_mw * hours).sum(axis=1) * (found[:SYSTEM, HOURS] > 0)
    ending_per_h = (cut_mw_per_h * hours + _rises(shed_mw)).sum(axis=1) / np.maximum(energy, 1e-300)
    price = np.empty(len(loads))
    _prices(damage, ending_per_h * (energy > 0), price)
    found[:SYSTEM, ENERGY], found[:SYSTEM, COST] = energy, energy * price
    return found


def _rises(by_step: Floats) -> Floats:
    return np.maximum(by_step - np.roll(by_step, 1, axis=1), 0.0)


@kernel
def _prices(damage: Damage, ending_per_h: Floats, out: Floats) -> None:
    for load in range(len(out)):
        out[load] = damage_per_mwh(damage, load, ending_per_h[load])
