"""Simulates rows of cells on the same years, until told to stop.

Batches of years are fixed by the study alone and are added up in order, and stopping is tested at
fixed counts of years. The number of workers therefore changes nothing but the time taken.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

from planner.language import Text
from planner.network.system import Cell
from planner.operation.ac.evaluator import Trouble, troubles_met
from planner.reliability import ac_findings
from planner.reliability.accumulator import YearTotals
from planner.reliability.damage import price_loads
from planner.reliability.methods import choose_method
from planner.reliability.precision import relative_error
from planner.reliability.subject import Live, Method, Subject, existing_cell, prepare
from planner.reliability.tally import Tally
from planner.reliability.workers import in_order
from planner.study.checks.sampling import refuse_unmet

_FIRST_TEST_YEARS = 200
_FEWEST_YEARS_SHOWN = 10
_GROWTH_BETWEEN_TESTS = 1.2
_Troubles = list[tuple[Cell, set[Trouble]]]


class Breakdown(Protocol):
    """Further figures of one subject, from the same years."""

    def __call__(self, live: Live, totals: YearTotals) -> dict[str, YearTotals]: ...

    def describe(self, tallies: dict[str, Tally]) -> dict[str, Any]: ...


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
    method: Method = field(default_factory=Method)
    breakdowns: dict[str, Tally] = field(default_factory=dict)  # of the first subject
    first: Subject | None = None
    troubles: ac_findings.Met = field(default_factory=dict)  # of a run on AC flows

    @property
    def years(self) -> int:
        return self.rows[0].expected.years

    @property
    def precision_pct(self) -> float | None:
        errors = [relative_error(tally) for row in self.rows for tally in row.cells]
        return max((100 * error for error in errors if error is not None), default=None)


def prepare_subjects(
    cells: Sequence[Sequence[Cell]],
    observer: Observer,
    *,
    like: Subject | None = None,
    probe: bool = True,
) -> list[list[Subject]]:
    """The method is tuned on the existing system, whichever cells are asked for.

    `like` lends its method instead, to a study that differs only in loads, ratings or prices.
    A run of fixed length whose errors are not judged can do without the `probe` for rare outages.
    """
    observer(Progress(Text("Preparing (the first run after installing also compiles)")))
    system = cells[0][0].system
    refuse_unmet(system.study)
    damage, workers = price_loads(system), system.study.settings.workers
    rows = [
        list(in_order(lambda cell: prepare(cell, damage, probe=probe), row, workers))
        for row in cells
    ]
    if like:
        method = like.method
    else:
        existing = existing_cell(system)
        same = (s for row in rows for s in row if probe and _are_alike(s.cell, existing))
        method = choose_method(
            existing, damage, lambda: next(same, None) or prepare(existing, damage)
        )
    return [list(in_order(method.adopt, row, workers)) for row in rows]


def _are_alike(first: Cell, second: Cell) -> bool:
    same_system = first.system is second.system
    return same_system and (first.alternative, first.scenario) == (
        second.alternative,
        second.scenario,
    )


def simulate(
    subjects: Sequence[Sequence[Subject]],
    is_enough: Callable[[Outcome], bool],
    observer: Observer,
    *,
    breakdowns: Sequence[Breakdown] = (),
    on_batch: Callable[[Outcome], None] = lambda outcome: None,
) -> Outcome:
    """`is_enough` is asked at each test and at the end. `simulated_years` overrides its answer."""
    method, system = subjects[0][0].method, subjects[0][0].cell.system
    settings = system.study.settings
    limit = 1 if method.exact else settings.simulated_years or settings.max_years

    def simulate_batch(years: range) -> tuple[list[Row], dict[str, Tally], _Troubles]:
        first_year, live = years.start, method.draw(years.start, len(years))
        further: dict[str, Tally] = {}
        troubles: _Troubles = []

        def live_in_detail(subject: Subject) -> YearTotals:
            with troubles_met() as met:
                totals = live(subject)
            troubles.append((subject.cell, met))
            for breakdown in breakdowns if subject is subjects[0][0] else ():
                for name, part in breakdown(live, totals).items():
                    further[name] = Tally.of(part, first_year, system.outages.probability)
            return totals

        spread = settings.workers if method.exact else 1  # there is only one batch to share
        tallied = in_order(
            lambda row: _tally_row(row, live_in_detail, first_year), subjects, spread
        )
        return list(tallied), further, troubles

    rows: list[Row] = []
    parts: dict[str, Tally] = {}
    worst: ac_findings.Met = {}
    next_test = float(_FIRST_TEST_YEARS)
    with closing(in_order(simulate_batch, _batches(method, limit), settings.workers)) as batches:
        for batch, further, troubles in batches:
            rows = [old + new for old, new in zip(rows, batch, strict=True)] if rows else batch
            parts = {name: parts[name] + new for name, new in further.items()} if parts else further
            for cell, met in troubles:
                ac_findings.keep_worst(worst, cell, met)
            count = -(-rows[0].expected.years // method.batch_years)
            outcome = Outcome(rows, count, False, method, parts, subjects[0][0], worst)
            observer(_progress(outcome, limit, settings.precision_pct, settings.simulated_years))
            on_batch(outcome)
            whole = outcome.years % method.batch_years == 0
            if outcome.years == limit or (whole and outcome.years >= next_test):
                next_test = outcome.years * _GROWTH_BETWEEN_TESTS
                outcome = replace(outcome, converged=is_enough(outcome))
                if outcome.converged and not settings.simulated_years:
                    break
    return outcome


def _batches(method: Method, limit: int) -> Iterator[range]:
    """The first is cut in pieces that double, so that even a short run shows how it converged."""
    size = method.batch_years
    pieces = [] if method.whole_batches else [size >> halvings for halvings in (3, 2, 1)]
    starts = [0, *(start for start in pieces if _FEWEST_YEARS_SHOWN <= start < limit)]
    starts += range(size, limit, size)
    return map(range, starts, [*starts[1:], limit])


def _tally_row(subjects: Sequence[Subject], live: Live, first_year: int) -> Row:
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
