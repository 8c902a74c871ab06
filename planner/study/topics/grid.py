"""The network model, what AC flows need, and projects that change existing equipment."""

from dataclasses import dataclass
from typing import Annotated, Literal

from planner.study.columns import Choice, Name, Number, Sheet
from planner.study.topics.common import (
    OUTAGE_LENGTH,
    BusName,
    ProjectName,
    RetiredBy,
)

DC_LINK = "dc_link"  # the kind of branch whose flow the operator sets


@dataclass(frozen=True, kw_only=True)
class BusGrid:
    outage_vmin_pu: Annotated[
        float | None,
        Number("Lowest voltage while something is out.", unit="pu", above=0, blank="vmin_pu"),
    ] = None
    outage_vmax_pu: Annotated[
        float | None,
        Number("Highest voltage while something is out.", unit="pu", above=0, blank="vmax_pu"),
    ] = None


@dataclass(frozen=True, kw_only=True)
class UnitGrid:
    project: ProjectName = None
    retired_by: RetiredBy = ()


@dataclass(frozen=True, kw_only=True)
class BranchGrid:
    project: ProjectName = None
    replaces: Annotated[
        str | None,
        Name(
            "The existing branch that this one uprates. That branch is gone wherever this one is "
            "built, and both live through the same outages.",
            refers_to=("branches", "branch"),
        ),
    ] = None
    retired_by: RetiredBy = ()
    tap_min: Annotated[
        float | None,
        Number("Lowest ratio, with tap_control = yes.", at_least=0.5, at_most=2, blank="fixed tap"),
    ] = None
    tap_max: Annotated[
        float | None, Number("Highest ratio. Goes with tap_min.", at_least=0.5, at_most=2)
    ] = None


@dataclass(frozen=True, kw_only=True)
class Shunt:
    shunt: Annotated[str, Name("Identifier of the capacitor bank or reactor.")]
    bus: BusName
    q_mvar: Annotated[float, Number("Size at 1 pu: a capacitor is positive.", unit="Mvar")]
    switchable: Annotated[
        bool, Choice("Whether the operator may set it anywhere from 0 to q_mvar.")
    ] = False
    failures_per_year: Annotated[float, Number("Outages.", unit="1/year", at_least=0)] = 0.0
    repair_h: Annotated[float | None, OUTAGE_LENGTH] = None
    project: ProjectName = None
    retired_by: RetiredBy = ()


@dataclass(frozen=True, kw_only=True)
class GridSettings:
    network: Annotated[
        Literal["dc", "ac", "areas", "none"],
        Choice(
            "DC or AC power flow; areas: one node for each area, joined by the ratings of their "
            "ties; or none: everything on one node."
        ),
    ] = "dc"
    vmin_pu: Annotated[
        float, Number("Lowest voltage at buses with no limit of their own.", unit="pu", above=0)
    ] = 0.95
    vmax_pu: Annotated[
        float, Number("Highest voltage at buses with no limit of their own.", unit="pu", above=0)
    ] = 1.05
    outage_vmin_pu: Annotated[
        float | None,
        Number(
            "Lowest voltage while something is out, at buses with no outage_vmin_pu.",
            unit="pu",
            above=0,
            blank="as when intact",
        ),
    ] = None
    outage_vmax_pu: Annotated[
        float | None,
        Number(
            "Highest voltage while something is out, at buses with no outage_vmax_pu.",
            unit="pu",
            above=0,
            blank="as when intact",
        ),
    ] = None
    branch_loading: Annotated[
        Literal["terminals", "series"],
        Choice(
            "On AC flows, ratings limit the MVA at a branch's terminals, or in its series element, "
            "which leaves out its own charging."
        ),
    ] = "terminals"
    tap_control: Annotated[
        bool, Choice("Whether the operator may move taps between tap_min and tap_max.")
    ] = False
    screen_margin_pct: Annotated[
        float,
        Number(
            "Share of each rating that the dispatch of planner screen leaves for reactive power.",
            unit="%",
            at_least=0,
            at_most=50,
        ),
    ] = 3.0
    screen_states: Annotated[
        int,
        Number(
            "The most states that planner screen samples, if short of the precision.",
            whole=True,
            at_least=1000,
        ),
    ] = 200_000


@dataclass(frozen=True, kw_only=True)
class GridRows:
    shunts: tuple[Shunt, ...]


SHEETS = (
    Sheet(
        "shunts",
        Shunt,
        ("shunt",),
        "Capacitor banks and reactors that can fail, be switched or be built. For AC flows.",
        "Only the fixed shunt_mvar of buses applies.",
    ),
)
