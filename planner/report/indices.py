"""The reliability indices and the buses, as every report names them."""

from collections.abc import Sequence
from dataclasses import dataclass

from planner.language import Text
from planner.report.document import Column, Content, Kind

MOST_BUSES = 10  # in the PDF; the workbook has them all
BUS = Column(Text("Bus"))
BUS_NAME = Column(Text("Name"))


@dataclass(frozen=True)
class Index:
    key: str
    meaning: Text
    column: Column


def indices(content: Content) -> dict[str, Index]:
    per_kwh = Text("{currency}/kWh", currency=content["study"]["currency"])
    rows = (
        ("eens_mwh", "EENS", Text("Expected energy not supplied"), Text("MWh/year")),
        ("eic", "EIC", Text("Expected interruption cost"), None),
        ("lole_h", "LOLE", Text("Time with load curtailed"), Text("h/year")),
        ("eflc_per_year", "EFLC", Text("Frequency of interruptions"), Text("per year")),
        ("plc", "PLC", Text("Probability of load curtailment"), None),
        ("edns_mw", "EDNS", Text("Expected demand not supplied"), "MW"),
        ("iear_per_kwh", "IEAR", Text("Cost of each kWh not supplied"), per_kwh),
    )
    return {
        key: Index(key, meaning, Column(name, Kind.YEARLY if key == "eic" else Kind.INDEX, unit))
        for key, name, meaning, unit in rows
    }


def index_columns(content: Content, keys: Sequence[str] | None = None) -> list[Column]:
    known = indices(content)
    return [known[key].column for key in keys or known]


def bus_label(content: Content, bus: str) -> str:
    name = content["study"]["bus_names"].get(bus)
    return f"{bus} ({name})" if name and name != bus else bus


def worst_buses(*systems: Content) -> list[str]:
    """Those that lost energy in any of the systems, largest EENS first."""
    eens = {bus: max(buses[bus]["eens_mwh"]["value"] for buses in systems) for bus in systems[0]}
    return sorted((bus for bus in eens if eens[bus] > 0), key=lambda bus: -eens[bus])


def buses_shown(count: int) -> Text:
    if count > MOST_BUSES:
        return Text(
            "The worst {shown} of the {count:,} buses that lost load. The workbook has every bus.",
            shown=MOST_BUSES,
            count=count,
        )
    return Text("No other bus was seen to lose load.")
