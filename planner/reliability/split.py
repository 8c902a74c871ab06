"""`split = yes`: how much of each index is due to generation, to transmission, and to both.

Each state is solved twice more: with an ideal network, and with every unit available. The smaller
of those two losses is an overlap, which either sector would have caused alone. It is taken state
by state, for each bus and for the system, and shared between them. The rest is composite.
"""

import functools
from dataclasses import replace
from typing import Any

import numpy as np

from planner.compiled import Floats, Ints, indices
from planner.network.system import Cell, with_network
from planner.operation.amended import Remembered
from planner.operation.evaluator import Curtailments, Evaluator, States, owners, starts_of
from planner.operation.transfer import dc_evaluator
from planner.reliability.accumulator import HOURS, INTERRUPTIONS, SYSTEM, YearTotals
from planner.reliability.result import bus_indices
from planner.reliability.subject import Live, Subject
from planner.reliability.tally import Tally

_PARTS = ("generation", "transmission", "composite")
_PROPORTIONAL = {"equal": 0.0, "mean": 0.5, "proportional": 1.0}  # how much of that rule


class Split:
    def __init__(self, subject: Subject) -> None:
        self.subject = subject
        self._sectors: dict[int, tuple[tuple[Evaluator, Evaluator], Cell]] = {}  # by id of the cell
        rule = _PROPORTIONAL[subject.cell.system.study.settings.split_overlap]
        self.alone = [subject.operated(functools.partial(self._sector, n)) for n in (0, 1)]
        # What comes off each sector's own loss is the other's share of the overlap.
        self.relief = [
            [
                subject.operated(functools.partial(self._overlap, 1 - n, rule, whole))
                for whole in (False, True)
            ]
            for n in (0, 1)
        ]

    def __call__(self, live: Live, totals: YearTotals) -> dict[str, YearTotals]:
        alone = [live(sector).by_load for sector in self.alone]
        parts = []
        for own, (by_bus, whole) in zip(alone, self.relief, strict=True):
            relief = live(by_bus).by_load.copy()
            relief[:, SYSTEM] = live(whole).by_load[:, SYSTEM]
            relief[..., [HOURS, INTERRUPTIONS]] /= 2  # two indicators are equal under any rule
            parts.append(own - relief)
        total = totals.by_load
        found = dict(zip(_PARTS, [*parts, total - parts[0] - parts[1]], strict=True))
        found |= {"ideal_network": alone[0], "ideal_units": alone[1], "limit": total - alone[0]}
        noise = 1e-9 * np.abs(total)
        return {
            name: YearTotals(
                np.where(np.abs(part) > noise, part, 0.0), totals.by_outage[:, :0], totals.seen
            )
            for name, part in found.items()
        }

    def describe(self, tallies: dict[str, Tally]) -> dict[str, Any]:
        system = self.subject.cell.system

        def indices_of(name: str) -> dict[str, Any]:
            tally, priced = tallies[name], system.study.priced
            whole = tally.indices(SYSTEM, year_h=system.load.year_h, priced=priced)
            return {"system": whole, "buses": bus_indices(system, tally)}

        return {
            "parts": {name: indices_of(name) for name in _PARTS},
            "with_ideal_network": indices_of("ideal_network"),
            "with_ideal_units": indices_of("ideal_units"),
            "reinforcement_limit": indices_of("limit"),
        }

    def _sector(self, number: int, cell: Cell, weights: Floats) -> Evaluator:
        """Generation is 0 and transmission 1. Their answers serve the overlaps too."""
        if id(cell) not in self._sectors:
            of_units = cell.system.outages.takes_only_units
            generation = dc_evaluator(_ideal_network(cell), weights)
            transmission = self.subject.operate(
                replace(cell, has_outage=cell.has_outage & ~of_units), weights
            )
            self._sectors[id(cell)] = (Remembered(generation), Remembered(transmission)), cell
        return self._sectors[id(cell)][0][number]

    def _overlap(
        self, number: int, rule: float, whole: bool, cell: Cell, weights: Floats
    ) -> Evaluator:
        ours, theirs = (self._sector(n, cell, weights) for n in (number, 1 - number))
        return _Overlap(ours, theirs, rule, whole=whole, wins_ties=number == 0, cell=cell)


def _ideal_network(cell: Cell) -> Cell:
    """One node. Least transfer needs distances, so there the branches stay, without limits."""
    system = cell.system
    settings = replace(system.study.settings, outage_losses=False)
    cell = replace(cell, has_outage=cell.has_outage & system.outages.takes_only_units)
    if settings.sharing == "pro_rata":
        return with_network(cell, "none")
    unlimited = np.full_like(system.network.rating_mw, np.inf)
    network = replace(system.network, rating_mw=unlimited, outage_rating_mw=unlimited)
    study = replace(system.study, settings=settings)
    return replace(cell, system=replace(system, study=study, network=network))


class _Overlap:
    """One sector's share of the overlap, as if it were shedding. That of the `whole` system falls
    on the buses as the smaller of the two losses does."""

    def __init__(
        self,
        ours: Evaluator,
        theirs: Evaluator,
        rule: float,
        *,
        whole: bool,
        wins_ties: bool,
        cell: Cell,
    ) -> None:
        self.sectors, self.rule, self.whole, self.wins_ties = (ours, theirs), rule, whole, wins_ties
        self.steps, self.loads = len(cell.system.load.step_h), len(cell.system.load_buses)

    def curtail(self, states: States) -> Curtailments:
        both = [sector.curtail(states) for sector in self.sectors]
        key = np.concatenate([self._keys(shed) for shed in both])
        shed_mw = np.concatenate([shed.shed_mw for shed in both])
        is_ours = np.arange(len(key)) < len(both[0].step)
        group = np.unique(key // self.loads if self.whole else key, return_inverse=True)[1]
        our_mw, their_mw = (
            np.bincount(group, shed_mw * side)[group] for side in (is_ours, ~is_ours)
        )
        ours_is_smaller = our_mw <= their_mw if self.wins_ties else our_mw < their_mw
        kept = np.flatnonzero((our_mw > 0) & (their_mw > 0) & (ours_is_smaller == is_ours))
        kept = kept[np.argsort(key[kept])]
        share = (1 - self.rule) / 2 + self.rule * our_mw[kept] / (our_mw + their_mw)[kept]
        point, load = np.divmod(key[kept], self.loads)
        start = starts_of(np.bincount(point // self.steps, minlength=len(states.steps)))
        return Curtailments(
            start, indices(point % self.steps), indices(load), share * shed_mw[kept]
        )

    def _keys(self, shed: Curtailments) -> Ints:
        point = owners(shed.start) * self.steps + shed.step.astype(np.int64)
        return point * self.loads + shed.load.astype(np.int64)
