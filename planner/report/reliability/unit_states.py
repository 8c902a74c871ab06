"""Multi-state units: their nets, their time in each state, and the two-state comparison."""

from planner.language import Text
from planner.report.charts.petri_net import PetriNet
from planner.report.document import (
    Block,
    Chart,
    Column,
    Content,
    Kind,
    Section,
    Sheet,
    Table,
    first_rows,
)
from planner.report.indices import index_columns
from planner.report.phrases import in_prose

_MOST_NETS, _MOST_PLACES = 3, 6
_MODELS = {
    "multi_state": Text("All states"),
    "derated_as_full": Text("Two states: derated counts as full"),
    "efor": Text("Two states: down for the equivalent forced outage rate"),
    "derated_as_down": Text("Two states: derated counts as down"),
}


def sections(content: Content) -> list[Section]:
    if "multi_state" not in content:
        return []
    found = content["multi_state"]
    drawn = [unit for unit in found["units"] if len(unit["states"]) <= _MOST_PLACES]
    blocks: list[Block] = [*map(_net, drawn[:_MOST_NETS]), first_rows(_states(found))]
    blocks += [_reductions(content)] if found["reductions"] else []
    return [Section(Text("Units with several states"), blocks)]


def sheets(content: Content) -> list[Sheet]:
    if "multi_state" not in content:
        return []
    found = [Sheet(Text("Unit states"), _states(content["multi_state"]), frozen_columns=2)]
    if content["multi_state"]["reductions"]:
        found.append(Sheet(Text("Two-state models"), _reductions(content)))
    return found


def _net(unit: Content) -> Chart:
    place = {row["state"]: n for n, row in enumerate(unit["states"])}
    net = PetriNet(
        [(row["state"], Text("{mw:,g} MW", mw=row["capacity_mw"])) for row in unit["states"]],
        [
            (place[m["from_state"]], place[m["to_state"]], Text("{hours:,g} h", hours=m["mean_h"]))
            for m in unit["transitions"]
        ],
    )
    note = Text("Circles are states, and the dot is the unit. Bars are moves, with mean times.")
    return Chart(Text("Petri net of {unit}", unit=in_prose(unit["unit"])), net, note)


def _states(found: Content) -> Table:
    columns = {
        "capacity_mw": Column(Text("Capacity"), Kind.GIVEN, "MW"),
        "mean_stay_h": Column(Text("Mean stay"), Kind.INDEX, "h"),
        "probability": Column(Text("In theory"), Kind.INDEX),
        "simulated": Column(Text("Simulated"), Kind.INDEX),
    }
    names = [Column(Text("Generating unit")), Column(Text("State of the unit"))]
    return Table(
        Text("Share of time in each state"),
        [*names, *columns.values(), Column("EFOR", Kind.INDEX)],
        [
            [
                unit["unit"],
                row["state"],
                *(row[key] for key in columns),
                None if n else unit["efor"],
            ]
            for unit in found["units"]
            for n, row in enumerate(unit["states"])
        ],
        Text(
            "Simulated over {years} years. EFOR, the equivalent forced outage rate, is the mean "
            "share of the unit's capacity that is out.",
            years=found["years"],
        ),
    )


def _reductions(content: Content) -> Table:
    keys = ["lole_h", "eens_mwh"]
    return Table(
        Text("What two-state units would give, from the same data"),
        [Column(Text("Model of the units")), *index_columns(content, keys)],
        [
            [_MODELS[row["model"]], *(row[key] for key in keys)]
            for row in content["multi_state"]["reductions"]
        ],
        Text(
            "Exact, for the units alone at the forecast load: no network, common causes, "
            "maintenance or energy limits. Compare the rows with each other."
        ),
    )
