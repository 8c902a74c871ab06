"""The reliability of a plan as a weighted mean over study years, series and scenarios."""

from dataclasses import dataclass
from typing import NamedTuple, cast

import numpy as np

from planner.compiled import Floats
from planner.decision.valuation import Valuation
from planner.reliability.accumulator import COST, SYSTEM
from planner.reliability.estimate import Estimate
from planner.reliability.tally import Indices, Tally

_NONE = Estimate(0.0, 0.0)


class _Part(NamedTuple):
    tally: Tally
    weight: float
    markup: Floats  # by load


@dataclass(frozen=True)
class _Blend:
    """Reads like a `Tally`. The error of the system's cost comes from the blocks of years.

    The other errors are added up, which is an upper bound, and a close one where the parts fail
    alike.
    """

    parts: list[_Part]
    eic: Estimate

    @property
    def years(self) -> int:
        return self.parts[0].tally.years

    def system(self, quantity: int) -> Estimate:
        if quantity == COST:
            return self.eic
        return _sum([part.tally.system(quantity).times(part.weight) for part in self.parts])

    def indices(self, load: int | None, *, year_h: float, priced: bool) -> Indices:
        each = [(p, p.tally.indices(load, year_h=year_h, priced=priced)) for p in self.parts]
        found: Indices = {
            name: _sum([(own[name] or _NONE).times(part.weight) for part, own in each])
            for name in each[0][1]
        }
        energy, eic = found["eens_mwh"] or _NONE, self.eic
        if load != SYSTEM:
            eic = _sum([(o["eic"] or _NONE).times(p.weight * p.markup[load or 0]) for p, o in each])
        rates = [
            rate.times(part.weight * (own["eens_mwh"] or _NONE).value / energy.value)
            for part, own in each
            if (rate := own["iear_per_kwh"])
        ]
        rate = Estimate(eic.value / energy.value / 1000, _sum(rates).stderr) if rates else None
        return found | {"eic": eic if priced else None, "iear_per_kwh": rate}


def blend(valuation: Valuation, weights: Floats, scenario: int | None = None) -> Tally:
    """`weights` are by stage. Without a scenario, all are weighted by their probabilities."""
    cases, rows = valuation.cases, valuation.outcome.rows
    chance = cases.scenario_probability if scenario is None else np.eye(cases.shape[2])[scenario]
    share = np.einsum("g,h,s->ghs", weights, cases.series_probability, chance)
    used = [(g, h, s) for g, h, s in np.argwhere(share).tolist()]
    one_row = len({cases.row[case[:2]] for case in used}) == 1
    if one_row and all((valuation.markup[case] == 1).all() for case in used):
        row = rows[cases.row[used[0][:2]]]
        return row.expected if scenario is None else row.cells[scenario]
    eic = valuation.costs["intact_interruptions"] + valuation.costs["outage_interruptions"]
    error = valuation.blocks.stderr(np.einsum("ghs,ghsb->b", share, valuation.surprise))
    parts = [_Part(valuation.tally(c), share[c], valuation.markup[c]) for c in used]
    return cast(Tally, _Blend(parts, Estimate(float((share * eic).sum()), float(error))))


def _sum(terms: list[Estimate]) -> Estimate:
    return Estimate(sum(term.value for term in terms), sum(term.stderr for term in terms))
