"""Uncertain load, energy limits, and the comparison of network models."""

from dataclasses import dataclass
from typing import Annotated

from planner.study.columns import Choice, Name, Number, ProfileName, Sheet
from planner.study.topics.common import (
    BusName,
    OptionName,
    ProjectName,
    TimeToFailure,
    TimeToRepair,
    UnitName,
)


@dataclass(frozen=True, kw_only=True)
class Storage:
    unit: Annotated[str, Name("Identifier of the battery or pumped-storage plant.")]
    bus: BusName
    power_mw: Annotated[float, Number("Most that it gives or takes.", unit="MW", above=0)]
    energy_mwh: Annotated[float, Number("What it can deliver when full.", unit="MWh", above=0)]
    efficiency_pct: Annotated[
        float,
        Number("Round-trip efficiency.", unit="%", at_least=1, at_most=100, doubtful_below=1.01),
    ] = 100.0
    mttf_h: TimeToFailure = None
    mttr_h: TimeToRepair = None
    project: ProjectName = None
    option: OptionName = None


@dataclass(frozen=True, kw_only=True)
class EnergyBudget:
    unit: UnitName
    month: Annotated[
        int,
        Number(
            "From 1 to 12. A month without a row has no limit.",
            whole=True,
            at_least=1,
            at_most=12,
            blank="the whole year",
        ),
    ] = 0
    energy_mwh: Annotated[
        float, Number("Most that the unit can generate in that time.", unit="MWh", at_least=0)
    ]


@dataclass(frozen=True, kw_only=True)
class WeatherProfile:
    weather_year: Annotated[str, Name("Identifier of the year. All are equally likely.")]
    profile: Annotated[str, ProfileName("A profile that buses or units follow.")]
    column: Annotated[str, ProfileName("Column of the profiles sheet that holds it in that year.")]


@dataclass(frozen=True, kw_only=True)
class EnergySettings:
    compare_networks: Annotated[
        bool,
        Choice("Whether to solve the same outages on a single node and on the areas too."),
    ] = False
    load_uncertainty_pct: Annotated[
        float | None,
        Number(
            "Standard deviation of the load forecast, taken as normal in seven steps.",
            unit="%",
            at_least=0,
            at_most=30,
            doubtful_below=0.3,
            blank="the forecast is certain",
        ),
    ] = None
    day_resamples: Annotated[
        int | None,
        Number(
            "Shuffle the days of the profiles within each month this many times, all profiles "
            "together, and use those years instead.",
            whole=True,
            at_least=1,
            at_most=100,
            blank="the days stay in order",
        ),
    ] = None


@dataclass(frozen=True, kw_only=True)
class EnergyRows:
    storage: tuple[Storage, ...]  # each is among the generators too
    energy_budgets: tuple[EnergyBudget, ...]
    weather_years: tuple[WeatherProfile, ...]

    @property
    def limits_energy(self) -> bool:
        return bool(self.storage or self.energy_budgets)


WEATHER_YEARS = Sheet(  # read before the profiles, since it says which of them are in use
    "weather_years",
    WeatherProfile,
    ("weather_year", "profile"),
    "Several years of load, wind, sun or water: the columns of profiles that make up each.",
    "Every year has the same profiles.",
)
SHEETS = (
    Sheet(
        "storage",
        Storage,
        ("unit",),
        "Batteries and pumped storage, existing and candidate.",
        "There are none.",
    ),
    Sheet(
        "energy_budgets",
        EnergyBudget,
        ("unit", "month"),
        "The energy that hydro and other limited units have, by month or by year.",
        "Units can run at their capacity all year.",
    ),
)
