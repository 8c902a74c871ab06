"""The baseline: one warm-started HiGHS program for every hour.

It is given every advantage short of skipping hours: one model kept alive, only the bounds that
change are touched, and no tie is broken. It is spared transient outages, storage and DC links.
"""

import math
import time
from collections.abc import Iterator

import highspy
import numpy as np

import planner


class HourlyProgram:
    """Columns are units, shedding by bus, flows and angles. Rows are buses, then branches."""

    def __init__(self, study: planner.Study) -> None:
        self.highs = highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("threads", 1)
        self.units = study.generators
        self.branches = [row for row in study.branches if row.kind != "dc_link"]
        output = [highs.addVariable(0, unit.pmax_mw) for unit in self.units]
        shed = {bus.bus: highs.addVariable(0, bus.peak_mw, obj=1) for bus in study.buses}
        flow = [highs.addVariable(-row.rating_mw, row.rating_mw) for row in self.branches]
        angle = {bus: highs.addVariable(-np.inf, np.inf) for bus in shed}
        highs.changeColBounds(highs.getNumCol() - 1, 0, 0)  # the reference angle
        supply = {bus: 1.0 * variable for bus, variable in shed.items()}
        for unit, variable in zip(self.units, output, strict=True):
            supply[unit.bus] += variable
        for row, variable in zip(self.branches, flow, strict=True):
            supply[row.from_bus] -= variable
            supply[row.to_bus] += variable
        for total in supply.values():
            highs.addConstr(total == 0)
        self.shift = [-math.radians(r.shift_deg) * study.settings.base_mva for r in self.branches]
        for row, variable, shift in zip(self.branches, flow, self.shift, strict=True):
            across = angle[row.from_bus] - angle[row.to_bus]
            highs.addConstr(variable * (row.x_pu * row.tap) - across == shift)
        self.bus_rows = np.arange(len(shed), dtype=np.int32)
        self.up_mw = np.array([unit.pmax_mw for unit in self.units])

    def switch(self, component: int, up: bool) -> None:
        """Components are the units, then the branches."""
        units, buses = len(self.units), len(self.bus_rows)
        if component < units:
            self.up_mw[component] = up * self.units[component].pmax_mw
            self.highs.changeColBounds(component, 0, self.up_mw[component])
            return
        branch = component - units
        limit_mw, slack = (self.branches[branch].rating_mw, 0) if up else (0, np.inf)
        self.highs.changeColBounds(units + buses + branch, -limit_mw, limit_mw)
        shift = self.shift[branch]
        self.highs.changeRowBounds(buses + branch, shift - slack, shift + slack)

    def offer(self, units: np.ndarray, shares: np.ndarray) -> None:
        self.highs.changeColsBounds(len(units), units, 0 * shares, self.up_mw[units] * shares)

    def shed_mw(self, load_mw: np.ndarray) -> float:
        buses = len(load_mw)
        self.highs.changeColsBounds(buses, self.bus_rows + len(self.units), 0 * load_mw, load_mw)
        self.highs.changeRowsBounds(buses, self.bus_rows, load_mw, load_mw)
        self.highs.run()
        if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            self.highs.clearSolver()
            self.highs.run()
        if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise RuntimeError("the baseline found no optimum")
        return self.highs.getObjectiveValue()


def shed_by_hour(study: planner.Study, first_hour: int = 0) -> Iterator[float]:
    """Hourly Markov chains, started from their stationary distribution. It never ends."""
    program, random = HourlyProgram(study), np.random.default_rng(1)
    failing, fails, returns = _hourly_chances(program)
    peak_mw = np.array([bus.peak_mw for bus in study.buses])
    names, shape = np.unique([bus.profile or "load" for bus in study.buses], return_inverse=True)
    flat = np.ones(year_h(study))
    loads = np.array([study.profiles.get(name, flat) for name in names]).T
    profiled = np.flatnonzero([unit.profile for unit in program.units]).astype(np.int32)
    offers = np.array([study.profiles[program.units[n].profile or ""] for n in profiled]).T.copy()
    up, hour = np.ones(len(failing), bool), first_hour
    flips = random.random(len(up)) < fails / (fails + returns)
    while True:
        up ^= flips
        for position in np.flatnonzero(flips):
            program.switch(failing[position], bool(up[position]))
        if len(profiled):
            program.offer(profiled, offers[hour])
        yield program.shed_mw(peak_mw * loads[hour][shape])
        flips = random.random(len(up)) < np.where(up, fails, returns)
        hour = (hour + 1) % len(loads)


def year_h(study: planner.Study) -> int:
    return max(map(len, study.profiles.values()))


def eens_by_year(study: planner.Study, years: int) -> np.ndarray:
    hours = year_h(study)
    return np.fromiter(shed_by_hour(study), float, years * hours).reshape(years, hours).sum(axis=1)


def seconds_a_year(study: planner.Study, hours: int) -> float:
    """Timed over some hours of spring, when load is light, after the cold first one."""
    sheds = shed_by_hour(study, first_hour=2000)
    next(sheds)
    started = time.process_time()
    np.fromiter(sheds, float, hours)
    return (time.process_time() - started) / hours * year_h(study)


def _hourly_chances(program: HourlyProgram) -> tuple[list[int], np.ndarray, np.ndarray]:
    """The components that can fail, and their chances of failing and of returning in an hour."""
    rates = {n: (1 / u.mttf_h, 1 / u.mttr_h) for n, u in enumerate(program.units) if u.mttf_h}
    for n, row in enumerate(program.branches, start=len(program.units)):
        if row.failures_per_year:
            rates[n] = row.failures_per_year / 8760, 1 / row.repair_h
    return list(rates), *np.array(list(rates.values())).T
