"""The sheets of a study. Each field of a row class is the one declaration of a column."""

import math
from dataclasses import dataclass
from typing import Annotated

from planner.study import entries
from planner.study.columns import Name, Names, Number, ProfileName, Sheet, Words
from planner.study.topics import appraisal, energy, expansion, grid, outages
from planner.study.topics.common import (
    BUS,
    LIFE,
    PROJECT,
    BusName,
    LoadScale,
    OptionName,
    Probability,
    TimeToFailure,
    TimeToRepair,
    Upkeep,
)

BASE = "base"  # the alternative that builds nothing, and the scenario that changes nothing
LOAD_PROFILE = "load"  # followed by the buses that name no profile
TIME = "time"  # the column of profiles that may stand in for `hour`
YEAR_H = 8760
SHORTEST_YEAR_H, LONGEST_YEAR_H = 8736, 8784  # 52 weeks, and a leap year

_UNLIMITED = (("unlimited", math.inf),)


@dataclass(frozen=True, kw_only=True)
class Bus(grid.BusGrid, appraisal.BusAppraisal):
    bus: Annotated[str, Name("Identifier of the bus: a number or a name.")]
    name: Annotated[str | None, Words("A longer name, for people to read.")] = None
    area: Annotated[str | None, Name("Area or zone that the bus is in.")] = None
    vn_kv: Annotated[float | None, Number("Nominal voltage.", unit="kV", at_least=0.001)] = None
    peak_mw: Annotated[float, Number("Load at the peak.", unit="MW", at_least=0)] = 0.0
    peak_mvar: Annotated[float, Number("Reactive load at the peak. For AC flows.", unit="Mvar")] = (
        0.0
    )
    vmin_pu: Annotated[
        float | None, Number("Lowest voltage allowed. For AC flows.", unit="pu", at_least=0)
    ] = None
    vmax_pu: Annotated[
        float | None, Number("Highest voltage allowed. For AC flows.", unit="pu", above=0)
    ] = None
    shunt_mvar: Annotated[
        float, Number("Shunt: a capacitor is positive. For AC flows.", unit="Mvar")
    ] = 0.0
    profile: Annotated[
        str | None,
        ProfileName("Column of the profiles sheet that the load follows.", blank=LOAD_PROFILE),
    ] = None
    voll_per_mwh: Annotated[
        float | None,
        Number(
            "Value of lost load. Used if the bus has no rows in sector_mix.",
            unit="money/MWh",
            above=0,
            blank="the setting voll_per_mwh",
        ),
    ] = None
    priority: Annotated[
        int | None,
        Number(
            "With shedding = priority, 1 is spared most.",
            whole=True,
            at_least=1,
            blank="spared least",
        ),
    ] = None
    x: Annotated[float | None, Number("Position on a map, west to east.")] = None
    y: Annotated[float | None, Number("Position on a map, south to north.")] = None


@dataclass(frozen=True, kw_only=True)
class Unit(grid.UnitGrid, appraisal.UnitAppraisal, outages.FailureClasses):
    unit: Annotated[str, Name("Identifier of the generating unit.")]
    bus: BusName
    pmax_mw: Annotated[float, Number("Capacity; 0 is a condenser.", unit="MW", at_least=0)]
    type: Annotated[str | None, Words("Technology, such as hydro or thermal.")] = None
    pmin_mw: Annotated[
        float,
        Number("Least stable output. It binds must-run units only.", unit="MW", at_least=0),
    ] = 0.0
    qmin_mvar: Annotated[
        float | None, Number("Least reactive output. For AC flows.", unit="Mvar")
    ] = None
    qmax_mvar: Annotated[
        float | None, Number("Most reactive output. For AC flows.", unit="Mvar")
    ] = None
    vm_pu: Annotated[
        float | None, Number("Voltage set point. For AC flows.", unit="pu", above=0)
    ] = None
    cost_per_mwh: Annotated[float, Number("Variable cost.", unit="money/MWh", at_least=0)] = 0.0
    mttf_h: TimeToFailure = None
    mttr_h: TimeToRepair = None
    profile: Annotated[
        str | None,
        ProfileName("Column of the profiles sheet that limits the output.", blank="no limit"),
    ] = None
    option: OptionName = None


@dataclass(frozen=True, kw_only=True)
class Branch(grid.BranchGrid, outages.FailureClasses, outages.Exposure):
    branch: Annotated[str, Name("Identifier of the line or transformer.")]
    from_bus: Annotated[str, Name("Bus at one end: the side of the tap.", refers_to=BUS)]
    to_bus: Annotated[str, Name("Bus at the other end.", refers_to=BUS)]
    x_pu: Annotated[
        float,
        Number(
            "Reactance on base_mva. Not 0; negative is a series capacitor.",
            unit="pu",
            instead=("x_ohm_per_km", "vk_pct", "std_type", "kind"),
        ),
    ]
    rating_mw: Annotated[
        float,
        Number(
            "Flow limit.",
            unit="MW",
            above=0,
            words=_UNLIMITED,
            instead=("max_i_ka", "sn_mva", "std_type"),
        ),
    ]
    kind: Annotated[
        str | None,
        Words(
            "Such as line, cable, transformer or dc_link.",
            lower_case=True,
        ),
    ] = None
    r_pu: Annotated[float, Number("Resistance on base_mva.", unit="pu", at_least=0)] = 0.0
    b_pu: Annotated[float, Number("Total charging susceptance. For AC flows.", unit="pu")] = 0.0
    tap: Annotated[float, Number("Off-nominal turns ratio.", at_least=0.5, at_most=2)] = 1.0
    shift_deg: Annotated[
        float, Number("Phase shift.", unit="degrees", at_least=-360, at_most=360)
    ] = 0.0
    emergency_rating_mw: Annotated[
        float | None,
        Number(
            "Limit with a branch out, for N-1 and outage_ratings = emergency.",
            unit="MW",
            above=0,
            words=_UNLIMITED,
            blank="rating_mw",
        ),
    ] = None
    length_km: Annotated[
        float | None,
        Number("Length. It scales only the columns that are per km.", unit="km", at_least=0),
    ] = None
    failures_per_year: Annotated[
        float, Number("Permanent outages of the whole branch.", unit="1/year", at_least=0)
    ] = 0.0
    repair_h: Annotated[
        float | None, Number("Mean length of a permanent outage.", unit="h", at_least=0)
    ] = None
    transient_per_year: Annotated[
        float, Number("Momentary outages of the whole branch.", unit="1/year", at_least=0)
    ] = 0.0


@dataclass(frozen=True, kw_only=True)
class DamagePoint:
    sector: Annotated[str, Name("Customer sector. Each needs two or more durations.")]
    duration_min: Annotated[float, Number("Length of the interruption.", unit="min", at_least=0)]
    cost_per_kw: Annotated[
        float, Number("Damage of one interruption that long.", unit="money/kW", at_least=0)
    ]


@dataclass(frozen=True, kw_only=True)
class SectorShare:
    bus: Annotated[str, Name("Load bus.", refers_to=BUS)]
    sector: Annotated[str, Name("Sector of the damage sheet.", refers_to=("damage", "sector"))]
    share_pct: Annotated[
        float,
        Number("Share of the bus's load. Each bus is scaled to 100.", unit="%", at_least=0),
    ]


@dataclass(frozen=True, kw_only=True)
class ProfileHour:
    hour: Annotated[
        int, Number("Hour of the year: 1, 2, 3 and so on, or a time stamp.", whole=True, at_least=0)
    ]


PROFILE_VALUE = Number("Fraction of peak_mw or pmax_mw in that hour.", at_least=0, fraction=True)


@dataclass(frozen=True, kw_only=True)
class LoadBlock:
    block: Annotated[str, Name("Identifier of the load level.")]
    fraction_of_peak: Annotated[
        float, Number("Load as a fraction of peak_mw.", at_least=0, at_most=2, fraction=True)
    ]
    hours: Annotated[
        float, Number("Hours a year at this level, scaled to add up to 8,760.", unit="h", above=0)
    ]


@dataclass(frozen=True, kw_only=True)
class Project(appraisal.ProjectAppraisal, expansion.ProjectExpansion):
    project: Annotated[str, Name("Identifier of the candidate project.")]
    capex: Annotated[
        float | None, Number("Investment, in whole currency units.", unit="money", at_least=0)
    ] = None
    life_years: Annotated[float | None, LIFE] = None
    om_pct: Upkeep = 0.0
    annual_cost: Annotated[
        float | None,
        Number("If given, replaces capex, life_years and om_pct.", unit="money/year", at_least=0),
    ] = None


@dataclass(frozen=True, kw_only=True)
class Alternative:
    alternative: Annotated[str, Name("Identifier of the alternative; base is reserved.")]
    projects: Annotated[
        tuple[str, ...], Names("Projects built together, separated by ;", refers_to=PROJECT)
    ] = ()


@dataclass(frozen=True, kw_only=True)
class Scenario:
    scenario: Annotated[str, Name("Identifier of the future.")]
    probability: Probability = 1.0
    options: Annotated[
        tuple[str, ...],
        Names("Generation options that exist, separated by ;", refers_to=("generators", "option")),
    ] = ()
    load_scale: LoadScale = 1.0


@dataclass(frozen=True, kw_only=True)
class SettingRow:
    key: Annotated[str, Words("Name of the setting.")]
    value: Annotated[object, Words("Its value.", blank="the default")] = None


_SHEETS = (
    Sheet(
        "buses",
        Bus,
        ("bus",),
        "The nodes of the network and their loads.",
        entry_type=entries.BusEntry,
    ),
    Sheet(
        "generators",
        Unit,
        ("unit",),
        "Generating units, existing and possible.",
        entry_type=entries.UnitEntry,
    ),
    Sheet(
        "branches",
        Branch,
        ("branch",),
        "Lines and transformers, existing and candidate.",
        "The study has one bus, or network = none.",
        entry_type=entries.BranchEntry,
    ),
    Sheet(
        "damage",
        DamagePoint,
        ("sector", "duration_min"),
        "What an interruption costs each sector, by its length.",
        "Interruptions are priced by voll_per_mwh, if it is given.",
    ),
    Sheet(
        "sector_mix",
        SectorShare,
        ("bus", "sector"),
        "The sectors that make up the load of each bus.",
        "Interruptions are priced by voll_per_mwh, if it is given.",
    ),
    energy.WEATHER_YEARS,
    Sheet(
        "profiles",
        ProfileHour,
        ("hour",),
        "Hourly shapes of load and output, one column each. A year has 8,736 to 8,784 rows; "
        "fewer rows, such as a day or a week, repeat to fill 8,760 hours.",
        "The load is constant.",
    ),
    Sheet(
        "load_blocks",
        LoadBlock,
        ("block",),
        "The year as a few constant load levels.",
        "The load follows its profile, or stays at the peak.",
    ),
    Sheet(
        "projects",
        Project,
        ("project",),
        "What each candidate project costs.",
        "Nothing can be built.",
        entry_type=entries.ProjectEntry,
    ),
    Sheet(
        "alternatives",
        Alternative,
        ("alternative",),
        "The plans to rank. Building nothing, called base, is always among them.",
        "Each project is an alternative.",
    ),
    Sheet(
        "scenarios",
        Scenario,
        ("scenario",),
        "The futures in which the alternatives are compared.",
        "There is one scenario, base, with no option and the load as typed.",
    ),
    *entries.SHEETS,
    *grid.SHEETS,
    *energy.SHEETS,
    *outages.SHEETS,
    *appraisal.SHEETS,
    *expansion.SHEETS,
    Sheet(
        "settings",
        SettingRow,
        ("key",),
        "How the study is run.",
        "Every setting has its default.",
    ),
)
SHEETS = {sheet.name: sheet for sheet in _SHEETS}

SETTINGS_HELP_COLUMNS = ("default", "allowed", "explanation")  # written by templates, never read
UNREAD_COLUMNS = {"settings": SETTINGS_HELP_COLUMNS, "outage_classes": entries.EVIDENCE_COLUMNS}
