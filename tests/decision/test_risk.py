"""G is down 1 % of the time, so 80 MW lose 7,008 MWh a year. `small` covers 30 MW of that."""

import pytest

import planner
from planner.report import risk
from planner.report.expand.opening import opening as expand_opening
from planner.report.phrases import say
from planner.study.checks.extras import unanswered
from tests.economics.systems import rows, study_of
from tests.engine import assert_within_error, bus, line, unit
from tests.oracles import radial

TWO_FUTURES = rows("scenario probability load_scale", ("low", 0.75, 0.5), ("high", 0.25, 1))
EXACT = {"method": "enumeration"}


def study(more=(), **settings):
    sheets = {
        "buses": [bus("A"), bus("B", 80)],
        "generators": [
            unit("G", "A", 200, mttf_h=990, mttr_h=10),
            unit("N", "B", 30, project="small"),
            unit("M", "B", 100, project="large"),
        ],
        "branches": [line("L", "A", "B")],
        "projects": rows("project annual_cost", ("small", 1e6), ("large", 1e8)),
    }
    return study_of(sheets | dict(more), **settings)


def test_compliance_is_over_the_scenarios_and_in_each():
    result = planner.rank(study({"scenarios": TWO_FUTURES}, eens_target_mwh=4000, **EXACT))
    base, large, small = result.to_dict()["risk"]["compliance"]
    assert [row["found"]["value"] for row in (base, small, large)] == pytest.approx(
        [87.6 * 50, 87.6 * 20, 0]
    )
    assert result.compliance.verdict.tolist() == ["missed", "met", "met"]
    assert [row["verdict"] for row in small["by_scenario"]] == ["missed", "met"]  # high, low


@pytest.mark.parametrize("analysis", [planner.rank, planner.appraise])
def test_over_the_horizon_each_study_year_has_the_projects_then_in_service(analysis):
    dated = {
        "years": rows("year load_scale", (2030, 0.5), (2035, 1)),
        "projects": rows(
            "project annual_cost in_service_year", ("small", 1e6, 2033), ("large", 1e8, 2030)
        ),
    }
    settings = {"eens_target_mwh": 4000, "equal_risk": True, "rank_on": "present_cost"}
    content = analysis(study(dated, **settings, **EXACT)).to_dict()
    small = [row for row in content["risk"]["compliance"] if row["alternative"] == "small"]
    assert [(row["year"], row["verdict"]) for row in small] == [(2030, "met"), (2035, "missed")]
    assert [row["found"]["value"] for row in small] == pytest.approx([87.6 * 40, 87.6 * 50])
    assert (content["risk"]["year"], content["risk"]["peak_mw"]) == (2035, 80)
    [point] = risk.points(content)
    assert say(point.statement, "en").endswith(
        "missed: it has 4,380 in 2035. The recommendation is by cost alone. The limit is met by "
        "large."
    )


def test_a_run_that_saw_no_loss_shows_a_limit_met_only_if_it_was_long_enough():
    """In 20 years, three unseen repairs of 10 hours would be 1.5 hours a year."""

    def verdict(limit_h):
        plain = {"simulated_years": 20, "variance_reduction": "none"}
        return (
            planner.rank(study(lole_target_h=limit_h, **plain)).compliance.verdict["large"].item()
        )

    assert [verdict(1.4), verdict(1.6)] == ["undecided", "met"]


def test_equal_risk_is_over_the_scenarios():
    found = planner.rank(study({"scenarios": TWO_FUTURES}, equal_risk=True, **EXACT)).equal_risk
    assert found.loc[("small", "eens_mwh"), "base"] == pytest.approx(87.6 * 50)
    assert found.loc[("small", "eens_mwh"), "extra_load_mw"] == pytest.approx(30, abs=0.02)
    # With G out, M leaves a mean of 50 MW unserved when `high` has 240 MW and `low` 120.
    assert found.loc[("large", "eens_mwh"), "extra_load_mw"] == pytest.approx(
        50 * ((50 + 100) / 50 - 1), abs=0.02
    )


def test_the_spread_mixes_scenarios_and_weather_years_by_their_chances():
    """Nothing fails. Only `high` in the calm year is short, by 10 MW, or by none with P."""
    sheets = {
        "buses": [bus("a", 100)],
        "generators": [
            unit("G", "a", 80),
            unit("W", "a", 100, profile="wind"),
            unit("N", "a", 10, project="P"),
        ],
        "profiles": [{"hour": 1, "load": 1, "wind": 0.6, "calm": 0.1}],
        "weather_years": rows(
            "weather_year profile column", (1, "wind", "wind"), (2, "wind", "calm")
        ),
        "projects": [{"project": "P", "annual_cost": 1}],
        "scenarios": TWO_FUTURES,
    }
    result = planner.appraise(study_of(sheets, chronology_years=200))
    base, built = result.to_dict()["risk"]["spread"]
    assert_within_error(base["share_without_loss"], 1 - 0.25 / 2)
    cost = result.spread.loc["base", "eic"]
    assert [cost.p50, cost.p95, cost.tail_mean] == pytest.approx([0, 87.6e6, 87.6e6])
    assert built["yearly"]["eens_mwh"]["max"] == 0


def test_each_alternative_has_its_exact_loss_on_each_network():
    sheets, settings = radial.sheets()
    sheets["scenarios"] = TWO_FUTURES
    found = planner.rank(study_of(sheets, compare_networks=True, **settings, **EXACT)).networks
    assert len(found) == 6
    for (name, network), eens_mwh in found.eens_mwh.items():
        low, high = (radial.exact(network=network, built=name == "P", scale=s) for s in (0.5, 1))
        assert eens_mwh == pytest.approx(0.75 * low["eens_mwh"] + 0.25 * high["eens_mwh"])


@pytest.mark.parametrize("analysis", [planner.rank, planner.appraise])
def test_the_report_has_every_table_and_the_costs_do_not_move(analysis):
    asked = {"lole_target_h": 3, "equal_risk": True, "compare_networks": True}
    futures = {"scenarios": TWO_FUTURES}
    content = analysis(study(futures, chronology_years=100, **asked, **EXACT)).to_dict()
    plain = analysis(study(futures, **EXACT)).to_dict()
    assert all(content.get(key) == plain.get(key) for key in ("ranking", "alternatives"))
    [section] = risk.sections(content)
    tables = [*section.blocks, *(sheet.table for sheet in risk.sheets(content))]
    assert len(tables) == 10
    assert all(len(row) == len(table.columns) for table in tables for row in table.rows)
    assert risk.sections(plain) == risk.sheets(plain) == risk.points(plain) == []


@pytest.mark.parametrize(
    ("command", "settings", "words"),
    [
        ("screen", {"chronology_years": 100}, "chronology_years = 100 is not used by this run"),
        ("expand", {"lole_target_h": 3}, "lole_target_h = 3 does not steer"),
        ("expand", {"equal_risk": True, "voll_per_mwh": None}, "equal_risk = yes is not used"),
        ("appraise", {"split": True, "equal_risk": True}, "split = yes adds to the reliability"),
    ],
)
def test_a_setting_that_a_command_does_not_answer_is_noted(command, settings, words):
    [note] = unanswered(command, study(**settings))
    assert words in str(note)


def test_expand_holds_the_plans_that_it_ranks_against_a_target():
    content = planner.expand(study(eens_target_mwh=4000, **EXACT)).to_dict()
    assert content["plans"][0]["projects"] == ["small"]
    said = [say(point.statement, "en") for point in expand_opening(content).points]
    assert any("is missed: it has 4,380." in statement for statement in said)
    assert sum("does not steer" in note for note in content["notes"]) == 1
