"""How far outages that a run has hardly seen could move each cell's interruption cost.

Resampling knows only the years that were drawn. Without this, a project that guards against an
outage not yet drawn would look worthless, and certainly so.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from planner.compiled import Floats
from planner.reliability.accumulator import COST
from planner.reliability.rare_outages import sampling_variance
from planner.reliability.subject import Subject

_MOST_OUTAGES = 100
_UNIT_VARIANCE_PER_YEAR = 0.5  # see `sampling_variance`; an exact run has one year


@dataclass(frozen=True)
class Unseen:
    per_year: Floats  # by outage
    per_event: Floats  # by outage, alternative and scenario

    @classmethod
    def of(cls, subjects: Sequence[Sequence[Subject]]) -> "Unseen":
        keys = dict.fromkeys(key for row in subjects for s in row for key in s.rare.outages)
        position = {key: n for n, key in enumerate(keys)}
        per_year = np.zeros(len(keys))
        per_event = np.zeros((len(keys), len(subjects), len(subjects[0])))
        for alternative, row in enumerate(subjects):
            for scenario, subject in enumerate(row):
                rows = [position[key] for key in subject.rare.outages]
                per_year[rows] = subject.rare.per_year
                per_event[rows, alternative, scenario] = subject.rare.per_event[:, COST]
        # What an enumeration skips differs by cell, so it does not drop out of a difference.
        skipped = np.array([[s.method.most_cost_left_out(s) for s in row] for row in subjects])
        by_row = (np.eye(len(subjects))[:, :, None] * skipped / 2)[skipped.any(axis=1)]
        return cls(
            np.append(per_year, np.full(len(by_row), _UNIT_VARIANCE_PER_YEAR)),
            np.concatenate([per_event, by_row]),
        )

    def combined(self, weights: Floats) -> "Unseen":
        """Of weighted sums of its rows. `weights` are by row, sum and scenario."""
        return Unseen(self.per_year, np.einsum("krs,ras->kas", self.per_event, weights))

    def errors(self, years: int) -> Floats:
        """Standard errors, by the outages that tell alternatives apart most, and by cell."""
        errors = np.sqrt(sampling_variance(self.per_year, years))[:, None, None] * self.per_event
        spread = np.ptp(errors, axis=1).max(axis=1)
        return errors[np.argsort(-spread, kind="stable")[:_MOST_OUTAGES]]
