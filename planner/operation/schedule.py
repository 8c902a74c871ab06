"""What the stores do in a year in which nothing fails."""

import itertools
from dataclasses import dataclass, replace

import numpy as np

from planner.compiled import Floats, Ints
from planner.network.load import month_starts
from planner.network.stores import Stores
from planner.network.system import Cell
from planner.operation.failure import naming_the_state
from planner.operation.schedule_program import ScheduleProgram

NO_ENERGY_MWH = 1e-6


@dataclass(frozen=True)
class Schedule:
    """The energy in each store, by hour and store."""

    stores: Stores
    start_mwh: Floats
    end_mwh: Floats

    @property
    def output_mw(self) -> Floats:
        return _without_noise(self.start_mwh - self.end_mwh)

    @property
    def offered_mw(self) -> Floats:
        """The output, but full power from a budget that lasts even so."""
        return np.where(self.stores.ample, self.stores.power_mw, self.output_mw)

    @property
    def charge_mw(self) -> Floats:
        return _without_noise(self.end_mwh - self.start_mwh) / self.stores.efficiency

    def level_mwh(self, step: Ints, share_of_hour: Floats) -> Floats:
        start_mwh = self.start_mwh[step]
        return start_mwh + share_of_hour[:, None] * (self.end_mwh[step] - start_mwh)


def plan_stores(cell: Cell, stores: Stores) -> Schedule:
    """At the least cost, a month at a time; or in one piece if a budget is for the year."""
    program, year_h = ScheduleProgram(cell, stores), len(stores.power_mw)
    edges = month_starts(year_h)
    if not stores.refilled[edges[1], ~stores.charges].all():
        edges = edges[[0, -1]]

    def follow(level_mwh: Floats) -> Schedule:
        start_mwh, end_mwh = np.zeros((2, *stores.power_mw.shape))
        for first, last in itertools.pairwise(edges):
            start_mwh[first] = np.where(stores.refilled[first], stores.full_mwh[first], level_mwh)
            with naming_the_state(cell, (), int(first)):
                end_mwh[first:last] = program.levels_mwh(np.arange(first, last), start_mwh[first])
            start_mwh[first + 1 : last], level_mwh = end_mwh[first : last - 1], end_mwh[last - 1]
        return Schedule(stores, np.where(stores.refilled, stores.full_mwh, start_mwh), end_mwh)

    schedule = follow(stores.full_mwh[0])
    unpaid = schedule.end_mwh[-1] < stores.full_mwh[0] - NO_ENERGY_MWH
    # Storage that cannot be full when the year ends is not full when it begins.
    return follow(schedule.end_mwh[-1]) if unpaid[stores.charges].any() else schedule


def scheduled(cell: Cell, stores: Stores, output_mw: Floats, charge_mw: Floats) -> Cell:
    """The cell with the stores' output as profiles, and their charging as load at their buses."""
    system, load = cell.system, cell.system.load
    shapes, has_unit, peak_mw = list(load.shapes), cell.has_unit.copy(), system.peak_mw.copy()
    unit_shape, bus_shape = load.unit_shape.copy(), load.bus_shape.copy()
    for unit, output, charge in zip(stores.unit, output_mw.T, charge_mw.T, strict=True):
        has_unit[unit] = output.any()
        if output.any():
            unit_shape[unit] = len(shapes)
            shapes.append(output / system.unit_mw[unit])
        if charge.any():
            bus = system.unit_bus[unit]
            shapes.append(peak_mw[bus] * shapes[bus_shape[bus]] + charge / cell.scenario.load_scale)
            peak_mw[bus], bus_shape[bus] = 1.0, len(shapes) - 1
    load = replace(load, shapes=np.array(shapes), unit_shape=unit_shape, bus_shape=bus_shape)
    return replace(cell, system=replace(system, load=load, peak_mw=peak_mw), has_unit=has_unit)


def _without_noise(change_mwh: Floats) -> Floats:
    return np.where(change_mwh > NO_ENERGY_MWH, change_mwh, 0.0)
