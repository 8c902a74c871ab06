"""Further runs of one alternative with something changed, all on the same years."""

import functools
import math
from collections.abc import Callable, Mapping
from dataclasses import replace

from planner.network.system import Cell, compile_system, select_cell
from planner.reliability.simulation import prepare_subjects, simulate_fixed, unobserved
from planner.reliability.subject import Subject
from planner.reliability.tally import Tally
from planner.study.sheets import Unit

_MOST_BATCHES = 20

Futures = Mapping[Subject, float]  # the systems that an alternative may meet, with their chances
Trial = Callable[[float], Tally]


class Trials:
    """A tally is the mean over the futures. Changes of load and capacity are shares of the peak."""

    def __init__(self, futures: Futures, most_years: int) -> None:
        self.futures, self.first = futures, next(iter(futures))
        self.years = min(most_years, _MOST_BATCHES * self.first.method.batch_years)
        self.peak_mw = math.fsum(p * peak_mw(s.cell) for s, p in futures.items())
        self.with_load: Trial = functools.cache(lambda by: self.run(lambda c: c.at_load(1 + by)))
        self.with_firm: Trial = functools.cache(lambda by: self.run(lambda c: _firmer(c, by)))

    def run(self, change: Callable[[Cell], Cell]) -> Tally:
        cells = [self._weighted(change(s.cell), chance) for s, chance in self.futures.items()]
        subjects = prepare_subjects([cells], unobserved, like=self.first, probe=False)
        return simulate_fixed(subjects).rows[0].expected

    def _weighted(self, cell: Cell, chance: float) -> Cell:
        study = cell.system.study
        study = replace(study, settings=replace(study.settings, simulated_years=self.years))
        scenario = replace(cell.scenario, probability=chance)
        return replace(cell, system=replace(cell.system, study=study), scenario=scenario)


def peak_mw(cell: Cell) -> float:
    system = cell.system
    return float(system.load.total_mw(system.peak_mw * cell.scenario.load_scale).max())


def _firmer(cell: Cell, share: float) -> Cell:
    """A unit that never fails at each load, in proportion to its peak."""
    study = cell.system.study
    by_peak = share * peak_mw(cell) / math.fsum(bus.peak_mw for bus in study.buses)
    dearest = max((unit.cost_per_mwh for unit in study.generators), default=0.0)
    firm = [
        Unit(
            unit=f"\0{bus.bus}",
            bus=bus.bus,
            pmax_mw=by_peak * bus.peak_mw,
            qmin_mvar=0.0,
            qmax_mvar=0.0,
            cost_per_mwh=dearest,
        )
        for bus in study.buses
        if bus.peak_mw > 0
    ]
    system = compile_system(replace(study, generators=(*study.generators, *firm)))
    return select_cell(system, cell.alternative, cell.scenario)
