"""Uncertain load, energy limits, and the comparison of network models."""

from dataclasses import dataclass
from typing import Annotated

from planner.study.columns import Choice, Number


@dataclass(frozen=True, kw_only=True)
class EnergySettings:
    compare_networks: Annotated[
        bool,
        Choice(
            "Whether reliability also solves the same outages on a single node and on the areas."
        ),
    ] = False
    load_uncertainty_pct: Annotated[
        float | None,
        Number(
            "Standard deviation of the load forecast, taken as normal in seven steps.",
            unit="%",
            at_least=0,
            at_most=30,
            doubtful_below=0.3,
            blank="the forecast is certain",
        ),
    ] = None
