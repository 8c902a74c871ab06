"""The content of an expansion's results.json."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from planner.expansion.candidates import NOTHING, Plan, projects_in
from planner.expansion.optimiser import Found
from planner.expansion.outlook import Outlook, Risk
from planner.expansion.proposals import Optimum
from planner.expansion.search import Search
from planner.expansion.suggestions import Suggestion
from planner.expansion.timing import is_dated
from planner.language import Text
from planner.network.diagram import diagram
from planner.operation.evaluator import LEAST_SHED_MW
from planner.reliability.damage import is_proportional
from planner.reliability.result import Result, Run, describe, table
from planner.study.labels import listed
from planner.study.sheets import BASE, SHEETS
from planner.study.study import Study
from planner.study.years import single_year, unserved_pricing

if TYPE_CHECKING:
    import pandas as pd

_LEAST_GAIN = 0.99  # a point of the curve has at most this share of the EENS of the one before
_SAME_COST = 1e-6  # as a share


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
    warnings = [*warnings, *_warnings(findings, plans[0])]
    own = describe(
        "expand",
        findings.typed,
        run,
        started,
        warnings,
        _notes(findings),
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
        "proof": _proof(findings),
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


def _proof(findings: Findings) -> str:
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


def _warnings(findings: Findings, first: dict[str, Any]) -> Iterator[Text]:
    study, search = findings.outlook.study, findings.search
    if findings.interrupted:
        yield Text("The search was interrupted, so better plans may exist.")
    if findings.cut_short:
        yield Text(
            "The time limit cut the search short, so better plans may exist and another run may "
            "find others. Raise time_limit_s."
        )
    if first["insecure_outages"]:
        yield Text(
            "The first plan is not secure: load is lost for the outage of {branches}. That loss "
            "is priced. With serve_all_load set to yes, expand rules it out or says why it cannot.",
            branches=listed(first["insecure_outages"]),
        )
    if failures := search.simulator.failures:
        yield Text(
            "Networks that could not be simulated were left out ({count:,}). The first: {reason}",
            count=len(failures),
            reason=str(next(iter(failures.values()))),
        )
    if any(p.suggested for p in study.projects if p.project in first["projects"]):
        yield Text(
            "The first plan has suggested projects. Their costs come from the sheet unit_costs, "
            "and nobody has checked that they can be built."
        )
    if not is_dated(study) and len(study.years) > 1:
        yield Text(
            "The plans are for the year {year} alone. Set rank_on to present_cost to choose build "
            "years over the horizon.",
            year=str(single_year(study)),
        )
    if study.settings.network == "ac" and findings.outlook.serve_all:
        yield Text(
            "That all load is served is checked with DC flows. Run planner screen on the plan to "
            "check its voltages."
        )
    if study.benefits:
        yield Text(
            "Entered benefits belong to the alternatives that were typed, so the plans and the "
            "copy of the study leave them out."
        )


def _notes(findings: Findings) -> Iterator[Text]:
    study = findings.outlook.study
    if findings.outlook.priced:
        return
    yield Text(
        "Unserved energy has no price, so every plan serves all load. Set voll_per_mwh to weigh "
        "reliability against cost, and before running rank or appraise on the copy of the study."
    )
    if study.settings.emission_price_per_t or any(p.firm_energy_mwh for p in study.projects):
        yield Text("The plans leave out emissions and firm energy.")
