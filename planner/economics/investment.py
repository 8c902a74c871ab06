"""The cost of building: as yearly charges, and as the cash that is paid out."""

import math
from dataclasses import replace

import numpy as np

from planner.compiled import Flags, Floats, Ints
from planner.study.sheets import Alternative, Project
from planner.study.study import Study
from planner.study.years import in_service


def annuity(capex: float, *, rate_pct: float, life_years: float) -> float:
    if rate_pct == 0:
        return capex / life_years
    rate = rate_pct / 100
    return capex * rate / -math.expm1(-life_years * math.log1p(rate))


def annual_cost(project: Project, *, rate_pct: float) -> float:
    if project.annual_cost is not None:
        return project.annual_cost
    assert project.capex is not None and project.life_years, "the study's checks ensure both"
    capital = annuity(project.capex, rate_pct=rate_pct, life_years=project.life_years)
    return capital + project.capex * project.om_pct / 100


def projects_of(study: Study, built: Alternative) -> list[Project]:
    """With the years that the sheet build_years gives them in this alternative."""
    own = (row for row in study.build_years if row.alternative == built.alternative)
    year = {row.project: row.year for row in own}
    return [
        replace(project, in_service_year=year.get(project.project, project.in_service_year))
        for project in study.projects
        if project.project in built.projects
    ]


def entry_year(project: Project, years: Ints) -> int:
    return int(years[0]) if project.in_service_year is None else project.in_service_year


def serving(project: Project, years: Ints) -> Flags:
    return np.array([in_service(project, year) for year in years.tolist()])


def charges(project: Project, years: Ints, *, rate_pct: float, residual: bool) -> Floats:
    """By year. Past its life it is renewed at the same cost; retired early, it is still owed."""
    running = serving(project, years)
    found = np.where(running, annual_cost(project, rate_pct=rate_pct), 0.0)
    if project.annual_cost is not None and not residual:
        return found
    if not (project.capex and project.life_years):
        return found
    capital = annuity(project.capex, rate_pct=rate_pct, life_years=project.life_years)
    left_years = _life_left(project, years)
    if project.annual_cost is None:
        retired = ~running & (years >= entry_year(project, years))
        found += capital * retired * np.clip(left_years + 1, 0, 1)
    if left_years[-1] > 0 and (residual or not running[-1]):
        found[-1] += capital / annuity(1.0, rate_pct=rate_pct, life_years=left_years[-1])
    found[-1] -= residual * residual_value(project, years)
    return found


def residual_value(project: Project, years: Ints) -> float:
    """What straight-line depreciation leaves after the last year. Nothing, once it is retired."""
    if not (project.capex and project.life_years and serving(project, years)[-1]):
        return 0.0
    return project.capex * max(float(_life_left(project, years)[-1]), 0.0) / project.life_years


def outlays(project: Project, years: Ints, *, rate_pct: float, residual: bool) -> Floats:
    """By year, from the one before `years`. Capex is paid the year before service."""
    assert project.capex is not None
    yearly = np.full(len(years), project.capex * project.om_pct / 100)
    if project.life_years:
        renewed = np.clip(-_life_left(project, years), 0, 1)
        yearly += renewed * (annual_cost(project, rate_pct=rate_pct) - yearly)
    paid = np.concatenate([[0.0], yearly * serving(project, years)])
    paid[entry_year(project, years) - years[0]] += project.capex
    paid[-1] -= residual * residual_value(project, years)
    return paid


def _life_left(project: Project, years: Ints) -> Floats:
    """At the end of each year."""
    return (project.life_years or 0.0) - (years - entry_year(project, years) + 1.0)
