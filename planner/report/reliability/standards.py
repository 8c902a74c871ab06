"""Compliance with standards, and the extra load carried at equal risk."""

from planner.language import Text
from planner.report.digits import with_margin
from planner.report.document import Column, Content, Kind, Point, Section, Sheet, Table
from planner.report.phrases import Joined

INDICES = {"lole_h": Text("LOLE (h/year)"), "eens_mwh": Text("EENS (MWh/year)")}
VERDICTS = {"met": Text("met"), "undecided": Text("undecided"), "missed": Text("missed")}
TITLE = Text("Reliability standard")


def points(content: Content) -> list[Point]:
    said = list(map(_standing, content.get("standards", {}).get("targets", ())))
    return [Point(TITLE, Joined(said))] if said else []


def _standing(row: Content) -> Text:
    verdict = Text(
        "The limit of {target:,.10g} on {index} is {verdict}: the system has {found}.",
        target=float(f"{row['target']:.5g}"),
        index=limited_index(row),
        verdict=VERDICTS[row["verdict"]],
        found=with_margin(row["found"]),
    )
    if row["verdict"] != "missed" or not row["firm_mw"]:
        return verdict
    cure = Text("Another {mw} MW of firm capacity would meet it.", mw=with_margin(row["firm_mw"]))
    return Joined([verdict, cure])


def sections(content: Content) -> list[Section]:
    tables = [sheet.table for sheet in sheets(content)]
    return [Section(TITLE, tables)] if tables else []


def sheets(content: Content) -> list[Sheet]:
    if not (found := content.get("standards")):
        return []
    both = Sheet(TITLE, _targets(found)), Sheet(Text("Equal risk"), _equal_risk(found))
    return [sheet for sheet in both if sheet.table.rows]


def limited_index(row: Content) -> Text:
    name = INDICES[row["index"]]
    return Text("economic {index}", index=name) if row["economic"] else name


def _targets(found: Content) -> Table:
    columns = {
        "firm_mw": Column(Text("Firm capacity to add"), Kind.INDEX, "MW"),
        "peak_carried_mw": Column(Text("Peak that meets it"), Kind.INDEX, "MW"),
        "reserve_margin_pct": Column(Text("Reserve at that peak"), Kind.INDEX, "%"),
    }
    limit = [Column(Text("Limit"), Kind.INDEX), Column(Text("Compliance"))]
    rows = [
        [
            limited_index(row),
            row["target"],
            VERDICTS[row["verdict"]],
            *(row[key] for key in columns),
        ]
        for row in found["targets"]
    ]
    note = Text(
        "Either change is enough. The peak is now {peak:,.1f} MW, with {capacity:,.1f} MW "
        "installed. Firm capacity never fails and stands at the loads, in proportion to their "
        "peaks. No figure means that no such change reaches the limit. The economic limit is the "
        "cost of new entry over the value of lost load.",
        peak=found["peak_mw"],
        capacity=found["capacity_mw"],
    )
    title = Text("What meets the standard")
    return Table(title, [Column(Text("Index")), *limit, *columns.values()], rows, note)


def _equal_risk(found: Content) -> Table:
    return Table(
        Text("Extra peak load that this alternative carries at equal risk"),
        [
            Column(Text("Index")),
            Column(Text("With nothing built"), Kind.INDEX),
            Column(Text("Extra load"), Kind.INDEX, "MW"),
        ],
        [[INDICES[row["index"]], row["base"], row["extra_load_mw"]] for row in found["equal_risk"]],
        Text("All loads grow in proportion. No figure means that no load gives the same risk."),
    )
