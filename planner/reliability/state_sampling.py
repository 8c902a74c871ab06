"""`method = sampling`: independent states, each at an hour of its own, with no history.

A year is a fixed number of draws.
"""

from typing import Any

import numpy as np

from planner.compiled import Floats
from planner.language import Text
from planner.network.system import Cell
from planner.operation.evaluator import States, select_states
from planner.reliability.accumulator import YearTotals
from planner.reliability.clocks import wind_clocks
from planner.reliability.cross_entropy import hours_by_need, tune
from planner.reliability.damage import Damage
from planner.reliability.enumeration import CERTAIN, Enumeration
from planner.reliability.state_space import (
    complete,
    own_outages,
    pricing_of_states,
    steps_of,
    weigh_states,
)
from planner.reliability.subject import Live, Method, Subject
from planner.reliability.tilt import (
    FIRST_DRAW,
    chance_of_cuts,
    draw_states,
    draw_steps,
    new_tilt,
    ratios,
    uniforms,
    with_own_clocks,
)
from planner.reliability.transition import years_in_a_batch

_PLAIN_DRAWS, _TILTED_DRAWS = 400, 40  # in a year; a tilted one takes far longer to solve
_TRUE_SHARE = 0.2  # of tilted draws: it bounds the weights


class StateSampling(Method):
    def __init__(self, existing: Cell, damage: Damage, tuned_on: Subject | None = None) -> None:
        system, outages = existing.system, existing.system.outages
        self.load, self.steps, seed = system.load, steps_of(system.load), system.study.settings.seed
        self.order = hours_by_need(existing)
        self.clocks = wind_clocks(with_own_clocks(outages), seed, warm_up_h=0, year_h=1)
        if tuned_on:
            self.technique, self.draws = "importance", _TILTED_DRAWS
            self.tilt = tune(tuned_on, self.clocks, true_share=_TRUE_SHARE)
        else:
            self.draws, even = _PLAIN_DRAWS, np.ones(len(self.order))
            self.tilt = new_tilt(outages, [(1.0, outages.probability)], {}, even, seed)
        self.coverage = None
        self.batch_years = years_in_a_batch(system, self.draws * (2 + outages.probability.sum()))
        notes, self.warnings = pricing_of_states(system, damage)
        drawn = Text("Each simulated year stands for {count} sampled states.", count=self.draws)
        self.notes = [drawn, *notes]

    def draw(self, first_year: int, years: int) -> Live:
        states, weight = self._sample(first_year, years, mirrored=False)
        return lambda subject: self._totals(subject, states, weight, years)

    def gain(self, subject: Subject) -> Floats:
        true, rare = subject.cell.system.outages.probability, subject.rare
        return self.draws * chance_of_cuts(self.tilt, true, rare.outages) / rare.per_year

    def _sample(self, first_year: int, years: int, *, mirrored: bool) -> tuple[States, Floats]:
        first, count = FIRST_DRAW + first_year * self.draws, years * self.draws
        states = draw_states(self.clocks._replace(mirrored=mirrored), self.tilt, first, count)
        weight = 1 / (ratios(self.tilt, states) * self.draws)
        if not self.load.hourly:
            return states._replace(steps=states.steps * len(self.load.step_h)), weight
        luck = uniforms(self.tilt.key, 1, first, count)
        hour = draw_steps(self.tilt.step_share, self.order, 1 - luck if mirrored else luck)
        return states._replace(first_step=hour), weight / self.tilt.step_share[hour]

    def _totals(self, subject: Subject, drawn: States, weight: Floats, years: int) -> YearTotals:
        states, totals = own_outages(subject.cell, drawn), subject.blank_totals(years)
        kept = self._counted(subject.cell, states)
        year = (kept // self.draws).astype(np.uint32)
        states = select_states(states, kept)
        weigh_states(subject, subject.evaluator, self.steps, states, year, weight[kept], totals)
        complete(totals)
        return totals

    def _counted(self, cell: Cell, states: States) -> np.ndarray:
        return np.arange(len(states.steps))


class AntitheticSampling(StateSampling):
    technique = "antithetic"

    def draw(self, first_year: int, years: int) -> Live:
        pair = [self._sample(first_year, years, mirrored=mirrored) for mirrored in (False, True)]
        return lambda subject: YearTotals.weighted_sum(
            (self._totals(subject, *half, years) for half in pair), (0.5, 0.5)
        )


class LowOrders(StateSampling):
    """The enumerated states exactly, and a tilted sample of all the others."""

    def __init__(self, existing: Subject, enumeration: Enumeration) -> None:
        super().__init__(existing.cell, existing.damage, existing)
        self.technique, self.enumeration = "low_orders", enumeration
        said = Text(
            "The likeliest states are enumerated, and the others are sampled, {count} to a "
            "simulated year.",
            count=self.draws,
        )
        self.notes = [said, *enumeration.notes]

    def draw(self, first_year: int, years: int) -> Live:
        remainder = super().draw(first_year, years)

        def live(subject: Subject) -> YearTotals:
            parts = self.enumeration.solve(subject).totals, remainder(subject)
            return YearTotals.weighted_sum(parts, (1.0, 1.0))

        return live

    def gain(self, subject: Subject) -> Floats:
        return np.where(self.enumeration.covers_rare(subject), CERTAIN, super().gain(subject))

    def details(self, subject: Subject) -> dict[str, Any]:
        found = self.enumeration.details(subject)["enumeration"]
        return {"enumeration": found | {"most_left_out": None}}

    def _counted(self, cell: Cell, states: States) -> np.ndarray:
        return np.flatnonzero(~self.enumeration.contingencies(cell).holds(states))
