"""What a sample may have missed: outages of up to three elements that shed load but seldom happen.

A standard error knows only the events that were drawn. This probe solves the outages directly, at
a few load levels, and tells how much error those that a run has hardly seen should add. It decides
when a run may stop and when it must warn. It never changes an index.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from planner.compiled import Floats, Ints
from planner.network.system import Cell
from planner.operation.evaluator import Evaluator, at_step, list_states
from planner.reliability.damage import Damage, damages_per_mw
from planner.reliability.uneven_clocks import bunching

COUNT = 2  # after ENERGY and COST
SELDOM = 30  # an outage expected fewer times than this in a run is poorly sampled
_LOAD_CLASSES = np.array([0, 0.002, 0.01, 0.03, 0.1, 0.25, 0.5, 0.75, 1])  # highest load first
_EFFORT = 5_000_000  # states x load levels x size of the network
_MOST_PAIRED = 150
_MOST_IN_ALL_TRIPLES = 20
_LEAST_PROBABILITY = 1e-11


@dataclass(frozen=True)
class RareOutages:
    """The outages that shed more than their parts do, as the method in use sees them.

    A method that shows one `gain` times as often as plain simulation does gives each sighting
    that much less weight, so `per_year` times `per_event` is always its yearly contribution.
    """

    outages: list[tuple[int, ...]]
    per_year: Floats
    per_event: Floats  # by outage: the mean ENERGY, COST and COUNT of interruptions, each time
    gain: Floats

    def seen_with(self, gain: Floats) -> "RareOutages":
        per_year, per_event = self.per_year * gain, self.per_event / gain[:, None]
        return replace(self, per_year=per_year, per_event=per_event, gain=self.gain * gain)

    def seldom(self, years: int) -> Ints:
        return np.flatnonzero(self.per_year * years < SELDOM)

    def stderr(self, years: int) -> Floats:
        """Of ENERGY, COST and COUNT, from the seldom seen alone."""
        variance = sampling_variance(self.per_year, years)[:, None] * self.per_event**2
        return np.sqrt(variance.sum(axis=0))


NO_RARE_OUTAGES = RareOutages([], np.zeros(0), np.zeros((0, COUNT + 1)), np.zeros(0))


def sampling_variance(per_year: Floats, years: int) -> Floats:
    """Per squared mean event, for the seldom seen alone. Durations are exponential, hence 2."""
    return np.where(per_year * years < SELDOM, 2 * per_year / years, 0.0)


def probe_outages(cell: Cell, evaluator: Evaluator, damage: Damage) -> RareOutages:
    system = cell.system
    steps, shares = _load_levels(cell)
    size = len(system.peak_mw) + int(cell.has_branch.sum() + cell.has_unit.sum())
    outages = _choose(cell, most=max(_EFFORT // (len(steps) * size), 100))
    probability, repair_per_h = system.outages.probability, 1 / system.outages.mean_h
    duration_h = np.array([1.0] + [1 / sum(repair_per_h[n] for n in o) for o in outages[1:]])
    chance = np.array([math.prod(probability[n] for n in outage) for outage in outages])
    if system.study.weather:
        chance *= [bunching([system.outages.rows[n] for n in outage]) for outage in outages]

    states = list_states(outages, 0, 1)
    shed_mw, cost, count = np.zeros((3, len(outages)))
    for step, share in zip(steps, shares, strict=True):
        shed = evaluator.curtail(at_step(states, step))
        state = np.repeat(np.arange(len(outages)), np.diff(shed.start))
        per_mw = damages_per_mw(damage, shed.load, duration_h[state])
        shed_mw += share * np.bincount(state, shed.shed_mw, len(outages))
        count += share * (np.diff(shed.start) > 0)
        cost += share * np.bincount(state, shed.shed_mw * per_mw, len(outages))

    added_mw = _beyond_parts(outages, shed_mw)
    kept = np.flatnonzero((added_mw > 1e-5) & (shed_mw > 0))
    energy, own = (added_mw * duration_h)[kept], added_mw[kept] / shed_mw[kept]
    return RareOutages(
        [outages[n] for n in kept],
        per_year=(chance / duration_h * system.load.year_h)[kept],
        per_event=np.column_stack([energy, cost[kept] * own, count[kept] * own]),
        gain=np.ones(len(kept)),
    )


def _load_levels(cell: Cell) -> tuple[Ints, Floats]:
    """Steps that stand for the year, and the share of it that each stands for."""
    load = cell.system.load
    if not load.hourly:
        return np.arange(len(load.step_h)), load.step_h / load.year_h
    by_load = np.argsort(-load.total_mw(cell.system.peak_mw), kind="stable")
    middles = (_LOAD_CLASSES[:-1] + _LOAD_CLASSES[1:]) / 2
    return by_load[(middles * load.year_h).astype(int)], np.diff(_LOAD_CLASSES)


def _choose(cell: Cell, most: int) -> list[tuple[int, ...]]:
    """The intact state, then singles, pairs and triples: first those that can add most variance."""
    outages = cell.system.outages
    probability, repair_per_h = outages.probability.tolist(), (1 / outages.mean_h).tolist()
    component = np.where(outages.planned, -1, outages.component).tolist()  # plans do not collide

    def likeliest(sets: Iterable[tuple[int, ...]], count: int) -> list[tuple[int, ...]]:
        weight = {
            members: chance / sum(repair_per_h[n] for n in members)
            for members in sets
            if (chance := math.prod(probability[n] for n in members)) > _LEAST_PROBABILITY
            and len({component[n] for n in members}) == len(members)
        }
        return sorted(weight, key=lambda members: -weight[members])[: max(count, 0)]

    singles = likeliest(((n,) for n in np.flatnonzero(cell.has_outage).tolist()), most)
    paired = sorted(n for (n,) in singles[:_MOST_PAIRED])
    pairs = likeliest(combinations(paired, 2), most - len(singles))
    around = (t for group in _neighbourhoods(cell, paired) for t in combinations(group, 3))
    known = set(pairs)
    triples = (triple for triple in around if known.issuperset(combinations(triple, 2)))
    return [(), *singles, *pairs, *likeliest(triples, most - len(singles) - len(pairs))]


def _neighbourhoods(cell: Cell, outages: list[int]) -> list[list[int]]:
    """The outages around each node; or all together, if they are few."""
    if len(outages) <= _MOST_IN_ALL_TRIPLES:
        return [outages]
    system, around = cell.system, defaultdict(list)
    network = system.network
    for n in outages:
        if (unit := system.outages.unit[n]) >= 0:
            around[network.bus_node[system.unit_bus[unit]]].append(n)
        elif (branch := system.outages.branch[n]) >= 0:
            around[network.from_node[branch]].append(n)
            around[network.to_node[branch]].append(n)
    return [group[:_MOST_IN_ALL_TRIPLES] for group in around.values()]


def _beyond_parts(outages: list[tuple[int, ...]], shed_mw: Floats) -> Floats:
    """Every part of a set of outages comes before it."""
    added_mw: dict[tuple[int, ...], float] = {}
    for members, whole_mw in zip(outages, shed_mw.tolist(), strict=True):
        parts = (part for size in range(len(members)) for part in combinations(members, size))
        added_mw[members] = whole_mw - sum(added_mw[part] for part in parts)
    return np.array([0.0, *list(added_mw.values())[1:]])
