"""What each plan saves and costs in every year, against building nothing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from planner.compiled import Floats, Ints
from planner.decision.charges import firm_charge
from planner.decision.schedule import Schedule
from planner.decision.valuation import UNSERVED, Valuation
from planner.economics.entered import entered_benefits, firm_energy_benefit
from planner.economics.horizon import discount_factors, horizon
from planner.economics.investment import charges, projects_of, serving
from planner.study.sheets import Alternative
from planner.study.study import Study
from planner.study.years import series_probabilities

SAMPLED = "outage_interruptions"
# Each item that is worked out, and the kind of entered benefit that takes its place.
REPLACED_BY = {
    "intact_interruptions": "interruptions",
    SAMPLED: "interruptions",
    "redispatch": "restriction",
    "security_shortfall": "restriction",
    "operating": "operating",
    "losses": "losses",
    "emissions": "emissions",
    "firm_energy": "firm_energy",
}


@dataclass(frozen=True)
class Ledger:
    """The plans begin with the study's alternatives. Without a network, nothing is simulated."""

    study: Study
    plans: Sequence[Alternative]
    schedule: Schedule | None = None
    valuation: Valuation | None = None
    _items: dict[int, dict[str, Floats]] = field(default_factory=dict)

    @cached_property
    def years(self) -> Ints:
        return horizon(self.study)

    @cached_property
    def discount(self) -> Floats:
        return discount_factors(self.years, rate_pct=self.study.settings.discount_rate_pct)

    @cached_property
    def series_probability(self) -> Floats:
        return np.array(list(series_probabilities(self.study).values()))

    @cached_property
    def scenario_probability(self) -> Floats:
        return np.array([scenario.probability for scenario in self.study.scenarios])

    @cached_property
    def entered(self) -> list[Mapping[str, Floats]]:
        """By plan, kind, series and year. A part of an alternative has none."""
        study = self.study
        return [
            entered_benefits(study, plan, self.years) if plan in study.alternatives else {}
            for plan in self.plans
        ]

    def items(self, plan: int) -> dict[str, Floats]:
        """Each benefit by series, scenario and year. No saving is in two of them."""
        if plan not in self._items:
            self._items[plan] = self._itemise(plan)
        return self._items[plan]

    def benefits(self, plan: int) -> Floats:
        return np.sum(list(self.items(plan).values()), axis=0)

    def unserved_benefits(self, plan: int) -> Floats:
        """The part of them that follows the price of unserved energy."""
        entered = self.entered[plan].get("interruptions", np.zeros((1, 1)))[:, None]
        return entered + np.sum([self.items(plan)[item] for item in UNSERVED], axis=0)

    def costs(self, plan: int, *, rate_pct: float | None = None, capex_factor: float = 1) -> Floats:
        """By year."""
        settings, total = self.study.settings, self.firm_charges(plan)
        rate_pct = settings.discount_rate_pct if rate_pct is None else rate_pct
        for project in projects_of(self.study, self.plans[plan]):
            due = charges(project, self.years, rate_pct=rate_pct, residual=settings.residual_value)
            total += capex_factor * due
        return total

    def firm_charges(self, plan: int) -> Floats:
        total = np.zeros(len(self.years))
        for p in projects_of(self.study, self.plans[plan]):
            total += firm_charge(p) * serving(p, self.years)
        return total

    def cost_of_nothing(self) -> Floats:
        """The present cost of the system with nothing built, by scenario."""
        if not (self.schedule and self.valuation):
            return np.zeros(len(self.scenario_probability))
        spent = np.sum(list(self.valuation.costs.values()), axis=0)
        return self.valuation.weighted(spent, self.present(self.schedule.weights[0].T)[None])[0]

    def sampled_weights(self, plan: int) -> Floats:
        """By stage and year: how the interruption cost of each stage enters the plan's benefit."""
        assert self.schedule
        counts = REPLACED_BY[SAMPLED] not in self.entered[plan]
        return counts * (self.schedule.weights[0] - self.schedule.weights[plan]).T

    def present(self, by_year: Floats) -> Floats:
        return (by_year * self.discount).sum(axis=-1)

    def expected(self, by_future: Floats) -> Floats:
        """Over the series and scenarios, which are the first two axes."""
        chances = self.series_probability, self.scenario_probability
        return np.einsum("h,s,hs...->...", *chances, by_future)

    def _itemise(self, plan: int) -> dict[str, Floats]:
        shape = len(self.series_probability), len(self.scenario_probability), len(self.years)
        found = {item: np.zeros(shape) for item in (*REPLACED_BY, "entered")}
        if self.schedule and self.valuation:
            for item, cost in self.valuation.costs.items():
                without, built = np.einsum("ptg,ghs->phst", self.schedule.weights[[0, plan]], cost)
                same = np.abs(without - built) <= 1e-10 * np.abs(without)  # but for rounding
                found[item] = np.where(same, 0.0, without - built)
        for project in projects_of(self.study, self.plans[plan]):
            earned = firm_energy_benefit(self.study, project)
            found["firm_energy"] += earned * serving(project, self.years)
        for item, kind in REPLACED_BY.items():
            if kind in self.entered[plan]:
                found[item] = np.zeros(shape)
        for amounts in self.entered[plan].values():
            found["entered"] += amounts[:, None]
        return found
