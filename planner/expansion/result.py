"""The content of an expansion's results.json."""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from planner.expansion.candidates import NOTHING, Plan, projects_in
from planner.expansion.cautions import search_notes, search_warnings
from planner.expansion.findings import Findings, left_to_simulation, proof
from planner.expansion.outlook import Outlook
from planner.expansion.proposals import Optimum
from planner.expansion.search import Search
from planner.expansion.suggestions import Suggestion
from planner.expansion.timing import is_dated
from planner.language import Text
from planner.network.diagram import diagram
from planner.operation.evaluator import LEAST_SHED_MW
from planner.reliability.result import Result, Run, describe, table
from planner.study.sheets import BASE, SHEETS
from planner.study.study import Study

if TYPE_CHECKING:
    import pandas as pd

_LEAST_GAIN = 0.99  # a point of the curve has at most this share of the EENS of the one before


class ExpandResult(Result):
    """The proposed plans, and how far they are proved best."""

    @property
    def plans(self) -> "pd.DataFrame":
        """Best first."""
        return table(self._content["plans"], "alternative")

    @property
    def curve(self) -> "pd.DataFrame":
        """The most reliable plan found as the budget grows."""
        return table(self._content["curve"], "budget")


def describe_expansion(
    findings: Findings, warnings: Sequence[Text], started: float
) -> dict[str, Any]:
    """With a price for interruptions it has every key of a ranking too."""
    search, outlook, ranking = findings.search, findings.outlook, findings.ranking or {}
    study, simulator = outlook.study, search.simulator
    shortlist = dict(list(findings.named.items())[: study.settings.plans])
    plans = [_plan(findings, name, plan) for name, plan in shortlist.items()]
    method = simulator.outcome.method if simulator.outcome else None
    sampled = bool(method and not method.exact and outlook.system.outages.rows)
    run = Run(
        study.settings.method,
        method.technique if method else "none",
        simulator.years * sampled,
        True,
        None,
    )
    warnings = [*warnings, *search_warnings(findings, plans[0])]
    own = describe(
        "expand",
        findings.typed,
        run,
        started,
        warnings,
        search_notes(findings),
        year_h=outlook.system.load.year_h,
    )
    for key in ("warnings", "notes"):
        own[key] = list(dict.fromkeys([*own[key], *ranking.get(key, ())]))
    own["run"] = ranking.get("run", own["run"]) | {
        k: own["run"][k] for k in ("seconds", "inputs_hash")
    }
    own["run"]["converged"] &= not (findings.cut_short or findings.interrupted)
    own["run"]["interrupted"] = findings.interrupted
    built = {name for plan in shortlist.values() for name in projects_in(plan)}
    return {
        **ranking,
        **own,
        "plans": plans,
        "proof": proof(findings),
        "time_limit_reached": findings.cut_short,
        "priced": outlook.priced,
        "serve_all_load": outlook.serve_all,
        "criterion": study.settings.criterion,
        "candidates": len(study.projects),
        "optimiser": findings.best and _optimiser(findings, findings.best),
        "search": {
            "plans_simulated": len(search.simulated),
            "simulated_years": simulator.years * sampled,
            "outage_states_fed_back": len(findings.risks),
        },
        "curve": list(_curve(findings)),
        "budget_measure": "capex" if outlook.candidates.has_capex else "investment",
        "suggestions": [_suggestion(suggestion) for suggestion in findings.suggestions],
        "network": diagram(study, [row for row in study.branches if row.project in {None, *built}]),
        "proposed_rows": _proposed_rows(findings),
    }


def _plan(findings: Findings, name: str, plan: Plan) -> dict[str, Any]:
    search, outlook = findings.search, findings.outlook
    rows = {row["alternative"]: row for row in (findings.ranking or {}).get("ranking", ())}
    criterion = outlook.study.settings.criterion
    if row := rows.get(name):
        figures = {key: row["expected"][key] for key in ("total", "eens_mwh", "eic")}
        figures["regret"] = row[criterion]
    else:
        figures = _simulated(search, plan) | {"eic": None}
        figures["regret"] = {
            "value": max(search.aim().score(search.simulated[plan]), 0.0),
            "stderr": 0.0,
        }
    return {
        "alternative": name,
        **_outline(outlook, plan),
        **figures,
        "insecure_outages": _insecure(search, plan),
        "retires": _retired(outlook.study, projects_in(plan)),
    }


def _outline(outlook: Outlook, plan: Plan) -> dict[str, Any]:
    return {
        "projects": projects_in(plan),
        "capex": outlook.candidates.capex(plan),
        "investment": outlook.candidates.investment(plan),
        "build_years": dict(plan) if is_dated(outlook.study) else None,
    }


def _simulated(search: Search, plan: Plan) -> dict[str, Any]:
    """A plan that sheds unpriced load has no total: it would look cheaper for serving less."""
    comparable = search.outlook.priced or search.admissible(plan)
    return {
        "total": search.simulator.total(plan) if comparable else None,
        "eens_mwh": search.simulator.eens_mwh(plan),
    }


def _retired(study: Study, projects: Sequence[str]) -> list[str]:
    replaced = {row.replaces for row in study.branches if row.project in projects}
    gone = (r for r in study.branches if r.branch in replaced or set(r.retired_by) & {*projects})
    return [row.branch for row in gone]


def _insecure(search: Search, plan: Plan) -> list[str] | None:
    """The single outages that cost load, before or after they happen. None without the rule."""
    optimiser, operator, outlook = search.optimiser, search.optimiser.operator, search.outlook
    if not outlook.secure:
        return None
    found: set[int] = set()
    for state in (s for s in outlook.states if outlook.periods[s.future.period].current):
        standing = optimiser.standing(plan, state)
        least_mw = operator.without(standing, state, None).cost_per_h + LEAST_SHED_MW
        secure = operator.dispatch(standing, state, secure=True, unserved=True)
        found |= {guard.branch for guard in secure.binding if secure.cost_per_h > least_mw}
        splitting = operator.splitting(standing, state.future)
        found |= {
            n for n in splitting if operator.without(standing, state, n).cost_per_h > least_mw
        }
    return [outlook.study.branches[n].branch for n in sorted(found)]


def _optimiser(findings: Findings, best: Optimum) -> dict[str, Any] | None:
    if best.found.plan is None:
        return None
    outlook, optimiser = findings.outlook, findings.search.optimiser
    ranked = (best.found, *findings.runners_up)
    names = (outlook.study.branches[guard.branch].branch for guard in optimiser.guards)
    return {
        "solver": optimiser.solver,
        "objective_is": "regret" if best.yardsticks else "cost_above_floor",
        "objective": best.found.score,
        "bound": best.found.bound,
        "gap_pct": 100 * best.gap,
        "plans": [
            _outline(outlook, found.plan)
            | {
                "objective": found.score,
                "gap_pct": 100 * (best.gap if found is best.found else found.gap),
            }
            for found in ranked
            if found.plan is not None
        ],
        "states": len(outlook.states),
        "outages_guarded": list(dict.fromkeys(names)),
        "left_to_simulation": left_to_simulation(outlook),
    }


def _curve(findings: Findings) -> Iterator[dict[str, Any]]:
    """Of all plans simulated: those that no cheaper one matches in EENS, and the first proposed."""
    search, winner = findings.search, next(iter(findings.named.values()))
    names = {NOTHING: BASE} | {plan: name for name, plan in findings.named.items()}
    eens = {plan: search.simulator.eens_mwh(plan).value for plan in search.simulated}
    least = math.inf
    for plan in sorted(
        eens, key=lambda plan: (search.candidates.outlay(plan), eens[plan], plan != winner)
    ):
        efficient = eens[plan] < _LEAST_GAIN * least
        least = eens[plan] if efficient else least
        if efficient or plan == winner:
            yield {
                "budget": search.candidates.outlay(plan),
                "alternative": names.get(plan),
                "efficient": efficient,
                **_outline(findings.outlook, plan),
                **_simulated(search, plan),
            }


def _suggestion(suggestion: Suggestion) -> dict[str, Any]:
    branch = suggestion.branch
    return {
        "project": suggestion.project.project,
        "work": suggestion.work,
        "relieves": suggestion.beside.branch,
        "from_bus": branch.from_bus,
        "to_bus": branch.to_bus,
        "length_km": branch.length_km,
        "capex": suggestion.project.capex,
    }


def _proposed_rows(findings: Findings) -> dict[str, list[dict[str, Any]]]:
    """What the copy of the study gets, as a user would type it."""
    named, dated = findings.named, is_dated(findings.outlook.study)
    return {
        "alternatives": [
            {"alternative": name, "projects": ";".join(projects_in(plan)) or None}
            for name, plan in named.items()
        ],
        "build_years": [
            {"alternative": name, "project": project, "year": year}
            for name, plan in named.items()
            for project, year in (plan if dated else ())
        ],
        "projects": [
            _as_typed("projects", suggestion.project) for suggestion in findings.suggestions
        ],
        "branches": [
            _as_typed("branches", suggestion.branch) for suggestion in findings.suggestions
        ],
    }


def _as_typed(sheet: str, row: object) -> dict[str, Any]:
    cells = (
        (name, column, getattr(row, name))
        for name, column in SHEETS[sheet].columns.items()
        if hasattr(row, name)
    )
    return {
        name: column.as_typed(value) for name, column, value in cells if value != column.default
    }
