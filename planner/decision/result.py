"""The content of a ranking's results.json."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from planner.decision.comparison import SETTLED, Comparison, Matrix
from planner.decision.stopping import each_cell, every_cell_is_precise, hangs_on_unseen
from planner.economics.investment import annual_cost
from planner.economics.running_costs import RunningCosts
from planner.language import Text
from planner.network.system import System
from planner.reliability.accumulator import COST, SYSTEM
from planner.reliability.precision import doubts, intact_shortfall
from planner.reliability.result import Result, bus_indices, describe_run, table
from planner.reliability.simulation import Outcome
from planner.reliability.subject import Subject
from planner.reliability.tally import Tally
from planner.study.labels import listed

if TYPE_CHECKING:
    import pandas as pd


class RankResult(Result):
    """Every alternative in every scenario, and the ranking."""

    @property
    def ranking(self) -> "pd.DataFrame":
        """The alternatives, best first."""
        return table(self._content["ranking"], "alternative")

    @property
    def cells(self) -> "pd.DataFrame":
        """Indices, costs and regret by alternative and scenario."""
        return table(self._content["cells"], ["alternative", "scenario"])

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
    """Lists are by alternative, then by scenario."""

    system: System
    subjects: list[list[Subject]]
    costs: list[list[RunningCosts]]
    matrix: Matrix
    outcome: Outcome
    comparison: Comparison


def describe_ranking(evidence: Evidence, started: float) -> dict[str, Any]:
    system, comparison, rows = evidence.system, evidence.comparison, evidence.outcome.rows
    study = system.study
    names = [built.alternative for built in study.alternatives]
    rate_pct = study.settings.discount_rate_pct
    return {
        **describe_run("rank", system, evidence.outcome, _warnings(evidence), started),
        "criterion": study.settings.criterion,
        "ranking": [_ranking_row(evidence, position) for position in comparison.order],
        "too_close_to_call": not comparison.settled,
        "contenders": [names[position] for position in _contenders(comparison)],
        "winners": {
            criterion: [names[position] for position in comparison.order if wins[position]]
            for criterion, wins in comparison.winners.items()
        },
        "every_cell_precise": every_cell_is_precise(evidence.subjects, rows),
        "cells": list(_cells(evidence)),
        "scenarios": [
            {key: getattr(s, key) for key in ("scenario", "probability", "options", "load_scale")}
            for s in study.scenarios
        ],
        "projects": [
            {key: getattr(p, key) for key in ("project", "capex", "life_years", "om_pct")}
            | {"annual_cost": annual_cost(p, rate_pct=rate_pct)}
            for p in study.projects
        ],
        "buses_by_alternative": {
            name: bus_indices(system, row.expected) for name, row in zip(names, rows, strict=True)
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


def _terms(system: System, tally: Tally, investment: float, costs: RunningCosts) -> dict[str, Any]:
    return {
        **tally.indices(SYSTEM, year_h=system.load.year_h, priced=system.study.priced),
        "investment": investment,
        **costs._asdict(),
        "total": tally.system(COST).plus(investment + sum(costs)),
    }


def _cells(evidence: Evidence) -> Iterator[dict[str, Any]]:
    system = evidence.system
    for row, built in enumerate(system.study.alternatives):
        for column, scenario in enumerate(system.study.scenarios):
            tally, costs = evidence.outcome.rows[row].cells[column], evidence.costs[row][column]
            yield {
                "alternative": built.alternative,
                "scenario": scenario.scenario,
                **_terms(system, tally, evidence.matrix.investment[row], costs),
                "regret": evidence.comparison.regret[row, column],
            }


def _ranking_row(evidence: Evidence, position: int) -> dict[str, Any]:
    system, matrix, comparison = evidence.system, evidence.matrix, evidence.comparison
    built, investment = system.study.alternatives[position], matrix.investment[position]
    capex = [p.capex for p in system.study.projects if p.project in built.projects]
    costs = (matrix.probability[:, None] * np.array(evidence.costs[position])).sum(axis=0)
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
        "expected": _terms(
            system, evidence.outcome.rows[position].expected, investment, RunningCosts(*costs)
        ),
    }


def _cell_warnings(subject: Subject, tally: Tally) -> dict[str, Text]:
    found = intact_shortfall(subject) | doubts(subject, tally)
    system, loads = subject.cell.system, np.unique(subject.intact_shed.load)
    dearest = system.unit_cost_per_mwh[subject.cell.has_unit].max(initial=0.0)
    if len(cheap := loads[subject.damage.last_slope[loads] <= dearest]):
        found["cheap"] = Text(
            "A long interruption at {buses} costs no more than generating the energy, so an "
            "alternative can look cheaper for serving less. Check voll_per_mwh and the last two "
            "durations of each damage function.",
            buses=listed(system.study.buses[bus].bus for bus in system.load_buses[cheap]),
        )
    return found


def _warnings(evidence: Evidence) -> Iterator[Text]:
    """Each kind once, however many cells it concerns."""
    study = evidence.system.study
    if len(study.alternatives) == 1:
        yield Text("There is nothing to compare: add candidates on the projects sheet.")
    elif study.settings.network == "none":
        yield Text("With network = none, branches change nothing: only their cost is ranked.")
    blind = hangs_on_unseen(evidence.matrix, evidence.comparison, study.settings.precision_pct)
    if blind.any():
        yield Text(
            "The worth of {alternatives} hangs on outages too rare for this run to have seen "
            "enough of. The probability of being best allows for them; savings, regrets and their "
            "errors do not. Simulate more years.",
            alternatives=listed(study.alternatives[n].alternative for n in np.flatnonzero(blind)),
        )
    by_kind: dict[str, list[tuple[Subject, Text]]] = defaultdict(list)
    for subject, tally in each_cell(evidence.subjects, evidence.outcome.rows):
        for kind, text in _cell_warnings(subject, tally).items():
            by_kind[kind].append((subject, text))
    for (subject, text), *others in by_kind.values():
        yield Text(
            "In {count} of {cells} cases, starting with alternative {alternative} in scenario "
            "{scenario}: {warning}",
            count=len(others) + 1,
            cells=len(study.alternatives) * len(study.scenarios),
            alternative=subject.cell.alternative.alternative,
            scenario=subject.cell.scenario.scenario,
            warning=text,
        )
