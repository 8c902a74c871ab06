"""The benefit-cost case of one alternative, as results.json gives it."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.special import ndtr

from planner.compiled import Floats
from planner.decision.appraisal.ledger import SAMPLED, Ledger
from planner.economics import returns
from planner.economics.investment import entry_year, outlays, projects_of, residual_value
from planner.language import Text
from planner.reliability.estimate import Estimate
from planner.study.years import series_probabilities

_RETURNS = ("irr_pct", "modified_irr_pct", "payback_years", "discounted_payback_years")
_PERCENTILES = (5, 50, 95)


def statement(ledger: Ledger, plan: int, unseen_error: float) -> dict[str, Any]:
    """`unseen_error` is what outages hardly seen add to the error of its benefits."""
    study, built = ledger.study, ledger.plans[plan]
    projects = projects_of(study, built)
    benefits, costs = present_benefits(ledger, plan), float(ledger.present(ledger.costs(plan)))
    by_series = _by_series(ledger, plan, costs)
    figures: dict[str, Any] = {
        "bcr": benefits.times(1 / costs) if costs > 0 else _FREE,
        "probability_bcr_above_1": _chance_above(by_series, costs, 1, unseen_error),
        "probability_bcr_above_threshold": _chance_above(
            by_series, costs, study.settings.bcr_threshold, unseen_error
        ),
        **_returns(ledger, plan),
        "total_present_cost": total_present_cost(ledger, plan) if ledger.valuation else _NO_SYSTEM,
        "first_paying_year": _first_paying_year(ledger, plan),
    }
    reasons = {key: why for key, why in figures.items() if isinstance(why, Text)}
    capex, residual = [project.capex for project in projects], study.settings.residual_value
    return {
        "alternative": built.alternative,
        "projects": built.projects,
        "capex": None if None in capex else float(sum(filter(None, capex))),
        "pv_benefits": benefits,
        "pv_costs": costs,
        "npv": benefits.plus(-costs),
        **figures,
        **dict.fromkeys(reasons),
        "reasons": {key: why.render(study.settings.language) for key, why in reasons.items()},
        "residual_value": residual * sum(residual_value(p, ledger.years) for p in projects),
        "pv_by_item": _items(ledger, plan, ledger.discount, benefits.stderr),
        "entered": [
            {"kind": kind, "pv_benefits": ledger.present(amounts) @ ledger.series_probability}
            for kind, amounts in ledger.entered[plan].items()
        ],
        "bcr_percentiles": _percentiles(by_series) if costs > 0 and len(by_series) > 1 else None,
        "by_series": by_series if study.series or len(by_series) > 1 else [],
        "by_scenario": list(_by_scenario(ledger, plan, costs)),
        "by_year": list(_by_year(ledger, plan)),
    }


_FREE = Text("Nothing is invested, so there is no ratio.")
_NO_SYSTEM = Text("Without a network, the cost of the whole system is not known.")


def present_benefits(ledger: Ledger, plan: int, less: int = 0) -> Estimate:
    """Expected, and less those of another plan."""
    value = ledger.expected(ledger.present(ledger.benefits(plan) - ledger.benefits(less)))
    if not ledger.valuation:
        return Estimate(float(value), 0.0)
    weights = ledger.present(ledger.sampled_weights(plan) - ledger.sampled_weights(less))
    return Estimate(float(value), _error(ledger, weights))


def total_present_cost(ledger: Ledger, plan: int) -> Estimate:
    assert ledger.schedule
    nothing = ledger.cost_of_nothing() @ ledger.scenario_probability
    net = present_benefits(ledger, plan).value - ledger.present(ledger.costs(plan))
    weights = ledger.present(ledger.schedule.weights[0].T - ledger.sampled_weights(plan))
    return Estimate(float(nothing - net), _error(ledger, weights))


def _error(ledger: Ledger, weights: Floats) -> float:
    assert ledger.valuation
    surprise = ledger.expected(np.einsum("g,ghsb->hsb", weights, ledger.valuation.surprise))
    return float(ledger.valuation.blocks.stderr(surprise))


def _errors(ledger: Ledger, plan: int, by_year: Floats, by_future: Floats) -> Floats:
    """Of the benefits: by each row of weights on the years, and each table of them on futures."""
    if not ledger.valuation:
        return np.zeros((len(by_year), len(by_future)))
    weights = np.einsum("gt,yt->yg", ledger.sampled_weights(plan), by_year)
    used = np.flatnonzero(weights.any(axis=0))
    surprise = np.zeros((len(used), len(by_future), ledger.valuation.blocks.count))
    for future, series, scenario in np.argwhere(by_future):
        share = by_future[future, series, scenario]
        surprise[:, future] += share * ledger.valuation.surprise[used, series, scenario]
    return ledger.valuation.blocks.stderr(np.einsum("yg,gfb->yfb", weights[:, used], surprise))


def _each_scenario(ledger: Ledger) -> Floats:
    return np.eye(len(ledger.scenario_probability))[:, None] * ledger.series_probability[:, None]


def _items(
    ledger: Ledger, plan: int, by_year: Floats, error: float, by_future: Floats | None = None
) -> dict[str, Any]:
    if by_future is None:
        by_future = np.outer(ledger.series_probability, ledger.scenario_probability)
    found: dict[str, Any] = {
        item: float(np.einsum("hs,hst,t->", by_future, amounts, by_year))
        for item, amounts in ledger.items(plan).items()
    }
    return found | {SAMPLED: Estimate(found[SAMPLED], error)}


def _worth(benefits: Estimate, costs: float) -> dict[str, Any]:
    ratio = benefits.times(1 / costs) if costs > 0 else None
    return {"pv_benefits": benefits, "npv": benefits.plus(-costs), "bcr": ratio}


def _by_series(ledger: Ledger, plan: int, costs: float) -> list[dict[str, Any]]:
    each = np.eye(len(ledger.series_probability))[..., None] * ledger.scenario_probability
    values = ledger.present(ledger.benefits(plan)) @ ledger.scenario_probability
    errors = _errors(ledger, plan, ledger.discount[None], each)[0]
    return [
        {"series": name, "probability": chance, **_worth(Estimate(values[n], errors[n]), costs)}
        for n, (name, chance) in enumerate(series_probabilities(ledger.study).items())
    ]


def _by_scenario(ledger: Ledger, plan: int, costs: float) -> Iterator[dict[str, Any]]:
    each = _each_scenario(ledger)
    values = ledger.series_probability @ ledger.present(ledger.benefits(plan))
    errors = _errors(ledger, plan, ledger.discount[None], each)[0]
    yearly = _yearly(ledger, plan, each)
    for n, scenario in enumerate(ledger.study.scenarios):
        yield {
            "scenario": scenario.scenario,
            "probability": scenario.probability,
            **_worth(Estimate(values[n], errors[n]), costs),
            "pv_by_item": _items(ledger, plan, ledger.discount, errors[n], each[n]),
            "by_year": yearly[n],
        }


def _yearly(ledger: Ledger, plan: int, futures: Floats) -> list[list[dict[str, Any]]]:
    """The benefits, by each table of weights on the futures and by year."""
    errors = _errors(ledger, plan, np.eye(len(ledger.years)), futures)
    items = {k: np.einsum("fhs,hst->ft", futures, v) for k, v in ledger.items(plan).items()}
    total = np.sum(list(items.values()), axis=0)
    return [
        [
            {
                "year": year,
                **{item: amounts[f, t] for item, amounts in items.items()},
                SAMPLED: Estimate(items[SAMPLED][f, t], errors[t, f]),
                "benefits": Estimate(total[f, t], errors[t, f]),
            }
            for t, year in enumerate(ledger.years)
        ]
        for f in range(len(futures))
    ]


def _by_year(ledger: Ledger, plan: int) -> Iterator[dict[str, Any]]:
    expected = np.outer(ledger.series_probability, ledger.scenario_probability)
    [rows], costs = _yearly(ledger, plan, expected[None]), ledger.costs(plan)
    net = np.cumsum(ledger.discount * (ledger.expected(ledger.benefits(plan)) - costs))
    so_far = np.tril(np.ones((len(rows), len(rows)))) * ledger.discount
    errors = _errors(ledger, plan, so_far, expected[None])[:, 0]
    for t, row in enumerate(rows):
        more = {"costs": costs[t], "discount_factor": ledger.discount[t]}
        yield row | more | {"npv_so_far": Estimate(net[t], errors[t])}


def _chance_above(
    by_series: list[dict[str, Any]], costs: float, ratio: float, unseen_error: float
) -> float | Text:
    """Over the series, each with its sampling error."""
    if costs <= 0:
        return _FREE
    total = 0.0
    for row in by_series:
        gap = row["pv_benefits"].value - ratio * costs
        error = np.hypot(row["pv_benefits"].stderr, unseen_error)
        total += row["probability"] * (ndtr(gap / error) if error else gap > 1e-12 * costs)
    return min(float(total), 1.0)


def _percentiles(by_series: list[dict[str, Any]]) -> dict[str, float]:
    ratios = [row["bcr"].value for row in by_series]
    chances = [row["probability"] for row in by_series]
    found = np.percentile(ratios, _PERCENTILES, weights=chances, method="inverted_cdf")
    return {f"p{level}": ratio for level, ratio in zip(_PERCENTILES, found, strict=True)}


def _first_paying_year(ledger: Ledger, plan: int) -> int | Text:
    benefits = ledger.expected(ledger.benefits(plan))
    paying = ledger.years[(benefits >= ledger.costs(plan)) & (benefits > 0)]
    return int(paying[0]) if len(paying) else Text("In no year does it save its yearly cost.")


def _returns(ledger: Ledger, plan: int) -> dict[str, float | Text]:
    settings, years = ledger.study.settings, ledger.years
    projects = projects_of(ledger.study, ledger.plans[plan])
    if any(project.capex is None for project in projects):
        return dict.fromkeys(_RETURNS, Text("A project gives a yearly cost, but no capex."))
    if any(entry_year(project, years) < years[0] for project in projects):
        return dict.fromkeys(_RETURNS, Text("A project is in service before base_year."))
    rate_pct, reinvest_pct = settings.discount_rate_pct, settings.reinvestment_rate_pct
    earned = ledger.expected(ledger.benefits(plan)) - ledger.firm_charges(plan)
    flows = np.concatenate([[0.0], earned])
    for project in projects:
        flows -= outlays(project, years, rate_pct=rate_pct, residual=settings.residual_value)
    reinvest_pct = rate_pct if reinvest_pct is None else reinvest_pct
    found = (
        returns.irr_pct(flows),
        returns.modified_irr_pct(flows, finance_pct=rate_pct, reinvest_pct=reinvest_pct),
        returns.payback_years(flows, rate_pct=0),
        returns.payback_years(flows, rate_pct=rate_pct),
    )
    return dict(zip(_RETURNS, found, strict=True))
