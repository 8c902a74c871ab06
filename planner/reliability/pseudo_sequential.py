"""`method = pseudo_sequential`: whole histories, solved only around instants picked at random.

An instant that falls in a state that sheds is followed backwards and forwards to the ends of its
event, or of the year. Instants favour long events, so an event of length D counts for T / (n D)
each time that one of the n instants of a year of T hours falls in it. Events are real, and are
priced as under `transition`.
"""

import numpy as np

from planner.compiled import Floats, Ints, indices
from planner.language import Text
from planner.network.system import Cell
from planner.operation.evaluator import at_step, select_states
from planner.reliability.accumulator import YearTotals
from planner.reliability.damage import Damage
from planner.reliability.histories import (
    History,
    keep_spans,
    live_through,
    merge_repeats,
    whole_runs,
)
from planner.reliability.subject import Live, Subject
from planner.reliability.tilt import uniforms
from planner.reliability.transition import Transition, totals_of

_INSTANTS = 100  # in a year


class PseudoSequential(Transition):
    coverage = None

    def __init__(self, existing: Cell, damage: Damage) -> None:
        super().__init__(existing.system, damage)
        self.key = int(np.random.default_rng(existing.system.study.settings.seed).integers(1 << 62))
        self.notes = [
            Text(
                "Each simulated year is solved around {count} random instants. The events that "
                "they fall in are priced whole, and weighted for their length.",
                count=_INSTANTS,
            )
        ]

    def gain(self, subject: Subject) -> Floats:
        mean_h = subject.cell.system.outages.mean_h
        lasts_h = np.array([1 / (1 / mean_h[list(cut)]).sum() for cut in subject.rare.outages])
        hits = _INSTANTS * lasts_h / self.load.year_h
        return hits / (1 + hits)

    def draw(self, first_year: int, years: int) -> Live:
        history = live_through(self.clocks, first_year, years)
        hit = self._spans_hit(history, first_year)
        if self.load.hourly:
            return lambda subject: self._totals(subject, history, hit)
        merged = merge_repeats(history)
        levels = [
            merged._replace(states=at_step(merged.states, step))
            for step in range(len(self.load.step_h))
        ]
        return lambda subject: YearTotals.weighted_sum(
            (self._totals(subject, level, hit) for level in levels),
            self.load.step_h / self.load.year_h,
        )

    def _spans_hit(self, history: History, first_year: int) -> Ints:
        spans, year_h = history.spans, self.load.year_h
        luck = uniforms(self.key, 0, first_year * _INSTANTS, history.years * _INSTANTS)
        stride_h = 4.0 * year_h  # keeps the years, with their warm-up, apart on one axis
        instant_h = np.repeat(np.arange(history.years), _INSTANTS) * stride_h + luck * year_h
        return np.searchsorted(spans.run * stride_h + spans.start_h, instant_h, side="right") - 1

    def _totals(self, subject: Subject, history: History, hit: Ints) -> YearTotals:
        spans = history.spans
        failed = _explore(subject, history, hit)
        if not len(failed):
            return subject.blank_totals(history.years)
        begins = np.append(True, (np.diff(failed) > 1) | (np.diff(spans.run[failed]) > 0))
        event = np.cumsum(begins) - 1
        counted_h = np.maximum(spans.end_h[failed], 0) - np.maximum(spans.start_h[failed], 0)
        hits = np.bincount(event, np.bincount(hit, minlength=len(spans.run))[failed])
        weight = hits * self.load.year_h / (_INSTANTS * np.bincount(event, counted_h))
        kept, states = keep_spans(history, failed)
        weights = whole_runs(spans.run[failed[begins]], weight)
        events = History(history.years, kept._replace(run=indices(event)), states, weights)
        return totals_of(subject, events)


def _explore(subject: Subject, history: History, hit: Ints) -> Ints:
    """The spans of every event that is hit, in order. No others are solved but their neighbours."""
    spans = history.spans
    solved, sheds = np.zeros((2, len(history.states.steps)), np.bool_)
    reached, frontier = np.zeros(len(spans.run), np.bool_), np.unique(hit)
    while len(frontier):
        reached[frontier] = True
        new = np.unique(spans.state[frontier][~solved[spans.state[frontier]]])
        if len(new):
            shed = subject.evaluator.curtail(select_states(history.states, new))
            solved[new], sheds[new] = True, np.diff(shed.start) > 0
        failed = frontier[sheds[spans.state[frontier]]]
        beside = np.clip([failed - 1, failed + 1], 0, len(reached) - 1)
        frontier = np.unique(beside[(spans.run[beside] == spans.run[failed]) & ~reached[beside]])
    return np.flatnonzero(reached & sheds[spans.state])
