"""What the study holds."""

from planner.language import Text
from planner.report.assumptions import study_area
from planner.report.document import Content, Point
from planner.report.phrases import Joined
from planner.study.defaults import DefaultUse, describe_all


def points(content: Content) -> list[Point]:
    study = content["study"]
    defaults = describe_all(DefaultUse(**use) for use in study.get("defaults", ()))
    none = Text("None: all outage data and damage functions were typed in the study.")
    in_full = Text("results.json lists them all, each with its class.")
    return [
        Point(Text("Existing system"), _system(study)),
        *study_area.points(content),
        Point(Text("Default values"), Joined([*defaults, in_full] if defaults else [none])),
    ]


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
