import math

import numpy as np
import pytest
from scipy import stats

from planner import StudyError, assess
from planner.report.charts import draw
from planner.report.document import Chart
from planner.report.reliability.report import report
from planner.study.build import study_from_rows
from tests.engine import assert_within_error, bus, unit
from tests.reliability.systems import cycling

EVENING = [{"hour": h + 1, "load": 1.0 if h >= 18 else 0.5} for h in range(24)]


def chronology(rows, years=100, **settings):
    study = study_from_rows(rows, workers=1, simulated_years=2, chronology_years=years, **settings)
    return assess(study).to_dict()


def three_evenings():
    """From 31 January, G1 is away for three days, and each evening lacks 40 MW for six hours."""
    return {
        "buses": [bus("A", 100)],
        "generators": [unit("G1", "A", 60), unit("G2", "A", 60)],
        "profiles": EVENING,
        "maintenance": [{"job": "M", "members": "G1", "start_day": 31, "days": 3}],
    }


def test_a_year_worked_by_hand():
    found = chronology(three_evenings(), voll_per_mwh=10)["chronology"]
    yearly = {name: figures["p99"]["value"] for name, figures in found["yearly"].items()}
    assert yearly == pytest.approx({"eens_mwh": 720, "lole_h": 18, "lole_days": 3, "eic": 7200})
    assert found["events"]["count"] == 300
    assert [found["events"][k]["max"] for k in ("duration_h", "peak_mw", "energy_mwh")] == [
        6,
        40,
        240,
    ]
    risk = np.zeros((12, 24))
    risk[0, 18:], risk[1, 18:] = 1, 2
    assert found["lole_h_by_month_and_hour"] == risk.tolist()
    worst, job = found["replays"]["worst"], {"element": "M", "kind": "maintenance"}
    assert [(i["start_h"], i["out"]) for i in worst["interruptions"]] == [
        (24 * day + 18, [job]) for day in (30, 31, 32)
    ]
    assert worst["outages"] == [job | {"start_h": 720, "duration_h": 72}]
    assert worst["days"]["capacity_mw"][29:34] == [120, 60, 60, 60, 120]
    assert worst["days"]["shed_mw"][29:34] == [0, 40, 40, 40, 0]


def test_a_battery_shortens_each_event():
    """It refills at 10 MW through the day, and covers the first two hours of each evening."""
    rows = three_evenings() | {
        "storage": [{"unit": "S", "bus": "A", "power_mw": 40, "energy_mwh": 80}]
    }
    worst = chronology(rows)["chronology"]["replays"]["worst"]
    assert [i["duration_h"] for i in worst["interruptions"]] == pytest.approx([4, 4, 4])
    assert worst["outages"][0]["duration_h"] == 72


def test_the_years_of_one_unit_are_compound_poisson():
    """Two failures a year, of five hours each: short enough never to meet."""
    rows = {"buses": [bus("A", 1)], "generators": [unit("G", "A", 2, mttf_h=4375, mttr_h=5)]}
    found, count = chronology(rows, 4000)["chronology"], np.arange(1, 30)
    chance, hours = stats.poisson.pmf(count, 2), np.linspace(0, 150, 15001)
    beyond = stats.gamma.sf(hours[:, None], count, scale=5) @ chance
    for pct in (50, 90, 99):
        exact = hours[np.argmax(beyond <= 1 - pct / 100)]
        assert_within_error(found["yearly"]["eens_mwh"][f"p{pct}"], exact)
    tail = beyond <= 0.05
    exact = hours[tail][0] + beyond[tail].sum() * 0.01 / 0.05
    assert_within_error(found["yearly"]["eens_mwh"]["tail_mean"], exact)
    assert_within_error(found["share_without_loss"], math.exp(-2))
    assert_within_error(found["yearly"]["lole_days"]["mean"], 2 * (1 + 5 / 24))
    assert found["events"]["duration_h"]["mean"] == pytest.approx(5, abs=4 * 5 / math.sqrt(8000))
    assert found["replays"]["worst"]["eens_mwh"] == pytest.approx(
        found["yearly"]["eens_mwh"]["max"]
    )


def test_years_that_are_means_of_several_loads_are_refused():
    rows = {"buses": [bus("A", 1)], "generators": [unit("G", "A", 2)]}
    rows["load_blocks"] = [{"block": "b", "fraction_of_peak": 1, "hours": 8760}]
    with pytest.raises(StudyError, match="chronology_years = 100 cannot honour"):
        chronology(rows)


def test_each_year_has_one_level_of_an_uncertain_load():
    """Two and three standard deviations up, it lacks 5 and 15 MW."""
    rows = {"buses": [bus("A", 100)], "generators": [unit("G", "A", 115)]}
    found = chronology(rows, 1000, load_uncertainty_pct=10)["chronology"]
    assert_within_error(found["share_without_loss"], 1 - 0.061 - 0.006)
    assert found["yearly"]["eens_mwh"]["p95"]["value"] == pytest.approx(5 * 8760)
    worst = found["replays"]["worst"]
    assert (worst["eens_mwh"], worst["days"]["load_mw"][0]) == pytest.approx((15 * 8760, 130))


def test_the_report_draws_the_map_the_years_and_the_net():
    rows = three_evenings() | cycling("G3")
    rows["generators"].append(unit("G3", "A", 100))
    found = report(chronology(rows, lole_target_h=1e-3, language="es"))
    charts = [b for section in found.sections for b in section.blocks if isinstance(b, Chart)]
    own = {type(chart.drawing).__name__: chart for chart in charts}
    for kind, words in (("RiskMap", "Febrero"), ("Year", "Día del año"), ("PetriNet", "300 h")):
        assert words in draw(own[kind], "es", "USD")
    names = [sheet.name.render("es") for sheet in found.sheets]
    assert len(set(names)) == len(names)
    assert max(map(len, names)) <= 31


def test_the_sixtieth_day_of_a_leap_year_is_in_february():
    rows = {
        "buses": [bus("A", 100)],
        "generators": [unit("G", "A", 90)],
        "profiles": [{"hour": h + 1, "load": 1 if h == 59 * 24 else 0.5} for h in range(8784)],
    }
    found = assess(study_from_rows(rows, chronology_years=100, workers=1)).to_dict()["chronology"]
    assert found["lole_h_by_month_and_hour"][1][0] == pytest.approx(1)
