"""What results.json gives of the cost of building, so that a workbook can work it out again."""

from collections.abc import Iterator
from typing import Any

from planner.compiled import Ints
from planner.economics.horizon import discount_factors
from planner.economics.investment import (
    annual_cost,
    annuity,
    charges,
    entry_year,
    projects_of,
    serving,
)
from planner.study.sheets import Project
from planner.study.study import Study


def describe_project(project: Project, *, rate_pct: float) -> dict[str, Any]:
    capital = None
    if project.capex is not None and project.life_years:
        capital = annuity(project.capex, rate_pct=rate_pct, life_years=project.life_years)
    return {
        **{key: getattr(project, key) for key in ("project", "capex", "life_years", "om_pct")},
        "given_annual_cost": project.annual_cost,
        "annuity": capital,
        "annual_cost": annual_cost(project, rate_pct=rate_pct),
    }


def describe_horizon(years: Ints, *, rate_pct: float) -> dict[str, Any]:
    factors = discount_factors(years, rate_pct=rate_pct)
    return {
        "first_year": years[0],
        "last_year": years[-1],
        "present_value_factor": factors.sum(),
        "discount_factors": factors.tolist(),
    }


def describe_charges(study: Study, years: Ints, *, firm_energy: bool) -> Iterator[dict[str, Any]]:
    """Of each project of each alternative, which may give it a year of its own."""
    rate_pct, residual = study.settings.discount_rate_pct, study.settings.residual_value
    factors = discount_factors(years, rate_pct=rate_pct)
    for built in study.alternatives:
        for project in projects_of(study, built):
            due = charges(project, years, rate_pct=rate_pct, residual=residual)
            due += firm_energy * firm_charge(project) * serving(project, years)
            yield {
                "alternative": built.alternative,
                "project": project.project,
                "in_service_year": entry_year(project, years),
                "retirement_year": project.retirement_year,
                "by_year": due.tolist(),
                "present_value": due @ factors,
            }


def firm_charge(project: Project) -> float:
    """In a year of service."""
    return project.firm_energy_mwh * project.firm_charge_per_mwh
