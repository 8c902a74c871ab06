"""Columns and sheets that are other ways of typing a study.

`resolving` turns them into the columns of `sheets.py`, so a `Study` holds none of them.
"""

from dataclasses import dataclass
from typing import Annotated, Literal

from planner.study.columns import Choice, Name, Number, Sheet, Words
from planner.study.topics.common import (
    BUS,
    OUTAGE_LENGTH,
    ProjectName,
    RetiredBy,
)

_InService = Annotated[bool, Choice("With no, the row is left out of the study.")]
_ForcedOutageRate = Annotated[
    float | None,
    Number(
        "Share of the time out for repair, such as 0.05 or 5%. Goes with a repair time.",
        at_least=0,
        at_most=0.99,
        fraction=True,
    ),
]


@dataclass(frozen=True, kw_only=True)
class BusEntry:
    power_factor: Annotated[
        float | None,
        Number("Lagging power factor, in place of peak_mvar.", above=0, at_most=1, fraction=True),
    ] = None
    in_service: _InService = True


@dataclass(frozen=True, kw_only=True)
class UnitEntry:
    forced_outage_rate: _ForcedOutageRate = None
    failures_per_year: Annotated[
        float | None,
        Number("Failures per year in service, in place of mttf_h.", unit="1/year", at_least=0),
    ] = None
    in_service: _InService = True


@dataclass(frozen=True, kw_only=True)
class BranchEntry:
    circuits: Annotated[
        int,
        Number(
            "Equal circuits in parallel, which fail separately. The row describes one of them.",
            whole=True,
            at_least=1,
            at_most=100,
        ),
    ] = 1
    in_service: _InService = True
    x_ohm_per_km: Annotated[
        float | None, Number("Reactance of a line. Needs length_km and vn_kv.", unit="ohm/km")
    ] = None
    r_ohm_per_km: Annotated[
        float | None, Number("Resistance of a line.", unit="ohm/km", at_least=0)
    ] = None
    c_nf_per_km: Annotated[
        float | None, Number("Capacitance of a line.", unit="nF/km", at_least=0)
    ] = None
    max_i_ka: Annotated[
        float | None,
        Number("Current limit, in place of rating_mw.", unit="kA", above=0, at_most=20),
    ] = None
    sn_mva: Annotated[float | None, Number("Size of a transformer.", unit="MVA", above=0)] = None
    vk_pct: Annotated[
        float | None,
        Number("Short-circuit voltage, on sn_mva.", unit="%", above=0, doubtful_below=1),
    ] = None
    vkr_pct: Annotated[float | None, Number("Resistive part of vk_pct.", unit="%", at_least=0)] = (
        None
    )
    std_type: Annotated[
        str | None,
        Words("A pandapower line or transformer type, such as 490-AL1/64-ST1A 220.0."),
    ] = None
    forced_outage_rate: _ForcedOutageRate = None
    mttf_h: Annotated[
        float | None,
        Number("Mean time to failure, in place of failures_per_year.", unit="h", above=0),
    ] = None


@dataclass(frozen=True, kw_only=True)
class ProjectEntry:
    capex_per_km: Annotated[
        float | None,
        Number(
            "In place of capex: it multiplies the length_km of every circuit of the project.",
            unit="money/km",
            above=0,
        ),
    ] = None


_Size = Annotated[float, Number("Size of the winding.", unit="MVA", above=0)]
_ShortCircuit = Annotated[
    float,
    Number("Short-circuit voltage between the two windings.", unit="%", above=0, doubtful_below=1),
]


@dataclass(frozen=True, kw_only=True)
class ThreeWinding:
    transformer: Annotated[str, Name("Identifier of the transformer.")]
    hv_bus: Annotated[str, Name("Bus of the high-voltage winding.", refers_to=BUS)]
    mv_bus: Annotated[str, Name("Bus of the medium-voltage winding.", refers_to=BUS)]
    lv_bus: Annotated[str, Name("Bus of the low-voltage winding.", refers_to=BUS)]
    sn_hv_mva: _Size
    sn_mv_mva: _Size
    sn_lv_mva: _Size
    vk_hv_mv_pct: _ShortCircuit
    vk_mv_lv_pct: _ShortCircuit
    vk_hv_lv_pct: _ShortCircuit
    vk_base_mva: Annotated[
        float | None,
        Number(
            "Base of the three short-circuit voltages.",
            unit="MVA",
            above=0,
            blank="the smaller winding of each pair",
        ),
    ] = None
    failures_per_year: Annotated[
        float | None,
        Number("Outages, which open the high-voltage winding.", unit="1/year", at_least=0),
    ] = None
    repair_h: Annotated[float | None, OUTAGE_LENGTH] = None
    project: ProjectName = None
    retired_by: RetiredBy = ()
    in_service: _InService = True


_Rate = Annotated[
    float | None, Number("Outages of each element, whatever its length.", unit="1/year", at_least=0)
]
_RatePerKm = Annotated[
    float | None, Number("Further outages for each km of length.", unit="1/km/year", at_least=0)
]


@dataclass(frozen=True, kw_only=True)
class OutageClass:
    outage_class: Annotated[str, Name("Identifier of the class.")]
    kind: Annotated[
        str | None,
        Words(
            "A kind of branch, such as line or transformer; a type of unit; or unit for any unit.",
            lower_case=True,
        ),
    ] = None
    element: Annotated[str | None, Name("The one unit or branch that the row is for.")] = None
    min_kv: Annotated[
        float | None,
        Number("Lowest voltage; a transformer has its higher one.", unit="kV", at_least=0),
    ] = None
    max_kv: Annotated[float | None, Number("Highest voltage.", unit="kV", above=0)] = None
    min_mw: Annotated[
        float | None, Number("Least pmax_mw or rating_mw.", unit="MW", at_least=0)
    ] = None
    max_mw: Annotated[float | None, Number("Most pmax_mw or rating_mw.", unit="MW", above=0)] = None
    failures_per_year: _Rate = None
    failures_per_km_year: _RatePerKm = None
    repair_h: Annotated[float | None, OUTAGE_LENGTH] = None
    transient_per_year: _Rate = None
    transient_per_km_year: _RatePerKm = None
    source: Annotated[str | None, Words("Where the figures come from.")] = None


# Written by `planner rates` beside its estimates, and never read.
EVIDENCE_COLUMNS = (
    "failures_seen",
    "years_seen",
    "rate_low",
    "rate_high",
    "repair_low_h",
    "repair_high_h",
)


@dataclass(frozen=True, kw_only=True)
class EntrySettings:
    default_outages: Annotated[
        Literal["no", "ieee_rts", "cepel", "peru"],
        Choice("Published outage rates for the rows that have none and no class."),
    ] = "no"
    default_damage: Annotated[
        Literal["no", "canada_1987", "us_2013"],
        Choice("Published damage functions for the sectors of sector_mix that damage lacks."),
    ] = "no"
    default_damage_factor: Annotated[
        float | None,
        Number("Turns the money of default_damage into the study's currency and year.", above=0),
    ] = None
    frequency_hz: Annotated[
        float | None,
        Number("Turns c_nf_per_km into b_pu.", unit="Hz", at_least=16, at_most=400, blank="50"),
    ] = None


SHEETS = (
    Sheet(
        "outage_classes",
        OutageClass,
        ("outage_class",),
        "Outage rates by kind, voltage and size, for the rows that have none. The most specific "
        "class applies.",
        "A row without outage data never fails, unless default_outages is set.",
        resolved=True,
    ),
    Sheet(
        "transformers_3w",
        ThreeWinding,
        ("transformer",),
        "Three-winding transformers. Each becomes a star point and three branches.",
        "There are none.",
        resolved=True,
    ),
)
