"""The years of an appraisal, how each follows from the study years, and what it is worth today."""

from collections.abc import Sequence

import numpy as np

from planner.compiled import Floats, Ints
from planner.study.study import Study
from planner.study.years import base_year

_TAIL_YEARS = 5


def horizon(study: Study) -> Ints:
    return base_year(study) + np.arange(study.settings.horizon_years)


def discount_factors(years: Ints, *, rate_pct: float) -> Floats:
    """The first year is not discounted."""
    return (1 + rate_pct / 100) ** -(years - years[0]).astype(float)


def year_weights(known: Sequence[int], years: Ints, tail: str) -> Floats:
    """By year and known year. A straight line joins the known years, and is flat before them."""

    def interpolated(at: Ints) -> Floats:
        return np.column_stack([np.interp(at, known, one) for one in np.eye(len(known))])

    weights = interpolated(years)
    if tail == "mean5":
        last = np.arange(max(known[0], known[-1] - _TAIL_YEARS + 1), known[-1] + 1)
        weights[years > known[-1]] = interpolated(last).mean(axis=0)
    return weights
