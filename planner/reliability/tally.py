"""What is kept of the simulated years, in a fixed amount of memory, and the indices from it."""

import math
from dataclasses import dataclass

import numpy as np

from planner.compiled import Floats, Ints, kernel
from planner.reliability.accumulator import COST, ENERGY, HOURS, INTERRUPTIONS, SYSTEM, YearTotals
from planner.reliability.estimate import Estimate, Moments

BLOCKS = 500  # year y belongs to block y % BLOCKS; a ranking resamples these
WORST_YEARS = 5
_NO_ENERGY_MWH = 1e-12
_COST_PER_MWH = 5000.0  # any typical price: it only keeps the terms of a covariance alike in size

Indices = dict[str, Estimate | None]


@dataclass(frozen=True)
class Tally:
    by_load: Moments  # by load (then SYSTEM) and quantity
    mixed: Moments  # of cost plus priced energy, by load: it gives their covariance
    avoidable: Moments  # by outage: the ENERGY and COST saved if it never happened
    worst_years: Floats  # the system's largest ENERGY and COST
    years_seen: Ints  # by load, then SYSTEM: those in which a loss was drawn
    block_cost: Floats

    @classmethod
    def of(cls, totals: YearTotals, first_year: int, outage_probability: Floats) -> "Tally":
        by_load = totals.by_load
        system = by_load[:, SYSTEM, : COST + 1]
        avoidable = np.empty(totals.by_outage.shape)
        if avoidable.size:
            _find_avoidable(totals.by_outage, system.copy(), outage_probability, avoidable)
        block = np.arange(first_year, first_year + len(system)) % BLOCKS
        return cls(
            by_load=Moments.of(by_load),
            mixed=Moments.of(by_load[..., COST] + _COST_PER_MWH * by_load[..., ENERGY]),
            avoidable=Moments.of(avoidable),
            worst_years=_worst(system),
            years_seen=np.count_nonzero(totals.seen, axis=0),
            block_cost=np.bincount(block, system[:, COST], BLOCKS).astype(float),
        )

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            self.by_load + other.by_load,
            self.mixed + other.mixed,
            self.avoidable + other.avoidable,
            _worst(np.concatenate([self.worst_years, other.worst_years])),
            self.years_seen + other.years_seen,
            self.block_cost + other.block_cost,
        )

    @property
    def years(self) -> int:
        return self.by_load.years

    @property
    def years_with_loss(self) -> int:
        return int(self.years_seen[SYSTEM])

    def system(self, quantity: int) -> Estimate:
        return self.by_load[SYSTEM, quantity]

    def indices(self, load: int | None, *, year_h: float, priced: bool) -> Indices:
        """Of a load or of the SYSTEM. None stands for a bus without load."""
        hours, energy, interruptions, cost = (
            Estimate(0.0, 0.0) if load is None else self.by_load[load, quantity]
            for quantity in (HOURS, ENERGY, INTERRUPTIONS, COST)
        )
        has_rate = priced and energy.value > _NO_ENERGY_MWH
        return {
            "plc": hours.times(1 / year_h),
            "lole_h": hours,
            "edns_mw": energy.times(1 / year_h),
            "eens_mwh": energy,
            "eflc_per_year": interruptions,
            "eic": cost if priced else None,
            "iear_per_kwh": self._cost_per_kwh(load) if has_rate and load is not None else None,
        }

    def _cost_per_kwh(self, load: int) -> Estimate:
        """A ratio of two means; its error is that of cost less ratio times energy."""
        energy, cost = self.by_load[load, ENERGY], self.by_load[load, COST]
        ratio = cost.value / energy.value
        apart = cost.stderr**2 + (_COST_PER_MWH * energy.stderr) ** 2
        covariance = (self.mixed[load].stderr ** 2 - apart) / (2 * _COST_PER_MWH)
        variance = cost.stderr**2 - 2 * ratio * covariance + (ratio * energy.stderr) ** 2
        stderr = math.sqrt(variance) if variance > 1e-12 * apart else 0.0  # else rounding noise
        return Estimate(ratio, stderr / energy.value).times(1e-3)


def _worst(by_year: Floats) -> Floats:
    return np.sort(by_year, axis=0)[-WORST_YEARS:].copy()


@kernel
def _find_avoidable(by_outage: Floats, system: Floats, chance: Floats, out: Floats) -> None:
    """Without an outage the system lives as it now does whenever that outage is absent."""
    for year in range(len(out)):
        for outage in range(out.shape[1]):
            for quantity in (ENERGY, COST):
                excess = by_outage[year, outage, quantity] - chance[outage] * system[year, quantity]
                out[year, outage, quantity] = excess / (1 - chance[outage])
