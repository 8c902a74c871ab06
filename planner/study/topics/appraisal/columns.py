"""What an appraisal adds to the sheets buses, generators and projects."""

from dataclasses import dataclass
from typing import Annotated

from planner.study.columns import Choice, Names, Number
from planner.study.topics.common import (
    PROJECT,
)


def calendar_year(description: str, blank: str = "") -> Number:
    return Number(description, whole=True, at_least=0, at_most=2500, blank=blank)


InServiceYear = Annotated[int | None, calendar_year("First year in service.", "from the start")]
RetirementYear = Annotated[int | None, calendar_year("First year out of service.", "never")]


@dataclass(frozen=True, kw_only=True)
class BusAppraisal:
    growth_pct: Annotated[
        float | None,
        Number(
            "Yearly growth of this load from the first study year, in place of the load_scale "
            "of the sheet years.",
            unit="%",
            above=-100,
            at_most=100,
            doubtful_below=0.2,
            blank="as in the sheet years",
        ),
    ] = None


@dataclass(frozen=True, kw_only=True)
class UnitAppraisal:
    in_service_year: InServiceYear = None
    retirement_year: RetirementYear = None
    must_run: Annotated[
        bool, Choice("Whether the dispatch on the network keeps it at pmin_mw or more.")
    ] = False
    must_run_unless: Annotated[
        tuple[str, ...],
        Names("Any of these projects frees it from must_run.", refers_to=PROJECT),
    ] = ()
    emissions_t_per_mwh: Annotated[
        float, Number("Emissions, priced by emission_price_per_t.", unit="t/MWh", at_least=0)
    ] = 0.0


@dataclass(frozen=True, kw_only=True)
class ProjectAppraisal:
    in_service_year: InServiceYear = None
    retirement_year: RetirementYear = None
    firm_energy_mwh: Annotated[
        float,
        Number("Firm energy a year of the plant that it connects.", unit="MWh", at_least=0),
    ] = 0.0
    firm_charge_per_mwh: Annotated[
        float,
        Number("What is paid for each MWh of that firm energy.", unit="money/MWh", at_least=0),
    ] = 0.0
