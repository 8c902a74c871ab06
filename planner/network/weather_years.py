"""The equally likely years that the profiles of a study stand for."""

import itertools
from dataclasses import replace

import numpy as np

from planner.compiled import Floats
from planner.network.load import model_load, month_starts
from planner.network.system import Cell
from planner.study.study import Study

_DAY_H = 24


def in_each_weather_year(cell: Cell) -> list[Cell]:
    system = cell.system
    loads = (model_load(replace(system.study, profiles=year)) for year in profiles(system.study))
    return [replace(cell, system=replace(system, load=load)) for load in loads]


def profiles(study: Study) -> list[dict[str, tuple[float, ...]]]:
    """Of each year. With `day_resamples`, that many times as many years as were typed."""
    columns: dict[str, dict[str, str]] = {}
    for row in study.weather_years:
        columns.setdefault(row.weather_year, {})[row.profile] = row.column
    names = sorted(study.profiles)
    typed = list(columns.values()) or [{}]
    years = np.array([[study.profiles[year.get(name, name)] for name in names] for year in typed])
    if resamples := study.settings.day_resamples:
        random = np.random.default_rng(study.settings.seed)
        years = np.concatenate([_dealt_anew(years, random) for _ in range(resamples)])
    return [dict(zip(names, map(tuple, year.tolist()), strict=True)) for year in years]


def _dealt_anew(years: Floats, random: np.random.Generator) -> Floats:
    """Each month's days, of all the years, are shuffled and dealt out again. A day keeps all its
    profiles together and is used exactly once, so nothing gains or loses weight."""
    dealt = years.copy()
    for first, last in itertools.pairwise(month_starts(years.shape[2]) // _DAY_H * _DAY_H):
        month = years[:, :, first:last].swapaxes(0, 1)  # by profile, year and hour
        days = month.reshape(len(month), -1, _DAY_H)
        shuffled = days[:, random.permutation(days.shape[1])]
        dealt[:, :, first:last] = shuffled.reshape(month.shape).swapaxes(0, 1)
    return dealt
