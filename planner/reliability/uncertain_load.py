"""`load_uncertainty_pct`: every history is lived at seven levels of load, each with its weight."""

import functools
from dataclasses import replace
from typing import Any

from planner.compiled import Floats
from planner.language import Text
from planner.reliability.accumulator import YearTotals
from planner.reliability.subject import Live, Method, Subject
from planner.reliability.tally import Tally

# The usual seven steps of the normal distribution, by standard deviations from the forecast.
STEPS = {-3: 0.006, -2: 0.061, -1: 0.242, 0: 0.382, 1: 0.242, 2: 0.061, 3: 0.006}


class UncertainLoad(Method):
    def __init__(self, certain: Method, deviation_pct: float) -> None:
        self.certain, self.deviation = certain, deviation_pct / 100
        self.technique, self.exact = certain.technique, certain.exact
        self.batch_years, self.whole_batches = certain.batch_years, certain.whole_batches
        self.coverage, self.notes, self.warnings = certain.coverage, certain.notes, certain.warnings
        self._levels = functools.cache(self._at_each_level)

    def draw(self, first_year: int, years: int) -> Live:
        live = self.certain.draw(first_year, years)
        return lambda subject: YearTotals.weighted_sum(
            map(live, self._levels(subject)), STEPS.values()
        )

    def gain(self, subject: Subject) -> Floats:
        return self.certain.gain(subject)

    def doubts(self, subject: Subject, tally: Tally) -> dict[str, Text]:
        return self.certain.doubts(subject, tally)

    def details(self, subject: Subject) -> dict[str, Any]:
        return self.certain.details(subject)

    def _at_each_level(self, subject: Subject) -> list[Subject]:
        return [_scaled(subject, 1 + n * self.deviation) if n else subject for n in STEPS]


def _scaled(subject: Subject, factor: float) -> Subject:
    cell, energy = subject.cell.at_load(factor), subject.energy and subject.energy.at_load(factor)
    evaluator = subject.operate(cell, subject.damage.weights)
    return replace(subject, cell=cell, evaluator=evaluator, energy=energy)
