"""The map of a report, and what each project builds on it."""

from collections import Counter
from collections.abc import Sequence

from planner.language import Text
from planner.report.charts.layout import placed
from planner.report.charts.network_map import NetworkMap
from planner.report.document import Chart, Column, Content, Point, Section, Table
from planner.report.indices import bus_label
from planner.report.phrases import Joined, Words, enumerated, in_prose, shortened, year_name

_MOST_DESCRIBED = 4  # projects, on the first page
_LONGEST_BUILT = 120  # characters
_SITES = {
    "unit": Text("generation at bus {bus}", bus=""),
    "storage": Text("storage at bus {bus}", bus=""),
    "shunt": Text("compensation at bus {bus}", bus=""),
}


def chart(title: Text, drawing: NetworkMap, note: Text | None = None) -> Chart:
    fixed = placed(drawing.network)
    layout = None
    if not fixed.any():
        layout = Text("The layout is schematic. For a real one, fill in x and y for every bus.")
    elif not fixed.all():
        layout = Text(
            "Buses without x and y are drawn beside their neighbours: {count:,}.",
            count=int((~fixed).sum()),
        )
    risky = any(drawing.bus_risk.values()) or any(drawing.branch_risk.values())
    key = Text("Darker and larger is worse; none was seen at a white bus.") if risky else None
    return Chart(title, drawing, Joined([key, note, layout]))


def candidates_section(
    content: Content, leader: Content | None, eens_mwh: dict[str, float], scale: Text
) -> list[Section]:
    """The risk with nothing built, under every candidate and the leading alternative."""
    if not content["network"]:
        return []
    drawing = NetworkMap(
        content["network"],
        leader["projects"] if leader else (),
        leader["alternative"] if leader else "",
        [row["project"] for row in content["projects"]],
        scale,
        eens_mwh,
    )
    title = Text("The candidates, and where supply is at risk")
    return [Section(Text("The network"), [chart(title, drawing)])]


def works(content: Content, *projects: str, with_names: bool = False) -> Words | None:
    if not (network := content["network"]):
        return None

    def bus(name: str) -> str:
        return bus_label(content, name) if with_names else in_prose(name)

    own = (row for row in network["branches"] if row["project"] in projects)
    found: list[Words] = [
        Text("a branch between buses {start} and {end}", start=bus(start), end=bus(end))
        if count == 1
        else Text(
            "{count:,} branches between buses {start} and {end}",
            count=count,
            start=bus(start),
            end=bus(end),
        )
        for (start, end), count in Counter((r["from_bus"], r["to_bus"]) for r in own).items()
    ]
    sites = ((row["kind"], row["bus"]) for row in network["sites"] if row["project"] in projects)
    found += [_SITES[kind].with_values(bus=bus(at)) for kind, at in dict.fromkeys(sites)]
    if retired := [r["branch"] for r in network["branches"] if {*projects} & {*r["retired_by"]}]:
        found.append(Text("the retirement of {branches}", branches=enumerated(retired)))
    if len(projects) > 1 and 0 < len(found) <= _MOST_DESCRIBED:
        return Joined(found, "; ")
    return enumerated(found) if found else None


def what_to_build(
    content: Content, projects: Sequence[str], cost: Text | None = None
) -> list[Point]:
    if not projects:
        return []
    year_of = {row["project"]: row.get("in_service_year") for row in content["projects"]}.get
    in_order = sorted(projects, key=lambda project: year_of(project) or 0)
    names = [
        Text("{name} (for {year})", name=name, year=year_name(year)) if year else name
        for p in in_order
        for name, year in [(shortened(p, _LONGEST_BUILT), year_of(p))]
    ]
    each = [
        Joined([name, works(content, p)], ": ") for name, p in zip(names, in_order, strict=True)
    ]
    listed = Joined(each, "; ") if len(projects) <= _MOST_DESCRIBED else enumerated(names)
    topic = Text("In the lead") if content["too_close_to_call"] else Text("What to build")
    return [Point(topic, Joined([Joined([listed, "."], ""), cost]))]


def works_table(content: Content) -> Table:
    projects = [row["project"] for row in content["projects"]]
    rows = [[name, works(content, name, with_names=True)] for name in projects]
    columns = [Column(Text("Project")), Column(Text("Builds"))]
    return Table(Text("What each project builds"), columns, [row for row in rows if row[1]])
