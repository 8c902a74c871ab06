"""Outages beyond independent two-state components, and what is read from the simulated years."""

from dataclasses import dataclass
from typing import Annotated, Literal

from planner.study.columns import Choice, Name, Names, Number, Sheet
from planner.study.topics.common import (
    BUS,
    OUTAGE_LENGTH,
    UnitName,
)

UNIT, BRANCH = "unit:", "branch:"  # in a checked study, every member starts with one of these

_Members = Annotated[
    tuple[str, ...],
    Names(
        "Units and branches that are out together, separated by ; Where a unit and a branch "
        "share a name, write unit:7 or branch:7."
    ),
]
_Buses = Annotated[
    tuple[str, ...],
    Names("Whole substations: every unit and branch at these buses.", refers_to=BUS),
]


@dataclass(frozen=True, kw_only=True)
class RepairTimes:
    repair_distribution: Annotated[
        Literal["exponential", "weibull", "lognormal"],
        Choice("How repair times spread around their mean."),
    ] = "exponential"
    repair_spread_pct: Annotated[
        float | None,
        Number(
            "Standard deviation of a weibull or lognormal repair time, as a share of its mean.",
            unit="%",
            at_least=2,
            at_most=500,
            doubtful_below=5.01,
        ),
    ] = None


@dataclass(frozen=True, kw_only=True)
class FailureClasses(RepairTimes):
    major_per_year: Annotated[
        float | None,
        Number(
            "Major failures, on top of the others, which are then the minor ones.",
            unit="1/year",
            at_least=0,
        ),
    ] = None
    major_repair_h: Annotated[
        float | None, Number("Mean length of a major failure.", unit="h", above=0)
    ] = None


@dataclass(frozen=True, kw_only=True)
class Exposure:
    weather_region: Annotated[
        str | None,
        Name(
            "Region of the weather sheet whose storms raise the failure rates.",
            refers_to=("weather", "region"),
            blank="weather has no effect",
        ),
    ] = None


@dataclass(frozen=True, kw_only=True)
class UnitState:
    unit: UnitName
    state: Annotated[str, Name("Name of the state, such as full, derated or down.")]
    capacity_mw: Annotated[
        float, Number("Capacity in that state. The highest is pmax_mw.", unit="MW", at_least=0)
    ]


@dataclass(frozen=True, kw_only=True)
class UnitTransition:
    unit: UnitName
    from_state: Annotated[str, Name("State that the unit leaves.")]
    to_state: Annotated[str, Name("State that the unit enters.")]
    mean_h: Annotated[
        float | None,
        Number(
            "Mean time until this move, were it the only way out of the state.",
            unit="h",
            at_least=0.01,
            at_most=1e9,
            blank="the move does not exist",
        ),
    ] = None


@dataclass(frozen=True, kw_only=True)
class OutageGroup(RepairTimes, Exposure):
    group: Annotated[str, Name("Identifier of the common cause, such as a tower or a corridor.")]
    members: _Members = ()
    failures_per_year: Annotated[
        float, Number("Outages of the whole group.", unit="1/year", at_least=0, at_most=8760)
    ]
    repair_h: Annotated[float, OUTAGE_LENGTH]
    buses: _Buses = ()


@dataclass(frozen=True, kw_only=True)
class MaintenanceJob:
    job: Annotated[str, Name("Identifier of the planned outage. It comes back every year.")]
    members: _Members = ()
    start_day: Annotated[
        float,
        Number(
            "Day of the year on which it starts; 1.5 is noon of day 1.", at_least=1, at_most=367
        ),
    ]
    days: Annotated[
        float,
        Number("Its length. It may run into the next year.", at_least=0.01, at_most=360),
    ]
    buses: _Buses = ()


@dataclass(frozen=True, kw_only=True)
class WeatherRegion:
    region: Annotated[str, Name("Identifier of a region that has one weather at a time.")]
    normal_h: Annotated[
        float, Number("Mean length of a spell of normal weather.", unit="h", at_least=1)
    ]
    adverse_h: Annotated[
        float, Number("Mean length of a spell of adverse weather.", unit="h", at_least=0.1)
    ]
    adverse_failures_pct: Annotated[
        float,
        Number(
            "Share of the failures that happen in adverse weather.",
            unit="%",
            at_least=0,
            at_most=100,
            doubtful_below=1.01,
        ),
    ]


@dataclass(frozen=True, kw_only=True)
class OutageSettings:
    study_area: Annotated[
        tuple[str, ...],
        Names(
            "Areas of the sheet buses, separated by ; Outside them nothing fails, but the branches "
            "that tie them to the rest do.",
            blank="the whole network",
        ),
    ] = ()
    chronology_years: Annotated[
        int | None,
        Number(
            "Plain years to follow for the spread between years. reliability adds their "
            "interruptions, the risk by month and hour, and the best and the worst year.",
            whole=True,
            at_least=100,
            at_most=100_000,
            blank="no chronology",
        ),
    ] = None
    lole_target_h: Annotated[
        float | None,
        Number("Highest LOLE that the standard allows.", unit="h", above=0, at_most=8760),
    ] = None
    eens_target_mwh: Annotated[
        float | None, Number("Highest EENS that the standard allows.", unit="MWh", above=0)
    ] = None
    new_entry_per_mw_year: Annotated[
        float | None,
        Number(
            "Yearly cost of one more firm MW. Over voll_per_mwh, it gives the economic LOLE.",
            unit="money/year",
            above=0,
        ),
    ] = None
    equal_risk: Annotated[
        bool,
        Choice("Whether to find the extra load that an alternative carries at equal risk."),
    ] = False


@dataclass(frozen=True, kw_only=True)
class OutageRows:
    unit_states: tuple[UnitState, ...]
    unit_transitions: tuple[UnitTransition, ...]
    outage_groups: tuple[OutageGroup, ...]
    maintenance: tuple[MaintenanceJob, ...]
    weather: tuple[WeatherRegion, ...]


_TWO_STATES = "Every unit is either up or down."
SHEETS = (
    Sheet(
        "unit_states",
        UnitState,
        ("unit", "state"),
        "The states of units that can run derated. They replace mttf_h and mttr_h.",
        _TWO_STATES,
    ),
    Sheet(
        "unit_transitions",
        UnitTransition,
        ("unit", "from_state", "to_state"),
        "The moves between the states of unit_states.",
        _TWO_STATES,
    ),
    Sheet(
        "outage_groups",
        OutageGroup,
        ("group",),
        "Common causes that take several elements out at once, on top of their own outages.",
        "No two elements fail for the same cause.",
    ),
    Sheet(
        "maintenance",
        MaintenanceJob,
        ("job",),
        "Planned outages of units and branches.",
        "Nothing is out for maintenance.",
    ),
    Sheet(
        "weather",
        WeatherRegion,
        ("region",),
        "Storms, which bunch the failures of a region and keep their yearly average.",
        "Failure rates are the same all year.",
    ),
)
