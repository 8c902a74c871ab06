"""How outages were modelled and sampled."""

from planner.language import Text
from planner.report.document import Content, Point
from planner.report.phrases import Joined

TECHNIQUES = {"transition": Text("state-transition Monte Carlo"), "none": Text("not used")}
_MEANINGS = {
    ("method", "transition"): Text(
        "Units and branches fail and are repaired independently, at constant rates. Whole years "
        "are simulated from one event to the next (state-transition Monte Carlo)."
    ),
    ("transients", "no"): Text("Momentary branch outages are left out."),
}


def points(content: Content) -> list[Point]:
    settings = content["run"]["settings"]
    transients = _MEANINGS.get(("transients", settings["transients"])) or Text(
        "Momentary branch outages last {minutes:g} min on average.",
        minutes=settings["transient_duration_min"],
    )
    return [Point(Text("Outages"), Joined([_MEANINGS["method", settings["method"]], transients]))]
