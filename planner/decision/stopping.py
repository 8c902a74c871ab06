"""When a ranking has simulated enough."""

from collections.abc import Sequence

import numpy as np

from planner.decision.comparison import Comparison, Matrix
from planner.reliability.accumulator import COST
from planner.reliability.precision import is_precise
from planner.reliability.simulation import Row
from planner.reliability.subject import Subject

_LEAST_YEARS_TO_STOP_EARLY = 1000
_RATIO_TOLERANCE = 0.02
_SETTLED_ERRORS = 2.33  # standard errors: one side of a normal distribution at 0.99


def every_cell_is_precise(subjects: Sequence[Sequence[Subject]], rows: list[Row]) -> bool:
    return all(
        is_precise(subject, tally)
        for row_subjects, row in zip(subjects, rows, strict=True)
        for subject, tally in zip(row_subjects, row.cells, strict=True)
    )


def decision_is_known(
    subjects: Sequence[Sequence[Subject]], matrix: Matrix, comparison: Comparison, years: int
) -> bool:
    """The winner is settled and the ratios are known, even allowing for outages hardly seen."""
    if years < _LEAST_YEARS_TO_STOP_EARLY or not comparison.settled:
        return False
    precision = subjects[0][0].cell.system.study.settings.precision_pct / 100
    unseen = np.array([max(s.rare.stderr(years)[COST] for s in row) for row in subjects])
    winner, *rivals = comparison.order
    behind, saving, invests = comparison.behind, comparison.saving, matrix.investment > 0
    lead_error = np.sqrt(behind.stderr**2 + unseen**2 + unseen[winner] ** 2)
    saving_error = np.sqrt(saving.stderr**2 + unseen**2 + unseen[0] ** 2)
    tolerance = np.maximum(precision * np.abs(saving.value), _RATIO_TOLERANCE * matrix.investment)
    leads = (behind.value >= _SETTLED_ERRORS * lead_error)[rivals].all()
    return bool(rivals and leads and (saving_error <= tolerance)[invests].all())
