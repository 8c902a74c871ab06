"""Every model of outage, load and energy, carried through to the money of an appraisal."""

import numpy as np
import pytest

import planner
from tests.economics.systems import rows, study_of
from tests.engine import assert_within_error, bus, unit
from tests.network.test_weather_years import windy
from tests.oracles import radial

DAMAGE = {
    "damage": rows("sector duration_min cost_per_kw", ("s", 60, 4), ("s", 180, 5)),
    "sector_mix": rows("bus sector share_pct", ("a", "s", 100)),
}


def saved(models, scale):
    without, built = (radial.exact(models, built=b, scale=scale) for b in (False, True))
    return without["eic"] - built["eic"]


def appraised(sheets, **settings):
    return planner.appraise(study_of(sheets, **({"horizon_years": 1} | settings))).to_dict()


@pytest.mark.parametrize(
    ("model", "method"),
    [
        *((model, "transition") for model in ("states", "storms", "maintenance", "common_cause")),
        *((m, "enumeration") for m in ("major", "study_area", "uncertain", "weather_years")),
    ],
)
def test_a_model_reaches_the_present_value(model, method):
    """Load grows by a tenth into the second year. The models left out here have tests below."""
    sheets, settings = radial.sheets([model])
    sheets["years"] = rows("year load_scale", (2030, 0.8), (2031, 0.88))
    found = appraised(sheets, **settings, method=method, horizon_years=2, simulated_years=400)
    benefits, plain = (saved(m, 0.8) + saved(m, 0.88) / 1.1 for m in ([model], []))
    estimate = found["alternatives"][0]["pv_benefits"]
    assert_within_error(estimate, benefits)
    assert abs(estimate["value"] - plain) > 4 * estimate["stderr"] + 1e-3 * plain


def test_the_spread_of_repair_times_changes_what_a_spare_unit_is_worth():
    """Only the hours past the tenth cost anything: 10 / e of an exponential repair with that mean,
    and next to none of one that hardly varies."""
    points = ("s", 0, 0), ("s", 600, 0), ("s", 660, 1)

    def worth(**shape):
        sheets = DAMAGE | {
            "buses": [bus("a", 1)],
            "generators": [
                unit("G", "a", 2, mttf_h=866, mttr_h=10, **shape),
                unit("N", "a", 2, project="P"),
            ],
            "damage": rows("sector duration_min cost_per_kw", *points),
            "projects": [{"project": "P", "annual_cost": 1}],
        }
        return appraised(sheets, simulated_years=300)["alternatives"][0]["pv_benefits"]

    assert_within_error(worth(), 10 * 1000 * 10 / np.e)
    narrow = worth(repair_distribution="lognormal", repair_spread_pct="2%")
    assert_within_error(narrow, 10 * 1000 * 0.2 / np.sqrt(2 * np.pi))


def short_evenings(**sheets):
    """From 18:00 to 24:00, 10 MW must come from a dear unit, or be shed."""
    return {
        "buses": [bus("a", 100)],
        "generators": [unit("G", "a", 90, cost_per_mwh=10)],
        "profiles": rows("hour load", *((h + 1, 1.0 if h >= 18 else 0.5) for h in range(24))),
        "projects": [{"project": "P", "annual_cost": 1}],
    } | sheets


def test_a_battery_earns_the_spread_of_prices_less_its_losses():
    """Each day it gives 40 MWh at 50 and takes 50 MWh at 10. Only on a month's last evening does it
    stay full."""
    battery = {"unit": "S", "bus": "a", "power_mw": 10, "energy_mwh": 40, "efficiency_pct": 80}
    sheets = short_evenings(storage=[battery | {"project": "P"}])
    sheets["generators"].append(unit("dear", "a", 20, cost_per_mwh=50))
    [found] = appraised(sheets)["alternatives"]
    assert found["pv_benefits"]["value"] == pytest.approx((365 - 12) * (40 * 50 - 50 * 10))


def test_a_battery_is_scheduled_for_the_prices_of_each_series():
    """G is away on 2 January, when D gives all the day's load and half of the evening's. Where D
    is dear the battery has emptied itself the evening before; where it is not, it is full."""
    sheets = short_evenings(
        storage=[{"unit": "S", "bus": "a", "power_mw": 10, "energy_mwh": 40, "efficiency_pct": 80}],
        maintenance=[{"job": "M", "members": "G", "start_day": 2, "days": 1}],
        series=rows("series probability", ("dear", 0.5), ("flat", 0.5)),
        unit_conditions=[{"unit": "D", "series": "flat", "cost_per_mwh": 10}],
    )
    sheets["generators"] += [
        unit("D", "a", 50, cost_per_mwh=50),
        unit("N", "a", 1, cost_per_mwh=99, project="P"),
    ]
    base = appraised(sheets, simulated_years=2)["operation"][0]
    assert base["eens_mwh"]["value"] == pytest.approx(6 * 50 - 40 / 2)


def test_a_hydro_plant_earns_what_its_water_displaces():
    sheets = short_evenings(energy_budgets=[{"unit": "H", "energy_mwh": 30_000}])
    sheets["generators"] += [
        unit("dear", "a", 20, cost_per_mwh=50),
        unit("H", "a", 10, cost_per_mwh=0, project="P"),
    ]
    [found] = appraised(sheets)["alternatives"]
    evenings_mwh = 365 * 60
    assert found["pv_benefits"]["value"] == pytest.approx(
        50 * evenings_mwh + 10 * (30_000 - evenings_mwh)
    )


def test_what_a_calm_year_lacks_is_not_put_down_to_outages():
    """In one year of two, 10 MW are short in every other hour."""
    sheets = windy(projects=[{"project": "P", "annual_cost": 1}], **DAMAGE)
    sheets["generators"].append(unit("N", "a", 10, cost_per_mwh=10, project="P"))
    found = appraised(sheets)
    items = found["alternatives"][0]["by_year"][0]
    assert items["intact_interruptions"] == pytest.approx(4380 / 2 * 10 * 4000)
    assert items["outage_interruptions"]["value"] == 0
    assert found["operation"][0]["intact_unserved_mwh"] == pytest.approx(4380 / 2 * 10)
    assert any("With nothing out, 21,900.0 MWh" in warning for warning in found["warnings"])


def test_the_share_unserved_is_of_the_mean_demand_of_the_weather_years():
    sheets = short_evenings(
        weather_years=rows("weather_year profile column", (1, "load", "load"), (2, "load", "mild"))
    )
    sheets["generators"].append(unit("N", "a", 10, project="P"))
    sheets["profiles"] = [hour | {"mild": 0.25} for hour in sheets["profiles"]]
    base = appraised(sheets)["operation"][0]
    assert base["demand_mwh"] == pytest.approx(365 * (1500 + 600) / 2)
    assert base["buses"][0]["unserved_pct"]["value"] == pytest.approx(100 * 60 / (1500 + 600))


def test_shuffled_days_break_up_a_long_interruption():
    """1 and 2 January lack 10 MW all day. Shuffling keeps the energy, and mostly parts the days."""
    profile = rows("hour load", *((h + 1, 1.0 if h < 48 else 0.5) for h in range(8760)))
    sheets = short_evenings(profiles=profile, **DAMAGE)
    sheets["generators"].append(unit("N", "a", 10, cost_per_mwh=10, project="P"))
    base = appraised(sheets, day_resamples=3)["operation"][0]
    onsets = (base["eic"]["value"] / 10 - 48 * 500) / 3500  # an interruption costs 3,500 + 500 h
    assert base["eens_mwh"]["value"] == pytest.approx(480)
    assert round(3 * onsets, 6) in (4, 5, 6)
