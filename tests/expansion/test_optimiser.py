"""The expansion program against published optima, and against costing every combination."""

import math
import time
from dataclasses import replace

import numpy as np
import pandapower as pp
import pytest

import planner
from planner.expansion import proposals
from planner.expansion.aim import Aim
from planner.expansion.candidates import projects_in
from planner.expansion.milp import Milp, Question
from planner.expansion.optimiser import Optimiser
from planner.expansion.outlook import Guard, Outlook
from planner.expansion.solver import Effort
from planner.language import Text
from planner.reliability.simulation import unobserved
from planner.study.sheets import Alternative
from tests.expansion import oracle
from tests.expansion.studies import benchmark, random_study

STAGE = Text("Optimising")


def solved(study):
    optimiser = Optimiser(Outlook(study), unobserved)
    return optimiser, proposals.optimum(optimiser, STAGE, time.monotonic() + 600)


def fixed_generation(study):
    """Capacities that add up to the load leave no choice of dispatch."""
    units = zip(study.generators, (50, 165, 545), strict=True)
    return replace(study, generators=tuple(replace(unit, pmax_mw=mw) for unit, mw in units))


@pytest.mark.parametrize(
    ("case", "change", "optimum"),
    [("garver6", None, 110), ("garver6", fixed_generation, 200), ("ieee24", None, 152)],
)
def test_published_optima(case, change, optimum):
    study = change(benchmark(case)) if change else benchmark(case)
    optimiser, best = solved(study)
    assert optimiser.outlook.candidates.capex(best.found.plan) == optimum
    assert best.gap == 0
    units, branches = oracle.equipment(study, projects_in(best.found.plan), study.scenarios[0])
    assert math.isfinite(oracle.cost_per_h(study, units, branches, 1.0))


def test_pandapower_finds_no_overload_in_garvers_plan():
    study = fixed_generation(benchmark("garver6"))
    built = Alternative(alternative="plan", projects=projects_in(solved(study)[1].found.plan))
    net = planner.to_pandapower(replace(study, alternatives=(built,)), "plan")
    pp.rundcpp(net)
    rating_mw = {row.branch: row.rating_mw for row in study.branches}
    assert net.res_gen.p_mw.tolist() == pytest.approx([50, 165, 545])
    assert 0.9 < (net.res_line.p_from_mw.abs() / net.line.name.map(rating_mw)).max() <= 1


def test_garvers_secure_plan_survives_every_outage():
    study = benchmark("garver6", security="n-1")
    optimiser, best = solved(study)
    projects = projects_in(best.found.plan)
    assert oracle.survives(study, projects, study.scenarios[0])
    assert not any(oracle.survives(study, {*projects} - {p}, study.scenarios[0]) for p in projects)
    assert best.gap == 0
    assert len(optimiser.guards) < 15  # fewer than the corridors


def settings_of(seed):
    criteria = ("mean_regret", "max_regret", "weighted_max_regret")
    priced = {"voll_per_mwh": 300, "serve_all_load": "no"} if seed % 2 else {}
    return {"security": ("none", "n-1")[seed % 4 // 2], "criterion": criteria[seed % 3]} | priced


def check_against_every_combination(seed):
    study = random_study(seed, plans=3, **settings_of(seed))
    distinct = (c for c in oracle.combinations(study) if "P0" in c or "P1" not in c)
    costs = np.array([oracle.yearly_costs(study, projects) for projects in distinct])
    costs = costs[np.isfinite(costs[:, 0])]
    optimiser, best = solved(study)
    if not len(costs):
        assert best.found.plan is None
        assert best.finished
        return
    probability, criterion = optimiser.outlook.probability, study.settings.criterion

    def score(costs_by_scenario):
        regret = costs_by_scenario - costs.min(axis=0)
        weighted = regret * probability
        by_criterion = {"mean_regret": weighted.sum(), "max_regret": regret.max()}
        return by_criterion.get(criterion, weighted.max())

    found = [best.found, *proposals.runners_up(optimiser, best, time.monotonic() + 600)]
    ours = [
        score(oracle.yearly_costs(study, projects_in(f.plan))) for f in found if f.plan is not None
    ]
    assert ours == pytest.approx(sorted(map(score, costs))[:3], abs=50)
    assert best.gap == 0


@pytest.mark.parametrize("seed", range(12))
def test_the_best_three_are_those_of_every_combination(seed):
    check_against_every_combination(seed)


def check_each_plan_is_costed_exactly(seed, every=1):
    """A big M that is too small would raise a plan's cost, and a missing limit would lower it."""
    study = random_study(
        seed, voll_per_mwh=300, serve_all_load="no", security=("none", "n-1")[seed % 2]
    )
    outlook = Outlook(study)
    topology = Optimiser(outlook, unobserved).operator.topology
    outages = range(len(study.branches) * outlook.secure)
    guards = [Guard(state, n, redispatch=False) for state in outlook.states for n in outages]
    question = Question(Aim(outlook.probability[None], np.zeros(2)))
    for plan in outlook.candidates.every_plan(64)[seed % every :: every]:
        milp = Milp(outlook, topology, question, guards)
        for build, on in milp.chosen.items():
            milp.program.equal(on, int(build in plan))
        exact = oracle.yearly_costs(study, projects_in(plan)) @ outlook.probability
        assert milp.solve(Effort()).bound == pytest.approx(exact, rel=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_the_program_costs_each_plan_exactly(seed):
    check_each_plan_is_costed_exactly(seed, every=5)
