"""The energy that loads ask for, and the price of what they do not get."""

from collections.abc import Sequence
from statistics import fmean

import numpy as np

from planner.compiled import Floats
from planner.network.system import Cell
from planner.reliability.accumulator import COST, SYSTEM
from planner.reliability.intact import intact_year
from planner.reliability.subject import Subject
from planner.study.sheets import LOAD_PROFILE
from planner.study.study import Study
from planner.study.topics.appraisal.sheets import RationingStep


def demand_mwh(cell: Cell) -> Floats:
    """By load, in a year: the mean of the weather years."""
    system, loads, study = cell.system, cell.system.load_buses, cell.system.study
    hours = (system.load.shapes * system.load.step_h).sum(axis=1)[system.load.bus_shape[loads]]
    if study.weather_years and study.settings.load == "profile":
        by_profile = _full_load_hours(study, system.load.year_h)
        followed = (study.buses[n].profile or LOAD_PROFILE for n in loads)
        hours = np.array([by_profile.get(*pair) for pair in zip(followed, hours, strict=True)])
    return system.peak_mw[loads] * cell.scenario.load_scale * hours


def _full_load_hours(study: Study, year_h: int) -> dict[str, float]:
    """Of each profile that differs between the weather years. Shuffling days changes no sum."""
    column = {(row.weather_year, row.profile): row.column for row in study.weather_years}
    years = dict.fromkeys(year for year, _ in column)
    return {
        name: fmean(
            np.resize(study.profiles[column.get((year, name), name)], year_h).sum()
            for year in years
        )
        for name in {name for _, name in column}
    }


def area_shares_pct(cell: Cell, unserved_mwh: Floats) -> Floats:
    """By load: the unserved share of its area's energy. Buses that name no area form one."""
    buses = cell.system.study.buses
    area = np.unique([buses[n].area or "" for n in cell.system.load_buses], return_inverse=True)[1]
    asked_mwh = np.maximum(np.bincount(area, demand_mwh(cell)), 1e-12)
    return (100 * np.bincount(area, unserved_mwh) / asked_mwh)[area]


def rationing_price(steps: Sequence[RationingStep], share_pct: Floats) -> Floats:
    """The step that a share falls in prices all of it."""
    reached = np.searchsorted([step.up_to_pct for step in steps], np.round(share_pct, 9))
    return np.array([step.cost_per_mwh for step in steps])[np.minimum(reached, len(steps) - 1)]


def intact_cost(subject: Subject) -> Floats:
    """By load: the damage in a year in which nothing fails."""
    return intact_year(subject)[:SYSTEM, COST]
