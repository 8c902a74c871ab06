"""What a search ended with, and how far that is proved best."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from planner.expansion.candidates import Plan
from planner.expansion.optimiser import Found
from planner.expansion.outlook import Outlook, Risk
from planner.expansion.proposals import Optimum
from planner.expansion.search import Search
from planner.expansion.suggestions import Suggestion
from planner.reliability.damage import is_proportional
from planner.study.study import Study
from planner.study.years import unserved_pricing

_SAME_COST = 1e-6  # as a share


@dataclass(frozen=True)
class Findings:
    typed: Study  # without suggestions
    search: Search
    best: Optimum | None  # none where every plan was simulated
    runners_up: Sequence[Found]
    risks: Sequence[Risk]
    named: dict[str, Plan]  # best first
    ranking: dict[str, Any] | None
    suggestions: Sequence[Suggestion]
    in_time: bool
    interrupted: bool

    @property
    def outlook(self) -> Outlook:
        return self.search.outlook

    @property
    def cut_short(self) -> bool:
        solved: list[Optimum | Found] = [self.best, *self.runners_up] if self.best else []
        return not (self.in_time and all(found.finished for found in solved))


def left_to_simulation(outlook: Outlook) -> list[str]:
    """What a plan's cost depends on, and the optimiser leaves out or simplifies."""
    study, system, settings = outlook.study, outlook.system, outlook.study.settings
    by_price = settings.shedding == "cost" and settings.max_shed_pct == 100
    by_price = by_price and is_proportional(outlook.damage) and unserved_pricing(study) != "stepped"
    paid = system.load.unit_costs.any() or any(row.cost_per_mwh for row in study.unit_conditions)
    applies = {
        "outages": system.outages.rows
        and (outlook.priced or settings.restriction_states != "intact"),
        "losses": settings.losses and system.network.loss_per_mw2.any() and paid,
        "hours": system.load.hourly and (paid or not outlook.serve_all),
        "ac": settings.network == "ac",
        "shedding": not (by_price or all(future.must_serve for future in outlook.futures)),
        "must_run": any(unit.must_run for unit in study.generators) and paid,
    }
    return [name for name, found in applies.items() if found]


def proof(findings: Findings) -> str:
    """How much is known of the first plan."""
    search, best, winner = findings.search, findings.best, next(iter(findings.named.values()))
    complete = not left_to_simulation(findings.outlook) and winner in search.simulated
    if complete and best and not best.gap:
        costs = search.simulated[winner]
        if abs(best.question.aim.score(costs) - best.found.bound) <= _SAME_COST * costs.max():
            return "optimal"
    if search.exhaustive:
        return "best_of_all"
    return "best_nearby" if winner in search.explored else "best_found"
