"""Simulates rows of cells on the same years, until told to stop.

Batches of years are fixed by the study alone and are added up in order, and stopping is tested at
fixed counts of years. The number of workers therefore changes nothing but the time taken.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Protocol

from planner.language import Text
from planner.network.system import Cell
from planner.reliability.accumulator import YearTotals
from planner.reliability.damage import price_loads
from planner.reliability.precision import relative_error
from planner.reliability.subject import Subject, prepare
from planner.reliability.tally import Tally
from planner.reliability.transition import Transition
from planner.reliability.workers import in_order

_FIRST_TEST_YEARS = 200
_GROWTH_BETWEEN_TESTS = 1.2


class Method(Protocol):
    batch_years: int

    def draw(self, first_year: int, years: int) -> Callable[[Subject], YearTotals]:
        """Choose the states of some years. The result lives through them with any cell."""
        ...


METHODS: dict[str, Callable[..., Method]] = {"transition": Transition}


@dataclass(frozen=True)
class Progress:
    stage: Text
    share_done: float | None = None  # a forecast
    years: int = 0
    precision_pct: float | None = None  # reached so far, in the least precise cell


Observer = Callable[[Progress], None]


def unobserved(progress: Progress) -> None:
    """The observer for a run that nobody watches."""


@dataclass(frozen=True)
class Row:
    """One alternative: a tally for each scenario, and one of their probability-weighted mean."""

    cells: list[Tally]
    expected: Tally

    def __add__(self, other: "Row") -> "Row":
        cells = [ours + theirs for ours, theirs in zip(self.cells, other.cells, strict=True)]
        return Row(cells, self.expected + other.expected)


@dataclass(frozen=True)
class Outcome:
    rows: list[Row]
    batches: int  # each is about the same amount of work, whatever the study
    converged: bool = False

    @property
    def years(self) -> int:
        return self.rows[0].expected.years

    @property
    def precision_pct(self) -> float | None:
        errors = [relative_error(tally) for row in self.rows for tally in row.cells]
        return max((100 * error for error in errors if error is not None), default=None)


def prepare_subjects(cells: Sequence[Sequence[Cell]], observer: Observer) -> list[list[Subject]]:
    observer(Progress(Text("Preparing (the first run after installing also compiles)")))
    system = cells[0][0].system
    damage, workers = price_loads(system), system.study.settings.workers
    return [list(in_order(lambda cell: prepare(cell, damage), row, workers)) for row in cells]


def simulate(
    subjects: Sequence[Sequence[Subject]],
    is_enough: Callable[[Outcome], bool],
    observer: Observer,
    *,
    trace_outages: bool = False,
) -> Outcome:
    """`is_enough` is asked at each test and at the end. `simulated_years` overrides its answer."""
    system = subjects[0][0].cell.system
    settings = system.study.settings
    method = METHODS[settings.method](system, subjects[0][0].damage, trace_outages=trace_outages)
    limit = settings.simulated_years or settings.max_years

    def simulate_batch(first_year: int) -> list[Row]:
        live = method.draw(first_year, min(method.batch_years, limit - first_year))
        return [_tally_row(row, live, first_year) for row in subjects]

    rows: list[Row] = []
    next_test = float(_FIRST_TEST_YEARS)
    first_years = range(0, limit, method.batch_years)
    with closing(in_order(simulate_batch, first_years, settings.workers)) as batches:
        for count, batch in enumerate(batches, start=1):
            rows = [old + new for old, new in zip(rows, batch, strict=True)] if rows else batch
            outcome = Outcome(rows, count)
            observer(_progress(outcome, limit, settings.precision_pct, settings.simulated_years))
            if outcome.years >= min(next_test, limit):
                next_test = outcome.years * _GROWTH_BETWEEN_TESTS
                outcome = Outcome(rows, count, is_enough(outcome))
                if outcome.converged and not settings.simulated_years:
                    break
    return outcome


def _tally_row(
    subjects: Sequence[Subject], live: Callable[[Subject], YearTotals], first_year: int
) -> Row:
    chance = subjects[0].cell.system.outages.probability
    tallies: list[Tally] = []

    def tallied() -> Iterator[YearTotals]:
        for subject in subjects:
            totals = live(subject)
            tallies.append(Tally.of(totals, first_year, chance))
            yield totals

    mean = YearTotals.weighted_sum(tallied(), (s.cell.scenario.probability for s in subjects))
    return Row(tallies, Tally.of(mean, first_year, chance) if len(tallies) > 1 else tallies[0])


def _progress(outcome: Outcome, limit: int, target_pct: float, fixed: int | None) -> Progress:
    reached, share = outcome.precision_pct, outcome.years / limit
    if reached and not fixed:
        share = max(share, min((target_pct / reached) ** 2, 0.99))
    return Progress(Text("Simulating outages"), share, outcome.years, reached)
