"""Simulates rows of cells on the same years, until told to stop.

Batches of years are fixed by the study alone and are added up in order, and stopping is tested at
fixed counts of years. Workers, machines and checkpoints therefore change only the time taken.
"""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from typing import TypeVar

from planner.language import Text
from planner.network.system import Cell
from planner.reliability import ac_findings
from planner.reliability.damage import price_loads
from planner.reliability.methods import choose_method
from planner.reliability.precision import relative_error
from planner.reliability.runs.batch import Breakdown, Lane, Row
from planner.reliability.runs.runner import current
from planner.reliability.runs.totals import Course, running_totals
from planner.reliability.subject import Method, Subject, existing_cell, prepare
from planner.reliability.tally import Tally
from planner.reliability.workers import in_order
from planner.study.checks.sampling import refuse_unmet

_FEWEST_YEARS = 2  # that give a standard error
_Found = TypeVar("_Found")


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
class Outcome:
    subjects: Sequence[Sequence[Subject]]
    rows: list[Row]
    converged: bool = False
    interrupted: bool = False

    @property
    def first(self) -> Subject:
        return self.subjects[0][0]

    @property
    def method(self) -> Method:
        return self.first.method

    @property
    def years(self) -> int:
        return self.rows[0].years

    @property
    def batches(self) -> int:
        """Each is about the same amount of work, whatever the study."""
        return -(-self.years // self.method.batch_years)

    @property
    def breakdowns(self) -> dict[str, Tally]:
        """Of the first subject."""
        return self.rows[0].breakdowns

    @property
    def troubles(self) -> ac_findings.Met:
        """Of a run on AC flows."""
        worst: ac_findings.Met = {}
        for subjects, row in zip(self.subjects, self.rows, strict=True):
            for subject, troubles in zip(subjects, row.troubles, strict=True):
                ac_findings.keep_worst(worst, subject.cell, troubles)
        return worst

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
        method.chosen_for = existing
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
    on_mark: Callable[[Outcome], None] = lambda outcome: None,
) -> Outcome:
    """`is_enough` is asked at each test and at the end, where it may be asked twice.

    `simulated_years` overrides its answer. So does Ctrl-C, if the runner is told of it.
    """
    runner, course = current(), _course(subjects)
    marks, fixed = course.marks(), subjects[0][0].cell.system.study.settings.simulated_years
    lanes = [Lane(subjects[0], breakdowns), *map(Lane, subjects[1:])]
    outcome = None
    with runner.until_stopped(), closing(running_totals(lanes, course, [*marks], runner)) as totals:
        for rows in totals:
            outcome = Outcome(subjects, rows)
            observer(_progress(outcome, course.limit))
            if outcome.years in marks:
                on_mark(outcome)
            if runner.stop_at_years is not None and outcome.years >= runner.stop_at_years:
                break
            if marks.get(outcome.years):
                outcome = replace(outcome, converged=is_enough(outcome))
                if outcome.years == course.limit or (outcome.converged and not fixed):
                    return outcome
    if outcome is None or outcome.years < min(_FEWEST_YEARS, course.limit):
        raise KeyboardInterrupt
    return _cut_short(replace(outcome, converged=is_enough(outcome)))


def simulate_fixed(subjects: Sequence[Sequence[Subject]]) -> Outcome:
    """All of the study's `simulated_years` or nothing: a trial, which is set against others."""
    course = _course(subjects)
    for rows in running_totals([*map(Lane, subjects)], course, [course.limit], current()):
        outcome = Outcome(subjects, rows)
    return outcome


def follow_up(outcome: Outcome, work: Callable[[], _Found]) -> tuple[Outcome, _Found | None]:
    """Further work on a run. Ctrl-C drops it, and leaves that run marked as interrupted."""
    runner = current()
    if not outcome.interrupted:
        with runner.until_stopped():
            found = work()
            runner.heed()
            return outcome, found
    return _cut_short(outcome), None


def _cut_short(outcome: Outcome) -> Outcome:
    """An exact method has its whole answer or none."""
    return replace(outcome, converged=outcome.converged and outcome.method.exact, interrupted=True)


def _course(subjects: Sequence[Sequence[Subject]]) -> Course:
    method, settings = subjects[0][0].method, subjects[0][0].cell.system.study.settings
    return Course(method, 1 if method.exact else settings.simulated_years or settings.max_years)


def _progress(outcome: Outcome, limit: int) -> Progress:
    settings = outcome.first.cell.system.study.settings
    reached, share = outcome.precision_pct, outcome.years / limit
    if reached and not settings.simulated_years:
        share = max(share, min((settings.precision_pct / reached) ** 2, 0.99))
    return Progress(Text("Simulating outages"), share, outcome.years, reached)
