"""The sheets of years, dispatch conditions, limits, rationing steps and entered benefits."""

from dataclasses import dataclass
from typing import Annotated

from planner.study.columns import Name, Names, Number, Sheet, Words
from planner.study.topics.appraisal.columns import calendar_year
from planner.study.topics.common import (
    BUS,
    LoadScale,
    Probability,
    ProjectName,
    RetiredBy,
    UnitName,
)

ANY = ""  # a blank key: the row holds for all
# The benefits that planner works out. One that is entered under such a kind takes its place.
KINDS = ("interruptions", "restriction", "operating", "losses", "emissions", "firm_energy")
KIND_ALIASES = {
    "reliability": "interruptions",
    "eic": "interruptions",
    "confiabilidad": "interruptions",
    "restrictions": "restriction",
    "restricciones": "restriction",
    "operation": "operating",
    "energy": "operating",
    "operación": "operating",
    "pérdidas": "losses",
    "emisiones": "emissions",
    "firm energy": "firm_energy",
    "energía firme": "firm_energy",
}

_Block = Annotated[str, Name("Load block.", refers_to=("load_blocks", "block"), blank="all")]


@dataclass(frozen=True, kw_only=True)
class Year:
    year: Annotated[int, calendar_year("A year that is simulated.")]
    load_scale: LoadScale = 1.0


@dataclass(frozen=True, kw_only=True)
class Growth:
    year: Annotated[int, calendar_year("A study year.")]
    load_scale: Annotated[
        float, Number("A further factor on the load.", above=0, at_most=100, fraction=True)
    ]
    scenario: Annotated[
        str, Name("Scenario.", refers_to=("scenarios", "scenario"), blank="all")
    ] = ANY
    bus: Annotated[str, Name("Bus.", refers_to=BUS, blank="all")] = ANY


@dataclass(frozen=True, kw_only=True)
class Condition:
    condition: Annotated[str, Name("Identifier of the dispatch condition, such as wet or dry.")]
    block: _Block = ANY
    probability: Probability = 1.0


@dataclass(frozen=True, kw_only=True)
class Series:
    series: Annotated[str, Name("Identifier of the hydrological series.")]
    probability: Probability = 1.0


@dataclass(frozen=True, kw_only=True)
class UnitCondition:
    unit: UnitName
    condition: Annotated[
        str, Name("Dispatch condition.", refers_to=("conditions", "condition"), blank="all")
    ] = ANY
    series: Annotated[
        str, Name("Hydrological series.", refers_to=("series", "series"), blank="all")
    ] = ANY
    block: _Block = ANY
    year: Annotated[int, calendar_year("A study year.", "all")] = 0
    available_pct: Annotated[
        float | None,
        Number(
            "Share of its capacity that it can offer.",
            unit="%",
            at_least=0,
            at_most=100,
            doubtful_below=1.01,
            blank="unchanged",
        ),
    ] = None
    cost_per_mwh: Annotated[
        float | None, Number("Variable cost.", unit="money/MWh", at_least=0, blank="unchanged")
    ] = None


@dataclass(frozen=True, kw_only=True)
class Interface:
    interface: Annotated[str, Name("Identifier of the limit.")]
    limit_mw: Annotated[float, Number("Most that may flow in all.", unit="MW", at_least=0)]
    area: Annotated[
        str | None, Name("Limits the net import of this area.", refers_to=("buses", "area"))
    ] = None
    branches: Annotated[
        tuple[str, ...],
        Names("Or the flow of these, from_bus to to_bus.", refers_to=("branches", "branch")),
    ] = ()
    reversed_branches: Annotated[
        tuple[str, ...],
        Names("Plus the flow of these, to_bus to from_bus.", refers_to=("branches", "branch")),
    ] = ()
    reverse_limit_mw: Annotated[
        float | None,
        Number("Most that may flow the other way.", unit="MW", at_least=0, blank="no limit"),
    ] = None
    project: ProjectName = None
    retired_by: RetiredBy = ()


@dataclass(frozen=True, kw_only=True)
class RationingStep:
    up_to_pct: Annotated[
        float,
        Number(
            "Unserved share of an area's yearly energy. The last step is 100.",
            unit="%",
            above=0,
            at_most=100,
            doubtful_below=0.2,
        ),
    ]
    cost_per_mwh: Annotated[
        float, Number("Price of all that energy, at this step.", unit="money/MWh", above=0)
    ]


@dataclass(frozen=True, kw_only=True)
class Benefit:
    alternative: Annotated[str, Name("The alternative that earns it.")]
    year: Annotated[int, calendar_year("Year. Those between two rows are interpolated.")]
    amount: Annotated[float, Number("Saving against building nothing.", unit="money/year")]
    kind: Annotated[
        str,
        Words(
            f"One of {', '.join(KINDS)} takes the place of the simulated benefit. Any other is "
            "added.",
            lower_case=True,
        ),
    ] = "other"
    series: Annotated[str, Name("Hydrological series.", blank="all")] = ANY


SHEETS = (
    Sheet(
        "years",
        Year,
        ("year",),
        "The study years and their load. Costs are interpolated between them.",
        "Every year is like the one typed.",
    ),
    Sheet(
        "growth",
        Growth,
        ("scenario", "bus", "year"),
        "Load growth by scenario or by bus, on top of the sheet years.",
        "Load grows alike in every scenario.",
    ),
    Sheet(
        "conditions",
        Condition,
        ("condition", "block"),
        "Dispatch conditions that share the hours of each load block, within every year.",
        "There is one dispatch condition.",
    ),
    Sheet(
        "series",
        Series,
        ("series",),
        "Hydrological series. Each lasts the whole horizon, and gets a benefit-cost ratio.",
        "There is one series, or those of the sheet benefits, equally likely.",
    ),
    Sheet(
        "unit_conditions",
        UnitCondition,
        ("unit", "condition", "series", "block", "year"),
        "Availability and cost of units by condition, series, block and year. Of the rows that "
        "apply, the one that names most of these holds.",
        "Units are as in the sheet generators.",
    ),
    Sheet(
        "interfaces",
        Interface,
        ("interface",),
        "Limits on an area's import or on a group of branches. They bind the dispatch.",
        "Only the ratings of branches limit the dispatch.",
    ),
    Sheet(
        "rationing",
        RationingStep,
        ("up_to_pct",),
        "The stepped cost of rationing.",
        "Unserved energy is priced by damage functions or voll_per_mwh.",
    ),
    Sheet(
        "benefits",
        Benefit,
        ("alternative", "kind", "series", "year"),
        "Benefits worked out elsewhere, for appraise. A study with these alone needs no network.",
        "Every benefit is simulated.",
    ),
)
