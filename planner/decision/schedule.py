"""Which systems must be simulated to know what some plans cost in every year."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.compiled import Floats, Ints
from planner.economics.horizon import horizon, year_weights
from planner.economics.investment import projects_of
from planner.study.sheets import Alternative
from planner.study.study import Study
from planner.study.years import in_service, single_year, study_years


class Stage(NamedTuple):
    """Some projects, all in service, in one study year."""

    projects: tuple[str, ...]
    year: int


@dataclass(frozen=True)
class Schedule:
    years: Ints
    stages: list[Stage]
    weights: Floats  # by plan, year and stage


def one_year(study: Study, plans: Sequence[Alternative]) -> Schedule:
    """Each plan wholly built, in the year `study_year`."""
    year = single_year(study)
    stages = list(dict.fromkeys(Stage(plan.projects, year) for plan in plans))
    weights = [[[stage.projects == plan.projects for stage in stages]] for plan in plans]
    return Schedule(np.array([year]), stages, np.array(weights, dtype=float))


def over_the_horizon(
    study: Study,
    plans: Sequence[Alternative],
    *,
    always_built: Sequence[Alternative] = (),
    also: Iterable[Stage] = (),
) -> Schedule:
    """A year takes the projects then in service, and lies between study years that have them.

    The plans `always_built` come last, and ignore the years of their projects.
    """
    years, known = horizon(study), study_years(study)
    between = year_weights(known, years, study.settings.tail)
    built = [[standing(study, plan, year) for year in years.tolist()] for plan in plans]
    built += [[plan.projects] * len(years) for plan in always_built]
    shares = {
        (plan, year, Stage(by_year[year], known[anchor])): between[year, anchor]
        for plan, by_year in enumerate(built)
        for year, anchor in np.argwhere(between).tolist()
    }
    stages = list(dict.fromkeys([*(stage for _, _, stage in shares), *also]))
    position = {stage: n for n, stage in enumerate(stages)}
    weights = np.zeros((len(built), len(years), len(stages)))
    for (plan, year, stage), share in shares.items():
        weights[plan, year, position[stage]] = share
    return Schedule(years, stages, weights)


def reported_stages(study: Study, built: Alternative) -> list[Stage]:
    """A study year outside the horizon has the projects of the nearest year in it."""
    first, last = horizon(study)[[0, -1]].tolist()
    return [Stage(standing(study, built, min(max(y, first), last)), y) for y in study_years(study)]


def standing(study: Study, plan: Alternative, year: int) -> tuple[str, ...]:
    serving = {p.project for p in projects_of(study, plan) if in_service(p, year)}
    return tuple(name for name in plan.projects if name in serving)
