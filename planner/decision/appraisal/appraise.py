"""Every alternative against building nothing, over the horizon."""

import time
from dataclasses import replace
from typing import Any

import numpy as np

from planner.compiled import Floats
from planner.decision import stopping
from planner.decision.appraisal.ledger import Ledger
from planner.decision.appraisal.market import screening_stage
from planner.decision.appraisal.parts import plans_to_appraise
from planner.decision.appraisal.result import AppraisalResult, describe_appraisal
from planner.decision.appraisal.sensitivity import LoadProbe, choice_of
from planner.decision.blend import blend
from planner.decision.cases import prepare_cases
from planner.decision.comparison import Comparison, Matrix, compare
from planner.decision.risk import describe_risk
from planner.decision.schedule import over_the_horizon, reported_stages
from planner.decision.valuation import value_cases
from planner.economics.horizon import horizon
from planner.language import Text
from planner.reliability.result import convergence_point
from planner.reliability.simulation import (
    Observer,
    Outcome,
    Progress,
    follow_up,
    simulate,
    simulate_fixed,
    unobserved,
)
from planner.study.findings import StudyError
from planner.study.study import Study
from planner.study.years import study_years

_LEAST_PROBE_YEARS = 200
_PROBE_SHARE = 8  # a change of load is simulated for one in this many of the years


def appraise(study: Study, observer: Observer = unobserved) -> AppraisalResult:
    started, plans = time.perf_counter(), plans_to_appraise(study)
    if not any(built.projects for built in study.alternatives):
        raise StudyError.of(
            Text("There is nothing to appraise."),
            Text("Add candidates on the projects sheet."),
            sheet="projects",
            language=study.settings.language,
        )
    if not study.buses:
        ledger = Ledger(study, plans)
        return AppraisalResult(describe_appraisal(ledger, *_compare(ledger), None, started))
    shown = [
        stage
        for built in study.alternatives
        for stage in (*reported_stages(study, built), screening_stage(study, built))
    ]
    schedule = over_the_horizon(study, plans, also=shown)
    cases = prepare_cases(study, schedule.stages, observer, explained=True)
    convergence: dict[int, dict[str, Any]] = {}  # by years

    def is_enough(so_far: Outcome) -> bool:
        valuation = value_cases(cases, so_far)
        ledger = Ledger(study, plans, schedule, valuation)
        level = ledger.present(schedule.weights[0].T) / ledger.discount.sum()
        convergence[so_far.years] = convergence_point(blend(valuation, level), priced=cases.priced)
        return stopping.is_enough(cases.subjects, so_far, *_compare(ledger), needs_winner=False)

    def described(outcome: Outcome) -> dict[str, Any]:
        valuation, whole = value_cases(cases, outcome), not outcome.interrupted
        ledger = Ledger(study, plans, schedule, valuation)
        wanted = whole and study.settings.sensitivity_load_pct
        probe = _load_probe(ledger, observer) if wanted else None
        risk = describe_risk(valuation, observer, one_year=False) if whole else {}
        return describe_appraisal(ledger, *_compare(ledger), probe, started) | risk

    outcome = simulate(cases.subjects, is_enough, observer)
    outcome, content = follow_up(outcome, lambda: described(outcome))
    points = [] if outcome.method.exact else list(convergence.values())
    return AppraisalResult((content or described(outcome)) | {"convergence": points})


def _compare(ledger: Ledger) -> tuple[Matrix, Comparison]:
    """In present values."""
    choice, valuation, settings = choice_of(ledger), ledger.valuation, ledger.study.settings
    matrix = Matrix(choice.probability, choice.costs, ledger.cost_of_nothing() - choice.benefits)
    shifts, hidden = np.zeros((3, *matrix.spent.shape)), np.zeros((0, *matrix.spent.shape))
    if valuation:
        weights = -np.array(
            [ledger.present(ledger.sampled_weights(plan)) for plan in range(len(choice.costs))]
        )
        surprise = valuation.weighted(valuation.surprise, weights)
        shifts, hidden = valuation.blocks.shifts(surprise, settings.seed), valuation.hidden(weights)
    return matrix, compare(matrix, shifts, hidden, settings)


def _load_probe(ledger: Ledger, observer: Observer) -> LoadProbe:
    """Shorter runs on the same outages, with and without the change."""
    assert ledger.valuation
    study, years = ledger.study, ledger.valuation.outcome.years
    fewer = min(years, max(years // _PROBE_SHARE, _LEAST_PROBE_YEARS))
    like = ledger.valuation.cases.subjects[0][0]
    brief = replace(study, settings=replace(study.settings, simulated_years=fewer))
    schedule = over_the_horizon(study, study.alternatives)

    def benefits(load_pct: float) -> Floats:
        observer(Progress(Text("Simulating a load change of {pct:+.1f} %", pct=load_pct)))
        factor = _ramp(study, load_pct)
        cases = prepare_cases(brief, schedule.stages, unobserved, load_factor=factor, like=like)
        valuation = value_cases(cases, simulate_fixed(cases.subjects))
        return choice_of(Ledger(study, study.alternatives, schedule, valuation)).benefits

    unchanged = choice_of(ledger).benefits if fewer == years else benefits(0.0)
    return lambda load_pct: benefits(load_pct) - unchanged


def _ramp(study: Study, load_pct: float) -> dict[int, float]:
    """Steady extra growth from the base year, which comes to `load_pct` in the last study year."""
    known, first = study_years(study), int(horizon(study)[0])
    span = known[-1] - first
    return {y: (1 + load_pct / 100) ** (max(y - first, 0) / span if span > 0 else 1) for y in known}
