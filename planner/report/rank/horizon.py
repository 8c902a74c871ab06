"""What a ranking on present cost adds to the report."""

from planner.language import Text
from planner.report.digits import money
from planner.report.document import Column, Content, Kind, Point, Section, Sheet, Table
from planner.report.phrases import span
from planner.report.rank.tables import ALTERNATIVE
from planner.report.rank.terms import named


def points(content: Content) -> list[Point]:
    return [Point(Text("Over the horizon"), _statement(content))] if content["horizon"] else []


def _statement(content: Content) -> Text:
    leader = content["ranking"][0]
    return Text(
        "The ranking is on present cost {span}: {cost} for {name}. Every yearly "
        "sum here is levelised, so that it has the same present value as the sums it stands for.",
        span=span(content["horizon"]["first_year"], content["horizon"]["last_year"]),
        cost=money(leader["expected"]["present_cost"], content["study"]["currency"]),
        name=named(leader["alternative"]),
    )


def sections(content: Content) -> list[Section]:
    if not content["horizon"]:
        return []
    return [Section(Text("Over the horizon"), [_present_costs(content), _timing(content)])]


def sheets(content: Content) -> list[Sheet]:
    if not content["horizon"]:
        return []
    return [Sheet(Text("Timing"), _timing(content))]


def _present_costs(content: Content) -> Table:
    title = Text("Total present cost")
    rows = [[row["alternative"], row["expected"]["present_cost"]] for row in content["ranking"]]
    return Table(title, [ALTERNATIVE, Column(title, Kind.MONEY)], rows)


def _timing(content: Content) -> Table:
    never = Text("not within the horizon")
    return Table(
        Text("When each project first pays for itself"),
        [
            Column(Text("Project")),
            Column(Text("Planned for"), Kind.YEAR),
            Column(Text("First year that it pays"), Kind.YEAR),
        ],
        [
            [
                row["project"],
                row["in_service_year"] or content["horizon"]["first_year"],
                row["first_paying_year"] or never,
            ]
            for row in content["projects"]
        ],
        Text("The first year in which, built alone, it would save at least its yearly cost."),
    )
