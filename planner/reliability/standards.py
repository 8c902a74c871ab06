"""Compliance with a standard, what it would take to meet it, and load carried at equal risk.

Each answer comes from a search in which every trial lives through the same years, by the study's
own method and on its own network.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq

from planner.language import Text
from planner.network.system import Cell, select_cell
from planner.reliability.accumulator import ENERGY, HOURS
from planner.reliability.estimate import Estimate
from planner.reliability.precision import doubts
from planner.reliability.simulation import Observer, Outcome, Progress
from planner.reliability.subject import Subject
from planner.reliability.tally import Tally
from planner.reliability.trials import Trial, Trials, peak_mw
from planner.study.settings import Settings

QUANTITIES = {"lole_h": HOURS, "eens_mwh": ENERGY}
_STEPS = (0.02, 0.05, 0.1, 0.2, 0.4, 0.7, 0.99)  # as shares of the peak, until the answer is passed
_MORE_LOAD, _MORE_CAPACITY = (*_STEPS, 2.0, 4.0, 9.0), (*_STEPS, 1.5)
_TOLERANCE, _SLOPE_STEP = 1e-4, 0.01
_ERRORS_IN_MARGIN = 1.96
_UNSEEN_EVENTS = 3  # with 95 % confidence, a run would have had fewer of a kind that it never saw


class Target(NamedTuple):
    name: str  # of the index
    limit: float
    economic: bool = False

    def describe(self) -> dict[str, Any]:
        return {"index": self.name, "target": self.limit, "economic": self.economic}

    def judge(self, tally: Tally, unseen: float) -> dict[str, Any]:
        """`unseen` is the most that the run may have missed. It can only keep a limit from being
        shown to be met."""
        found = tally.system(QUANTITIES[self.name])
        margin, verdict = _ERRORS_IN_MARGIN * found.stderr, "undecided"
        if found.value - margin > self.limit:
            verdict = "missed"
        elif found.value + margin + unseen <= self.limit:
            verdict = "met"
        return {"found": found, "verdict": verdict}


def targets(settings: Settings) -> Iterator[Target]:
    if settings.lole_target_h:
        yield Target("lole_h", settings.lole_target_h)
    if settings.eens_target_mwh:
        yield Target("eens_mwh", settings.eens_target_mwh)
    if settings.new_entry_per_mw_year and settings.voll_per_mwh:
        yield Target("lole_h", settings.new_entry_per_mw_year / settings.voll_per_mwh, True)


def most_unseen(subject: Subject, tally: Tally, index: str) -> float:
    """Where the errors cannot be taken on trust: a few more interruptions, each of the whole peak
    and as long as the longest repair. An enumeration has a bound of its own."""
    method, cell, outages = subject.method, subject.cell, subject.cell.system.outages
    if method.exact:
        listed = method.details(subject).get("enumeration")
        return listed["most_left_out"][index] if listed else 0.0
    if not doubts(subject, tally).keys() - {"brief"}:
        return 0.0
    if not method.coverage:
        return math.inf
    longest_h = outages.mean_h[cell.has_outage & ~outages.planned].max(initial=0.0)
    hours = _UNSEEN_EVENTS * longest_h / (tally.years * method.coverage)
    return hours * peak_mw(cell) if index == "eens_mwh" else hours


def describe_standards(subject: Subject, outcome: Outcome, observer: Observer) -> dict[str, Any]:
    cell, settings = subject.cell, subject.cell.system.study.settings
    limits = list(targets(settings))
    if not limits and not settings.equal_risk:
        return {}
    observer(Progress(Text("Searching for the load and the capacity that meet the standard")))
    trials, tally = Trials({subject: 1.0}, outcome.years), outcome.rows[0].expected
    capacity_mw = float(cell.system.unit_mw[cell.has_unit].sum())
    found = {
        "peak_mw": trials.peak_mw,
        "capacity_mw": capacity_mw,
        "years": 0 if subject.method.exact else trials.years,
        "targets": [
            target.describe()
            | target.judge(tally, most_unseen(subject, tally, target.name))
            | _what_meets(target, trials, capacity_mw)
            for target in limits
        ],
        "equal_risk": equal_risk(trials, trials.run(_unbuilt)) if settings.equal_risk else [],
    }
    return {"standards": found}


def _unbuilt(cell: Cell) -> Cell:
    return select_cell(cell.system, cell.system.study.alternative(), cell.scenario)


def _what_meets(target: Target, trials: Trials, capacity_mw: float) -> dict[str, Any]:
    quantity, limit = QUANTITIES[target.name], Estimate(target.limit, 0.0)
    more_load = _load_at(trials, quantity, limit)
    firm: Estimate | None = Estimate(0.0, 0.0)
    if trials.with_load(0.0).system(quantity).value > target.limit:
        firm = _search(trials.with_firm, quantity, limit, _MORE_CAPACITY, lowest=0.0)
    peak = more_load and more_load.plus(1).times(trials.peak_mw)
    return {
        "firm_mw": firm and firm.times(trials.peak_mw),
        "peak_carried_mw": peak,
        "reserve_margin_pct": peak and _reserve_margin_pct(capacity_mw, peak),
    }


def _reserve_margin_pct(capacity_mw: float, peak: Estimate) -> Estimate:
    ratio = capacity_mw / peak.value
    return Estimate(ratio - 1, ratio * peak.stderr / peak.value).times(100)


def equal_risk(trials: Trials, base: Tally) -> list[dict[str, Any]]:
    """For each index: the extra peak load that brings it back to that of `base`."""

    def row(index: str, quantity: int) -> dict[str, Any]:
        risk = base.system(quantity)
        more = _load_at(trials, quantity, risk) if risk.value else None
        return {"index": index, "base": risk, "extra_load_mw": more and more.times(trials.peak_mw)}

    return [row(*each) for each in QUANTITIES.items()]


def _load_at(trials: Trials, quantity: int, limit: Estimate) -> Estimate | None:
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
