"""When a ranking or an appraisal has simulated enough."""

from collections.abc import Iterator, Sequence

import numpy as np

from planner.compiled import Flags, Floats
from planner.decision.comparison import Comparison, Matrix
from planner.reliability.precision import is_precise
from planner.reliability.runs.batch import Row
from planner.reliability.simulation import Outcome
from planner.reliability.subject import Subject
from planner.reliability.tally import Tally

_LEAST_YEARS = 1000
_LEAST_BATCHES = 50  # a small study gets many years, as they cost seconds and sharpen every cell
_RATIO_TOLERANCE = 0.02
_SETTLED_ERRORS = 2.33  # standard errors: one side of a normal distribution at 0.99

Subjects = Sequence[Sequence[Subject]]


def each_cell(subjects: Subjects, rows: list[Row]) -> Iterator[tuple[Subject, Tally]]:
    for row_subjects, row in zip(subjects, rows, strict=True):
        yield from zip(row_subjects, row.cells, strict=True)


def every_cell_is_precise(subjects: Subjects, rows: list[Row]) -> bool:
    return all(is_precise(*cell) for cell in each_cell(subjects, rows))


def is_enough(
    subjects: Subjects,
    so_far: Outcome,
    matrix: Matrix,
    comparison: Comparison,
    *,
    needs_winner: bool = True,
) -> bool:
    precision_pct = subjects[0][0].cell.system.study.settings.precision_pct
    tolerance = _saving_tolerance(matrix, comparison, precision_pct)
    saving_error = np.hypot(comparison.saving.stderr, comparison.unseen_saving)
    settled = len(comparison.order) > 1 and comparison.settled and so_far.batches >= _LEAST_BATCHES
    sharp = (saving_error <= tolerance).all()
    if so_far.years >= _LEAST_YEARS and (settled or not needs_winner) and sharp:
        return True
    if not (sharp or (needs_winner and comparison.settled)):
        return False  # precise totals can hide a saving that is a small part of them
    blind = hangs_on_unseen(matrix, comparison, precision_pct).any()
    return not blind and every_cell_is_precise(subjects, so_far.rows)


def hangs_on_unseen(matrix: Matrix, comparison: Comparison, precision_pct: float) -> Flags:
    """The alternatives whose saving or place could be changed by outages hardly seen."""
    saving, behind = comparison.saving, comparison.behind
    tolerance = np.maximum(_saving_tolerance(matrix, comparison, precision_pct), saving.stderr)
    room = np.maximum(behind.value / _SETTLED_ERRORS, behind.stderr)
    return (comparison.unseen_saving > tolerance) | (comparison.unseen_lead > room)


def _saving_tolerance(matrix: Matrix, comparison: Comparison, precision_pct: float) -> Floats:
    """What the ratios allow. Where nothing is invested there is no ratio."""
    relative = precision_pct / 100 * np.abs(comparison.saving.value)
    tolerance = np.maximum(relative, _RATIO_TOLERANCE * matrix.investment)
    return np.where(matrix.investment > 0, tolerance, np.inf)
