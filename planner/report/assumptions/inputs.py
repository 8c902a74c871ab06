"""What the study holds."""

from planner.language import Text
from planner.report.document import Content, Point


def points(content: Content) -> list[Point]:
    return [Point(Text("Existing system"), _system(content["study"]))]


def _system(study: Content) -> Text:
    return Text(
        "Buses: {buses:,}. Units: {units:,}. Branches: {branches:,}. Sum of bus peaks: "
        "{peak:,.6g} MW. Installed capacity: {capacity:,.6g} MW. The year has {hours:,g} hours.",
        buses=study["buses"],
        units=study["units"],
        branches=study["branches"],
        peak=study["peak_mw"],
        capacity=study["capacity_mw"],
        hours=study["year_h"],
    )
