"""Whole searches, against hand calculation and against ranking every combination."""

import json
from dataclasses import replace

import pytest

from planner.decision.rank import rank
from planner.economics.investment import annuity
from planner.expansion.expand import expand
from planner.study.build import study_from_rows
from planner.study.findings import StudyError
from tests.engine import bus, example, line, unit
from tests.expansion import oracle
from tests.expansion.studies import QUICK, benchmark, project, town, with_every_combination

FAILS = {"failures_per_year": 2, "repair_h": 20}


def searched(study):
    """Without trying every combination, as a larger study is searched."""
    return expand(study, every_plan_up_to=0).to_dict()


def built(content):
    return ["".join(plan["projects"]) for plan in content["plans"]]


def refusal(study):
    with pytest.raises(StudyError) as raised:
        expand(study)
    return str(raised.value)


def test_plans_come_cheapest_first_and_serve_all_load():
    content = searched(town(plans=4))
    assert built(content) == ["a", "b", "ab", "c"]
    assert [plan["capex"] for plan in content["plans"]] == [1e6, 2e6, 3e6, 4e6]
    assert content["proof"] == "optimal"
    assert content["run"]["converged"]
    json.dumps(content, allow_nan=False)


def test_fewer_plans_are_given_where_no_more_exist():
    assert built(searched(town(350))) == ["abc"]


@pytest.mark.parametrize(
    ("rules", "best"),
    [
        ({}, "ab"),
        ({"a": {"excludes": "b"}}, "ac"),
        ({"b": {"requires": "c"}}, "ac"),
        ({"a": {"requires": "c"}, "c": {"excludes": "b"}}, "ac"),
        ({"a": {"excludes": "b;c"}}, "bc"),
    ],
)
def test_rules_between_projects(rules, best):
    costs = {"a": 1e6, "b": 2e6, "c": 4e6}
    projects = [project(name, capex, **rules.get(name, {})) for name, capex in costs.items()]
    assert built(searched(town(250, sheets={"projects": projects}, plans=1))) == [best]


def test_priced_load_is_shed_where_serving_it_costs_more():
    """50 MW all year are worth 438,000 times the price; line a costs 106,079 a year."""
    assert built(searched(town(voll_per_mwh=0.24, plans=1))) == [""]
    assert built(searched(town(voll_per_mwh=0.25, plans=1))) == ["a"]
    assert built(searched(town(voll_per_mwh=0.24, plans=1, serve_all_load="yes"))) == ["a"]


def test_a_budget_limits_every_plan():
    content = searched(town(350, voll_per_mwh=1000, budget=3e6))
    assert built(content) == ["ab", "a", "b", ""]
    assert content["plans"][0]["eens_mwh"]["value"] == pytest.approx(50 * 8760)
    assert content["proof"] == "optimal"


def test_the_curve_gives_what_each_budget_buys():
    content = searched(town(350, curve_points=7))
    points = [(point["budget"], point["eens_mwh"]["value"] / 8760) for point in content["curve"]]
    assert points == [(0, 250), (1e6, 150), (3e6, 50), (7e6, 0)]
    assert [point["total"] is None for point in content["curve"]] == [True, True, True, False]


def test_a_secure_plan_does_not_hide_behind_a_radial_line():
    """A dispatch is exempt from outages that split the network; a plan that must serve is not."""
    assert built(searched(town(80, plans=1))) == [""]
    assert built(searched(town(80, plans=1, security="n-1"))) == ["a"]
    assert built(searched(town(150, plans=1, security="n-1"))) == ["ab"]


def test_priced_plans_are_secure_too_unless_none_can_be():
    settings = {"plans": 1, "security": "n-1", "voll_per_mwh": 1000}
    assert built(searched(town(80, **settings))) == ["a"]
    assert any("priced instead" in text for text in searched(town(350, **settings))["warnings"])


def test_an_uncertain_load_is_refused_by_name():
    assert "load_uncertainty_pct" in refusal(town(load_uncertainty_pct=5))


def test_shedding_without_a_price_is_refused():
    assert "it would be free" in refusal(town(serve_all_load="no"))


def test_a_priced_plan_that_is_not_secure_says_so():
    content = searched(town(80, plans=1, security="n-1", voll_per_mwh=1000, serve_all_load="no"))
    assert content["plans"][0]["insecure_outages"] == ["old"]
    assert any("not secure" in warning for warning in content["warnings"])


def test_an_infeasible_study_names_the_buses_and_the_outage():
    assert "With nothing out, 50.0 MW cannot be served at these buses: town." in refusal(town(450))
    message = refusal(town(350, security="n-1"))
    assert "out, 50.0 MW cannot be served at these buses: town." in message
    assert 'With "' in message
    assert "nothing out" not in message
    assert "within the budget" in refusal(town(250, budget=1e6))


def test_the_time_limit_gives_a_feasible_plan_and_its_gap():
    study, stages = benchmark("garver6", time_limit_s=1e-9), []
    content = expand(study, lambda progress: stages.append(str(progress.stage))).to_dict()
    equipment = oracle.equipment(study, content["plans"][0]["projects"], study.scenarios[0])
    assert oracle.cost_per_h(study, *equipment, 1.0) == 0
    assert content["optimiser"]["bound"] <= annuity(110, rate_pct=10, life_years=30)
    assert content["optimiser"]["gap_pct"] > 0
    assert (content["proof"], content["time_limit_reached"]) == ("best_found", True)
    assert not content["run"]["converged"]
    assert "Optimising" in stages


def test_an_unknown_solver_is_refused_by_name():
    assert 'The solver "abacus" is not installed' in refusal(town(solver="abacus"))


def test_another_solver_finds_the_same():
    import pulp

    others = [name for name in pulp.listSolvers(onlyAvailable=True) if name != "HiGHS"]
    if not others:
        pytest.skip("PuLP has no other solver here")
    assert built(searched(town(250, solver=others[0], plans=2))) == ["ab", "ac"]


def test_an_unlimited_dc_link_that_nothing_bounds_is_refused():
    links = [line(name, "plant", "town", kind="dc_link", project=name) for name in "abc"]
    assert "needs a flow limit" in refusal(town(sheets={"branches": links}))


def test_projects_are_built_in_the_year_that_needs_them():
    years = [{"year": 2030 + 5 * n, "load_scale": 1 + n} for n in range(3)]
    content = searched(town(90, sheets={"years": years}, rank_on="present_cost", plans=2))
    assert content["plans"][0]["build_years"] == {"a": 2035, "b": 2040}
    assert content["plans"][1]["build_years"] == {"a": 2035, "c": 2040}
    discount = [1.1**-n for n in range(30)]
    present = annuity(1e6, rate_pct=10, life_years=30) * (
        sum(discount[5:]) + 2 * sum(discount[10:])
    )
    assert content["plans"][0]["investment"] == pytest.approx(present / sum(discount))
    assert content["proof"] == "optimal"


def test_a_project_is_not_built_before_it_can_be():
    years = [{"year": 2030 + 5 * n, "load_scale": 1 + n} for n in range(3)]
    projects = [project("a", 1e6, in_service_year=2038), project("b", 2e6), project("c", 4e6)]
    study = town(90, sheets={"years": years, "projects": projects}, rank_on="present_cost", plans=1)
    assert searched(study)["plans"][0]["build_years"] == {"a": 2040, "b": 2035}


def test_every_hour_of_a_profile_is_served():
    """The village peaks alone, in an hour that no load level of the optimiser stands for."""
    hours = [{"hour": n + 1, "load": 1 - n / 48, "night": float(n == 20)} for n in range(24)]
    sheets = {
        "buses": [bus("plant"), bus("town", 90), bus("village", 30, profile="night")],
        "branches": [
            line("old", "plant", "town", 100),
            line("spur", "plant", "village", 20),
            line("new", "plant", "village", 20, project="a"),
        ],
        "projects": [project("a", 1e6)],
        "profiles": hours,
    }
    content = searched(town(sheets=sheets, load_levels=1))
    assert built(content) == ["a"]
    assert content["optimiser"]["plans"][0]["projects"] == ["a"]


def test_outages_fed_back_find_two_projects_that_pay_only_together():
    """The second route needs both its lines, so no single change leads to it."""
    sheets = {
        "buses": [bus("plant"), bus("hill"), bus("town", 80)],
        "branches": [
            line("old", "plant", "town", 100, **FAILS),
            line("first", "plant", "hill", 100, project="a"),
            line("second", "hill", "town", 100, project="b"),
            line("idle", "plant", "hill", 1, x_pu=50, project="c"),
        ],
        "projects": [project("a", 2e6), project("b", 2e6), project("c", 1e5)],
    }
    study = town(sheets=sheets, voll_per_mwh=1000, plans=1, search_plans=0, simulated_years=300)
    content = searched(study)
    assert content["optimiser"]["plans"][0]["projects"] == []
    assert built(content) == ["ab"]
    assert content["search"]["outage_states_fed_back"] == 1
    assert content["proof"] == "best_found"


def test_the_search_nearby_finds_what_only_losses_justify():
    """A second circuit halves 6.4 MW of losses, worth 1.4 million a year."""
    branches = [
        line("old", "plant", "town", 100, r_pu=0.1),
        line("new", "plant", "town", 100, r_pu=0.1, project="a"),
    ]
    sheets = {"branches": branches, "generators": [unit("G", "plant", 100, cost_per_mwh=50)]}
    content = searched(town(80, sheets=sheets | {"projects": [project("a", 1e7)]}, plans=1))
    assert content["optimiser"]["plans"][0]["projects"] == []
    assert (built(content), content["proof"]) == (["a"], "best_nearby")
    assert content["optimiser"]["left_to_simulation"] == ["losses"]


def two_areas(**settings):
    """Every input of the dispatch at once, and nothing that fails."""
    sheets = {
        "buses": [
            bus("north", 20, area="N"),
            bus("south", 200, area="S"),
            bus("east", 60, area="S"),
        ],
        "generators": [
            unit("dam", "north", 400, cost_per_mwh=5),
            unit(
                "coal",
                "south",
                150,
                cost_per_mwh=40,
                pmin_mw=50,
                must_run="yes",
                must_run_unless="c",
            ),
            unit("gas", "east", 150, cost_per_mwh=90),
        ],
        "branches": [
            line("NS", "north", "south", 120),
            line("NE", "north", "east", 120),
            line("SE", "south", "east", 120),
            line("NS2", "north", "south", 120, project="a"),
            line("NE2", "north", "east", 200, project="b", replaces="NE"),
            line("SE2", "south", "east", 60, project="c"),
        ],
        "projects": [project("a", 3e7), project("b", 1e7), project("c", 2e7), project("d", 5e6)],
        "interfaces": [
            {"interface": "now", "area": "S", "limit_mw": 130, "retired_by": "d"},
            {"interface": "then", "area": "S", "limit_mw": 220, "project": "d"},
        ],
        "load_blocks": [
            {"block": "peak", "fraction_of_peak": 1, "hours": 2000},
            {"block": "rest", "fraction_of_peak": 0.6, "hours": 6760},
        ],
        "conditions": [{"condition": "wet"}, {"condition": "dry"}],
        "series": [{"series": "usual", "probability": 0.8}, {"series": "dear", "probability": 0.2}],
        "unit_conditions": [
            {"unit": "dam", "condition": "dry", "available_pct": 50},
            {"unit": "coal", "series": "dear", "cost_per_mwh": 70},
        ],
        "years": [{"year": 2030, "load_scale": 0.8}, {"year": 2040, "load_scale": 1.2}],
    }
    return study_from_rows(sheets, voll_per_mwh=2000, simulated_years=2, **QUICK, **settings)


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"security": "n-1", "serve_all_load": "no"},
        {"restriction": "no"},
        {"rank_on": "present_cost", "serve_all_load": "yes"},
    ],
)
def test_the_optimiser_costs_plans_as_a_ranking_does(settings):
    content = searched(two_areas(plans=3, **settings))
    totals = {(*p["projects"],): p["total"]["value"] for p in content["plans"]}
    floors = [totals[*p["projects"],] - p["objective"] for p in content["optimiser"]["plans"]]
    assert floors == pytest.approx([floors[0]] * 3)
    if "rank_on" not in settings:
        every = rank(with_every_combination(two_areas(**settings))).to_dict()["ranking"]
        assert list(totals.values()) == pytest.approx(
            [r["expected"]["total"]["value"] for r in every[:3]]
        )


@pytest.fixture(scope="module")
def every_mrts_plan():
    """Two of its scenarios, for speed; a benchmark has all five, and the MSDT."""
    study = example("mrts", simulated_years=50, **QUICK)
    study = replace(
        study, scenarios=tuple(replace(s, probability=0.5) for s in study.scenarios[1:3])
    )
    return study, rank(with_every_combination(study)).to_dict()["ranking"]


@pytest.mark.parametrize("criterion", ["mean_regret", "max_regret"])
def test_the_mrts_plan_is_the_best_of_every_combination(every_mrts_plan, criterion):
    study, ranking = every_mrts_plan
    best = min(ranking, key=lambda row: row[criterion]["value"])
    settings = replace(study.settings, criterion=criterion, plans=1)
    (plan,) = searched(replace(study, settings=settings, alternatives=study.alternatives[:1]))[
        "plans"
    ]
    assert plan["projects"] == best["projects"]
    assert plan["total"]["value"] == pytest.approx(best["expected"]["total"]["value"])
    if criterion == "max_regret":  # only then is the best of each scenario sought
        assert plan["regret"]["value"] == pytest.approx(best[criterion]["value"])


def test_a_small_study_has_every_combination_simulated():
    branches = [line("old", "plant", "town", 100, **FAILS)]
    branches += [line(name, "plant", "town", 100, project=name, **FAILS) for name in "abc"]
    result = expand(town(sheets={"branches": branches}, voll_per_mwh=5000, simulated_years=200))
    assert result.to_dict()["proof"] == "best_of_all"
    assert result.to_dict()["search"]["plans_simulated"] == 8
    assert result.plans.projects.iloc[0] == ["a", "b"]
