"""What stands beside the costs of each alternative: standards, equal risk, bad years, networks.

None of it changes a ranking or an appraisal.
"""

import functools
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from planner.decision.blend import blend
from planner.decision.cases import Cases
from planner.decision.schedule import Stage, reported_stages
from planner.decision.valuation import Valuation
from planner.economics.horizon import horizon
from planner.language import Text
from planner.network.system import with_network
from planner.reliability.accumulator import SYSTEM
from planner.reliability.chronology import PlainYears
from planner.reliability.networks import coarser_models
from planner.reliability.result import Result, table
from planner.reliability.simulation import Observer, Progress
from planner.reliability.standards import Target, equal_risk, most_unseen, targets
from planner.reliability.subject import Subject
from planner.reliability.trials import Futures, Trials
from planner.study.sheets import BASE
from planner.study.years import single_year, unserved_pricing

if TYPE_CHECKING:
    import pandas as pd

_Stages = dict[int, dict[str, int]]  # by study year and alternative
_Row = dict[str, Any]


class RiskResult(Result):
    """The tables that a ranking and an appraisal share."""

    @property
    def compliance(self) -> "pd.DataFrame":
        """With a target: whether each alternative meets it, over all the scenarios."""
        rows = ({k: v for k, v in r.items() if k != "by_scenario"} for r in self._of("compliance"))
        return table(rows, ["alternative", "index"])

    @property
    def equal_risk(self) -> "pd.DataFrame":
        """With `equal_risk = yes`: the extra peak load that each alternative carries."""
        return table(self._of("equal_risk"), ["alternative", "index"])

    @property
    def spread(self) -> "pd.DataFrame":
        """With `chronology_years`: the mean, percentiles and tail of what one year loses."""
        rows = (
            {"alternative": row["alternative"], "index": index, **figures}
            for row in self._of("spread")
            for index, figures in row["yearly"].items()
        )
        return table(rows, ["alternative", "index"])

    @property
    def networks(self) -> "pd.DataFrame":
        """With `compare_networks = yes`: each alternative under each model of the network."""
        return table(self._of("networks"), ["alternative", "network"])

    def _of(self, part: str) -> list[_Row]:
        return self._content.get("risk", {}).get(part, [])


def describe_risk(valuation: Valuation, observer: Observer, *, one_year: bool) -> _Row:
    """Compliance is of every study year. The rest takes further runs, and is of one."""
    cases, settings = valuation.cases, valuation.cases.study.settings
    limits, years = list(targets(settings)), settings.chronology_years
    if not (limits or years or settings.equal_risk or settings.compare_networks):
        return {}
    stages = _in_one_year(cases) if one_year else _over_the_horizon(cases)
    year = _year_in_depth(cases, list(stages))
    trials = {
        name: Trials(_futures(cases, stage), valuation.outcome.years)
        for name, stage in stages[year].items()
    }
    # The price of a rationing step belongs to the expected loss of the study's own network.
    priced = cases.priced and unserved_pricing(cases.study) != "stepped"
    found = {
        "year": year if cases.study.years else None,
        "peak_mw": trials[BASE].peak_mw,
        "trial_years": 0 if valuation.outcome.method.exact else trials[BASE].years,
        "compliance": [row for limit in limits for row in _compliance(valuation, stages, limit)],
        "equal_risk": list(_equal_risk(trials, observer)) if settings.equal_risk else [],
        "spread": [
            {"alternative": name} | PlainYears(own.futures, years, observer).spread(priced=priced)
            for name, own in trials.items()
            if years
        ],
        "networks": list(_networks(trials, observer, priced)) if settings.compare_networks else [],
    }
    return {"risk": found}


def _in_one_year(cases: Cases) -> _Stages:
    year, plans = single_year(cases.study), cases.study.alternatives
    return {year: {p.alternative: cases.stages.index(Stage(p.projects, year)) for p in plans}}


def _over_the_horizon(cases: Cases) -> _Stages:
    """A ranking does not simulate the study years that its horizon has no use for."""
    study, position = cases.study, {stage: n for n, stage in enumerate(cases.stages)}
    names = [built.alternative for built in study.alternatives]
    by_year = zip(*(reported_stages(study, built) for built in study.alternatives), strict=True)
    return {
        stages[0].year: {name: position[stage] for name, stage in zip(names, stages, strict=True)}
        for stages in by_year
        if position.keys() >= set(stages)
    }


def _year_in_depth(cases: Cases, years: list[int]) -> int:
    if (typed := cases.study.settings.study_year) is not None and typed in years:
        return typed
    return max((year for year in years if year <= horizon(cases.study)[-1]), default=years[0])


def _futures(cases: Cases, stage: int) -> Futures:
    """Series that differ only in costs are one."""
    found: dict[Subject, float] = {}
    for case, chance in cases.futures(stage):
        if chance:
            found[cases.subject(case)] = found.get(cases.subject(case), 0.0) + chance
    return found


def _compliance(valuation: Valuation, stages: _Stages, target: Target) -> Iterator[_Row]:
    study = valuation.cases.study
    for built in study.alternatives:
        for year, own in stages.items():
            yield {
                "alternative": built.alternative,
                "year": year if study.years else None,
                **target.describe(),
                **_verdicts(valuation, own[built.alternative], target),
            }


def _verdicts(valuation: Valuation, stage: int, target: Target) -> _Row:
    cases = valuation.cases
    weights, unseen, overall = np.eye(len(cases.stages))[stage], np.zeros(cases.shape[2]), 0.0
    for case, chance in cases.futures(stage):
        most = most_unseen(cases.subject(case), valuation.tally(case), target.name)
        if of_series := cases.series_probability[case[1]]:
            unseen[case[2]] += of_series * most
        overall += chance and chance * most
    by_scenario = [
        {"scenario": scenario.scenario} | target.judge(blend(valuation, weights, n), unseen[n])
        for n, scenario in enumerate(cases.study.scenarios)
    ]
    return target.judge(blend(valuation, weights), overall) | {"by_scenario": by_scenario}


def _equal_risk(trials: dict[str, Trials], observer: Observer) -> Iterator[_Row]:
    stage = Text("Searching for the load that each alternative carries at equal risk")
    for done, (name, own) in enumerate(trials.items()):
        observer(Progress(stage, done / len(trials)))
        if name != BASE:
            yield from (
                {"alternative": name} | row for row in equal_risk(own, trials[BASE].with_load(0.0))
            )


def _networks(trials: dict[str, Trials], observer: Observer, priced: bool) -> Iterator[_Row]:
    system = trials[BASE].first.cell.system
    for done, (name, own) in enumerate(trials.items()):
        observer(Progress(Text("Comparing models of the network"), done / len(trials)))
        tallies = {
            model: own.run(functools.partial(with_network, model=model))
            for model in coarser_models(system.study)
        }
        for model, tally in (tallies | {system.study.settings.network: own.with_load(0.0)}).items():
            indices = tally.indices(SYSTEM, year_h=system.load.year_h, priced=priced)
            yield {"alternative": name, "network": model, **indices}
