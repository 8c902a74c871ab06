"""Rates of return and payback of yearly cash flows. A figure that does not exist is a reason."""

import numpy as np
from scipy.optimize import brentq

from planner.compiled import Floats
from planner.language import Text
from planner.study.labels import listed

_LOG_GROWTHS = np.linspace(-3.0, 12.0, 3001)  # rates from -95 % to 16 million %


def irr_pct(flows: Floats) -> float | Text:
    if reason := _one_sided(flows):
        return reason
    years = np.flatnonzero(flows)

    def worth(log_growth: Floats | float) -> Floats:
        exponents = -np.multiply.outer(log_growth, years)  # scaled, since only the sign matters
        return (flows[years] * np.exp(exponents - exponents.max(-1, keepdims=True))).sum(axis=-1)

    crossings = np.flatnonzero(np.diff(worth(_LOG_GROWTHS) > 0))
    rates = [100 * np.expm1(brentq(worth, *_LOG_GROWTHS[n : n + 2])) for n in crossings]
    if len(rates) > 1:
        return Text(
            "The net present value is zero at several rates ({rates}), so none is the rate of "
            "return. Use the modified rate.",
            rates=listed(f"{rate:.0f} %" for rate in rates),
        )
    return float(rates[0]) if rates else Text("No rate brings the net present value to zero.")


def modified_irr_pct(flows: Floats, *, finance_pct: float, reinvest_pct: float) -> float | Text:
    """From the first payment to the last year."""
    if reason := _one_sided(flows):
        return reason
    flows = np.trim_zeros(flows, "f")
    years = np.arange(len(flows))
    paid = -(np.minimum(flows, 0) / (1 + finance_pct / 100) ** years).sum()
    earned = (np.maximum(flows, 0) * (1 + reinvest_pct / 100) ** years[::-1]).sum()
    return float(100 * ((earned / paid) ** (1 / years[-1]) - 1))


def payback_years(flows: Floats, *, rate_pct: float) -> float | Text:
    """From the first payment until the running sum turns positive for good."""
    if not (flows < 0).any():
        return _NOTHING_PAID
    flows = np.trim_zeros(flows, "f")
    present = flows / (1 + rate_pct / 100) ** np.arange(len(flows))
    balance = np.cumsum(present)
    if balance[-1] < 0:
        return Text("It is not paid back within the horizon.")
    owing = np.flatnonzero(balance < 0)
    return float(owing[-1] - balance[owing[-1]] / present[owing[-1] + 1]) if len(owing) else 0.0


_NOTHING_PAID = Text("In no year is more paid than saved.")


def _one_sided(flows: Floats) -> Text | None:
    if not (flows < 0).any():
        return _NOTHING_PAID
    return None if (flows > 0).any() else Text("In no year is more saved than paid.")
