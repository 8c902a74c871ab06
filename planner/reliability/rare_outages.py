"""What a sample may have missed: outages of up to three elements that shed load but seldom happen.

A standard error knows only the events that were drawn. This probe solves the outages directly, at
a few load levels, and tells how much error those that a run has hardly seen should add. It decides
when a run may stop and when it must warn. It never changes an index.
"""

from dataclasses import dataclass, replace

import numpy as np

from planner.compiled import Floats, Ints, indices
from planner.network.system import Cell
from planner.operation.evaluator import Evaluator, States, at_step, owners, starts_of
from planner.reliability.damage import Damage, damages_per_mw
from planner.reliability.likely_sets import (
    NOBODY,
    beyond_parts,
    chance_of,
    likely_sets,
    repairs_per_h,
)
from planner.reliability.uneven_clocks import bunching

COUNT = 2  # after ENERGY and COST
SELDOM = 30  # an outage expected fewer times than this in a run is poorly sampled
_LOAD_CLASSES = np.array([0, 0.002, 0.01, 0.03, 0.1, 0.25, 0.5, 0.75, 1])  # highest load first
_EFFORT = 5_000_000  # states x load levels x size of the network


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
    sets = likely_sets(cell, most=max(_EFFORT // (len(steps) * size), 100))
    duration_h = np.append(1.0, 1 / repairs_per_h(cell, sets[1:]))

    out, blank = sets != NOBODY, np.zeros(len(sets), np.int64)
    states = States(starts_of(out.sum(axis=1)), indices(sets[out]), blank, blank)
    shed_mw, cost, count = np.zeros((3, len(sets)))
    for step, share in zip(steps, shares, strict=True):
        shed = evaluator.curtail(at_step(states, step))
        state = owners(shed.start)
        per_mw = damages_per_mw(damage, shed.load, duration_h[state])
        shed_mw += share * np.bincount(state, shed.shed_mw, len(sets))
        count += share * (np.diff(shed.start) > 0)
        cost += share * np.bincount(state, shed.shed_mw * per_mw, len(sets))

    added_mw = beyond_parts(sets, shed_mw)
    kept = np.flatnonzero((added_mw > 1e-5) & (shed_mw > 0))
    outages = [tuple(n for n in members if n != NOBODY) for members in sets[kept].tolist()]
    chance = chance_of(cell, sets[kept])
    if system.study.weather:
        chance *= [bunching([system.outages.rows[n] for n in outage]) for outage in outages]
    energy, own = (added_mw * duration_h)[kept], added_mw[kept] / shed_mw[kept]
    return RareOutages(
        outages,
        per_year=chance / duration_h[kept] * system.load.year_h,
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
