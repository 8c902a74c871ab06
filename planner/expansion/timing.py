"""When a project may enter service, and the stretches of years in which no plan changes."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planner.economics.horizon import discount_factors, horizon, year_weights
from planner.economics.investment import annual_cost, charges
from planner.study.sheets import Project
from planner.study.study import Study
from planner.study.years import in_service, single_year, study_years


class Period(NamedTuple):
    """The projects in service in `first_year`, with the loads and units of `study_year`."""

    first_year: int
    study_year: int
    weight: float  # its share of the levelised cost
    current: bool = True  # false if the study year only serves to interpolate


def is_dated(study: Study) -> bool:
    return study.settings.rank_on == "present_cost"


def entry_years(study: Study, project: Project) -> list[int]:
    """The earliest that it can, and every study year after that."""
    if not is_dated(study):
        return [single_year(study)]
    first, last = horizon(study)[[0, -1]].tolist()
    earliest = first if project.in_service_year is None else project.in_service_year
    later = [year for year in study_years(study) if year > max(earliest, first)]
    return [y for y in (earliest, *later) if y <= last and in_service(project, max(y, first))]


def levelised_cost(study: Study, project: Project, entry_year: int) -> float:
    """What a ranking charges each year for the project."""
    rate_pct, residual = study.settings.discount_rate_pct, study.settings.residual_value
    if not is_dated(study):
        return annual_cost(project, rate_pct=rate_pct)
    years, dated = horizon(study), replace(project, in_service_year=entry_year)
    yearly = charges(dated, years, rate_pct=rate_pct, residual=residual)
    return float(np.average(yearly, weights=discount_factors(years, rate_pct=rate_pct)))


def list_periods(study: Study, *, interpolated: bool) -> list[Period]:
    """A ranking interpolates costs between study years. Otherwise each holds until the next."""
    if not is_dated(study):
        return [Period(single_year(study), single_year(study), 1.0)]
    years, known = horizon(study), study_years(study)
    discount = discount_factors(years, rate_pct=study.settings.discount_rate_pct)
    between = year_weights(known, years, study.settings.tail)
    latest = np.maximum(np.searchsorted(known, years, side="right") - 1, 0)
    if not interpolated:
        between = np.eye(len(known))[latest]
    changes = {int(years[0]), *known}
    for project in study.projects:
        changes |= {*entry_years(study, project), project.retirement_year or 0}
    weights: dict[tuple[int, int, bool], float] = defaultdict(float)
    for row, column in np.argwhere(between).tolist():
        since = max(year for year in changes if year <= years[row])
        key = max(since, int(years[0])), known[column], bool(column == latest[row])
        weights[key] += float(between[row, column] * discount[row] / discount.sum())
    return [Period(since, year, weight, now) for (since, year, now), weight in weights.items()]
