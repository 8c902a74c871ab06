"""The columns that several sheets have."""

from typing import Annotated

from planner.study.columns import Name, Names, Number

BUS, PROJECT = ("buses", "bus"), ("projects", "project")  # what a name may refer to

BusName = Annotated[str, Name("Bus that it is connected to.", refers_to=BUS)]
UnitName = Annotated[str, Name("Unit of the generators sheet.", refers_to=("generators", "unit"))]
OptionName = Annotated[
    str | None,
    Name("The unit exists only in scenarios that list this option.", blank="always exists"),
]
ProjectName = Annotated[
    str | None,
    Name(
        "It exists only in alternatives that list this project.",
        refers_to=PROJECT,
        blank="always exists",
    ),
]
RetiredBy = Annotated[
    tuple[str, ...],
    Names("It is gone in alternatives that list any of these projects.", refers_to=PROJECT),
]
TimeToFailure = Annotated[
    float | None, Number("Mean time to failure.", unit="h", above=0, blank="never fails")
]
TimeToRepair = Annotated[
    float | None, Number("Mean time to repair. Goes with mttf_h.", unit="h", above=0)
]
Upkeep = Annotated[
    float,
    Number(
        "Operation and maintenance a year, as a share of capex.",
        unit="%",
        at_least=0,
        at_most=100,
        doubtful_below=0.2,
    ),
]
Probability = Annotated[
    float,
    Number(
        "Fill all, adding up to 1 or to 100, or none.",
        at_least=0,
        at_most=100,
        fraction=True,
        blank="all equal",
    ),
]
LoadScale = Annotated[
    float, Number("Multiplies every load: 1.05 is 5 % more.", above=0, at_most=10, fraction=True)
]
# These two are required in some sheets only.
OUTAGE_LENGTH = Number("Mean length of an outage.", unit="h", above=0)
LIFE = Number("Economic life, over which the capex is spread.", unit="years", at_least=1)
