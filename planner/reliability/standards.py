"""Compliance with a standard, what it would take to meet it, and load carried at equal risk.

Each answer comes from a search in which every trial lives through the same years, by the study's
own method and on its own network.
"""

import functools
import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.optimize import brentq

from planner.language import Text
from planner.network.system import Cell, compile_system, select_cell
from planner.reliability.accumulator import ENERGY, HOURS
from planner.reliability.estimate import Estimate
from planner.reliability.simulation import (
    Observer,
    Outcome,
    Progress,
    prepare_subjects,
    simulate,
    unobserved,
)
from planner.reliability.subject import Subject
from planner.reliability.tally import Tally
from planner.study.settings import Settings
from planner.study.sheets import Unit

_QUANTITIES = {"lole_h": HOURS, "eens_mwh": ENERGY}
_MOST_BATCHES = 20  # in a trial
_STEPS = (0.02, 0.05, 0.1, 0.2, 0.4, 0.7, 0.99)  # as shares of the peak, until the answer is passed
_MORE_LOAD, _MORE_CAPACITY = (*_STEPS, 2.0, 4.0, 9.0), (*_STEPS, 1.5)
_TOLERANCE, _SLOPE_STEP = 1e-4, 0.01
_ERRORS_IN_MARGIN = 1.96

Trial = Callable[[float], Tally]


def describe_standards(subject: Subject, outcome: Outcome, observer: Observer) -> dict[str, Any]:
    settings = subject.cell.system.study.settings
    targets = list(_targets(settings))
    if not targets and not settings.equal_risk:
        return {}
    observer(Progress(Text("Searching for the load and the capacity that meet the standard")))
    trials = _Trials(subject, min(outcome.years, _MOST_BATCHES * subject.method.batch_years))
    found = {
        "peak_mw": trials.peak_mw,
        "capacity_mw": trials.capacity_mw,
        "years": 0 if subject.method.exact else trials.years,
        "targets": [_judge(*target, outcome, trials) for target in targets],
        "equal_risk": [_equal_risk(index, trials) for index in _QUANTITIES if settings.equal_risk],
    }
    return {"standards": found}


def _targets(settings: Settings) -> Iterator[tuple[str, float, bool]]:
    """The index, its limit, and whether that is the economic one."""
    if settings.lole_target_h:
        yield "lole_h", settings.lole_target_h, False
    if settings.eens_target_mwh:
        yield "eens_mwh", settings.eens_target_mwh, False
    if settings.new_entry_per_mw_year and settings.voll_per_mwh:
        yield "lole_h", settings.new_entry_per_mw_year / settings.voll_per_mwh, True


class _Trials:
    """Changes of load and of capacity are shares of the system's peak."""

    def __init__(self, subject: Subject, years: int) -> None:
        self.subject, self.years, self.cell = subject, years, subject.cell
        system = self.cell.system
        scale = self.cell.scenario.load_scale
        self.peak_mw = float(system.load.total_mw(system.peak_mw * scale).max())
        self.capacity_mw = float(system.unit_mw[self.cell.has_unit].sum())
        self.with_load: Trial = functools.cache(lambda more: self.run(self.cell.at_load(1 + more)))
        self.with_firm: Trial = functools.cache(lambda more: self.run(self._firmer(more)))

    def run(self, cell: Cell) -> Tally:
        study = cell.system.study
        study = replace(study, settings=replace(study.settings, simulated_years=self.years))
        cell = replace(cell, system=replace(cell.system, study=study))
        subjects = prepare_subjects([[cell]], unobserved, like=self.subject, probe=False)
        return simulate(subjects, lambda _: False, unobserved).rows[0].expected

    def _firmer(self, share: float) -> Cell:
        """A unit that never fails at each load, in proportion to its peak."""
        study = self.cell.system.study
        by_peak = share * self.peak_mw / math.fsum(bus.peak_mw for bus in study.buses)
        dearest = max((unit.cost_per_mwh for unit in study.generators), default=0.0)
        plain: dict[str, Any] = {"qmin_mvar": 0.0, "qmax_mvar": 0.0, "cost_per_mwh": dearest}
        firm = [
            Unit(unit=f"\0{bus.bus}", bus=bus.bus, pmax_mw=by_peak * bus.peak_mw, **plain)
            for bus in study.buses
            if bus.peak_mw > 0
        ]
        system = compile_system(replace(study, generators=(*study.generators, *firm)))
        return select_cell(system, self.cell.alternative, self.cell.scenario)


def _judge(
    index: str, target: float, economic: bool, outcome: Outcome, trials: _Trials
) -> dict[str, Any]:
    quantity, limit = _QUANTITIES[index], Estimate(target, 0.0)
    found = outcome.rows[0].expected.system(quantity)
    more_load = _load_at(trials, quantity, limit)
    firm: Estimate | None = Estimate(0.0, 0.0)
    if trials.with_load(0.0).system(quantity).value > target:
        firm = _search(trials.with_firm, quantity, limit, _MORE_CAPACITY, lowest=0.0)
    peak = more_load and Estimate(1 + more_load.value, more_load.stderr).times(trials.peak_mw)
    return {
        "index": index,
        "target": target,
        "economic": economic,
        "found": found,
        "verdict": _verdict(found, target, outcome),
        "firm_mw": firm and firm.times(trials.peak_mw),
        "peak_carried_mw": peak,
        "reserve_margin_pct": peak and _reserve_margin_pct(trials.capacity_mw, peak),
    }


def _verdict(found: Estimate, target: float, outcome: Outcome) -> str:
    """A run that fell short of its precision may have missed risk, so it cannot show compliance."""
    margin = _ERRORS_IN_MARGIN * found.stderr
    if found.value - margin > target:
        return "missed"
    return "met" if found.value + margin <= target and outcome.converged else "undecided"


def _reserve_margin_pct(capacity_mw: float, peak: Estimate) -> Estimate:
    ratio = capacity_mw / peak.value
    return Estimate(ratio - 1, ratio * peak.stderr / peak.value).times(100)


def _equal_risk(index: str, trials: _Trials) -> dict[str, Any]:
    system, quantity = trials.cell.system, _QUANTITIES[index]
    base = select_cell(system, system.study.alternative(), trials.cell.scenario)
    risk = trials.run(base).system(quantity)
    more = _load_at(trials, quantity, risk) if risk.value else None
    return {"index": index, "base": risk, "extra_load_mw": more and more.times(trials.peak_mw)}


def _load_at(trials: _Trials, quantity: int, limit: Estimate) -> Estimate | None:
    over = _excess(trials.with_load(0.0), quantity, limit) > 0
    steps = tuple(-step for step in _STEPS) if over else _MORE_LOAD
    return _search(trials.with_load, quantity, limit, steps, lowest=-0.995)


def _excess(tally: Tally, quantity: int, limit: Estimate) -> float:
    """Risk grows about exponentially, so a logarithm makes the search short. Equal risk is within
    the limit: an index that rises in steps then gives the end of its step."""
    ratio = tally.system(quantity).value / limit.value
    return math.log(max(ratio, 1e-6)) - 1e-9


def _search(
    trial: Trial, quantity: int, limit: Estimate, steps: tuple[float, ...], *, lowest: float
) -> Estimate | None:
    """The change at which the index crosses the limit. None if it does not within `steps`."""

    def excess(change: float) -> float:
        return _excess(trial(change), quantity, limit)

    far = next((step for step in steps if excess(step) * excess(0.0) < 0), None)
    if far is None:
        return None
    change = brentq(excess, (0.0, *steps)[steps.index(far)], far, xtol=_TOLERANCE)
    error = math.hypot(trial(change).system(quantity).stderr, limit.stderr)
    if not error:
        return Estimate(change, 0.0)
    around = max(change - _SLOPE_STEP, lowest), change + _SLOPE_STEP
    rise = np.ptp([trial(near).system(quantity).value for near in around])
    return Estimate(change, float(error * np.ptp(around) / rise) if rise else abs(change))
