"""What each case costs in a year, as far as the years simulated tell."""

from dataclasses import dataclass

import numpy as np

from planner.compiled import Floats
from planner.decision.blocks import Blocks
from planner.decision.cases import Case, Cases, free_interruptions
from planner.economics.unserved import area_shares_pct, rationing_price
from planner.reliability.accumulator import COST
from planner.reliability.estimate import Estimate
from planner.reliability.simulation import Outcome
from planner.reliability.tally import Tally
from planner.study.years import unserved_pricing

UNSERVED = ("intact_interruptions", "outage_interruptions", "security_shortfall")  # of `costs`


@dataclass(frozen=True)
class Valuation:
    """Arrays are by stage, series and scenario."""

    cases: Cases
    outcome: Outcome
    blocks: Blocks
    costs: dict[str, Floats]  # no cost is in two of them
    markup: Floats  # then by load: the price of its rationing step, over that of the first
    mean_markup: Floats
    surprise: Floats  # then by block: how far its interruption cost lay from the mean

    @property
    def ranked_cost(self) -> Floats:
        """All that a ranking counts, besides investment."""
        return np.sum([cost for term, cost in self.costs.items() if term != "emissions"], axis=0)

    def tally(self, case: Case) -> Tally:
        return self.outcome.rows[self.cases.row[case[:2]]].cells[case[2]]

    def weighted(self, by_case: Floats, weights: Floats) -> Floats:
        """From weights by plan and stage to sums by plan and scenario, over all series."""
        by_stage = np.einsum("h,gh...->g...", self.cases.series_probability, by_case)
        return np.einsum("pg,g...->p...", weights, by_stage)

    def hidden(self, weights: Floats) -> Floats:
        """The errors that outages hardly seen add to those sums."""
        cases, scenarios = self.cases, self.cases.shape[2]
        by_row = np.zeros((len(cases.subjects), len(weights), scenarios))
        share = self.mean_markup * cases.series_probability[:, None]
        for (stage, series), row in np.ndenumerate(cases.row):
            by_row[row] += weights[:, stage, None] * share[stage, series]
        return cases.unseen.combined(by_row).errors(self.outcome.years)


def value_cases(cases: Cases, outcome: Outcome) -> Valuation:
    settings, blocks = cases.study.settings, Blocks(outcome.years)
    if not cases.priced and any(row.expected.years_with_loss for row in outcome.rows):
        raise free_interruptions(cases.study)
    eic = np.array([[t.system(COST).value for t in row.cells] for row in outcome.rows])[cases.row]
    surprise = np.array([[blocks.surprise(t) for t in row.cells] for row in outcome.rows])
    shortfall_mwh = settings.restriction * cases.table(lambda c: cases.running[c].shortfall_mwh)
    markup, mean_markup = np.ones_like(shortfall_mwh), np.ones(cases.shape)
    if unserved_pricing(cases.study) == "stepped":
        for case in cases.running:
            tally = outcome.rows[cases.row[case[:2]]].cells[case[2]]
            lost_mwh = np.array([eens.value for eens in eens_by_load(tally, markup.shape[-1])])
            share_pct = area_shares_pct(cases.subject(case).cell, lost_mwh + shortfall_mwh[case])
            steps = cases.study.rationing
            markup[case] = rationing_price(steps, share_pct) / steps[0].cost_per_mwh
            mean_markup[case] = np.average(markup[case], weights=lost_mwh + 1e-300)
    intact = (cases.intact_cost[cases.row] * markup).sum(axis=-1)
    by_outages = eic * mean_markup - intact
    by_outages[np.abs(by_outages) <= 1e-9 * intact] = 0.0
    long_per_mwh = cases.subjects[0][0].damage.last_slope * markup
    costs = {
        "intact_interruptions": intact,
        "outage_interruptions": by_outages,
        "redispatch": settings.restriction * cases.table(lambda c: cases.running[c].redispatch),
        "security_shortfall": (shortfall_mwh * long_per_mwh).sum(axis=-1),
        "operating": cases.table(lambda c: cases.running[c].operating),
        "losses": cases.table(lambda c: cases.running[c].losses),
        "emissions": settings.emission_price_per_t
        * cases.table(lambda c: cases.running[c].emissions_t),
    }
    surprise = surprise[cases.row] * mean_markup[..., None]
    return Valuation(cases, outcome, blocks, costs, markup, mean_markup, surprise)


def eens_by_load(tally: Tally, loads: int) -> list[Estimate]:
    found = (tally.indices(load, year_h=1, priced=False)["eens_mwh"] for load in range(loads))
    return [eens or Estimate(0.0, 0.0) for eens in found]
