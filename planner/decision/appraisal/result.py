"""The content of an appraisal's results.json."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from planner.decision.appraisal import market
from planner.decision.appraisal.choice import (
    Choice,
    changes_on_dropping,
    describe_choice,
    undominated,
)
from planner.decision.appraisal.ledger import Ledger
from planner.decision.appraisal.operation import describe_operation
from planner.decision.appraisal.parts import worth_of_projects
from planner.decision.appraisal.sensitivity import LoadProbe, choice_of, sensitivities
from planner.decision.appraisal.statement import statement, total_present_cost
from planner.decision.cautions import cautions, exempt_outages
from planner.decision.charges import (
    describe_charges,
    describe_horizon,
    describe_project,
    firm_charge,
)
from planner.decision.comparison import Comparison, Matrix
from planner.decision.risk import RiskResult
from planner.economics.entered import entered_warnings
from planner.economics.investment import entry_year
from planner.language import Text
from planner.reliability.result import Run, describe, describe_run, table
from planner.study.labels import listed
from planner.study.sheets import YEAR_H
from planner.study.study import Study
from planner.study.topics.appraisal.sheets import KIND_ALIASES, KINDS
from planner.study.years import study_years, unserved_pricing

if TYPE_CHECKING:
    import pandas as pd


class AppraisalResult(RiskResult):
    """The benefits and costs of every alternative over the horizon."""

    @property
    def alternatives(self) -> "pd.DataFrame":
        """Present values, ratios and returns, best first."""
        rows = self._content["alternatives"]
        flat = ({k: v for k, v in row.items() if not isinstance(v, list)} for row in rows)
        return table(flat, "alternative")

    @property
    def years(self) -> "pd.DataFrame":
        """Each benefit and the costs, by alternative and year."""
        rows = (
            {"alternative": row["alternative"], **year}
            for row in self._content["alternatives"]
            for year in row["by_year"]
        )
        return table(rows, ["alternative", "year"])


def describe_appraisal(
    ledger: Ledger, matrix: Matrix, comparison: Comparison, probe: LoadProbe | None, started: float
) -> dict[str, Any]:
    study, valuation, choice = ledger.study, ledger.valuation, choice_of(ledger)
    names = [built.alternative for built in study.alternatives]
    order = [n for n in choice.order().tolist() if n]
    rows = {n: _alternative(ledger, choice, n, comparison.unseen_saving[n]) for n in order}
    scenarios = [scenario.scenario for scenario in study.scenarios]
    sensitivity = sensitivities(ledger, order[0], probe)
    warnings = [
        w for built in study.alternatives[1:] for w in entered_warnings(study, built, ledger.years)
    ]
    if probe and all(row["parameter"] != "load_pct" for row in sensitivity):
        warnings.append(
            Text(
                "The sensitivity to load is left out: with more of it the network can shed, and "
                "interruptions have no price."
            )
        )
    warnings += _rates_at_odds(rows.values(), study.settings.discount_rate_pct)
    if valuation:
        network = _network(ledger, rows)
        warnings += cautions(valuation, matrix, comparison, network["exempt_outages"])
        run = describe_run("appraise", valuation.cases.system, valuation.outcome, warnings, started)
    else:
        network, unsampled = _NO_NETWORK, Run("none", "none", 0, True, None)
        run = describe("appraise", study, unsampled, started, warnings, (), year_h=YEAR_H)
    return {
        **run,
        "horizon": describe_horizon(ledger.years, rate_pct=study.settings.discount_rate_pct),
        "alternatives": list(rows.values()),
        **describe_choice(choice, comparison, names, scenarios),
        "sensitivity": sensitivity,
        "changes_on_dropping": changes_on_dropping(choice, names),
        "undominated": [names[n] for n in np.flatnonzero(undominated(choice.regret))],
        "not_quantified": [text.render(study.settings.language) for text in _omitted(study)],
        "projects": list(_projects(ledger)),
        "charges": list(describe_charges(study, ledger.years, firm_energy=True)),
        **network,
    }


def _rates_at_odds(rows: Iterable[dict[str, Any]], rate_pct: float) -> list[Text]:
    at_odds = [
        row["alternative"]
        for row in rows
        if row["irr_pct"] is not None and row["irr_pct"] < rate_pct and row["npv"].value > 0
    ]
    reason = Text(
        "The rate of return of {alternatives} is below the discount rate although the NPV is "
        "positive. That rate bears all the capex, whereas the NPV and the ratio bear only the "
        "yearly costs within the horizon. A longer horizon_years brings them together.",
        alternatives=listed(at_odds),
    )
    return [reason] if at_odds else []


def _alternative(ledger: Ledger, choice: Choice, plan: int, unseen_error: float) -> dict[str, Any]:
    return statement(ledger, plan, unseen_error) | {
        "meets_threshold": choice.eligible[plan],
        "by_project": list(worth_of_projects(ledger, plan)),
        **dict.fromkeys(("pv_demand_payments", "pv_market_power_transfer", "screening")),
    }


_NO_NETWORK: dict[str, Any] = {
    "nothing_built": None,
    "unserved_pricing": None,
    "undominated_with_payments": None,
    **{
        k: [] for k in ("study_years", "exempt_outages", "operation", "market_power", "convergence")
    },
}


def _network(ledger: Ledger, rows: dict[int, dict[str, Any]]) -> dict[str, Any]:
    """What only a simulated study has. It also completes the `rows` of the alternatives."""
    assert ledger.valuation
    study, cases, transfers = ledger.study, ledger.valuation.cases, market.transfers(ledger)
    for n, row in rows.items():
        row |= {key: by_alternative[n] for key, by_alternative in transfers.items()}
        row["screening"] = market.screening(cases, study.alternatives[n])
    totals = [total_present_cost(ledger, n) for n in range(len(study.alternatives))]
    payments = transfers["pv_demand_payments"]
    kept = undominated(np.column_stack([[total.value for total in totals], payments]))
    return {
        "nothing_built": {"total_present_cost": totals[0], "pv_demand_payments": payments[0]},
        "unserved_pricing": unserved_pricing(study),
        "undominated_with_payments": [
            study.alternatives[n].alternative for n in np.flatnonzero(kept)
        ],
        "study_years": study_years(study),
        "exempt_outages": exempt_outages(cases),
        "operation": list(describe_operation(ledger.valuation)),
        "market_power": list(market.describe_market_power(cases)),
    }


def _projects(ledger: Ledger) -> Iterator[dict[str, Any]]:
    rate_pct = ledger.study.settings.discount_rate_pct
    for p in ledger.study.projects:
        yield {
            **describe_project(p, rate_pct=rate_pct),
            "firm_charge": firm_charge(p),
            "in_service_year": entry_year(p, ledger.years),
            "retirement_year": p.retirement_year,
        }


def _omitted(study: Study) -> Iterator[Text]:
    settings, simulated = study.settings, bool(study.buses)
    worked_out = {
        "interruptions": simulated,
        "restriction": simulated and settings.restriction,
        "operating": simulated,
        "losses": simulated and settings.losses and any(row.r_pu for row in study.branches),
        "emissions": simulated and settings.emission_price_per_t > 0,
        "firm_energy": any(project.firm_energy_mwh for project in study.projects),
    }
    names = (
        Text("interruptions"),
        Text("network restrictions"),
        Text("operation"),
        Text("losses"),
        Text("emissions"),
        Text("firm energy"),
    )
    entered = {KIND_ALIASES.get(row.kind, row.kind) for row in study.benefits}
    for kind, name in zip(KINDS, names, strict=True):
        if not worked_out[kind] and kind not in entered:
            yield name
    if not simulated or settings.network != "ac":
        yield Text("voltage and reactive power")
    yield Text("stability and short-circuit levels")
    yield Text("reserves and the commitment of units")
    yield Text("effects on land, communities and the building of new plants")
