"""`method = enumeration`: the likeliest states, each solved and weighted by its probability."""

from typing import Any, NamedTuple

import numpy as np

from planner.compiled import Floats
from planner.language import Text
from planner.network.system import Cell
from planner.operation.evaluator import list_states, select_states
from planner.reliability.accumulator import ENERGY, YearTotals
from planner.reliability.contingencies import (
    NEGLIGIBLE,
    Contingencies,
    find_kin,
    list_contingencies,
)
from planner.reliability.damage import Damage
from planner.reliability.load_classes import group_hours
from planner.reliability.memo import per_subject
from planner.reliability.state_space import complete, pricing_of_states, weigh_states
from planner.reliability.subject import Live, Method, Subject
from planner.reliability.tally import Tally

CERTAIN = 1e30  # the gain on an outage that is not sampled but enumerated
_MOST_STATES, _STATES_BESIDE_A_SAMPLE = 100_000, 10_000
_STEPS_PER_STATE = 40  # a state that meets more steps than this counts for more than one
_ENTRIES_AT_A_TIME = 4_000_000  # should every bus shed all the time
_LISTED = 100


class Solved(NamedTuple):
    totals: YearTotals  # of one year
    energy: Floats  # by contingency


class Enumeration(Method):
    exact = True

    def __init__(self, existing: Cell, damage: Damage, *, alone: bool = True) -> None:
        """Unless `alone`, a sample covers the rest: fewer states will do, at every hour."""
        system, most_states = existing.system, _MOST_STATES if alone else _STATES_BESIDE_A_SAMPLE
        self.classes = system.study.settings.load_classes if alone else len(system.load.step_h)
        _, steps, every_hour = group_hours(existing, self.classes)
        self.most_states = int(most_states / max(len(steps.hours) / _STEPS_PER_STATE, 1))
        self.notes, self.warnings = pricing_of_states(system, damage)
        if not every_hour:
            grouped = Text(
                "Enumeration groups the hours into {count:,} load levels, which shifts the "
                "indices slightly. Raise load_classes to keep more.",
                count=len(steps.hours),
            )
            self.notes = [*self.notes, grouped]
        self._listed: dict[bytes, Contingencies] = {}
        self.solve = per_subject(self._solve)

    def contingencies(self, cell: Cell) -> Contingencies:
        key = cell.has_outage.tobytes() + find_kin(cell).tobytes()
        if key not in self._listed:
            self._listed[key] = list_contingencies(cell, self.most_states)
        return self._listed[key]

    def draw(self, first_year: int, years: int) -> Live:
        return lambda subject: self.solve(subject).totals

    def covers_rare(self, subject: Subject) -> np.ndarray:
        return self.contingencies(subject.cell).holds(list_states(subject.rare.outages, 0, 1))

    def gain(self, subject: Subject) -> Floats:
        """An outage that is left out counts as an error of its whole size."""
        return np.where(self.covers_rare(subject), CERTAIN, 2 / subject.rare.per_year)

    def doubts(self, subject: Subject, tally: Tally) -> dict[str, Text]:
        found, eens = self.contingencies(subject.cell), tally.system(ENERGY).value
        bound = self._bounds(subject.cell)["eens_mwh"]
        if bound <= max(eens * subject.cell.system.study.settings.precision_pct / 100, 1e-6):
            return {}
        return {
            "left_out": Text(
                "The {count:,} enumerated states leave out a probability of {left_out:.2g}, so "
                "the indices are too low: EENS by anything up to {bound:,.1f} MWh a year. Go "
                "deeper with enumeration_order or probability_floor, or sample the rest with "
                "variance_reduction = low_orders.",
                count=len(found.probability),
                left_out=found.left_out,
                bound=bound,
            )
        }

    def most_cost_left_out(self, subject: Subject) -> float:
        if self.contingencies(subject.cell).left_out < NEGLIGIBLE:
            return 0.0
        return self._bounds(subject.cell)["eens_mwh"] * subject.damage.last_slope.max(initial=0.0)

    def details(self, subject: Subject) -> dict[str, Any]:
        found = self.contingencies(subject.cell)
        return {
            "enumeration": {
                "states": len(found.probability),
                "order": found.order,
                "probability_floor": found.floor or None,
                "probability_left_out": found.left_out,
                "most_left_out": self._bounds(subject.cell),
                "contingencies": self._table(subject),
            }
        }

    def _bounds(self, cell: Cell) -> dict[str, float]:
        """Should every state that is left out shed the whole load."""
        system, left_out = cell.system, self.contingencies(cell).left_out
        load_mw = system.load.total_mw(system.peak_mw * cell.scenario.load_scale)
        energy = left_out * float((load_mw * system.load.step_h).sum())
        return {"lole_h": left_out * system.load.year_h, "eens_mwh": energy}

    def _solve(self, subject: Subject) -> Solved:
        found = self.contingencies(subject.cell)
        grouped, steps, _ = group_hours(subject.cell, self.classes)
        evaluator = subject.evaluator
        if grouped is not subject.cell:
            evaluator = subject.operate(grouped, subject.damage.weights)
        totals, count = subject.blank_totals(1), len(found.probability)
        size = max(_ENTRIES_AT_A_TIME // (len(steps.hours) * totals.by_load.shape[1]), 1)
        energy = []
        for some in np.array_split(np.arange(count), -(-count // size)):
            states = select_states(found.states, some)
            states.steps[:] = len(steps.hours)
            year, weight = np.zeros(len(some), np.uint32), found.probability[some]
            energy.append(weigh_states(subject, evaluator, steps, states, year, weight, totals))
        complete(totals)
        for quantity in totals.by_outage[0].T if subject.traced else ():
            # The first of like units has stood for them all.
            quantity[:] = (
                np.bincount(found.kin, quantity)[found.kin] / np.bincount(found.kin)[found.kin]
            )
        return Solved(totals, np.concatenate(energy))

    def _table(self, subject: Subject) -> list[dict[str, Any]]:
        """The states that add most to EENS."""
        system, found = subject.cell.system, self.contingencies(subject.cell)
        outages, energy, states = system.outages, self.solve(subject).energy, found.states
        failing_per_h = outages.rate_per_h * subject.cell.has_outage
        rows = []
        for state in np.argsort(-energy, kind="stable")[: min(np.count_nonzero(energy), _LISTED)]:
            out = states.outage[states.start[state] : states.start[state + 1]]
            up = ~np.isin(outages.component, outages.component[out])
            leaving_per_h = (1 / outages.mean_h[out]).sum() + failing_per_h[up].sum()
            hours = found.probability[state] * system.load.year_h
            rows.append(
                {
                    "out": [outages.rows[n].label for n in out],
                    "probability": found.probability[state],
                    "frequency_per_year": hours * leaving_per_h,
                    "mean_duration_h": 1 / leaving_per_h if leaving_per_h else None,
                    "mean_shed_mw": energy[state] / hours,
                    "eens_mwh": energy[state],
                }
            )
        return rows
