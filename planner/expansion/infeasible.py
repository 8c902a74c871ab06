"""Why no plan can serve all load: which buses, and under which outage."""

import time
from collections.abc import Iterator

import numpy as np

from planner.expansion.aim import Aim
from planner.expansion.candidates import Plan, projects_in
from planner.expansion.milp import Question
from planner.expansion.operating import Operated
from planner.expansion.optimiser import Optimiser
from planner.expansion.outlook import Outlook, State
from planner.expansion.timing import is_dated
from planner.language import Text
from planner.operation.evaluator import LEAST_SHED_MW
from planner.study.findings import Finding, StudyError
from planner.study.labels import listed

_SECONDS = 30.0
_GAP = 0.01
_MOST_LISTED = 10


def no_feasible_plan(optimiser: Optimiser) -> StudyError:
    """It tells what goes unserved under the plan that comes closest."""
    outlook, settings = optimiser.outlook, optimiser.outlook.study.settings
    scenarios = len(outlook.probability)
    question = Question(Aim(np.ones((1, scenarios)), np.zeros(scenarios)), unserved=True)
    stage = Text("No plan serves all load; finding out why")
    plan = optimiser.best(question, stage, time.monotonic() + _SECONDS, gap=_GAP).plan
    if plan is None:
        return StudyError.of(
            Text("No plan keeps the flows within their limits, even with all load shed."),
            Text("Check the column shift_deg, the ratings and the sheet interfaces."),
            sheet="branches",
            language=settings.language,
        )
    worst: dict[tuple[int, ...], tuple[float, Text]] = {}
    for state in (state for state in outlook.states if state.future.must_serve):
        for outages, cause, found in _shortfalls(optimiser, plan, state):
            if found.cost_per_h > worst.get(outages, (0.0,))[0]:
                worst[outages] = found.cost_per_h, _describe(outlook, state, cause, found)
    details = [text for _, text in sorted(worst.values(), key=lambda pair: -pair[0])]
    findings = [Finding("error", text) for text in details[:_MOST_LISTED]]
    return StudyError([_headline(outlook, plan), *findings], settings.language)


def _headline(outlook: Outlook, plan: Plan) -> Finding:
    built: Text | str = listed(projects_in(plan)) if plan else Text("nothing")
    problem = Text(
        "No plan can serve all load. The closest found builds {projects}.", projects=built
    )
    if outlook.study.settings.budget is not None:
        problem = Text(
            "No plan within the budget can serve all load. The closest found builds {projects}.",
            projects=built,
        )
    remedy = Text("Add candidates, or give unserved energy a price with voll_per_mwh.")
    if outlook.priced:
        remedy = Text("Add candidates, or set serve_all_load to no.")
    return Finding("error", problem, remedy, sheet="projects")


def _shortfalls(
    optimiser: Optimiser, plan: Plan, state: State
) -> Iterator[tuple[tuple[int, ...], Text, Operated]]:
    """The plainest cause first: the intact network, then single outages, then several at once."""
    operator, standing = optimiser.operator, optimiser.standing(plan, state)
    names = [row.branch for row in operator.topology.rows]
    intact = operator.dispatch(standing, state, secure=False, unserved=True)
    if intact.sheds:
        yield (), Text("With nothing out"), intact
    if not optimiser.outlook.secure:
        return
    secure = operator.dispatch(standing, state, secure=True, unserved=True)
    binding, explained = [guard.branch for guard in secure.binding], intact.cost_per_h
    for branch in (*operator.splitting(standing, state.future), *binding):
        after = operator.without(standing, state, branch)
        if after.cost_per_h > intact.cost_per_h + LEAST_SHED_MW:
            explained = max(explained, after.cost_per_h)
            yield (branch,), Text('With "{branch}" out', branch=names[branch]), after
    if secure.cost_per_h > explained + LEAST_SHED_MW:
        cause = Text(
            "In a dispatch that withstands the outage of {branches}",
            branches=listed(names[branch] for branch in binding),
        )
        yield (-1, *binding), cause, secure


def _describe(outlook: Outlook, state: State, cause: Text, found: Operated) -> Text:
    study, future = outlook.study, state.future
    loads = np.flatnonzero(found.shed_mw >= LEAST_SHED_MW)
    text = Text(
        "{cause}, {mw:,.1f} MW cannot be served at these buses: {buses}.",
        cause=cause,
        mw=float(found.shed_mw.sum()),
        buses=listed(study.buses[bus].bus for bus in outlook.system.load_buses[loads]),
    )
    if len(study.scenarios) > 1:
        name = study.scenarios[future.scenario].scenario
        text = Text("{finding} Scenario: {name}.", finding=text, name=name)
    if is_dated(study):
        year = str(outlook.periods[future.period].study_year)
        text = Text("{finding} Year: {year}.", finding=text, year=year)
    return text
