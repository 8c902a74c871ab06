"""How far offers can exceed costs where few units compete."""

from typing import NamedTuple

import numpy as np

from planner.compiled import Floats
from planner.language import Text

_LARGEST_INDEX = 0.9  # past this, the factor is above 10 and swings with the last digit


class Lerner(NamedTuple):
    hhi: float
    slope_mw_per_price: float | None = None
    elasticity: float | None = None
    lerner_index: float | None = None
    price_factor: float | None = None
    reason: Text | None = None  # why there is no factor


def lerner(capacity_mw: Floats, cost_per_mwh: Floats) -> Lerner:
    """Of one or more units, each taken as a competitor."""
    hhi = float(np.square(capacity_mw / capacity_mw.sum()).sum())
    if np.ptp(cost_per_mwh) == 0:
        return Lerner(hhi, reason=Text("Its units all cost the same, so supply has no slope."))
    order = np.lexsort((capacity_mw, cost_per_mwh))
    price, supplied_mw = cost_per_mwh[order], np.cumsum(capacity_mw[order])
    slope = float(np.polyfit(price, supplied_mw, 1)[0])
    elasticity = float(np.mean(slope * price / supplied_mw))
    index = hhi / elasticity
    if index >= _LARGEST_INDEX:
        reason = Text("The Lerner index is near or above 1, where the factor means nothing.")
        return Lerner(hhi, slope, elasticity, index, reason=reason)
    return Lerner(hhi, slope, elasticity, index, 1 / (1 - index))
