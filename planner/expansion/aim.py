"""What is minimised, as a function of a plan's cost in each scenario."""

from dataclasses import dataclass

import numpy as np

from planner.compiled import Floats


@dataclass(frozen=True)
class Aim:
    """The largest of some weighted sums of the costs, each cost taken above its yardstick."""

    weights: Floats  # by sum and scenario
    yardstick: Floats  # by scenario

    def score(self, costs: Floats) -> float:
        if np.isinf(costs).any():
            return np.inf
        return float((self.weights @ (costs - self.yardstick)).max())

    @classmethod
    def of(cls, criterion: str, probability: Floats, yardstick: Floats) -> "Aim":
        weights = {
            "mean_regret": probability[None],
            "max_regret": np.eye(len(probability)),
            "weighted_max_regret": np.diag(probability),
        }
        return cls(weights[criterion], yardstick)

    @classmethod
    def of_scenario(cls, scenario: int, yardstick: Floats) -> "Aim":
        return cls(np.eye(len(yardstick))[[scenario]], yardstick)


def needs_yardsticks(criterion: str, probability: Floats) -> bool:
    """Whether the order of plans depends on the least cost of each scenario."""
    return criterion != "mean_regret" and len(probability) > 1
