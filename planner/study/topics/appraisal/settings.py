"""The settings of secure dispatch and of an appraisal."""

from dataclasses import dataclass
from typing import Annotated, Literal

from planner.study.columns import Choice, Number
from planner.study.topics.appraisal.columns import calendar_year


def _percent(description: str, at_most: float = 100, doubtful_below: float = 1) -> Number:
    return Number(description, unit="%", at_least=0, at_most=at_most, doubtful_below=doubtful_below)


@dataclass(frozen=True, kw_only=True)
class AppraisalSettings:
    security: Annotated[
        Literal["none", "n-1"],
        Choice(
            "With n-1, the dispatch keeps every flow within its emergency rating after any one "
            "branch outage that does not split the network."
        ),
    ] = "none"
    restriction: Annotated[bool, Choice("Whether the cost of restrictions counts.")] = True
    restriction_states: Annotated[
        Literal["intact", "outages"],
        Choice(
            "Restrictions are valued on the intact network, or also with each branch out for "
            "repair, weighted by probability."
        ),
    ] = "intact"
    base_year: Annotated[
        int | None,
        calendar_year("First year of the horizon. It is not discounted.", "the first study year"),
    ] = None
    horizon_years: Annotated[
        int, Number("Years appraised, from base_year.", whole=True, at_least=1, at_most=200)
    ] = 30
    tail: Annotated[
        Literal["last", "mean5"],
        Choice("After the last study year: repeat it, or the mean of the last five years."),
    ] = "last"
    residual_value: Annotated[
        bool,
        Choice(
            "With no, a project bears its yearly cost within the horizon. With yes, it bears "
            "all its capex, less the straight-line value left at the end."
        ),
    ] = False
    rank_on: Annotated[
        Literal["annual_cost", "present_cost"],
        Choice("What rank compares: the costs of study_year, or those of the whole horizon."),
    ] = "annual_cost"
    study_year: Annotated[
        int | None,
        calendar_year("The year that one-year analyses look at.", "the first study year"),
    ] = None
    bcr_threshold: Annotated[
        float, Number("Benefit-cost ratio that an alternative must reach.", above=0)
    ] = 1.0
    reinvestment_rate_pct: Annotated[
        float | None,
        Number(
            "What benefits earn, in the modified rate of return.",
            unit="%",
            at_least=0,
            at_most=100,
            doubtful_below=1,
            blank="discount_rate_pct",
        ),
    ] = None
    unserved_pricing: Annotated[
        Literal["auto", "damage", "flat", "stepped"],
        Choice(
            "In rank and appraise: damage functions where a bus has them, voll_per_mwh "
            "everywhere, or the steps of the sheet rationing. auto is stepped if that sheet "
            "is filled, else damage."
        ),
    ] = "auto"
    bus_unserved_limit_pct: Annotated[
        float, _percent("Share of its energy that a bus may expect to lose.", doubtful_below=0.1)
    ] = 1.0
    emission_price_per_t: Annotated[
        float, Number("Price of emissions in an appraisal.", unit="money/t", at_least=0)
    ] = 0.0
    scarcity_price_per_mwh: Annotated[
        float | None,
        Number("Price at which firm energy is delivered.", unit="money/MWh", at_least=0),
    ] = None
    drought_probability_pct: Annotated[
        float | None, _percent("Yearly chance of the drought that calls on firm energy.")
    ] = None
    sensitivity_pct: Annotated[
        float,
        _percent(
            "How far the tornado moves the discount rate, capex, interruption cost and each "
            "scenario's probability, as a share of their values."
        ),
    ] = 25.0
    sensitivity_load_pct: Annotated[
        float,
        _percent(
            "How far it moves the load of the last study year. This takes further simulations; "
            "0 leaves them out.",
            at_most=30,
        ),
    ] = 5.0
