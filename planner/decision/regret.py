"""From total costs to regrets, and from regrets to a score under each criterion.

Arrays end in the axes (alternative, scenario); any before those hold resamples.
"""

import numpy as np

from planner.compiled import Flags, Floats

CRITERIA = ("mean_regret", "max_regret", "weighted_max_regret")
_TIE = 1e-10  # as a share of the total cost: closer than this is rounding, and an exact tie


def tie_margin(totals: Floats) -> float:
    return _TIE * float(np.abs(totals.min(axis=-2)).max())


def regrets(totals: Floats) -> Floats:
    regret = totals - totals.min(axis=-2, keepdims=True)
    regret[regret <= tie_margin(totals)] = 0.0
    return regret


def scores(regret: Floats, probability: Floats) -> dict[str, Floats]:
    """By criterion and alternative. The lowest wins."""
    weighted = regret * probability
    by_criterion = (weighted.sum(axis=-1), regret.max(axis=-1), weighted.max(axis=-1))
    return dict(zip(CRITERIA, by_criterion, strict=True))


def winners(score: Floats, margin: float) -> Flags:
    return score <= score.min(axis=-1, keepdims=True) + margin
