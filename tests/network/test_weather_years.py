"""Weather years and resampled days, against hand calculation."""

from dataclasses import replace

import numpy as np
import pytest

import planner
from planner.network.weather_years import profiles
from planner.study.build import study_from_rows
from tests.engine import bus, unit


def windy(**more):
    """In the calm year, 10 MW are short for half of the hours."""
    return {
        "buses": [bus("a", 100)],
        "generators": [
            unit("G", "a", 80, cost_per_mwh=10),
            unit("W", "a", 100, cost_per_mwh=0, profile="wind"),
        ],
        "profiles": [
            {"hour": 1, "load": 1.0, "wind": 0.6, "wind_calm": 0.1},
            {"hour": 2, "load": 0.5, "wind": 0.4, "wind_calm": 0.2},
        ],
        "weather_years": [
            {"weather_year": 2019, "profile": "wind", "column": "wind"},
            {"weather_year": 2020, "profile": "wind", "column": "wind_calm"},
        ],
    } | more


def ranked(rows, **settings):
    study = study_from_rows(rows, voll_per_mwh=1000, simulated_years=2, workers=1, **settings)
    return planner.rank(study).to_dict()["cells"][0]


def test_indices_and_costs_are_the_mean_over_the_years():
    cell = ranked(windy())
    assert cell["eens_mwh"]["value"] == pytest.approx(10 * 4380 / 2)
    assert cell["operating"] == pytest.approx(10 * 4380 * ((40 + 10) + (80 + 30)) / 2)


def test_each_year_meets_each_level_of_an_uncertain_load():
    cell = ranked(windy(), load_uncertainty_pct=10)
    short_mw = 0.382 * 10 + 0.242 * 20 + 0.061 * 30 + 0.006 * 40
    assert cell["eens_mwh"]["value"] == pytest.approx(short_mw * 4380 / 2)


def test_resampling_keeps_days_whole_together_and_in_their_month():
    hours = tuple(range(8760))
    later = tuple(hour + 10_000 for hour in hours)
    study = study_from_rows(windy())
    study = replace(
        study,
        profiles={"load": hours, "wind": hours, "wind_calm": later},
        settings=replace(study.settings, day_resamples=2),
    )
    years = profiles(study)
    load, wind = (np.array([year[name] for year in years]) for name in ("load", "wind"))
    assert (wind % 10_000 == load).all()
    assert (load.reshape(-1, 24) % 24 == np.arange(24)).all()
    assert (np.ptp(wind.reshape(-1, 24), axis=1) == 23).all()
    assert sorted(wind[:, :744].ravel()) == sorted(2 * (hours[:744] + later[:744]))
    assert len({year["wind"] for year in years}) == 4
    assert (wind[0] >= 10_000).any()


@pytest.mark.parametrize(
    ("row", "settings", "words"),
    [
        ({"column": "wind_2020"}, {}, r'weather_years.*C3.*no filled column "wind_2020"'),
        ({"profile": "sun"}, {}, r'weather_years.*B3.*follows the profile "sun"'),
        ({}, {"day_resamples": 3}, "only from a whole year"),
        ({}, {"component_importance": "yes"}, "cannot honour weather years"),
    ],
)
def test_bad_weather_years_are_refused(row, settings, words):
    rows = windy()
    rows["weather_years"][1] |= row
    with pytest.raises(planner.StudyError, match=words):
        study_from_rows(rows, **settings)
