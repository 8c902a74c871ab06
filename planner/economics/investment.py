"""The yearly cost of building."""

import math

from planner.study.sheets import Alternative, Project
from planner.study.study import Study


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


def investment(study: Study, alternative: Alternative) -> float:
    rate_pct = study.settings.discount_rate_pct
    built = (project for project in study.projects if project.project in alternative.projects)
    return math.fsum(annual_cost(project, rate_pct=rate_pct) for project in built)
