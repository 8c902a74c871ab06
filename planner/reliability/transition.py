"""`method = transition`: Monte Carlo from one outage or repair to the next."""

import math
from collections.abc import Callable

from planner.language import Text
from planner.network.system import System
from planner.operation.evaluator import at_step
from planner.reliability.accumulator import YearTotals, accumulate
from planner.reliability.clocks import MOST_YEARS, wind_clocks
from planner.reliability.damage import Damage
from planner.reliability.histories import History, live_through, merge_repeats
from planner.reliability.subject import Subject
from planner.study.findings import StudyError

_BATCH_SIZES = (1, 2, 5, 10, 20, 50, 100, 200, 500, MOST_YEARS)
_SWITCHES_IN_A_BATCH = 120_000
_OUTAGES_IN_A_BATCH = 4_000_000  # summed over its states
_ENTRIES_IN_A_BATCH = 10_000_000  # should every bus shed all the time


class Transition:
    def __init__(self, system: System, damage: Damage, *, trace_outages: bool) -> None:
        load, self.trace_outages = system.load, trace_outages
        # Whole days, so that the usual damage tables all lead to the same histories.
        warm_up_h = 24 * math.ceil((damage.knot_h[-1] + 1) / 24)
        if warm_up_h > load.year_h:
            raise StudyError.of(
                Text("The longest duration_min is about a year or more."),
                Text("Remove that row: damage continues at its last slope by itself."),
                sheet="damage",
                language=system.study.settings.language,
            )
        self.load = load
        self.clocks = wind_clocks(
            system.outages, system.study.settings.seed, warm_up_h=warm_up_h, year_h=load.year_h
        )
        switches = self.clocks.switches_per_year
        stretches = switches + (load.year_h if load.hourly else 0)
        most = min(
            _SWITCHES_IN_A_BATCH / switches,
            _OUTAGES_IN_A_BATCH / switches / (1 + system.outages.probability.sum()),
            _ENTRIES_IN_A_BATCH / stretches / (1 + len(system.load_buses)),
        )
        self.batch_years = max(size for size in _BATCH_SIZES if size <= max(most, 1))

    def draw(self, first_year: int, years: int) -> Callable[[Subject], YearTotals]:
        history = live_through(self.clocks, first_year, years)
        if self.load.hourly:
            return lambda subject: self._totals(subject, history)
        merged = merge_repeats(history)
        return lambda subject: self._weighted_totals(subject, merged)

    def _totals(self, subject: Subject, history: History) -> YearTotals:
        shed = subject.evaluator.curtail(history.states)
        return accumulate(
            subject.cell, subject.damage, history, shed, trace_outages=self.trace_outages
        )

    def _weighted_totals(self, subject: Subject, history: History) -> YearTotals:
        """Each constant load lives through the whole history, and counts for its hours."""
        levels = (
            self._totals(subject, history._replace(states=at_step(history.states, step)))
            for step in range(len(self.load.step_h))
        )
        return YearTotals.weighted_sum(levels, self.load.step_h / self.load.year_h)
