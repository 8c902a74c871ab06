"""The decision: of the alternatives that reach the threshold, the one with the least regret."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from planner.compiled import Flags, Floats, Ints
from planner.decision.comparison import SETTLED, Comparison
from planner.decision.regret import CRITERIA, regrets, scores, tie_margin


@dataclass(frozen=True)
class Choice:
    """In present values. The first alternative builds nothing."""

    benefits: Floats  # by alternative and scenario, after any axis of draws
    costs: Floats  # by alternative
    probability: Floats
    criterion: str
    threshold: float

    @property
    def expected_benefits(self) -> Floats:
        return (self.benefits * self.probability).sum(axis=-1)

    @property
    def npv(self) -> Floats:
        return self.expected_benefits - self.costs

    @property
    def eligible(self) -> Flags:
        return self.expected_benefits >= self.threshold * self.costs * (1 - 1e-12)

    @property
    def regret(self) -> Floats:
        return regrets(self.costs[:, None] - self.benefits)

    def order(self) -> Ints:
        """Best first. Of those that tie, the one that costs least."""
        score = scores(self.regret, self.probability)[self.criterion]
        return np.lexsort((np.broadcast_to(self.costs, score.shape), score, ~self.eligible))

    def winner(self) -> int:
        return int(self.order()[0])


def describe_choice(
    choice: Choice, comparison: Comparison, names: list[str], scenarios: list[str]
) -> dict[str, Any]:
    might_cost = comparison.might_cost
    draws = replace(choice, benefits=might_cost[:, :1] - might_cost + choice.costs[:, None])
    chance = np.bincount(draws.order()[:, 0], minlength=len(names)) / len(might_cost)
    regret = choice.regret
    margin = tie_margin(choice.costs[:, None] - choice.benefits)
    as_bad = regret >= regret.max(axis=1, keepdims=True) - margin  # or rounding would choose
    worst, cheapest = as_bad.argmax(axis=1), regret.argmin(axis=0)
    return {
        "recommended": names[choice.winner()],
        "criterion": choice.criterion,
        "too_close_to_call": bool(chance[choice.winner()] < SETTLED),
        "regrets": [
            {
                "alternative": names[n],
                **{criterion: score[n] for criterion, score in comparison.scores.items()},
                "probability_best": chance[n],
                "worst_scenario": scenarios[worst[n]] if regret[n].any() else None,
                "cheapest_there": names[cheapest[worst[n]]] if regret[n].any() else None,
            }
            for n in choice.order().tolist()
        ],
    }


def changes_on_dropping(choice: Choice, names: list[str]) -> list[dict[str, str]]:
    """Worst regret is measured against the others, so a loser can decide who wins."""
    found = []
    for criterion in CRITERIA:
        whole = replace(choice, criterion=criterion)
        winner = whole.winner()
        for dropped in (n for n in range(1, len(names)) if n != winner):
            kept = np.delete(np.arange(len(names)), dropped)
            fewer = replace(whole, benefits=whole.benefits[kept], costs=whole.costs[kept])
            if (instead := kept[fewer.winner()]) != winner:
                change = {"dropped": names[dropped], "from": names[winner], "to": names[instead]}
                found.append({"criterion": criterion, **change})
    return found


def undominated(costs: Floats) -> Flags:
    """By row: no other is as low in every column and lower in one."""
    gap = costs[:, None] - costs[None]
    gap[np.abs(gap) <= 1e-10 * np.abs(costs).max(axis=0)] = 0.0
    beaten = (gap.min(axis=-1) >= 0) & (gap.max(axis=-1) > 0)
    return beaten.sum(axis=1) == 0
