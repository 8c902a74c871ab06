"""The baseline: one warm-started HiGHS program for every hour.

It is given every advantage short of skipping hours: one model kept alive, only the bounds that
change are touched, and no tie is broken.
"""

import highspy
import numpy as np

import planner


class HourlyProgram:
    """Columns are units, shedding by bus, flows and angles. Rows are buses, then branches."""

    def __init__(self, study: planner.Study) -> None:
        self.highs = highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("threads", 1)
        output = [highs.addVariable(0, unit.pmax_mw) for unit in study.generators]
        shed = {bus.bus: highs.addVariable(0, bus.peak_mw, obj=1) for bus in study.buses}
        flow = [highs.addVariable(-row.rating_mw, row.rating_mw) for row in study.branches]
        angle = {bus: highs.addVariable(-np.inf, np.inf) for bus in shed}
        supply = {bus: 1.0 * variable for bus, variable in shed.items()}
        for unit, variable in zip(study.generators, output, strict=True):
            supply[unit.bus] += variable
        for row, variable in zip(study.branches, flow, strict=True):
            supply[row.from_bus] -= variable
            supply[row.to_bus] += variable
        for total in supply.values():
            highs.addConstr(total == 0)
        for row, variable in zip(study.branches, flow, strict=True):
            across = angle[row.from_bus] - angle[row.to_bus]
            highs.addConstr(variable * (row.x_pu * row.tap) == across)
        self.study = study
        self.peak_mw = np.array([bus.peak_mw for bus in study.buses])
        self.bus_rows = np.arange(len(shed), dtype=np.int32)

    def switch(self, component: int, up: bool) -> None:
        """Components are the units, then the branches."""
        units, buses = len(self.study.generators), len(self.peak_mw)
        if component < units:
            self.highs.changeColBounds(component, 0, up * self.study.generators[component].pmax_mw)
            return
        branch = component - units
        limit_mw, slack = up * self.study.branches[branch].rating_mw, 0 if up else np.inf
        self.highs.changeColBounds(units + buses + branch, -limit_mw, limit_mw)
        self.highs.changeRowBounds(buses + branch, -slack, slack)

    def shed_mw(self, fraction_of_peak: float | np.ndarray) -> float:
        load_mw, buses = self.peak_mw * fraction_of_peak, len(self.peak_mw)
        shed_columns = self.bus_rows + len(self.study.generators)
        self.highs.changeColsBounds(buses, shed_columns, 0 * load_mw, load_mw)
        self.highs.changeRowsBounds(buses, self.bus_rows, load_mw, load_mw)
        self.highs.run()
        if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise RuntimeError("the baseline found no optimum")
        return self.highs.getObjectiveValue()


def eens_by_year(study: planner.Study, years: int) -> np.ndarray:
    """Hourly Markov chains, started from their stationary distribution."""
    rates = [(1 / unit.mttf_h, 1 / unit.mttr_h) for unit in study.generators if unit.mttf_h]
    failing = [n for n, unit in enumerate(study.generators) if unit.mttf_h]
    for n, row in enumerate(study.branches, start=len(study.generators)):
        if row.failures_per_year:
            rates.append((row.failures_per_year / 8760, 1 / row.repair_h))
            failing.append(n)
    fails, returns = np.array(rates).T
    program, random = HourlyProgram(study), np.random.default_rng(1)
    up, eens_mwh = np.ones(len(failing), bool), np.zeros(years)
    flips = random.random(len(up)) < fails / (fails + returns)
    for year in range(years):
        for fraction in study.profiles["load"]:
            up ^= flips
            for position in np.flatnonzero(flips):
                program.switch(failing[position], bool(up[position]))
            eens_mwh[year] += program.shed_mw(fraction)
            flips = random.random(len(up)) < np.where(up, fails, returns)
    return eens_mwh
