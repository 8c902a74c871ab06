"""The benefits and assumptions of an appraisal, as its report names them."""

from collections.abc import Iterable, Mapping

from planner.language import Text
from planner.report.digits import value_of
from planner.report.document import Column, Content, Kind, Table

ITEMS = {
    "intact_interruptions": Text("Intact network short"),
    "outage_interruptions": Text("Interruptions by outages"),
    "redispatch": Text("Restrictions"),
    "security_shortfall": Text("Security shortfall"),
    "operating": Text("Operation"),
    "losses": Text("Losses"),
    "emissions": Text("Emissions"),
    "firm_energy": Text("Firm energy"),
    "entered": Text("Entered benefits"),
}
ALTERNATIVE = {"alternative": Column(Text("Alternative"))}
YEAR = {"year": Column(Text("Year"), Kind.YEAR)}
SCENARIO = {"scenario": Column(Text("Scenario"))}
BENEFITS = {"pv_benefits": Column(Text("Benefits"), Kind.MONEY)}
COSTS = {"pv_costs": Column(Text("Costs"), Kind.MONEY)}
NET = {
    "npv": Column(Text("Net present value"), Kind.MONEY),
    "bcr": Column(Text("Benefit-cost ratio"), Kind.RATIO),
}


def table_of(
    title: Text, columns: Mapping[str, Column], rows: Iterable[Content], note: Text | None = None
) -> Table:
    return Table(title, list(columns.values()), [[row[k] for k in columns] for row in rows], note)


def nested(rows: Iterable[Content], key: str) -> list[Content]:
    """The entries of a list that each row holds, with that row's other keys."""
    return [{**row, **entry} for row in rows for entry in row[key]]


def item_columns(rows: list[Content], kind: Kind) -> dict[str, Column]:
    """Of the benefits that are not zero throughout."""
    used = (item for item in ITEMS if any(value_of(row[item]) for row in rows))
    return {item: Column(ITEMS[item], kind) for item in used}
