"""`method = transition`: Monte Carlo from one outage or repair to the next."""

import math

from planner.language import Text
from planner.network.outages import Outages
from planner.network.system import System
from planner.operation.evaluator import at_step
from planner.reliability.accumulator import YearTotals, accumulate
from planner.reliability.clocks import Clocks, wind_clocks
from planner.reliability.damage import Damage
from planner.reliability.draws import MOST_YEARS
from planner.reliability.histories import History, live_through, merge_repeats
from planner.reliability.subject import Live, Method, Subject
from planner.study.findings import StudyError

_BATCH_SIZES = (1, 2, 5, 10, 20, 50, 100, 200, 500, MOST_YEARS)
_SWITCHES_IN_A_BATCH = 120_000
_OUTAGES_IN_A_BATCH = 4_000_000  # summed over its states
_ENTRIES_IN_A_BATCH = 10_000_000  # should every bus shed all the time
_LIGHT_DRAW, _MOST_DRAINING_H = 0.2, 90 * 24  # as a share of what storage can give


class Transition(Method):
    def __init__(self, system: System, damage: Damage, outages: Outages | None = None) -> None:
        self.load = system.load
        self.clocks = _clocks_of(system, damage, outages or system.outages)
        self.batch_years = years_in_a_batch(system, self.clocks.switches_per_year)

    def draw(self, first_year: int, years: int) -> Live:
        return self.live(live_through(self.clocks, first_year, years))

    def live(self, history: History) -> Live:
        if self.load.hourly:
            return lambda subject: totals_of(subject, history)
        merged = merge_repeats(history)
        return lambda subject: self._weighted_totals(subject, merged)

    def _weighted_totals(self, subject: Subject, history: History) -> YearTotals:
        """Each constant load lives through the whole history, and counts for its hours."""
        levels = (
            totals_of(subject, history._replace(states=at_step(history.states, step)))
            for step in range(len(self.load.step_h))
        )
        return YearTotals.weighted_sum(levels, self.load.step_h / self.load.year_h)


class AntitheticTransition(Transition):
    """A year is the mean of two: one drawn from each u, and one from each 1 - u."""

    technique = "antithetic"

    def draw(self, first_year: int, years: int) -> Live:
        pair = [
            self.live(live_through(self.clocks._replace(mirrored=mirrored), first_year, years))
            for mirrored in (False, True)
        ]
        return lambda subject: YearTotals.weighted_sum((live(subject) for live in pair), (0.5, 0.5))


def totals_of(subject: Subject, history: History) -> YearTotals:
    history, shed = subject.shed_in(history)
    return accumulate(subject.cell, subject.damage, history, shed, trace_outages=subject.traced)


def years_in_a_batch(system: System, states_per_year: float) -> int:
    load = system.load
    stretches = states_per_year + (load.year_h if load.hourly else 0)
    most = min(
        _SWITCHES_IN_A_BATCH / states_per_year,
        _OUTAGES_IN_A_BATCH / states_per_year / (1 + system.outages.probability.sum()),
        _ENTRIES_IN_A_BATCH / stretches / (1 + len(system.load_buses)),
    )
    return max(size for size in _BATCH_SIZES if size <= max(most, 1))


def _clocks_of(system: System, damage: Damage, outages: Outages) -> Clocks:
    settings, year_h = system.study.settings, system.load.year_h
    # Whole days, so that the usual damage tables all lead to the same histories.
    warm_up_h = 24 * math.ceil((damage.knot_h[-1] + 1) / 24)
    if warm_up_h > year_h:
        raise StudyError.of(
            Text("The longest duration_min is about a year or more."),
            Text("Remove that row: damage continues at its last slope by itself."),
            sheet="damage",
            language=settings.language,
        )
    longer_h = 24 * math.ceil((damage.knot_h[-1] + 1 + _draining_h(system)) / 24)
    return wind_clocks(outages, settings.seed, warm_up_h=min(longer_h, year_h), year_h=year_h)


def _draining_h(system: System) -> float:
    """A warm-up starts on schedule, so an outage that is under way needs time to empty storage."""
    peak_mw = system.peak_mw.sum() or math.inf
    hours = (row.energy_mwh / min(row.power_mw, peak_mw) for row in system.study.storage)
    return min(max(hours, default=0.0) / _LIGHT_DRAW, _MOST_DRAINING_H)
