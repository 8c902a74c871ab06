"""A sampled value with its standard error, and the running moments that it comes from."""

import math
from dataclasses import dataclass

import numpy as np

from planner.compiled import Floats, kernel


@dataclass(frozen=True)
class Estimate:
    value: float
    stderr: float

    def to_dict(self) -> dict[str, float]:
        return {"value": float(self.value), "stderr": float(self.stderr)}

    def times(self, factor: float) -> "Estimate":
        return Estimate(self.value * factor, self.stderr * abs(factor))

    def plus(self, exact: float) -> "Estimate":
        return Estimate(self.value + exact, self.stderr)

    @property
    def relative_error(self) -> float:
        return self.stderr / abs(self.value) if self.stderr else 0.0


@dataclass(frozen=True)
class Moments:
    """Of several quantities over independent years. Their size does not grow with the years."""

    years: int
    mean: Floats
    squares: Floats  # the sum of squared deviations from the mean

    @classmethod
    def of(cls, by_year: Floats) -> "Moments":
        years, shape = len(by_year), by_year.shape[1:]
        mean, squares = np.zeros((2, math.prod(shape)))
        _add_up(np.ascontiguousarray(by_year, float).reshape(years, len(mean)), mean, squares)
        return cls(years, mean.reshape(shape), squares.reshape(shape))

    def __add__(self, other: "Moments") -> "Moments":
        years, gap = self.years + other.years, other.mean - self.mean
        between = gap**2 * (self.years * other.years / years)
        mean = self.mean + gap * (other.years / years)
        return Moments(years, mean, self.squares + other.squares + between)

    def __getitem__(self, position: int | tuple[int, int]) -> Estimate:
        variance = self.squares[position] / max(self.years - 1, 1)
        return Estimate(float(self.mean[position]), float(np.sqrt(variance / self.years)))


@kernel
def _add_up(by_year: Floats, mean: Floats, squares: Floats) -> None:
    """Counts from the first year, so that a quantity that never varies has no error."""
    first = by_year[0]
    for year in range(len(by_year)):
        values = by_year[year]
        for n in range(len(mean)):
            mean[n] += values[n] - first[n]
    for n in range(len(mean)):
        mean[n] = first[n] + mean[n] / len(by_year)
    for year in range(len(by_year)):
        values = by_year[year]
        for n in range(len(mean)):
            squares[n] += (values[n] - mean[n]) ** 2
