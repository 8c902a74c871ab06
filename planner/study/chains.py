"""A unit with several states, as a Markov chain: a Petri net with one token."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components


@dataclass(frozen=True)
class Chain:
    states: tuple[str, ...]  # by rising capacity, so the last is the unit in full health
    capacity_mw: NDArray[np.float64]
    rate_per_h: NDArray[np.float64]  # from each state to each other

    @classmethod
    def of(
        cls, capacity_mw: Mapping[str, float], mean_h: Mapping[tuple[str, str], float | None]
    ) -> "Chain":
        states = tuple(sorted(capacity_mw, key=lambda state: (capacity_mw[state], state)))
        rates = [[1 / (mean_h.get((old, new)) or np.inf) for new in states] for old in states]
        return cls(states, np.array([capacity_mw[s] for s in states], float), np.array(rates))

    @property
    def cut_off(self) -> list[str]:
        """The states that full health does not lead to, or that do not lead back to it."""
        part = connected_components(self.rate_per_h > 0, connection="strong")[1]
        return [state for state, own in zip(self.states, part, strict=True) if own != part[-1]]

    @functools.cached_property
    def probability(self) -> NDArray[np.float64]:
        """By state, in the long run. States are folded away one by one, without a subtraction
        (Grassmann, Taksar and Heyman, 1985), so that even the rarest keeps its digits."""
        rate, odds = self.rate_per_h.copy(), np.ones(len(self.states))
        for last in range(len(odds) - 1, 0, -1):
            rate[:last, last] /= rate[last, :last].sum()
            rate[:last, :last] += np.outer(rate[:last, last], rate[last, :last])
        for state in range(1, len(odds)):
            odds[state] = (odds[:state] * rate[:state, state]).sum()
        return odds / odds.sum()

    @property
    def stay_h(self) -> NDArray[np.float64]:
        return 1 / self.rate_per_h.sum(axis=1)

    @property
    def efor(self) -> float:
        """The equivalent forced outage rate: the mean share of the capacity that is out."""
        return float((self.probability * (1 - self.capacity_mw / self.capacity_mw[-1])).sum())

    @property
    def two_state_times_h(self) -> tuple[float, float]:
        """To failure and to repair, of a unit that is down for `efor` and fails as often."""
        cycle_h = float(self.stay_h[-1] / self.probability[-1])
        return cycle_h * (1 - self.efor), cycle_h * self.efor
