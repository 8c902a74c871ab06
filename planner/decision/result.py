"""The content of a ranking's results.json."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from planner.compiled import Floats
from planner.decision.blend import blend
from planner.decision.cautions import cautions, exempt_outages
from planner.decision.charges import describe_charges, describe_horizon, describe_project
from planner.decision.comparison import SETTLED, Comparison, Matrix
from planner.decision.risk import RiskResult
from planner.decision.schedule import Schedule
from planner.decision.stopping import every_cell_is_precise
from planner.decision.valuation import Valuation
from planner.economics.investment import annual_cost
from planner.language import Text
from planner.reliability.accumulator import COST, SYSTEM
from planner.reliability.result import bus_indices, describe_run, table
from planner.study.study import Study
from planner.study.years import single_year, unserved_pricing

if TYPE_CHECKING:
    import pandas as pd


class RankResult(RiskResult):
    """Every alternative in every scenario, and the ranking."""

    @property
    def ranking(self) -> "pd.DataFrame":
        """The alternatives, best first."""
        return table(self._content["ranking"], "alternative")

    @property
    def cells(self) -> "pd.DataFrame":
        """Indices, costs and regret by alternative and scenario."""
        rows = (
            {k: v for k, v in cell.items() if k != "by_year"} for cell in self._content["cells"]
        )
        return table(rows, ["alternative", "scenario"])

    @property
    def buses(self) -> "pd.DataFrame":
        """The indices of each bus under each alternative, weighted over the scenarios."""
        rows = (
            {"alternative": alternative, "bus": bus, **indices}
            for alternative, buses in self._content["buses_by_alternative"].items()
            for bus, indices in buses.items()
        )
        return table(rows, ["alternative", "bus"])


@dataclass(frozen=True)
class Evidence:
    schedule: Schedule
    valuation: Valuation
    weights: Floats  # by alternative and stage
    present_value_factor: float  # of one a year
    matrix: Matrix
    comparison: Comparison


def describe_ranking(evidence: Evidence, started: float) -> dict[str, Any]:
    valuation, comparison = evidence.valuation, evidence.comparison
    cases, outcome, study = valuation.cases, valuation.outcome, valuation.cases.study
    names = [built.alternative for built in study.alternatives]
    rate_pct, timing = study.settings.discount_rate_pct, _timing(evidence)
    years, dated = evidence.schedule.years, _is_dated(evidence)
    exempt = exempt_outages(cases)
    warnings = [*_left_out(study), *cautions(valuation, evidence.matrix, comparison, exempt)]
    priced_system = cases.subjects[0][0].cell.system
    return {
        **describe_run("rank", cases.system, outcome, warnings, started),
        "horizon": describe_horizon(years, rate_pct=rate_pct) if dated else None,
        "exempt_outages": exempt,
        "unserved_pricing": unserved_pricing(study),
        "criterion": study.settings.criterion,
        "ranking": [_ranking_row(evidence, position) for position in comparison.order],
        "too_close_to_call": not comparison.settled,
        "contenders": [names[position] for position in _contenders(comparison)],
        "winners": {
            criterion: [names[position] for position in comparison.order if wins[position]]
            for criterion, wins in comparison.winners.items()
        },
        "every_cell_precise": every_cell_is_precise(cases.subjects, outcome.rows),
        "cells": list(_cells(evidence)),
        "scenarios": [
            {key: getattr(s, key) for key in ("scenario", "probability", "options", "load_scale")}
            for s in study.scenarios
        ],
        "projects": [
            describe_project(p, rate_pct=rate_pct) | timing.get(p.project, {})
            for p in study.projects
        ],
        "charges": list(describe_charges(study, years, firm_energy=False)) if dated else [],
        "buses_by_alternative": {
            name: bus_indices(priced_system, blend(valuation, weights))
            for name, weights in zip(names, evidence.weights, strict=True)
        },
    }


def _contenders(comparison: Comparison) -> list[int]:
    """The winner, and as many others as it takes to hold the best with the settled probability."""
    chance, (winner, *others) = comparison.probability_best, comparison.order
    chosen = {winner}
    for position in sorted(others, key=lambda position: -chance[position]):
        if chance[list(chosen)].sum() < SETTLED:
            chosen.add(position)
    return [position for position in comparison.order if position in chosen]


def _is_dated(evidence: Evidence) -> bool:
    return evidence.valuation.cases.study.settings.rank_on == "present_cost"


def _terms(evidence: Evidence, position: int, scenario: int | None = None) -> dict[str, Any]:
    """Of an alternative in one scenario, or else weighted over all."""
    valuation, weights = evidence.valuation, evidence.weights[position]
    cases, used = valuation.cases, np.flatnonzero(weights)
    chance = cases.scenario_probability if scenario is None else np.eye(cases.shape[2])[scenario]
    share = np.einsum("g,h,s->ghs", weights[used], cases.series_probability, chance)
    cost = {term: float((share * found[used]).sum()) for term, found in valuation.costs.items()}
    short_mwh = sum(
        share[g, h, s] * cases.running[used[g], h, s].shortfall_mwh.sum()
        for g, h, s in np.argwhere(share)
    )
    exact = {
        "investment": evidence.matrix.investment[position],
        "operating": cost["operating"],
        "restriction": cost["redispatch"] + cost["security_shortfall"],
        "losses": cost["losses"],
    }
    tally = blend(valuation, weights, scenario)
    total = tally.system(COST).plus(sum(exact.values()))
    return {
        **tally.indices(SYSTEM, year_h=cases.system.load.year_h, priced=cases.priced),
        **exact,
        "security_shortfall": cost["security_shortfall"],
        "security_shortfall_mwh": short_mwh,
        "total": total,
        "present_cost": total.times(evidence.present_value_factor) if _is_dated(evidence) else None,
    }


def _cells(evidence: Evidence) -> Iterator[dict[str, Any]]:
    study = evidence.valuation.cases.study
    for row, built in enumerate(study.alternatives):
        for column, scenario in enumerate(study.scenarios):
            yield {
                "alternative": built.alternative,
                "scenario": scenario.scenario,
                **_terms(evidence, row, column),
                "regret": evidence.comparison.regret[row, column],
                "by_year": _by_year(evidence, row, column) if _is_dated(evidence) else [],
            }


def _by_year(evidence: Evidence, position: int, scenario: int) -> list[dict[str, Any]]:
    """The costs that are levelised, all but investment."""
    valuation, schedule = evidence.valuation, evidence.schedule
    cost = {
        term: schedule.weights[position]
        @ (found[..., scenario] @ valuation.cases.series_probability)
        for term, found in valuation.costs.items()
    }
    eic = cost["intact_interruptions"] + cost["outage_interruptions"]
    return [
        {
            "year": year,
            "eic": eic[t] if valuation.cases.priced else None,
            "operating": cost["operating"][t],
            "restriction": cost["redispatch"][t] + cost["security_shortfall"][t],
            "losses": cost["losses"][t],
        }
        for t, year in enumerate(schedule.years)
    ]


def _ranking_row(evidence: Evidence, position: int) -> dict[str, Any]:
    study, comparison = evidence.valuation.cases.study, evidence.comparison
    built, investment = study.alternatives[position], evidence.matrix.investment[position]
    capex = [p.capex for p in study.projects if p.project in built.projects]
    saving = comparison.saving[position]
    return {
        "alternative": built.alternative,
        "projects": built.projects,
        **{criterion: score[position] for criterion, score in comparison.scores.items()},
        "bcr": saving.times(1 / investment) if investment else None,
        "probability_best": comparison.probability_best[position],
        "robust": not comparison.regret.value[position].any(),
        "behind_winner": comparison.behind[position],
        "capex": None if None in capex else float(sum(filter(None, capex))),
        "saving": saving,
        "net_saving": saving.plus(-investment),
        "expected": _terms(evidence, position),
    }


def _timing(evidence: Evidence) -> dict[str, Any]:
    """Each project alone and already built, against nothing built, year by year."""
    schedule, valuation = evidence.schedule, evidence.valuation
    study = valuation.cases.study
    found = {}
    for project, weights in zip(
        study.projects, schedule.weights[len(study.alternatives) :], strict=False
    ):
        saved = valuation.weighted(valuation.ranked_cost, schedule.weights[0] - weights)
        saving = (saved * evidence.matrix.probability).sum(axis=1)
        cost = annual_cost(project, rate_pct=study.settings.discount_rate_pct)
        paying = schedule.years[(saving >= cost) & (saving > 0)]
        found[project.project] = {
            "in_service_year": project.in_service_year,
            "first_paying_year": paying[0] if len(paying) else None,
        }
    return found


def _left_out(study: Study) -> Iterator[Text]:
    firm = any(project.firm_energy_mwh for project in study.projects)
    if study.benefits or firm or study.settings.emission_price_per_t:
        yield Text(
            "A ranking leaves out entered benefits, emissions and firm energy. planner appraise "
            "counts them."
        )
    dated = study.build_years or any(p.in_service_year or p.retirement_year for p in study.projects)
    if study.settings.rank_on == "annual_cost" and study.years and (dated or len(study.years) > 1):
        yield Text(
            "This ranking is of the year {year} alone, with every project in service. Set rank_on "
            "to present_cost to rank over the horizon.",
            year=single_year(study),
        )
