"""Every alternative in every scenario, on the same outages, ranked by regret.

Over the horizon, each cost is levelised: it is the yearly sum that has the same present value.
"""

import time
from typing import Any

import numpy as np

from planner.compiled import Floats
from planner.decision import stopping
from planner.decision.blend import blend
from planner.decision.cases import prepare_cases
from planner.decision.comparison import Matrix, compare
from planner.decision.result import Evidence, RankResult, describe_ranking
from planner.decision.risk import describe_risk
from planner.decision.schedule import Schedule, one_year, over_the_horizon
from planner.decision.switching import ranking_switches
from planner.decision.valuation import Valuation, value_cases
from planner.economics.horizon import discount_factors
from planner.economics.investment import annual_cost, charges, projects_of
from planner.reliability.result import convergence_point
from planner.reliability.simulation import Observer, Outcome, follow_up, simulate, unobserved
from planner.study.sheets import Alternative, Project
from planner.study.study import Study
from planner.study.years import require_network


def rank(study: Study, observer: Observer = unobserved) -> RankResult:
    started = time.perf_counter()
    require_network(study)
    schedule = one_year(study, study.alternatives)
    if over_horizon := study.settings.rank_on == "present_cost":
        alone = [Alternative(alternative=p.project, projects=(p.project,)) for p in study.projects]
        schedule = over_the_horizon(study, study.alternatives, always_built=alone)
    cases = prepare_cases(study, schedule.stages, observer)
    names = [built.alternative for built in study.alternatives]
    convergence: dict[int, dict[str, Any]] = {}  # by years

    def is_enough(so_far: Outcome) -> bool:
        found = _weigh(schedule, value_cases(cases, so_far))
        point = convergence_point(blend(found.valuation, found.weights[0]), priced=cases.priced)
        chances = dict(zip(names, found.comparison.probability_best, strict=True))
        convergence[so_far.years] = point | {"probability_best": chances}
        return stopping.is_enough(cases.subjects, so_far, found.matrix, found.comparison)

    outcome = simulate(cases.subjects, is_enough, observer)
    outcome, risk = follow_up(
        outcome,
        lambda: describe_risk(value_cases(cases, outcome), observer, one_year=not over_horizon),
    )
    evidence = _weigh(schedule, value_cases(cases, outcome))
    points = [] if outcome.method.exact else list(convergence.values())
    further = {"switching": _switching(evidence), "convergence": points, **(risk or {})}
    return RankResult(describe_ranking(evidence, started) | further)


def _weigh(schedule: Schedule, valuation: Valuation) -> Evidence:
    settings = valuation.cases.study.settings
    weights, matrix = _at_rate(schedule, valuation, settings.discount_rate_pct)
    comparison = compare(matrix, _shifts(valuation, weights), valuation.hidden(weights), settings)
    factor = discount_factors(schedule.years, rate_pct=settings.discount_rate_pct).sum()
    return Evidence(schedule, valuation, weights, float(factor), matrix, comparison)


def _at_rate(schedule: Schedule, valuation: Valuation, rate_pct: float) -> tuple[Floats, Matrix]:
    """The weights of the stages for each alternative, and the costs that they give."""
    study = valuation.cases.study
    discount = discount_factors(schedule.years, rate_pct=rate_pct)
    level = discount / discount.sum()
    weights = np.einsum("t,ptg->pg", level, schedule.weights[: len(study.alternatives)])
    investment = [
        sum(_levelised(study, p, schedule, level, rate_pct) for p in projects_of(study, built))
        for built in study.alternatives
    ]
    return weights, Matrix(
        probability=valuation.cases.scenario_probability,
        investment=np.array(investment, dtype=float),
        spent=valuation.weighted(valuation.ranked_cost, weights),
    )


def _shifts(valuation: Valuation, weights: Floats) -> Floats:
    surprise = valuation.weighted(valuation.surprise, weights)
    return valuation.blocks.shifts(surprise, valuation.cases.study.settings.seed)


def _switching(evidence: Evidence) -> list[dict[str, Any]]:
    valuation, weights = evidence.valuation, evidence.weights

    def at_rate(rate_pct: float) -> Matrix:
        return _at_rate(evidence.schedule, valuation, rate_pct)[1]

    return ranking_switches(valuation, weights, at_rate, _shifts(valuation, weights))


def _levelised(
    study: Study, project: Project, schedule: Schedule, level: Floats, rate_pct: float
) -> float:
    if study.settings.rank_on == "annual_cost":
        return annual_cost(project, rate_pct=rate_pct)
    residual = study.settings.residual_value
    yearly = charges(project, schedule.years, rate_pct=rate_pct, residual=residual)
    return float((level * yearly).sum())
