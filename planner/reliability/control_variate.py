"""The exact result with no network, as a control variate.

Each year is also lived by the same units on a single node, whose mean is known by convolution.
Every figure is corrected by that control's luck, times a coefficient fitted on separate years.
"""

import numpy as np

from planner.compiled import Floats
from planner.reliability.accumulator import ENERGY, HOURS, INTERRUPTIONS, SYSTEM, YearTotals
from planner.reliability.convolution import convolve
from planner.reliability.memo import per_subject
from planner.reliability.single_node import on_one_node
from planner.reliability.subject import Live, Method, Subject

_FIRST_PILOT_YEAR = 1 << 40
_PILOT_YEARS = 200
_LEAST_SIGHTINGS = 20  # in the pilot, for a coefficient to be worth fitting
_CONTROLS = [ENERGY, ENERGY, HOURS, INTERRUPTIONS]  # by quantity: cost follows energy


class Controlled(Method):
    def __init__(self, plain: Method) -> None:
        self.plain, self.batch_years, self.coverage = plain, plain.batch_years, plain.coverage
        self.notes, self.warnings = plain.notes, plain.warnings
        self.technique = "control_variate"
        self._fit = per_subject(self._fit_control)

    def gain(self, subject: Subject) -> Floats:
        return self.plain.gain(subject)

    def draw(self, first_year: int, years: int) -> Live:
        plain = self.plain.draw(first_year, years)

        def live(subject: Subject) -> YearTotals:
            totals, (control, mean, coefficient) = plain(subject), self._fit(subject)
            if not coefficient.any():
                return totals
            luck = plain(control).by_load[:, SYSTEM, _CONTROLS] - mean
            # The share of each outage stays true to the corrected total.
            shift = -coefficient * luck[:, None, :]
            chance = subject.cell.system.outages.probability[: totals.by_outage.shape[1], None]
            by_outage = totals.by_outage + chance * shift[:, SYSTEM, None, :2]
            return YearTotals(totals.by_load + shift, by_outage, totals.seen)

        return live

    def _fit_control(self, subject: Subject) -> tuple[Subject, Floats, Floats]:
        control = on_one_node(subject)
        mean = convolve(control.cell, subject.damage).by_load[0, SYSTEM, _CONTROLS]
        found, luck, seen = [], [], 0
        for done in range(0, _PILOT_YEARS, self.batch_years):
            live = self.plain.draw(
                _FIRST_PILOT_YEAR + done, min(self.batch_years, _PILOT_YEARS - done)
            )
            controls = live(control)
            found.append(live(subject).by_load)
            luck.append(controls.by_load[:, SYSTEM, _CONTROLS])
            seen += int(controls.seen[:, SYSTEM].sum())
        spread = np.concatenate(luck) - np.concatenate(luck).mean(axis=0)
        covariance = (np.concatenate(found) * spread[:, None, :]).sum(axis=0)
        coefficient = covariance / np.maximum((spread**2).sum(axis=0), 1e-300)
        if not self.coverage:  # what is left of its error would be the brief outages, hardly seen
            coefficient[:, INTERRUPTIONS] = 0.0
        return control, mean, coefficient * (seen >= _LEAST_SIGHTINGS)
