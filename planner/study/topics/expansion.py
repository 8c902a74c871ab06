"""The search for plans: its rules, its limits, and the unit costs of what it may suggest."""

from dataclasses import dataclass
from typing import Annotated, Literal

from planner.study.columns import Choice, Name, Names, Number, Sheet, Words
from planner.study.topics.appraisal.columns import calendar_year
from planner.study.topics.common import (
    LIFE,
    PROJECT,
    Upkeep,
)


@dataclass(frozen=True, kw_only=True)
class ProjectExpansion:
    requires: Annotated[
        tuple[str, ...],
        Names("expand builds it only with all of these, and no earlier.", refers_to=PROJECT),
    ] = ()
    excludes: Annotated[
        tuple[str, ...], Names("expand never builds it with any of these.", refers_to=PROJECT)
    ] = ()
    suggested: Annotated[
        bool, Choice("Marks a project that expand made up, and that nobody has engineered.")
    ] = False


@dataclass(frozen=True, kw_only=True)
class BuildYear:
    alternative: Annotated[str, Name("Alternative.", refers_to=("alternatives", "alternative"))]
    project: Annotated[str, Name("One of its projects.", refers_to=PROJECT)]
    year: Annotated[int, calendar_year("First year in service, in this alternative.")]


@dataclass(frozen=True, kw_only=True)
class UnitCost:
    work: Annotated[
        Literal["line", "transformer", "uprate"],
        Choice("A new line, a new transformer, or the uprating of a line."),
    ]
    vn_kv: Annotated[
        float, Number("Voltage; of a transformer, the higher.", unit="kV", above=0, blank="any")
    ] = 0.0
    fixed_capex: Annotated[
        float, Number("For each circuit, such as its bays.", unit="money", at_least=0)
    ] = 0.0
    capex_per_km: Annotated[float, Number("For each km.", unit="money/km", at_least=0)] = 0.0
    capex_per_mw: Annotated[
        float, Number("For each MW of rating that is added.", unit="money/MW", at_least=0)
    ] = 0.0
    life_years: Annotated[float, LIFE]
    om_pct: Upkeep = 0.0


@dataclass(frozen=True, kw_only=True)
class ExpansionSettings:
    plans: Annotated[
        int, Number("How many plans expand proposes.", whole=True, at_least=1, at_most=100)
    ] = 5
    budget: Annotated[
        float | None,
        Number("Most capex of a plan that expand proposes.", unit="money", at_least=0),
    ] = None
    serve_all_load: Annotated[
        Literal["auto", "yes", "no"],
        Choice(
            "Whether the plans of expand must serve all load, with nothing out and under the "
            "security rule. auto is yes if interruptions have no price, or if security is n-1 "
            "and some plan can."
        ),
    ] = "auto"
    time_limit_s: Annotated[
        float, Number("expand then ranks the best plans found so far.", unit="s", above=0)
    ] = 300.0
    gap_pct: Annotated[
        float,
        Number(
            "The optimiser may stop once it has proved its plan this close to the optimum.",
            unit="%",
            at_least=0,
            at_most=100,
        ),
    ] = 0.0
    solver: Annotated[str, Words("The optimiser: HiGHS, or another solver of PuLP.")] = "HiGHS"
    curve_points: Annotated[
        int,
        Number(
            "Budgets tried for the curve of cost against reliability.",
            whole=True,
            at_least=0,
            at_most=100,
        ),
    ] = 4
    load_levels: Annotated[
        int,
        Number(
            "Groups of hours that stand for a profile in the optimiser, besides the peaks.",
            whole=True,
            at_least=1,
            at_most=1000,
        ),
    ] = 4
    search_plans: Annotated[
        int,
        Number(
            "Most plans that expand simulates besides those of the optimiser.",
            whole=True,
            at_least=0,
        ),
    ] = 300
    search_years: Annotated[
        int, Number("Years simulated for each plan during the search.", whole=True, at_least=2)
    ] = 2000
    suggestions: Annotated[
        int,
        Number("Most branches or loads that get suggested projects.", whole=True, at_least=1),
    ] = 10
    uprate_pct: Annotated[
        float,
        Number("What a suggested uprate adds to a rating.", unit="%", above=0, doubtful_below=2),
    ] = 50.0


@dataclass(frozen=True, kw_only=True)
class ExpansionRows:
    build_years: tuple[BuildYear, ...]
    unit_costs: tuple[UnitCost, ...]


SHEETS = (
    Sheet(
        "build_years",
        BuildYear,
        ("alternative", "project"),
        "When an alternative builds a project, in place of the project's in_service_year.",
        "A project enters service in the same year in every alternative.",
    ),
    Sheet(
        "unit_costs",
        UnitCost,
        ("work", "vn_kv"),
        "Typical costs, with which expand suggests candidates for a study that has none.",
        "Nothing is suggested.",
    ),
)
