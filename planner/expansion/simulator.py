"""Costs plans with the full engine. All of them live through the same years."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from planner.compiled import Floats
from planner.decision.cases import Cases, prepare_cases
from planner.decision.schedule import Stage
from planner.decision.valuation import value_cases
from planner.expansion.candidates import Plan
from planner.expansion.outlook import Outlook
from planner.network.causes import Outage
from planner.operation.highs import SolverError
from planner.reliability.accumulator import COST, ENERGY
from planner.reliability.estimate import Estimate
from planner.reliability.simulation import Outcome, simulate_fixed, unobserved
from planner.reliability.subject import Subject

_WITHOUT_INTERRUPTIONS = ("operating", "redispatch", "losses")
_OUTAGES_KEPT = 30  # for each stage

OutageSet = tuple[Outage, ...]


@dataclass(frozen=True)
class _Simulated:
    """One stage."""

    running: Floats  # by scenario
    eens_mwh: Floats  # its value and its standard error, over all scenarios
    eic_stderr: float
    costliest: dict[tuple[int, OutageSet], float]  # by scenario and outage


class Simulator:
    """Where interruptions have no price they are counted in MWh, and left out of the costs."""

    def __init__(self, outlook: Outlook) -> None:
        self.outlook, settings = outlook, outlook.study.settings
        self.years = min(settings.search_years, settings.simulated_years or settings.max_years)
        settings = replace(settings, simulated_years=self.years)
        if not outlook.priced:
            settings = replace(settings, voll_per_mwh=1.0)
        self.study = replace(outlook.study, settings=settings)
        self.outcome: Outcome | None = None  # the first, for the record of the run
        self.failures: dict[Stage, SolverError] = {}
        self._stages: dict[Stage, _Simulated] = {}
        self._like: Subject | None = None

    def run(self, plans: Sequence[Plan]) -> list[Plan]:
        """Gives back the plans in which every state has a solution."""
        wanted = dict.fromkeys(stage for plan in plans for stage, _ in self._weighted(plan))
        self._simulate([s for s in wanted if s not in self._stages and s not in self.failures])
        return [p for p in plans if all(stage in self._stages for stage, _ in self._weighted(p))]

    def costs(self, plan: Plan) -> Floats:
        """By scenario, with the investment."""
        running = (weight * self._stages[stage].running for stage, weight in self._weighted(plan))
        return np.sum(list(running), axis=0) + self.outlook.candidates.investment(plan)

    def total(self, plan: Plan) -> Estimate:
        """Errors of stages are added, as if they went wholly together."""
        stderr = sum(w * self._stages[stage].eic_stderr for stage, w in self._weighted(plan))
        expected = float((self.costs(plan) * self.outlook.probability).sum())
        return Estimate(expected, stderr * self.outlook.priced)

    def eens_mwh(self, plan: Plan) -> Estimate:
        parts = [weight * self._stages[stage].eens_mwh for stage, weight in self._weighted(plan)]
        return Estimate(*np.sum(parts, axis=0).tolist())

    def costliest_outages(self, plan: Plan) -> list[tuple[int, int, OutageSet]]:
        """Each with its period and scenario, by their part in the expected interruption cost."""
        found = {
            (period, *key): weight * cost
            for period, (stage, weight) in enumerate(self._weighted(plan))
            for key, cost in self._stages[stage].costliest.items()
        }
        return sorted(found, key=lambda key: -found[key])

    def _weighted(self, plan: Plan) -> list[tuple[Stage, float]]:
        candidates = self.outlook.candidates
        return [
            (Stage(candidates.standing(plan, period), period.study_year), period.weight)
            for period in self.outlook.periods
        ]

    def _simulate(self, stages: Sequence[Stage]) -> None:
        """One plan that cannot be operated must not end the search."""
        try:
            if stages:
                self._record(prepare_cases(self.study, stages, unobserved, like=self._like))
        except SolverError as error:
            if len(stages) == 1:
                self.failures[stages[0]] = error
            for stage in stages if len(stages) > 1 else ():
                self._simulate([stage])

    def _record(self, cases: Cases) -> None:
        outcome = simulate_fixed(cases.subjects)
        valuation = value_cases(cases, outcome)
        self._like, self.outcome = self._like or cases.subjects[0][0], self.outcome or outcome
        cost = valuation.ranked_cost
        if not self.outlook.priced:
            cost = np.sum([valuation.costs[term] for term in _WITHOUT_INTERRUPTIONS], axis=0)
        running = valuation.weighted(cost, np.eye(len(cases.stages)))
        for position, stage in enumerate(cases.stages):
            means = [outcome.rows[row].expected for row in cases.row[position]]
            eens = [(t.system(ENERGY).value, t.system(ENERGY).stderr) for t in means]
            self._stages[stage] = _Simulated(
                running[position],
                eens_mwh=cases.series_probability @ np.array(eens),
                eic_stderr=float(cases.series_probability @ [t.system(COST).stderr for t in means]),
                costliest=_costliest(cases, position),
            )


def _costliest(cases: Cases, stage: int) -> dict[tuple[int, OutageSet], float]:
    found: dict[tuple[int, OutageSet], float] = defaultdict(float)
    for case, probability in cases.futures(stage):
        subject = cases.subject(case)
        rare, rows = subject.rare, subject.cell.system.outages.rows
        yearly = probability * rare.per_year * rare.per_event[:, COST]
        for n in np.argsort(-yearly, kind="stable")[:_OUTAGES_KEPT]:
            found[case[2], tuple(rows[outage] for outage in rare.outages[n])] += float(yearly[n])
    return found
