"""`component_importance = yes`: the cost of each element's failures, and the worth of ratings.

Each figure is the difference that the change makes on the very same outages.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from planner.compiled import Flags, Floats
from planner.network.system import Cell
from planner.operation.amended import Amended, Remembered
from planner.operation.evaluator import Curtailments, Evaluator, States, sums_by_state
from planner.reliability.accumulator import COST, ENERGY, SYSTEM, YearTotals
from planner.reliability.contingencies import find_kin
from planner.reliability.subject import Live, Subject
from planner.reliability.tally import Tally


class _Change(NamedTuple):
    listed_under: str
    labels: list[dict[str, str]]  # like units share one answer
    subject: Subject


class ComponentImportance:
    def __init__(self, subject: Subject) -> None:
        self.subject, self.base = subject, Remembered(subject.evaluator)
        self.changes = [*self._without_failures(), *self._with_one_more_mw()]

    def __call__(self, live: Live, totals: YearTotals) -> dict[str, YearTotals]:
        saved = YearTotals.blank(len(totals.by_load), len(self.changes), 0)
        whole = totals.by_load[:, SYSTEM]
        for position, change in enumerate(self.changes):
            gap = whole - live(change.subject).by_load[:, SYSTEM]
            saved.by_load[:, position] = np.where(np.abs(gap) > 1e-9 * np.abs(whole), gap, 0.0)
        return {"importance": saved}

    def describe(self, tallies: dict[str, Tally]) -> dict[str, Any]:
        saved, priced = tallies["importance"].by_load, self.subject.cell.system.study.priced
        found: dict[str, list[dict[str, Any]]] = {"elements": [], "ratings": []}
        for position in np.argsort(-saved.mean[:SYSTEM, ENERGY], kind="stable").tolist():
            change = self.changes[position]
            eens, eic = saved[position, ENERGY], saved[position, COST] if priced else None
            found[change.listed_under] += [
                label | {"eens_mwh": eens, "eic": eic} for label in change.labels
            ]
        return {"importance": found}

    def _without_failures(self) -> Iterator[_Change]:
        cell = self.subject.cell
        outages, kin = cell.system.outages, find_kin(cell)
        for first in outages.component_start[:-1]:
            if cell.has_outage[first] and kin[first] == first:
                own = outages.component == outages.component[first]
                rows = [outages.rows[n] for n in np.flatnonzero(kin == first)]
                labels = [{"element": row.element, "sheet": row.sheet} for row in rows]
                sound = replace(cell, has_outage=cell.has_outage & ~own)
                yield _Change("elements", labels, self._changed(sound, _holding(own)))

    def _with_one_more_mw(self) -> Iterator[_Change]:
        cell = self.subject.cell
        limited = cell.has_branch & np.isfinite(cell.system.network.rating_mw)
        if not limited.any():
            return
        # Where a MW more on every branch changes nothing, a MW more on one cannot.
        every = self._changed(_uprated(cell, limited), self._sheds).evaluator
        relieved = Remembered(every)

        def is_relieved(states: States) -> Flags:
            return _digest(relieved.curtail(states)) != _digest(self.base.curtail(states))

        for branch in np.flatnonzero(limited):
            uprated = _uprated(cell, np.arange(len(limited)) == branch)
            label = {"branch": cell.system.study.branches[branch].branch}
            yield _Change("ratings", [label], self._changed(uprated, is_relieved))

    def _sheds(self, states: States) -> Flags:
        return np.diff(self.base.curtail(states).start) > 0

    def _changed(self, cell: Cell, may_differ: Callable[[States], Flags]) -> Subject:
        changed: Evaluator = self.subject.operate(cell, self.subject.damage.weights)
        evaluator = Amended(self.base, changed, may_differ)
        return replace(self.subject, cell=cell, evaluator=evaluator, traced=False)


def _holding(outages: Flags) -> Callable[[States], Flags]:
    def holds(states: States) -> Flags:
        found = np.zeros(len(states.steps), np.bool_)
        found[
            np.searchsorted(states.start, np.flatnonzero(outages[states.outage]), "right") - 1
        ] = True
        return found

    return holds


def _digest(shed: Curtailments) -> Floats:
    """By state: a number that changes if any bus sheds differently."""
    return sums_by_state(shed, shed.shed_mw * np.log(shed.load + 2.0))


def _uprated(cell: Cell, branches: Flags) -> Cell:
    system, network = cell.system, cell.system.network
    rows = tuple(
        replace(
            row,
            rating_mw=row.rating_mw + 1,
            emergency_rating_mw=row.emergency_rating_mw and row.emergency_rating_mw + 1,
        )
        if more
        else row
        for row, more in zip(system.study.branches, branches, strict=True)
    )
    network = replace(
        network,
        rating_mw=network.rating_mw + branches,
        outage_rating_mw=network.outage_rating_mw + branches,
    )
    study = replace(system.study, branches=rows)
    return replace(cell, system=replace(system, study=study, network=network))
