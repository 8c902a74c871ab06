"""Optimise, simulate, feed back, search nearby, and rank what is best."""

import statistics
import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from planner.decision.rank import rank
from planner.expansion import proposals
from planner.expansion.candidates import NOTHING, Plan, projects_in
from planner.expansion.feedback import costliest_risks
from planner.expansion.findings import Findings, left_to_simulation
from planner.expansion.infeasible import no_feasible_plan
from planner.expansion.milp import typical_cost
from planner.expansion.optimiser import Found, Optimiser, share_of_time
from planner.expansion.outlook import Outlook, Risk
from planner.expansion.result import ExpandResult, describe_expansion
from planner.expansion.search import Search
from planner.expansion.simulator import Simulator
from planner.expansion.suggestions import suggest, with_suggestions
from planner.expansion.timing import is_dated
from planner.language import Text
from planner.reliability.runs.runner import current, using
from planner.reliability.simulation import Observer, Progress, unobserved
from planner.study.checks.commands import refuse_in
from planner.study.findings import StudyError
from planner.study.labels import natural_order
from planner.study.sheets import BASE, Alternative
from planner.study.source import column_letters
from planner.study.study import Study
from planner.study.topics.expansion import BuildYear
from planner.study.years import require_network, with_unserved_price

EVERY_PLAN_UP_TO = 64  # combinations
_FEEDBACK_ROUNDS = 3
_RISKS_A_ROUND = 15
_LEAST_RISK = 1e-3  # of a typical project's yearly cost
_LEAST_NEWS = 0.2  # the share of the outage cost that makes another round worth while
_LEAST_FINALISTS = 3  # the short runs of the search can misjudge a close call


@dataclass
class _SoFar:
    """Filled in as the work goes on, so that Ctrl-C finds something to report."""

    search: Search | None = None
    deadline: float = 0.0
    best: proposals.Optimum | None = None
    others: list[Found] = field(default_factory=list)
    risks: list[Risk] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)
    in_time: bool = True
    named: dict[str, Plan] = field(default_factory=dict)  # best first
    ranking: dict[str, Any] | None = None


def expand(
    study: Study, observer: Observer = unobserved, *, every_plan_up_to: int = EVERY_PLAN_UP_TO
) -> ExpandResult:
    started, typed, runner = time.perf_counter(), study, current()
    require_network(study)
    refuse_in("expand", study)
    _refuse_free_shedding(study)
    suggestions, warnings = ([], []) if study.projects else suggest(study, observer)
    study = with_suggestions(study, suggestions) if suggestions else study
    work = _SoFar(warnings=warnings)
    with runner.until_stopped():
        _rank_finalists(_search(work, study, observer, every_plan_up_to), work)
    search = work.search
    if not (search and (work.named or (len(search.simulated) > 1 and search.leaders(1)))):
        raise KeyboardInterrupt
    if not work.named:
        with using(replace(runner, stopping=False, stop_at_years=search.simulator.years)):
            work.named, work.ranking = ranked(search, _finalists(search))
    findings = Findings(
        typed,
        search,
        work.best,
        work.others,
        work.risks,
        work.named,
        work.ranking,
        suggestions,
        work.in_time,
        interrupted=runner.stopping,
    )
    return ExpandResult(describe_expansion(findings, work.warnings, started))


def _search(work: _SoFar, study: Study, observer: Observer, every_plan_up_to: int) -> Search:
    search = _begin(work, Outlook(study), observer, every_plan_up_to)
    if not search.leaders(1) and search.outlook.priced and study.settings.serve_all_load == "auto":
        left_s = max(work.deadline - time.monotonic(), study.settings.time_limit_s / 2)
        work.warnings.append(
            Text(
                "No plan was found that serves all load after every single outage, so the load "
                "that is lost is priced instead."
            )
        )
        search = _begin(work, Outlook(study, lenient=True), observer, every_plan_up_to, left_s)
    best, deadline = work.best, work.deadline
    if not search.leaders(1):
        raise _no_plan(search, best)
    if best and best.finished:  # otherwise the time is better spent near the plan found
        work.others = proposals.runners_up(search.optimiser, best, share_of_time(deadline, 0.4))
        search.simulate(found.plan for found in work.others if found.plan is not None)
        work.risks = _feed_back(search, share_of_time(deadline, 0.35))
        _trace_curve(search, work.risks, share_of_time(deadline, 0.3))
    search.improve(deadline)
    work.in_time = search.exhaustive or time.monotonic() < deadline
    return search


def _begin(
    work: _SoFar,
    outlook: Outlook,
    observer: Observer,
    every_plan_up_to: int,
    seconds: float | None = None,
) -> Search:
    """Simulate every plan if they are few, and otherwise the optimum. Also sets the deadline.

    The clock starts once the engine is ready, so that compiling takes none of the time.
    """
    observer(Progress(Text("Preparing (the first run after installing also compiles)")))
    optimiser = Optimiser(outlook, observer)
    work.best, work.search = None, (search := Search(optimiser, Simulator(outlook)))
    search.simulate([NOTHING])
    work.deadline = time.monotonic() + (seconds or outlook.study.settings.time_limit_s)
    if left_to_simulation(outlook):
        search.try_every_plan(every_plan_up_to, work.deadline)
    if search.exhaustive:
        return search
    optimiser.plans += _typed_plans(outlook)
    work.best = best = proposals.optimum(
        optimiser, Text("Optimising"), share_of_time(work.deadline, 0.6)
    )
    observer(Progress(Text("Simulating the optimiser's plans")))
    search.simulate(f.plan for f in (best.found, *best.yardsticks) if f.plan is not None)
    search.simulate(filter(search.admissible, _typed_plans(outlook)))
    return search


def _no_plan(search: Search, best: proposals.Optimum | None) -> Exception:
    failures = search.simulator.failures
    if failures and (best is None or best.found.plan is not None):
        return next(iter(failures.values()))
    if best is None or best.finished:
        return no_feasible_plan(search.optimiser)
    return StudyError.of(
        Text("The time ran out before any plan was found that serves all load."),
        Text("Raise time_limit_s, or give unserved energy a price with voll_per_mwh."),
        sheet="settings",
        language=search.settings.language,
    )


def _refuse_free_shedding(study: Study) -> None:
    if study.settings.serve_all_load == "no" and not with_unserved_price(study).priced:
        raise StudyError.of(
            Text("serve_all_load is no, but unserved energy has no price: it would be free."),
            Text("Set voll_per_mwh, or leave serve_all_load blank."),
            sheet="settings",
            language=study.settings.language,
        )


def _typed_plans(outlook: Outlook) -> list[Plan]:
    """The user's own alternatives take part, if they keep the rules."""
    study, candidates = outlook.study, outlook.candidates
    years = {
        (row.alternative, row.project): row.year for row in study.build_years if is_dated(study)
    }
    plans = (
        candidates.plan_of(
            (name, years.get((built.alternative, name), next(iter(candidates.years[name]), 0)))
            for name in built.projects
        )
        for built in study.alternatives
        if built.projects and "alternatives" not in study.empty_sheets
    )
    return list(dict.fromkeys(filter(candidates.allows, plans)))


def _feed_back(search: Search, deadline: float) -> list[Risk]:
    """Optimise again with the leader's costliest outages, until few are new."""
    optimiser, outlook = search.optimiser, search.outlook
    risks: list[Risk] = []
    for number in range(1, 1 + _FEEDBACK_ROUNDS * outlook.priced):
        if time.monotonic() >= deadline:
            break
        costliest = costliest_risks(optimiser, search.simulator, search.leaders(1)[0])
        least = _LEAST_RISK * typical_cost(outlook)
        new = [risk for risk, cost in costliest.items() if cost > least and risk not in risks]
        if sum(costliest[risk] for risk in new) <= _LEAST_NEWS * sum(costliest.values()):
            break
        risks += new[:_RISKS_A_ROUND]
        stage = Text("Optimising with the costliest outages, round {number}", number=number)
        best = proposals.optimum(optimiser, stage, share_of_time(deadline, 0.6), risks)
        search.simulate(f.plan for f in (best.found, *best.yardsticks) if f.plan is not None)
    return risks


def _trace_curve(search: Search, risks: list[Risk], deadline: float) -> None:
    """Up to twice what the leader spends, if it still leaves energy unserved."""
    candidates, simulator, (leader,) = search.candidates, search.simulator, search.leaders(1)
    known = [plan for plan in (NOTHING, leader) if plan in search.simulated]
    wanted = search.settings.curve_points and candidates.cost and time.monotonic() < deadline
    if not (wanted and any(simulator.eens_mwh(plan).value for plan in known)):
        return
    for plan in known:
        costliest = list(costliest_risks(search.optimiser, simulator, plan))[:_RISKS_A_ROUND]
        risks = list(dict.fromkeys([*risks, *costliest]))
    top = candidates.outlay(leader) or statistics.median(
        map(candidates.outlay, zip(candidates.cost))
    )
    top *= 2 if simulator.eens_mwh(leader).value else 1
    top = top if search.settings.budget is None else min(top, search.settings.budget)
    search.simulate(proposals.most_reliable(search.optimiser, risks, top, deadline))


def _rank_finalists(search: Search, work: _SoFar) -> None:
    """And again, if the winner has neighbours that belong among them."""
    runner, named = current(), _finalists(search)
    work.named, work.ranking = ranked(search, named)
    runner.heed()
    if not work.ranking:
        return
    search.explore(winner := next(iter(work.named.values())), work.deadline)
    if set((again := _finalists(search, winner)).values()) - {NOTHING, *named.values()}:
        second = ranked(search, again)
        runner.heed()
        work.named, work.ranking = second


def ranked(search: Search, named: dict[str, Plan]) -> tuple[dict[str, Plan], dict[str, Any] | None]:
    """Best first. Without a price for interruptions there can be no ranking."""
    if not search.outlook.priced:
        return named, None
    ranking = rank(_study_of(search.outlook.study, named), search.optimiser.observer).to_dict()
    return dict(_in_order(search, named, ranking)), ranking


def _finalists(search: Search, *also: Plan) -> dict[str, Plan]:
    leaders = search.leaders(max(search.settings.plans, _LEAST_FINALISTS * search.outlook.priced))
    plans = dict.fromkeys([*leaders, *also, *search.yardsticks()])
    letters = iter(map(column_letters, range(len(plans))))
    return {f"Plan {next(letters)}" if plan else BASE: plan for plan in plans}


def _in_order(
    search: Search, named: dict[str, Plan], ranking: dict[str, Any]
) -> Iterator[tuple[str, Plan]]:
    """A ranking always has building nothing, which may break a rule."""
    for name in (row["alternative"] for row in ranking["ranking"]):
        if name != BASE or search.admissible(NOTHING):
            yield name, named.get(name, NOTHING)


def _study_of(study: Study, named: dict[str, Plan]) -> Study:
    names = sorted(named.keys() - {BASE}, key=natural_order)
    plans = (Alternative(alternative=name, projects=projects_in(named[name])) for name in names)
    years = (
        BuildYear(alternative=name, project=project, year=year)
        for name in names
        for project, year in named[name]
    )
    return replace(
        study,
        alternatives=(Alternative(alternative=BASE), *plans),
        build_years=tuple(years) if is_dated(study) else (),
        benefits=(),
    )
