"""The tables of a search for plans."""

from planner.language import Text
from planner.report.document import Column, Content, Kind, Table, Value
from planner.report.expand.opening import gap, projects_in_words
from planner.report.indices import index_columns
from planner.report.phrases import Joined
from planner.report.rank.terms import CRITERIA, labelled

_PLAN = Column(Text("Plan"))
_PROJECTS = Column(Text("Projects"))
_CAPEX = Column(Text("Cost to build"), Kind.MONEY)
_INVESTMENT = Column(Text("Investment"), Kind.YEARLY)
_TOTAL = Column(Text("Total cost"), Kind.YEARLY)
_WORKS = {
    "parallel": Text("Parallel circuit"),
    "uprate": Text("Uprate"),
    "second_feed": Text("Second feed"),
}


def plans(content: Content) -> Table:
    columns = [_PLAN, _CAPEX, Column(CRITERIA[content["criterion"]], Kind.YEARLY)]
    columns += [*index_columns(content, ["eens_mwh"]), _PROJECTS]
    rows = [
        [
            labelled(plan["alternative"]),
            plan["capex"],
            plan["regret"],
            plan["eens_mwh"],
            built_by(plan),
        ]
        for plan in content["plans"]
    ]
    return Table(Text("Proposed plans, best first"), columns, rows, marked=[0])


def insecure(content: Content) -> Table:
    rows = [
        [labelled(plan["alternative"]), Joined(plan["insecure_outages"], "; ")]
        for plan in content["plans"]
        if plan["insecure_outages"]
    ]
    return Table(Text("Single outages that cost load"), [_PLAN, Column(Text("Branches"))], rows)


def projects_by_plan(content: Content) -> Table:
    """One row for each project of each plan, to filter in a spreadsheet."""
    rows = [
        [plan["alternative"], name, (plan["build_years"] or {}).get(name)]
        for plan in content["plans"]
        for name in plan["projects"]
    ]
    columns = [_PLAN, Column(Text("Project")), Column(Text("Enters service"), Kind.YEAR)]
    return Table(Text("Projects of each plan"), columns, rows)


def optimiser_plans(content: Content) -> Table:
    title, optimiser = Text("Cost above the floor"), content["optimiser"] or {}
    if optimiser.get("objective_is") == "regret":
        title = CRITERIA[content["criterion"]]
    rows = [
        [
            number,
            plan["capex"],
            plan["objective"],
            gap(plan["gap_pct"]) if plan["gap_pct"] else Text("proved"),
            built_by(plan),
        ]
        for number, plan in enumerate(optimiser.get("plans", ()), start=1)
    ]
    columns = [Column(Text("Rank"), Kind.GIVEN), _CAPEX, Column(title, Kind.YEARLY)]
    note = Text(
        "The floor is the cost of running every unit in merit order on a network without limits. "
        "The gap is the share of this figure that a better plan might still save."
    )
    columns += [Column(Text("Gap")), _PROJECTS]
    return Table(Text("The optimiser's plans, on its own model"), columns, rows, note)


def curve(content: Content) -> Table:
    columns = [_CAPEX, _INVESTMENT, *index_columns(content, ["eens_mwh"]), _TOTAL, _PROJECTS]
    rows = [
        [point["capex"], point["investment"], point["eens_mwh"], point["total"], built_by(point)]
        for point in content["curve"]
    ]
    first = content["plans"][0]["alternative"]
    marked = [n for n, point in enumerate(content["curve"]) if point["alternative"] == first]
    note = Text(
        "Each row is the most reliable plan simulated that costs no more; the first proposed plan "
        "is added and marked. The figures are those of the search's short runs."
    )
    return Table(Text("What each budget buys"), columns, rows, note, marked)


def suggestions(content: Content) -> Table:
    rows = [
        [
            row["project"],
            _WORKS[row["work"]],
            row["from_bus"],
            row["to_bus"],
            row["length_km"],
            row["capex"],
        ]
        for row in content["suggestions"]
    ]
    columns = [Column(Text("Project")), Column(Text("Work")), Column(Text("From bus"))]
    columns += [Column(Text("To bus")), Column(Text("Length"), Kind.GIVEN, "km"), _CAPEX]
    return Table(Text("Suggested candidates"), columns, rows)


def built_by(plan: Content) -> Value:
    return Joined(projects_in_words(plan), "; ") if plan["projects"] else Text("build nothing")
