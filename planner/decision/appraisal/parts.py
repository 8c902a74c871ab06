"""The worth of each project of an alternative: added alone, and taken out of the whole."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from planner.decision.appraisal.ledger import Ledger
from planner.decision.appraisal.statement import present_benefits
from planner.economics.investment import projects_of
from planner.language import Text
from planner.study.sheets import Alternative, Project
from planner.study.study import Study


def plans_to_appraise(study: Study) -> list[Alternative]:
    """The alternatives, then each project alone and each alternative without one."""
    plans = list(study.alternatives)
    known = {_identity(study, built) for built in plans}
    for built in study.alternatives:
        for part in (part for project in built.projects for part in _parts(built, project)):
            if _identity(study, part) not in known:
                known.add(_identity(study, part))
                plans.append(part)
    return plans


def worth_of_projects(ledger: Ledger, plan: int) -> Iterator[dict[str, Any]]:
    study, built = ledger.study, ledger.plans[plan]
    position = {_identity(study, p): n for n, p in reversed(list(enumerate(ledger.plans)))}
    for project in built.projects if len(built.projects) > 1 else ():
        alone, rest = (position[_identity(study, part)] for part in _parts(built, project))
        found = {
            "added_alone": _difference(ledger, plan, alone, 0),
            "taken_out": _difference(ledger, plan, plan, rest),
        }
        reason = Text(
            "Entered benefits cannot be split among projects. Enter them for the parts too, as "
            "alternatives."
        )
        why = None if all(found.values()) else reason.render(study.settings.language)
        yield {"project": project, **found, "reason": why}


def _difference(ledger: Ledger, whole: int, larger: int, smaller: int) -> dict[str, Any] | None:
    """None unless both have the same kinds of entered benefit as the whole."""
    kinds = ledger.entered[whole].keys()
    if any(ledger.entered[plan].keys() != kinds for plan in (larger, smaller) if plan):
        return None
    benefits = present_benefits(ledger, larger, smaller)
    costs = float(ledger.present(ledger.costs(larger) - ledger.costs(smaller)))
    ratio = benefits.times(1 / costs) if costs > 0 else None
    return {"pv_benefits": benefits, "pv_costs": costs, "npv": benefits.plus(-costs), "bcr": ratio}


def _parts(built: Alternative, project: str) -> tuple[Alternative, Alternative]:
    """The project alone, and the rest."""
    rest = tuple(name for name in built.projects if name != project)
    return replace(built, projects=(project,)), replace(built, projects=rest)


def _identity(study: Study, plan: Alternative) -> tuple[Project, ...]:
    return tuple(projects_of(study, plan))
