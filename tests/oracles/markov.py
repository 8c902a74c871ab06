"""Exact indices at constant load, from every state of the Markov chain."""

import itertools

import numpy as np
from scipy.linalg import expm

from tests.oracles import plain_lp

YEAR_H = 8760


def components(study):
    """By element: the rate an hour and the mean hours of each kind of outage."""
    found = {u.unit: {"unit": (1 / u.mttf_h, u.mttr_h)} for u in study.generators if u.mttf_h}
    for branch in study.branches if study.settings.network != "none" else ():
        kinds = {
            "permanent": (branch.failures_per_year / YEAR_H, branch.repair_h),
            "transient": (
                branch.transient_per_year / YEAR_H,
                study.settings.transient_duration_min / 60,
            ),
        }
        if kinds := {kind: times for kind, times in kinds.items() if times[0]}:
            found[branch.branch] = kinds
    return found


class Chain:
    def __init__(self, study):
        self.study, parts = study, components(study)
        states = list(itertools.product(*([None, *kinds] for kinds in parts.values())))
        number = {state: n for n, state in enumerate(states)}
        self.rates, odds = np.zeros((len(states), len(states))), np.ones(len(states))
        for state, n in number.items():
            for place, (kind, kinds) in enumerate(zip(state, parts.values(), strict=True)):
                if kind:
                    up = number[(*state[:place], None, *state[place + 1 :])]
                    self.rates[up, n], self.rates[n, up] = kinds[kind][0], 1 / kinds[kind][1]
                    odds[n] *= kinds[kind][0] * kinds[kind][1]
        self.probability = odds / odds.sum()
        self.out = [{e: k for e, k in zip(parts, state, strict=True) if k} for state in states]
        self.shed_mw = np.array([plain_lp.curtail(study, out) for out in self.out]).round(4)

    def indices(self, bus=None):
        buses = range(len(self.study.buses)) if bus is None else [bus]
        shed_mw = self.shed_mw[:, buses].sum(axis=1)
        return {
            "plc": self.probability[shed_mw > 0].sum(),
            "eens_mwh": YEAR_H * self.probability @ shed_mw,
            "eflc_per_year": YEAR_H * self._entries(shed_mw > 0).sum(),
            "eic": YEAR_H * sum(self._cost_per_h(n) for n in buses),
        }

    def _entries(self, inside):
        return self.probability[~inside] @ self.rates[~inside][:, inside]

    def _cost_per_h(self, bus):
        shed_mw = self.shed_mw[:, bus]
        if self.study.settings.damage_pricing == "state":
            alone = np.eye(len(shed_mw), dtype=bool)
            return sum(mw * self._stays(bus, alone[n]) for n, mw in enumerate(shed_mw) if mw)
        levels = itertools.pairwise(np.unique([0, *shed_mw]))
        return sum((high - low) * self._stays(bus, shed_mw > low) for low, high in levels)

    def _stays(self, bus, inside):
        """The damage an hour to one MW that is off for as long as the chain stays `inside`."""
        knots = sorted({0, *(point.duration_min / 60 for point in self.study.damage)})
        at = [*knots, knots[-1] + 1]
        damage = [plain_lp.damage_per_mw(self.study, self.study.buses[bus], h) for h in at]
        slopes = np.diff(damage) / np.diff(at)
        # The share of time spent inside, in a stay that is already older than each knot.
        staying = (self.rates - np.diag(self.rates.sum(axis=1)))[inside][:, inside]
        older = [(self.probability[inside] @ expm(staying * hours)).sum() for hours in knots]
        return damage[0] * self._entries(inside).sum() + slopes @ -np.diff([*older, 0])
