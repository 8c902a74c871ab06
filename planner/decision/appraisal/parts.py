"""The worth of each project of an alternative: added alone, and taken out of the whole."""

from collections.abc import Iterator
from typing import Any

from planner.decision.appraisal.ledger import Ledger
from planner.decision.appraisal.statement import present_benefits
from planner.language import Text
from planner.study.sheets import Alternative
from planner.study.study import Study


def plans_to_appraise(study: Study) -> list[Alternative]:
    """The alternatives, then each project alone and each alternative without one."""
    wanted = dict.fromkeys(
        projects
        for built in study.alternatives
        for project in built.projects
        for projects in ((project,), _without(built, project))
    )
    known = {built.projects for built in study.alternatives}
    more = (Alternative(alternative="", projects=names) for names in wanted if names not in known)
    return [*study.alternatives, *more]


def worth_of_projects(ledger: Ledger, plan: int) -> Iterator[dict[str, Any]]:
    built = ledger.plans[plan]
    position = {other.projects: n for n, other in reversed(list(enumerate(ledger.plans)))}
    for project in built.projects if len(built.projects) > 1 else ():
        alone, rest = position[project,], position[_without(built, project)]
        found = {
            "added_alone": _difference(ledger, plan, alone, 0),
            "taken_out": _difference(ledger, plan, plan, rest),
        }
        reason = Text(
            "Entered benefits cannot be split among projects. Enter them for the parts too, as "
            "alternatives."
        )
        why = None if all(found.values()) else reason.render(ledger.study.settings.language)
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


def _without(built: Alternative, project: str) -> tuple[str, ...]:
    return tuple(name for name in built.projects if name != project)
