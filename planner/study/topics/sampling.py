"""How states are chosen, and how the indices are broken down."""

from dataclasses import dataclass
from typing import Annotated, Literal

from planner.study.columns import Choice, Number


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
        Choice("How outages are chosen. Keep transition; use another to confirm it."),
    ] = "transition"
    variance_reduction: Annotated[
        Literal["auto", "none", "importance", "control_variate", "antithetic", "low_orders"],
        Choice("A way to reach the precision sooner. None of them biases the result."),
    ] = "auto"
    enumeration_order: Annotated[
        int | None,
        Number(
            "Enumerate states with at most this many elements out.",
            whole=True,
            at_least=1,
            blank="no limit",
        ),
    ] = None
    probability_floor: Annotated[
        float | None,
        Number(
            "Enumerate only states at least this likely.",
            above=0,
            at_most=0.1,
            blank="none if enumeration_order is set, else as low as is quick",
        ),
    ] = None
    load_classes: Annotated[
        int,
        Number(
            "Enumeration groups the hours of a load profile into at most this many levels. "
            "Use 8784 to keep every hour.",
            whole=True,
            at_least=10,
        ),
    ] = 200
    clustering: Annotated[
        Literal["k_means", "hierarchical"], Choice("How method = stratified groups its years.")
    ] = "k_means"
    sharing: Annotated[
        Literal["pro_rata", "least_transfer"],
        Choice(
            "Who bears a shortfall that could fall on several buses: all in proportion to their "
            "load, or those farthest from the generation that is left."
        ),
    ] = "pro_rata"
    outage_losses: Annotated[
        bool, Choice("Whether branch losses add to the load in each state of the DC network.")
    ] = False
    split: Annotated[
        bool,
        Choice("Whether reliability splits its indices into generation and transmission parts."),
    ] = False
    split_overlap: Annotated[
        Literal["equal", "proportional", "mean"],
        Choice(
            "How to share a loss that generation or transmission would each have caused alone: "
            "in halves, in proportion to the two, or the mean of those rules."
        ),
    ] = "equal"
    component_importance: Annotated[
        bool,
        Choice(
            "Whether reliability works out what is saved if each element never fails, and by "
            "one more MW on each branch."
        ),
    ] = False
