"""The blocks of years that all cases lived through, and the errors of sums over those cases.

A surprise is a block's cost less what the mean gives for its years. Surprises add up as costs do,
so what two cases have in common drops out of the error of their difference.
"""

import numpy as np

from planner.compiled import Floats
from planner.reliability.accumulator import COST
from planner.reliability.tally import BLOCKS, Tally

RESAMPLES = 2000


class Blocks:
    def __init__(self, years: int) -> None:
        self.years, self.count = years, min(years, BLOCKS)
        self.block_years = years // self.count + (np.arange(self.count) < years % self.count)

    def surprise(self, tally: Tally) -> Floats:
        eic = tally.system(COST)
        if not eic.stderr:
            return np.zeros(self.count)
        return tally.block_cost[: self.count] - eic.value * self.block_years

    def stderr(self, surprise: Floats) -> Floats:
        """Blocks are the last axis."""
        squares = np.square(surprise).sum(axis=-1) * self.count / max(self.count - 1, 1)
        return np.sqrt(squares) / self.years

    def shifts(self, surprise: Floats, seed: int) -> Floats:
        """How far each resample moves the mean, by draw. The first is the sample itself."""
        count = self.count
        picks = np.random.default_rng(seed).integers(count, size=(RESAMPLES, count))
        times_drawn = np.array([np.bincount(pick, minlength=count) for pick in picks], dtype=float)
        times_drawn /= (times_drawn * self.block_years).sum(axis=1, keepdims=True)
        # Not BLAS, whose rounding can depend on the number of cores.
        shifts = np.einsum("db,...b->d...", times_drawn, surprise)
        return np.concatenate([np.zeros_like(shifts[:1]), shifts])
