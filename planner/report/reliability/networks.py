"""The same outages under each model of the network."""

from planner.language import Text
from planner.report.document import Column, Content, Kind, Section, Sheet, Table
from planner.report.indices import index_columns

MODELS = {
    "none": Text("Single node"),
    "areas": Text("Areas and their ties"),
    "dc": Text("Full network, DC"),
    "ac": Text("Full network, AC"),
}


def sections(content: Content) -> list[Section]:
    if "networks" not in content:
        return []
    return [Section(Text("How much of the risk a coarser network sees"), [_table(content)])]


def sheets(content: Content) -> list[Sheet]:
    return [Sheet(Text("Networks"), _table(content))] if "networks" in content else []


def _table(content: Content) -> Table:
    keys = ["eens_mwh", "lole_h", "eflc_per_year", *(["eic"] if content["system"]["eic"] else [])]
    sizes = [Column(Text("Nodes"), Kind.GIVEN), Column(Text("Branches"), Kind.GIVEN)]
    return Table(
        Text("The system's indices by model of the network"),
        [Column(Text("Network")), *sizes, *index_columns(content, keys)],
        [
            [MODELS[row["network"]], row["nodes"], row["branches"], *(row[key] for key in keys)]
            for row in content["networks"]
        ],
        Text(
            "Every row lives through the same outages. A coarser model misses the outages and "
            "limits of the branches that it leaves out. A zero means that no loss was seen."
        ),
    )
