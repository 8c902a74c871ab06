"""Everything that can go wrong in a study, as one table."""

import functools
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.compiled import Flags, Floats, Ints
from planner.network.causes import Outage, list_causes
from planner.study.study import Study

UP = -1  # in place of an outage


class Repairs(NamedTuple):
    """The moves from each outage to a better state of its component.

    Each rate is the mean of the traffic in both directions, per hour spent in the outage. In the
    long run any set of states is entered as often as it is left, so these give true frequencies
    even for a unit whose states form a one-way cycle.
    """

    start: Ints  # by outage
    to: Ints  # an outage, or UP
    per_h: Floats


@dataclass(frozen=True)
class Outages:
    """The outages of a component exclude each other, and stand next to each other."""

    rows: tuple[Outage, ...]
    component_start: Ints
    unit: Ints  # -1 unless it is a unit's own
    branch: Ints  # -1 unless it is a branch's own
    shunt: Ints
    transient: Flags
    left: Floats  # the share of its unit's capacity that remains
    rate_per_h: Floats
    mean_h: Floats
    probability: Floats  # the long-run share of time spent in each outage

    @property
    def component(self) -> Ints:
        sizes = np.diff(self.component_start)
        return np.repeat(np.arange(len(sizes)), sizes)

    @property
    def planned(self) -> Flags:
        return np.array([row.start_h is not None for row in self.rows], dtype=bool)

    @property
    def takes_units(self) -> Flags:
        return (self.unit >= 0) | np.array([bool(row.units) for row in self.rows], dtype=bool)

    @property
    def takes_only_units(self) -> Flags:
        return self.takes_units & np.array([not row.branches for row in self.rows], dtype=bool)

    @functools.cached_property
    def shared(self) -> dict[int, Outage]:
        """Those that have members: common causes and maintenance."""
        return {n: row for n, row in enumerate(self.rows) if row.units or row.branches}

    def striking(self, has_unit: Flags, has_branch: Flags, has_shunt: Flags) -> Flags:
        """By outage: whether it takes out any of these elements."""
        found = (
            np.isin(self.unit, np.flatnonzero(has_unit))
            | np.isin(self.branch, np.flatnonzero(has_branch))
            | np.isin(self.shunt, np.flatnonzero(has_shunt))
        )
        units, branches = (set(np.flatnonzero(has).tolist()) for has in (has_unit, has_branch))
        for n, row in self.shared.items():
            found[n] = not (units.isdisjoint(row.units) and branches.isdisjoint(row.branches))
        return found

    @functools.cached_property
    def traffic_per_h(self) -> dict[int, Floats]:
        """By the first outage of each multi-state unit: how often it moves from each state to
        each other. Up is the last."""
        found = {}
        for first, last in pairwise(self.component_start.tolist()):
            if self.rows[first].moves_per_h:
                chance = self.probability[first:last]
                rates = [row.moves_per_h for row in self.rows[first:last]]
                rates.append((*self.rate_per_h[first:last], 0.0))
                found[first] = np.append(chance, 1 - chance.sum())[:, None] * np.array(rates)
        return found

    @functools.cached_property
    def repairs(self) -> Repairs:
        moves = [[(UP, 1 / mean_h)] for mean_h in self.mean_h.tolist()]
        for first, traffic in self.traffic_per_h.items():
            both, up = (traffic + traffic.T) / 2, len(traffic) - 1
            for old in range(up):
                moves[first + old] = [
                    (
                        UP if new == up else first + new,
                        both[old, new] / self.probability[first + old],
                    )
                    for new in range(old + 1, up + 1)
                    if both[old, new]
                ]
        return Repairs(
            start=np.cumsum([0, *map(len, moves)], dtype=np.int64),
            to=np.array([to for own in moves for to, _ in own], np.int64),
            per_h=np.array([per_h for own in moves for _, per_h in own], float),
        )


def list_outages(study: Study) -> Outages:
    rows = tuple(list_causes(study))
    components = [(row.sheet, row.row) for row in rows]
    starts = [n for n, key in enumerate(components) if n == 0 or key != components[n - 1]]
    component = np.repeat(np.arange(len(starts)), np.diff([*starts, len(rows)]))
    odds = np.array([row.odds or row.rate_per_h * row.mean_h for row in rows], dtype=float)
    return Outages(
        rows,
        component_start=np.array([*starts, len(rows)], dtype=np.int64),
        unit=_rows_of("generators", rows),
        branch=_rows_of("branches", rows),
        shunt=_rows_of("shunts", rows),
        transient=np.array([row.kind == "transient" for row in rows], dtype=bool),
        left=np.array([row.left for row in rows], dtype=float),
        rate_per_h=np.array([row.rate_per_h for row in rows], dtype=float),
        mean_h=np.array([row.mean_h for row in rows], dtype=float),
        probability=odds / (1.0 + np.bincount(component, odds)[component]),
    )


def _rows_of(sheet: str, outages: tuple[Outage, ...]) -> Ints:
    return np.array([row.row if row.sheet == sheet else -1 for row in outages], dtype=np.int64)
