"""How the system runs under each alternative in each study year, over all the futures."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from planner.compiled import Floats
from planner.decision.blend import blend
from planner.decision.cases import Case, Cases
from planner.decision.schedule import reported_stages
from planner.decision.valuation import Valuation, eens_by_load
from planner.economics.running_costs import Congestion
from planner.economics.unserved import demand_mwh
from planner.reliability.accumulator import COST, ENERGY, SYSTEM
from planner.reliability.intact import intact_year


def congestion(cases: Cases, case: Case) -> Congestion:
    found = cases.running[case].congestion
    assert found, "an appraisal asks for it"
    return found


def expected(cases: Cases, stage: int, figure: Callable[[Case], Floats | float]) -> Any:
    return sum(chance * figure(case) for case, chance in cases.futures(stage))


def describe_operation(valuation: Valuation) -> Iterator[dict[str, Any]]:
    cases = valuation.cases
    for built in cases.study.alternatives:
        for stage in reported_stages(cases.study, built):
            position = cases.stages.index(stage)
            yield {
                "alternative": built.alternative,
                "year": stage.year,
                "projects": stage.projects,
                **_totals(valuation, position),
                "security_generation": list(_security_generation(cases, position)),
                "congested": list(_congested(cases, position)),
                "buses": list(_buses(valuation, position)),
            }


def _totals(valuation: Valuation, stage: int) -> dict[str, Any]:
    cases = valuation.cases
    tally = blend(valuation, np.eye(len(cases.stages))[stage])
    cost = {term: expected(cases, stage, found.item) for term, found in valuation.costs.items()}

    figures: dict[str, Callable[[Case], Any]] = {
        "demand_mwh": lambda c: demand_mwh(cases.subject(c).cell).sum(),
        "intact_unserved_mwh": lambda c: intact_year(cases.subject(c))[SYSTEM, ENERGY],
        "security_shortfall_mwh": lambda c: cases.running[c].shortfall_mwh.sum(),
        "security_generation_mwh": lambda c: congestion(cases, c).security_mwh.sum(),
        "uneconomic_h": lambda c: congestion(cases, c).uneconomic_h,
        "demand_payments": lambda c: congestion(cases, c).payments.sum(),
    }
    return {
        "eens_mwh": tally.system(ENERGY),
        "eic": tally.system(COST),
        "restriction": cost["redispatch"] + cost["security_shortfall"],
        **{term: cost[term] for term in ("security_shortfall", "operating", "losses", "emissions")},
        **{name: expected(cases, stage, figure) for name, figure in figures.items()},
    }


def _security_generation(cases: Cases, stage: int) -> Iterator[dict[str, Any]]:
    energy_mwh = expected(cases, stage, lambda c: congestion(cases, c).security_mwh)
    premium = expected(cases, stage, lambda c: congestion(cases, c).security_premium)
    for n in np.flatnonzero(energy_mwh):
        unit = cases.study.generators[n].unit
        yield {"unit": unit, "energy_mwh": energy_mwh[n], "cost_above_market": premium[n]}


def _congested(cases: Cases, stage: int) -> Iterator[dict[str, Any]]:
    study, hours = cases.study, expected(cases, stage, lambda c: congestion(cases, c).congested_h)
    limits = [
        ("branch", row.branch) for row in study.branches[: len(hours) - len(study.interfaces)]
    ]
    limits += [("interface", row.interface) for row in study.interfaces]
    for n in np.flatnonzero(hours):
        yield {"kind": limits[n][0], "element": limits[n][1], "hours": hours[n]}


def _buses(valuation: Valuation, stage: int) -> Iterator[dict[str, Any]]:
    cases = valuation.cases
    loads = {bus: n for n, bus in enumerate(cases.system.load_buses.tolist())}
    price = expected(cases, stage, lambda c: congestion(cases, c).price_per_mwh)
    payments = expected(cases, stage, lambda c: congestion(cases, c).payments)
    asked_mwh = expected(cases, stage, lambda c: demand_mwh(cases.subject(c).cell))
    eens = eens_by_load(blend(valuation, np.eye(len(cases.stages))[stage]), len(loads))
    limit_pct = cases.study.settings.bus_unserved_limit_pct
    for position, bus in enumerate(cases.study.buses):
        n = loads.get(position)
        share = None if n is None or not asked_mwh[n] else eens[n].times(100 / asked_mwh[n])
        yield {
            "bus": bus.bus,
            "price_per_mwh": price[position],
            "demand_payments": 0.0 if n is None else payments[n],
            "unserved_pct": share,
            "within_limit": share is None or share.value <= limit_pct,
        }
