"""How states are chosen, and how the indices are broken down."""

from dataclasses import dataclass
from typing import Annotated, Literal

from planner.study.columns import Choice


@dataclass(frozen=True, kw_only=True)
class SamplingSettings:
    method: Annotated[
        Literal[
            "transition",
            "enumeration",
            "sampling",
            "pseudo_sequential",
            "stratified",
            "convolution",
        ],
        Choice(
            "How outages are sampled: state-transition Monte Carlo.",
            not_built=("enumeration", "sampling", "pseudo_sequential", "stratified", "convolution"),
        ),
    ] = "transition"
    variance_reduction: Annotated[
        Literal["auto", "none"], Choice("No technique is available, so auto applies none.")
    ] = "auto"
    split: Annotated[
        bool,
        Choice("Split indices into generation and transmission parts.", not_built=("yes",)),
    ] = False
