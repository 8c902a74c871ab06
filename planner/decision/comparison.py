"""Regrets, ratios and the probability of being best, with errors from resampling.

All cells lived through the same years, so blocks of years are resampled jointly. That keeps what
the cells have in common out of the error of their differences.
"""

from dataclasses import dataclass

import numpy as np

from planner.compiled import Flags, Floats
from planner.decision.regret import regrets, scores, tie_margin, winners
from planner.reliability.estimate import Estimate
from planner.study.settings import Settings

SETTLED = 0.99


@dataclass(frozen=True)
class Matrix:
    probability: Floats  # by scenario
    investment: Floats  # by alternative; the first builds nothing
    spent: Floats  # by alternative and scenario: every other cost


@dataclass(frozen=True)
class Sampled:
    value: Floats
    stderr: Floats

    @classmethod
    def of(cls, draws: Floats) -> "Sampled":
        """The first draw is the sample itself, and the others are resamples."""
        return cls(draws[0], (draws[1:] - draws[0]).std(axis=0, ddof=1))

    def __getitem__(self, position: int | tuple[int, int]) -> Estimate:
        return Estimate(float(self.value[position]), float(self.stderr[position]))


@dataclass(frozen=True)
class Comparison:
    """Everything is by alternative; `regret` by scenario too."""

    regret: Sampled
    scores: dict[str, Sampled]
    winners: dict[str, Flags]
    saving: Sampled  # against building nothing, in every term but investment
    behind: Sampled  # the score less the winner's
    probability_best: Floats  # it allows for the outages hardly seen
    unseen_saving: Floats  # the error that those add to `saving`
    unseen_lead: Floats  # and to `behind`
    order: list[int]  # best first
    might_cost: Floats  # the totals, by a draw that allows for the outages hardly seen too

    @property
    def settled(self) -> bool:
        return bool(self.probability_best[self.order[0]] >= SETTLED)


def compare(matrix: Matrix, shifts: Floats, hidden: Floats, settings: Settings) -> Comparison:
    """`shifts` come from `Blocks`, and `hidden` from `Unseen`: by alternative and scenario."""
    spent, criterion = matrix.spent + shifts, settings.criterion
    totals = spent + matrix.investment[:, None]
    regret, margin = regrets(totals), tie_margin(totals[0])
    by_criterion = scores(regret, matrix.probability)
    score = by_criterion[criterion]
    best = winners(score, margin)
    # Of alternatives that tie, the one that invests least comes first.
    order = np.lexsort((matrix.investment, np.where(best[0], 0.0, score[0]), ~best[0])).tolist()
    saved = spent[:, :1] - spent
    saved[np.abs(saved) <= margin] = 0.0
    luck = np.random.default_rng([settings.seed, 1]).standard_normal((len(shifts) - 1, len(hidden)))
    might_be = totals[1:] + np.einsum("dk,kas->das", luck, hidden)
    might_win = winners(scores(regrets(might_be), matrix.probability)[criterion], margin)
    hidden_saving = ((hidden[:, :1] - hidden) * matrix.probability).sum(axis=-1)
    return Comparison(
        regret=Sampled.of(regret),
        scores={name: Sampled.of(draws) for name, draws in by_criterion.items()},
        winners={name: winners(draws[0], margin) for name, draws in by_criterion.items()},
        saving=Sampled.of((saved * matrix.probability).sum(axis=-1)),
        behind=Sampled.of(score - score[:, order[:1]]),
        probability_best=(might_win / might_win.sum(axis=-1, keepdims=True)).mean(axis=0),
        unseen_saving=np.linalg.norm(hidden_saving, axis=0),
        unseen_lead=np.linalg.norm(hidden - hidden[:, order[:1]], axis=0).max(axis=-1),
        order=order,
        might_cost=might_be,
    )
