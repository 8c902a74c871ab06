"""Weather years and uncertain load: every history is lived in each variant of the year."""

from dataclasses import replace
from typing import Any

from planner.compiled import Floats
from planner.language import Text
from planner.network.system import Cell
from planner.network.weather_years import in_each_weather_year
from planner.reliability.accumulator import YearTotals
from planner.reliability.limited_energy import LimitedEnergy, limited_energy
from planner.reliability.memo import per_subject
from planner.reliability.subject import Live, Method, Subject
from planner.reliability.tally import Tally

# The usual seven steps of the normal distribution, by standard deviations from the forecast.
STEPS = {-3: 0.006, -2: 0.061, -1: 0.242, 0: 0.382, 1: 0.242, 2: 0.061, 3: 0.006}


class OverVariants(Method):
    """A year is the weighted mean of its variants, so they add no sampling error."""

    def __init__(self, plain: Method) -> None:
        self.plain, self.technique, self.exact = plain, plain.technique, plain.exact
        self.batch_years, self.whole_batches = plain.batch_years, plain.whole_batches
        self.coverage, self.notes, self.warnings = plain.coverage, plain.notes, plain.warnings
        self._variants = per_subject(_variants)

    def draw(self, first_year: int, years: int) -> Live:
        plain = self.plain.draw(first_year, years)

        def live(subject: Subject) -> YearTotals:
            weights = self._variants(subject)
            return YearTotals.weighted_sum(map(plain, weights), weights.values())

        return live

    def variants(self, subject: Subject) -> dict[Subject, float]:
        return self._variants(subject)

    def gain(self, subject: Subject) -> Floats:
        return self.plain.gain(subject)

    def doubts(self, subject: Subject, tally: Tally) -> dict[str, Text]:
        return self.plain.doubts(subject, tally)

    def most_cost_left_out(self, subject: Subject) -> float:
        return self.plain.most_cost_left_out(subject)

    def details(self, subject: Subject) -> dict[str, Any]:
        return self.plain.details(subject)


def in_weather_years(subject: Subject) -> list[Subject]:
    """Equally likely. Stores have a schedule for each."""
    if not subject.cell.system.study.varies_weather:
        return [replace(subject)]  # a copy, or the memo of its variants would keep it alive
    cells, weights = in_each_weather_year(subject.cell), subject.damage.weights
    energies: list[LimitedEnergy | None] = [None] * len(cells)
    if subject.energy:
        energies = [limited_energy(c, weights) for c in in_each_weather_year(subject.energy.cell)]
    return [_in(subject, cell, energy) for cell, energy in zip(cells, energies, strict=True)]


def _variants(subject: Subject) -> dict[Subject, float]:
    years = in_weather_years(subject)
    deviation = (subject.cell.system.study.settings.load_uncertainty_pct or 0) / 100
    return {
        _scaled(year, 1 + step * deviation) if step else year: share / len(years)
        for year in years
        for step, share in (STEPS if deviation else {0: 1.0}).items()
    }


def _scaled(subject: Subject, factor: float) -> Subject:
    energy = subject.energy and subject.energy.at_load(factor)
    return _in(subject, subject.cell.at_load(factor), energy)


def _in(subject: Subject, cell: Cell, energy: LimitedEnergy | None) -> Subject:
    """`intact_shed` stays that of the year as typed."""
    evaluator = subject.operate(cell, subject.damage.weights)
    return replace(subject, cell=cell, evaluator=evaluator, energy=energy)
