"""When a ranking has simulated enough."""

from collections.abc import Iterator, Sequence

import numpy as np

from planner.compiled import Floats
from planner.decision.comparison import Comparison, Matrix
from planner.reliability.accumulator import COST
from planner.reliability.precision import is_precise
from planner.reliability.simulation import Outcome, Row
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


def decision_is_known(
    subjects: Subjects, so_far: Outcome, matrix: Matrix, comparison: Comparison
) -> bool:
    """The winner is settled and the ratios are known, even allowing for outages hardly seen."""
    years, (winner, *rivals) = so_far.years, comparison.order
    too_soon = years < _LEAST_YEARS or so_far.batches < _LEAST_BATCHES
    if too_soon or not rivals or not comparison.settled:
        return False
    behind, saving = comparison.behind, comparison.saving
    lead_error = np.hypot(behind.stderr, _unseen_error(subjects, winner, years))
    saving_error = np.hypot(saving.stderr, _unseen_error(subjects, 0, years))
    precision = subjects[0][0].cell.system.study.settings.precision_pct / 100
    tolerance = np.maximum(precision * np.abs(saving.value), _RATIO_TOLERANCE * matrix.investment)
    leads = (behind.value >= _SETTLED_ERRORS * lead_error)[rivals].all()
    return bool(leads and (saving_error <= tolerance)[matrix.investment > 0].all())


def _unseen_error(subjects: Subjects, reference: int, years: int) -> Floats:
    """What rare outages may add to each alternative's difference from one, in any scenario."""
    return np.array(
        [
            max(
                ours.rare.less(theirs.rare).stderr(years)[COST]
                for ours, theirs in zip(row, subjects[reference], strict=True)
            )
            for row in subjects
        ]
    )
