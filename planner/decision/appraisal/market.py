"""Figures that stand beside an appraisal and never enter it: transfers and screening ratios."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from planner.compiled import Floats
from planner.decision.appraisal.ledger import Ledger
from planner.decision.appraisal.operation import congestion, expected
from planner.decision.cases import Case, Cases
from planner.decision.schedule import Stage
from planner.economics.horizon import horizon
from planner.economics.investment import projects_of
from planner.economics.market_power import Lerner, lerner
from planner.operation.evaluator import list_states
from planner.study.sheets import Alternative
from planner.study.study import Study
from planner.study.years import study_years

# What Peru's transmission plan asks of a project, in US dollars of capex.
SCREENING_LEAST = {"secured_w_per_capex": 3, "hours_per_million": 100, "kwh_per_capex": 15}


def describe_market_power(cases: Cases) -> Iterator[dict[str, Any]]:
    """With nothing built, in each study year."""
    language = cases.study.settings.language
    for stage, (projects, year) in enumerate(cases.stages):
        for area, (_, found) in () if projects else _competition(cases, (stage, 0, 0)).items():
            reason = found.reason and found.reason.render(language)
            yield {"area": area, "year": year, **found._asdict(), "reason": reason}


def transfers(ledger: Ledger) -> dict[str, Floats]:
    """By alternative, in present value: what demand pays, and the mark-up that it is spared."""
    assert ledger.valuation and ledger.schedule
    cases = ledger.valuation.cases
    weights = ledger.present(ledger.schedule.weights[: len(cases.study.alternatives)].mT)

    def present(by_case: Floats) -> Floats:
        return np.einsum("pg,g->p", weights, ledger.expected(np.moveaxis(by_case, 0, -1)))

    markup = present(cases.table(lambda case: _markup(cases, case)))
    return {
        "pv_demand_payments": present(cases.table(lambda c: congestion(cases, c).payments.sum())),
        "pv_market_power_transfer": markup[0] - markup,
    }


def _competition(cases: Cases, case: Case) -> dict[str | None, tuple[list[int], Lerner]]:
    """By area: its units, and how they compete at the capacities and costs typed."""
    cell = cases.subject(case).cell
    system = cell.system
    members: dict[str | None, list[int]] = {}
    for unit in np.flatnonzero(cell.has_unit & (system.unit_mw > 0)).tolist():
        members.setdefault(cases.study.buses[system.unit_bus[unit]].area, []).append(unit)
    return {
        area: (units, lerner(system.unit_mw[units], system.unit_cost_per_mwh[units]))
        for area, units in members.items()
    }


def _markup(cases: Cases, case: Case) -> float:
    """Offers less costs, on the security generation of the areas that have a price factor."""
    cost = congestion(cases, case).security_cost
    areas = _competition(cases, case).values() if cost.any() else ()
    return sum(((found.price_factor or 1) - 1) * cost[units].sum() for units, found in areas)


def screening_stage(study: Study, built: Alternative) -> Stage:
    """Wholly built, in the last study year that the horizon reaches."""
    return Stage(built.projects, max(y for y in study_years(study) if y <= horizon(study)[-1]))


def screening(cases: Cases, built: Alternative) -> dict[str, Any] | None:
    study, stage = cases.study, screening_stage(cases.study, built)
    capex = [project.capex for project in projects_of(study, built)]
    if None in capex or not (total := sum(filter(None, capex))):
        return None

    def troubles(case: Case) -> Floats:
        found = congestion(cases, case)
        return np.array([_exposed_mw(cases, case), found.uneconomic_h, found.security_mwh.sum()])

    without, with_it = (
        expected(cases, cases.stages.index(each), troubles)
        for each in (stage._replace(projects=()), stage)
    )
    avoided = without - with_it
    ratios = dict(zip(SCREENING_LEAST, avoided * [1e6, 1e6, 1e3] / total, strict=True))
    met = [name for name, least in SCREENING_LEAST.items() if ratios[name] >= least]
    return {
        "year": stage.year,
        **dict(zip(("secured_mw", "hours_avoided", "mwh_avoided"), avoided, strict=True)),
        **ratios,
        "criteria_met": met if study.settings.currency.upper() in ("USD", "US$") else None,
    }


def _exposed_mw(cases: Cases, case: Case) -> float:
    """At the peak: the most that one failing branch takes from each bus, summed."""
    subject = cases.subject(case)
    system = subject.cell.system
    branches, first = np.unique(system.outages.branch, return_index=True)
    total_mw = system.load.total_mw(system.peak_mw)
    peaks = np.flatnonzero(total_mw == total_mw.max())[: 1 if system.load.hourly else None]
    worst_mw = np.zeros(len(system.load_buses))
    for step in peaks.tolist():
        states = list_states([[], *([n] for n in first[branches >= 0].tolist())], step, 1)
        shed = subject.evaluator.curtail(states)
        np.maximum.at(worst_mw, shed.load, shed.shed_mw)
    return float(worst_mw.sum())
