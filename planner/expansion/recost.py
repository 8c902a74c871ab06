"""Costs the plans of a stored result again, without searching for them."""

import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from planner.expansion.candidates import NOTHING, Candidates, Plan
from planner.expansion.expand import ranked
from planner.expansion.findings import Findings
from planner.expansion.optimiser import Optimiser
from planner.expansion.outlook import Outlook
from planner.expansion.result import describe_expansion
from planner.expansion.search import Search
from planner.expansion.simulator import Simulator
from planner.expansion.suggestions import suggest, with_suggestions
from planner.reliability.result import Result
from planner.reliability.runs.runner import current, using
from planner.reliability.simulation import Observer
from planner.study.study import Study

_OF_THE_SEARCH = ("proof", "time_limit_reached", "optimiser", "search", "warnings", "notes")


def recost(
    typed: Study, stored: Mapping[str, Any], observer: Observer, stop_at_years: int | None
) -> dict[str, Any]:
    """The content of a result, less all that tells how the search went.

    The ranking ends at `stop_at_years`, if the stored one was interrupted there.
    """
    started = time.perf_counter()
    suggestions = [] if typed.projects else suggest(typed, observer)[0]
    study = with_suggestions(typed, suggestions) if suggestions else typed
    lenient = study.settings.serve_all_load == "auto" and not stored["serve_all_load"]
    outlook = Outlook(study, lenient=lenient)
    search = Search(Optimiser(outlook, observer), Simulator(outlook))
    named = _named(outlook.candidates, stored["proposed_rows"])
    curve = [_plan(outlook.candidates, p["projects"], p["build_years"]) for p in stored["curve"]]
    search.simulate([NOTHING])  # first, as in the search, since it tunes the method
    search.simulate([*curve, *named.values()])
    with using(replace(current(), stop_at_years=stop_at_years)):
        named, ranking = ranked(search, named)
    findings = Findings(typed, search, None, [], [], named, ranking, suggestions, True, False)
    content = Result(describe_expansion(findings, [], started)).to_dict()
    for key in (*_OF_THE_SEARCH, *(() if stop_at_years is None else ("convergence",))):
        content.pop(key, None)
    del content["run"]["converged"], content["run"]["interrupted"]
    for plan in () if ranking else content["plans"]:
        del plan["regret"]  # it is measured against every plan that the search came upon
    return content


def _named(candidates: Candidates, rows: Mapping[str, Any]) -> dict[str, Plan]:
    named = {}
    for row in rows["alternatives"]:
        name, projects = row["alternative"], row["projects"].split(";") if row["projects"] else []
        years = {r["project"]: r["year"] for r in rows["build_years"] if r["alternative"] == name}
        named[name] = _plan(candidates, projects, years)
    return named


def _plan(candidates: Candidates, projects: list[str], years: Mapping[str, int] | None) -> Plan:
    return candidates.plan_of(
        (name, years[name] if years else candidates.years[name][0]) for name in projects
    )
