"""What a sample may have missed: single and double outages that shed load but seldom happen.

A standard error knows only the events that were drawn. This probe solves the outages directly, at
a few load levels, and tells how much error those that a run has hardly seen should add. It decides
when a run may stop and when it must warn. It never changes an index.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from planner.compiled import Floats, Ints
from planner.network.system import Cell
from planner.operation.evaluator import Evaluator, at_step, list_states
from planner.reliability.damage import Damage, damages_per_mw

SELDOM = 30  # an outage expected fewer times than this in a run is poorly sampled
_LOAD_CLASSES = np.array([0, 0.002, 0.01, 0.03, 0.1, 0.25, 0.5, 0.75, 1])  # highest load first
_EFFORT = 5_000_000  # states x load levels x size of the network
_MOST_PAIRED = 150
_LEAST_PROBABILITY = 1e-11


@dataclass(frozen=True)
class RareOutages:
    """The outages that shed more than their parts do."""

    outages: list[tuple[int, ...]]
    per_year: Floats
    per_event: Floats  # by outage: the mean ENERGY and COST of one occurrence

    def seldom(self, years: int) -> Ints:
        return np.flatnonzero(self.per_year * years < SELDOM)

    def stderr(self, years: int) -> Floats:
        """Of ENERGY and COST, from the seldom seen alone. Durations are exponential, hence 2."""
        seldom = self.seldom(years)
        variance = 2 * self.per_year[seldom, None] * self.per_event[seldom] ** 2
        return np.sqrt(variance.sum(axis=0) / years)

    def less(self, other: "RareOutages") -> "RareOutages":
        """For the difference between two cells, which live through the same outages."""
        position = {key: n for n, key in enumerate(dict.fromkeys(self.outages + other.outages))}
        per_year, per_event = np.zeros(len(position)), np.zeros((len(position), 2))
        for sign, side in ((1.0, self), (-1.0, other)):
            rows = [position[key] for key in side.outages]
            per_year[rows] = side.per_year
            per_event[rows] += sign * side.per_event
        return RareOutages(list(position), per_year, per_event)


def probe_outages(cell: Cell, evaluator: Evaluator, damage: Damage) -> RareOutages:
    system = cell.system
    steps, shares = _load_levels(cell)
    size = len(system.peak_mw) + len(cell.has_branch) + len(cell.has_unit)
    outages = _choose(cell, most=max(_EFFORT // (len(steps) * size), 100))
    probability, repair_per_h = system.outages.probability, 1 / system.outages.mean_h
    duration_h = np.array([1.0] + [1 / sum(repair_per_h[n] for n in o) for o in outages[1:]])
    chance = np.array([np.prod([probability[n] for n in outage]) for outage in outages])

    states = list_states(outages, 0, 1)
    shed_mw, cost = np.zeros((2, len(outages)))
    for step, share in zip(steps, shares, strict=True):
        shed = evaluator.curtail(at_step(states, step))
        state = np.repeat(np.arange(len(outages)), np.diff(shed.start))
        per_mw = damages_per_mw(damage, shed.load, duration_h[state])
        shed_mw += share * np.bincount(state, shed.shed_mw, len(outages))
        cost += share * np.bincount(state, shed.shed_mw * per_mw, len(outages))

    added_mw = _beyond_parts(outages, shed_mw)
    kept = np.flatnonzero((added_mw > 1e-5) & (shed_mw > 0))
    energy, cost = (added_mw * duration_h)[kept], cost[kept] * added_mw[kept] / shed_mw[kept]
    return RareOutages(
        [tuple(sorted(outages[n])) for n in kept],
        per_year=(chance / duration_h * system.load.year_h)[kept],
        per_event=np.column_stack([energy, cost]),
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
    """The intact state, then singles, then pairs: first those that can add most variance."""
    outages = cell.system.outages
    probability, mean_h = outages.probability.tolist(), outages.mean_h.tolist()
    component = outages.component.tolist()
    present = np.flatnonzero(cell.has_outage).tolist()
    singles = sorted(present, key=lambda n: -probability[n] * mean_h[n])[:most]
    pairs = [
        (first, second)
        for first, second in combinations(singles[:_MOST_PAIRED], 2)
        if component[first] != component[second]
        and probability[first] * probability[second] > _LEAST_PROBABILITY
    ]
    pairs.sort(
        key=lambda p: -probability[p[0]] * probability[p[1]] / (1 / mean_h[p[0]] + 1 / mean_h[p[1]])
    )
    return [(), *((n,) for n in singles), *pairs[: most - len(singles)]]


def _beyond_parts(outages: list[tuple[int, ...]], shed_mw: Floats) -> Floats:
    added_mw = shed_mw - shed_mw[0]
    alone = {outage[0]: added_mw[n] for n, outage in enumerate(outages) if len(outage) == 1}
    parts_mw = [alone[o[0]] + alone[o[1]] if len(o) == 2 else 0.0 for o in outages]
    return added_mw - parts_mw
