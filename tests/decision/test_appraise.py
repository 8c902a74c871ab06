"""In `bottleneck`, P saves 20 for each MWh of load between 60 and 120 MW."""

from dataclasses import replace

import numpy as np
import pytest

import planner
from planner.decision.appraisal.appraise import appraise
from planner.decision.appraisal.choice import Choice, changes_on_dropping, undominated
from tests.economics.systems import bottleneck, rows, study_of
from tests.economics.test_money import STEPS
from tests.engine import CASES, assert_within_error, bus, line, unit

PER_MW = 20 * 8760
RATIONING = rows("up_to_pct cost_per_mwh", *STEPS)
FLAT = {"discount_rate_pct": 0, "horizon_years": 10}


def appraised(sheets, **settings):
    content = appraise(study_of(sheets, **(FLAT | settings))).to_dict()
    return content | {row["alternative"]: row for row in content["alternatives"]}


def yearly(row):
    return [year["benefits"]["value"] for year in row["by_year"]]


def lever(content, parameter):
    return next(row for row in content["sensitivity"] if row["parameter"] == parameter)


def test_sochagota_as_filed():
    study = planner.load_study(CASES / "sochagota" / "filed")
    [found] = appraise(study).to_dict()["alternatives"]
    assert found["pv_benefits"]["value"] == pytest.approx(222_076_942, abs=1)
    assert found["pv_costs"] == pytest.approx(19_031_174, abs=1)
    assert round(found["bcr"]["value"], 2) == 11.67
    worth = np.polyval([*yearly(found)[::-1], -12_265_075], 1 / (1 + found["irr_pct"] / 100))
    assert worth == pytest.approx(0, abs=1)
    short = appraise(replace(study, settings=replace(study.settings, horizon_years=8)))
    assert short.alternatives["pv_benefits"].item() == pytest.approx(125_377_794, abs=1)
    with pytest.raises(planner.StudyError, match="can only be appraised"):
        planner.rank(study)


def test_the_published_energy_not_supplied():
    """The unit's availability is set to leave the published MWh short in each block."""
    short_mwh = {"wet": (109_392, 10_787, 3_059), "dry": (16, 14, 10)}
    load_mw, wet = (349.78, 301.01, 229.84), (0.3655, 0.6809, 0.3952)
    sheets = bottleneck(
        buses=[bus("A"), bus("B", load_mw[0])],
        generators=[unit("G", "B", 400)],
        load_blocks=rows(
            "block fraction_of_peak hours",
            *((n, mw / load_mw[0], (6, 13, 5)[n]) for n, mw in enumerate(load_mw)),
        ),
        conditions=rows(
            "condition block probability",
            *(row for n, p in enumerate(wet) for row in (("wet", n, p), ("dry", n, 1 - p))),
        ),
        unit_conditions=rows(
            "unit condition block available_pct",
            *(
                ("G", c, n, (load_mw[n] - mwh[n] / 8760) / 4)
                for c, mwh in short_mwh.items()
                for n in range(3)
            ),
        ),
        rationing=RATIONING,
    )
    found = appraised(sheets, voll_per_mwh=None)["operation"][0]
    assert found["intact_unserved_mwh"] == pytest.approx(14_232, abs=1)
    assert found["eic"]["value"] == pytest.approx(5_023_666, rel=1e-4)


def test_each_area_has_its_own_rationing_step_and_each_bus_its_limit():
    sheets = bottleneck(rationing=RATIONING)
    sheets["buses"][0]["peak_mw"] = 400
    sheets["generators"][1]["pmax_mw"] = 34  # 6 % of the south is short, and 1.2 % of the system
    found = appraised(sheets)
    assert found["P"]["pv_by_item"]["intact_interruptions"] == pytest.approx(87_600 * 6 * 1122.36)
    assert [row["within_limit"] for row in found["operation"][0]["buses"]] == [True, False]
    cell = planner.rank(study_of(sheets)).buses.loc["base", "B"]
    assert cell["eic"] == pytest.approx(8760 * 6 * 1122.36)
    flat = appraised(sheets, unserved_pricing="flat")["P"]
    assert flat["pv_by_item"]["intact_interruptions"] == pytest.approx(87_600 * 6 * 1000)


def growing(**project):
    sheets = bottleneck(years=rows("year load_scale", (2030, 0.6), (2034, 1)))
    sheets["projects"][0] |= project
    return sheets


def test_benefits_are_interpolated_and_run_while_the_project_serves():
    found = appraised(growing(in_service_year=2031, retirement_year=2038))["P"]
    assert yearly(found) == pytest.approx(PER_MW * np.array([0, 10, 20, 30, 40, 40, 40, 40, 0, 0]))
    assert found["pv_costs"] == pytest.approx(20e6)
    assert found["first_paying_year"] == 2032


def test_a_ranking_on_present_cost_agrees_and_tells_when_a_project_pays():
    sheets, settings = growing(in_service_year=2033), {"discount_rate_pct": 8}
    ranked = planner.rank(study_of(sheets, **FLAT | settings, rank_on="present_cost")).to_dict()
    present = {r["alternative"]: r["expected"]["present_cost"]["value"] for r in ranked["ranking"]}
    cost = 20e6 * 0.08 / (1 - 1.08**-10)  # 2.98 million, or 17 MW
    npv = sum((PER_MW * min(10 * t, 40) - cost) / 1.08**t for t in range(3, 10))
    assert present["base"] - present["P"] == pytest.approx(npv)
    assert appraised(sheets, **settings)["P"]["npv"]["value"] == pytest.approx(npv)
    assert ranked["projects"][0]["first_paying_year"] == 2032
    assert planner.rank(study_of(sheets)).ranking["saving"]["P"] == 0
    later = planner.rank(study_of(sheets, study_year=2034))
    assert later.ranking["saving"]["P"] == pytest.approx(40 * PER_MW)


def test_growth_by_bus_and_scenario_and_a_unit_that_retires():
    sheets = bottleneck(
        years=[{"year": 2030}, {"year": 2032}],
        scenarios=[{"scenario": "flat"}, {"scenario": "slump"}],
        growth=rows("scenario bus year load_scale", ("slump", "B", 2032, 0.5)),
    )
    sheets["buses"][1] |= {"peak_mw": 80, "growth_pct": 10}
    sheets["generators"].append(unit("old", "B", 50, cost_per_mwh=10, retirement_year=2032))
    flat, slump = appraised(sheets)["P"]["by_scenario"]
    assert yearly(flat)[:3] == pytest.approx([0, 18.4 * PER_MW, 36.8 * PER_MW])
    assert not any(yearly(slump))


def test_each_series_has_a_ratio():
    sheets = bottleneck(
        series=rows("series probability", ("dry", 30), ("mid", 50), ("wet", 20)),
        unit_conditions=rows(
            "unit series available_pct cost_per_mwh",
            ("cheap", "dry", 13, None),
            ("cheap", "wet", None, 0),
        ),
    )
    found = appraised(sheets, bcr_threshold=4)
    ratios = [row["bcr"]["value"] for row in found["P"]["by_series"]]
    assert ratios == pytest.approx(np.array([5, 40, 60]) * PER_MW / 2e6)
    assert found["P"]["probability_bcr_above_1"] == pytest.approx(0.7)
    assert found["P"]["probability_bcr_above_threshold"] == pytest.approx(0.2)
    assert found["recommended"] == "base"


def test_entered_benefits_replace_their_kind_and_others_are_added():
    sheets = bottleneck(
        benefits=rows(
            "alternative year kind amount", ("P", 2030, "restriction", 5), ("P", 2030, "land", 2)
        ),
        rationing=RATIONING,
    )
    sheets["generators"][1]["emissions_t_per_mwh"] = 0.5
    sheets["projects"][0] |= {"firm_energy_mwh": 1000, "firm_charge_per_mwh": 14}
    prices = {"scarcity_price_per_mwh": 152.97, "drought_probability_pct": 10}
    found = appraised(sheets, emission_price_per_t=2, **prices)
    assert yearly(found["P"]) == pytest.approx([7 + 40 * 8760 + 20_000] * 10)
    assert found["P"]["pv_costs"] == pytest.approx(20e6 + 140_000)
    assert "losses" in found["not_quantified"]
    assert "emissions" not in found["not_quantified"]


def test_projects_added_alone_and_taken_out():
    sheets = bottleneck(alternatives=[{"alternative": "both", "projects": "P;Q"}])
    sheets["buses"][1]["peak_mw"] = 130
    sheets["branches"].append(line("N", "A", "B", 60, project="Q"))
    sheets["projects"].append({"project": "Q", "annual_cost": 3e6})
    found = appraised(sheets)["both"]
    second = found["by_project"][1]
    assert second["added_alone"]["npv"]["value"] == pytest.approx(600 * PER_MW - 30e6)
    assert second["taken_out"]["npv"]["value"] == pytest.approx(100 * PER_MW - 30e6)
    assert found["irr_pct"] is None
    assert "no capex" in found["reasons"]["irr_pct"]


def test_sampling_errors_reach_the_net_present_value():
    """A second feed spares all but the overlap of outages, of a load that doubles."""
    failing = {"failures_per_year": 2, "repair_h": 10}
    sheets = bottleneck(
        generators=[unit("G", "A", 500)],
        branches=[line("L", "A", "B", **failing), line("M", "A", "B", project="P", **failing)],
        years=rows("year load_scale", (2030, 1), (2031, 2)),
    )
    settings = {"simulated_years": 2000, "variance_reduction": "none"}
    found, out = appraised(sheets, **settings)["P"], 20 / 8780
    assert_within_error(found["pv_benefits"], 19 * 100 * 8760 * 1000 * (out - out**2))
    stderr = 19 * 100 * 1000 * np.sqrt(2 * 2 * 10**2 / 2000)  # of a compound Poisson sum
    assert found["npv"]["stderr"] == pytest.approx(stderr, rel=0.15)
    assert found["bcr"]["stderr"] == pytest.approx(found["npv"]["stderr"] / 20e6)
    assert found["screening"]["secured_w_per_capex"] == pytest.approx(200e6 / 20e6)
    ranked = planner.rank(study_of(sheets, **FLAT, **settings, rank_on="present_cost"))
    assert 10 * ranked.ranking["saving_stderr"]["P"] == pytest.approx(stderr, rel=0.15)
    break_even = lever(appraised(sheets, **settings), "interruption_cost_factor")["break_even"]
    assert break_even == pytest.approx([1 / found["bcr"]["value"]])


def test_switching_values():
    """P costs as much as 22.8 MW save. It carries 40 MW or none."""
    scenarios = rows("scenario probability load_scale", ("high", 0.6, 1), ("low", 0.4, 0.5))
    sheets = bottleneck(scenarios=scenarios)
    sheets["projects"][0]["capex"] = 228 * PER_MW
    found = appraised(sheets, sensitivity_load_pct=5)
    switch = {row["parameter"]: row["switches"][0] for row in found["sensitivity"]}
    assert {row["to"] for row in switch.values()} == {"base"}
    assert switch["capex_factor"]["value"] == pytest.approx(24 / 22.8)
    assert switch["load_pct"]["value"] == pytest.approx(-2, abs=0.01)
    assert switch["discount_rate_pct"]["value"] == pytest.approx(found["P"]["irr_pct"])
    moved = lever(found, "scenario_probability")
    assert moved["break_even"] == pytest.approx([0.57 if moved["scenario"] == "high" else 0.43])
    assert lever(found, "load_pct")["high"]["npv"] == pytest.approx((270 - 228) * PER_MW)
    assert [row["worst_scenario"] for row in found["regrets"]] == ["low", "high"]


def test_transfers_stand_apart_from_benefits():
    sheets = bottleneck()
    published = (30, 35.80), (70, 45.92), (31, 48.42), (70, 55.48)
    sheets["generators"][1:] = [unit(f"G{c}", "B", mw, cost_per_mwh=c) for mw, c in published]
    found = appraised(sheets)["P"]
    forced = 87_600 * (30 * 35.80 + 10 * 45.92)
    assert found["pv_market_power_transfer"] == pytest.approx(0.0617 * forced, rel=1e-3)
    assert found["pv_benefits"]["value"] == pytest.approx(forced - 87_600 * 400)
    assert found["pv_demand_payments"] == pytest.approx(87_600 * 100 * 10)
    assert found["screening"]["hours_per_million"] == pytest.approx(8760 / 20)
    assert found["screening"]["kwh_per_capex"] == pytest.approx(40 * 8760 / 20e3)


def test_a_loser_can_decide_the_worst_regret():
    benefits = np.array([[0, 0], [10, 5], [7, 9], [13, 1.0]])
    choice = Choice(benefits, np.zeros(4), np.array([0.5, 0.5]), "max_regret", 1)
    changes = changes_on_dropping(choice, ["base", "A", "B", "C"])
    assert {"criterion": "max_regret", "dropped": "C", "from": "A", "to": "B"} in changes
    assert "mean_regret" not in {row["criterion"] for row in changes}
    assert list(undominated(-benefits)) == [False, True, True, True]


@pytest.mark.parametrize(
    "method", ["transition", "enumeration", "sampling", "pseudo_sequential", "stratified"]
)
def test_every_method_follows_the_years_and_series(method):
    """Without L, B is short of what its own unit cannot give: 80 MW in 2031 if it is dry."""
    failing = {"failures_per_year": 20, "repair_h": 10}
    sheets = bottleneck(
        branches=[line("L", "A", "B", **failing), line("M", "A", "B", project="P")],
        years=rows("year load_scale", (2030, 1), (2031, 1.8)),
        series=[{"series": "dry"}, {"series": "wet"}],
        unit_conditions=rows("unit series available_pct", ("dear", "dry", 50)),
        profiles=rows("hour load", (1, 1), (2, 0.5)),
    )
    found = appraised(sheets, method=method, simulated_years=100)["P"]
    dry, wet = (row["pv_benefits"] for row in found["by_series"])
    assert_within_error(dry, 9 * 80 * 4380 * 1000 * 200 / 8960)
    assert wet["value"] == 0


def test_an_alternative_can_have_its_own_year_of_entry():
    sheets = bottleneck(
        years=[{"year": 2030}],
        alternatives=rows("alternative projects", ("now", "P"), ("later", "P")),
        build_years=rows("alternative project year", ("later", "P", 2034)),
    )
    found = appraised(sheets)
    assert found["later"]["npv"]["value"] == pytest.approx(6 * (40 * PER_MW - 2e6))
    assert found["now"]["npv"]["value"] == pytest.approx(10 * (40 * PER_MW - 2e6))


def test_more_load_is_never_shed_for_free():
    sheets = bottleneck()
    sheets["generators"][1]["pmax_mw"] = 41
    found = appraised(sheets, voll_per_mwh=None, sensitivity_load_pct=5)
    assert "load_pct" not in [row["parameter"] for row in found["sensitivity"]]
    assert any("sensitivity to load is left out" in text for text in found["warnings"])


def test_one_system_is_assessed_in_its_study_year():
    sheets = growing()
    sheets["generators"][1]["retirement_year"] = 2034
    eens = [
        planner.assess(study_of(sheets, study_year=year)).system["value"]["eens_mwh"]
        for year in (None, 2034)
    ]
    assert eens == pytest.approx([0, 40 * 8760])


def test_a_residual_value_counts_in_the_costs_and_the_rate_of_return():
    settings = {"discount_rate_pct": 10, "horizon_years": 1, "residual_value": "yes"}
    found = appraised(bottleneck(), **settings)["P"]
    assert found["residual_value"] == pytest.approx(18e6)
    assert found["pv_costs"] == pytest.approx(22e6 - 18e6)
    assert found["irr_pct"] == pytest.approx(100 * ((40 * PER_MW + 18e6) / 20e6 - 1))
