"""The settings of a run, in the words of someone who reviews it."""

from planner.language import Text
from planner.report.assumptions import energy, outages
from planner.report.document import Content, Point
from planner.report.phrases import Joined

_MEANINGS = {
    ("load", "peak"): Text(
        "Every bus stays at its peak all year. The results are annualized: they overstate a real "
        "year, in which the load is mostly lower."
    ),
    ("load", "blocks"): Text("The year is a set of constant load levels, weighted by their hours."),
    ("load", "profile"): Text("The load follows its profile, hour by hour."),
    ("network", "dc"): Text(
        "DC power flow, with each island balancing itself. Voltage, reactive power and stability "
        "are not checked."
    ),
    ("network", "ac"): Text(
        "AC power flow in every outage state, within voltage, reactive and MVA limits. The "
        "operator uses voltage set points and switchable shunts, then redispatches, then sheds. "
        "Operating, restriction and loss costs come from DC flows. Stability is not checked."
    ),
    ("branch_loading", "terminals"): Text("Ratings limit the MVA at a branch's terminals."),
    ("branch_loading", "series"): Text("Ratings limit the MVA in a branch's series element."),
    ("network", "areas"): Text(
        "Each area is one node. Branches between areas fail, and carry any flow up to their "
        "ratings, without losses. Branches within an area neither fail nor limit anything."
    ),
    ("network", "none"): Text(
        "None: all units and loads are on one node, so branches neither fail nor limit anything."
    ),
    ("outage_ratings", "emergency"): Text("Emergency ratings hold while a branch is out."),
    ("shedding", "cost"): Text("The operator sheds the load whose loss does the least damage."),
    ("shedding", "minimum"): Text("The operator sheds as little load as possible."),
    ("shedding", "priority"): Text(
        "The operator sheds as little load as possible, sparing buses in order of priority."
    ),
    ("damage_pricing", "event"): Text(
        "Each MW shed is priced by the length of its own unbroken interruption."
    ),
    ("damage_pricing", "state"): Text(
        "Each state of the system is priced alone, by its own length."
    ),
    ("unserved_pricing", "flat"): Text(
        "Every MWh not supplied costs voll_per_mwh, however long the interruption."
    ),
    ("unserved_pricing", "stepped"): Text(
        "The share of an area's yearly energy that goes unserved picks a step of the rationing "
        "cost, which prices all of it."
    ),
}


def assumed(content: Content, *, priced: bool) -> list[Point]:
    settings = content["run"]["settings"]

    def meaning(key: str) -> Text | None:
        return _MEANINGS.get((key, settings[key]))

    on_ac = _ac_limits(settings) if settings["network"] == "ac" else None
    price = _pricing(content) if priced else Text("Interruptions have no price in this study.")
    return [
        *outages.points(content),
        Point(Text("Load"), Joined([meaning("load")])),
        *energy.points(content),
        Point(Text("Network"), Joined([meaning("network"), meaning("outage_ratings"), on_ac])),
        Point(Text("Load shedding"), Joined([meaning("shedding"), _shedding_cap(settings)])),
        Point(Text("Interruption cost"), price),
    ]


def _pricing(content: Content) -> Text:
    settings, way = content["run"]["settings"], content.get("unserved_pricing", "damage")
    if way != "damage":
        return _MEANINGS["unserved_pricing", way]
    if not content["study"]["inventory"]["damage"]:
        return Text("Each MWh not supplied costs its bus's value of lost load.")
    return _MEANINGS["damage_pricing", settings["damage_pricing"]]


def assumed_in_screening(content: Content) -> list[Point]:
    settings = content["run"]["settings"]
    flows = Text(
        "AC power flow from the least-cost dispatch on DC flows, with no remedy. Units hold their "
        "set points up to their reactive limits. What an island lacks is shared by its units in "
        "proportion to their spare capacity."
    )
    ratings = _MEANINGS.get(("outage_ratings", settings["outage_ratings"]))
    return [
        Point(Text("Load"), _MEANINGS["load", settings["load"]]),
        Point(Text("Network"), Joined([flows, ratings, _ac_limits(settings)])),
        Point(Text("Load shedding"), _MEANINGS["shedding", settings["shedding"]]),
    ]


def _ac_limits(settings: Content) -> Text:
    limits = Text(
        "A bus with no voltage limits of its own has {low:g} to {high:g} pu.",
        low=settings["vmin_pu"],
        high=settings["vmax_pu"],
    )
    looser = settings["outage_vmin_pu"] or settings["outage_vmax_pu"]
    return Joined(
        [
            _MEANINGS["branch_loading", settings["branch_loading"]],
            limits,
            Text("Other limits hold while something is out.") if looser else None,
            Text("Remedies may move taps.") if settings["tap_control"] == "yes" else None,
        ]
    )


def _shedding_cap(settings: Content) -> Text | None:
    if settings["max_shed_pct"] == 100:
        return None
    return Text(
        "A bus loses more than {share} of its load only as a last resort.",
        share=as_percent(settings["max_shed_pct"]),
    )


def as_percent(setting: str | float) -> Text:
    """A setting holds a small percentage as text with its sign, such as `0.5%`."""
    return Text("{number:g} %", number=float(str(setting).removesuffix("%")))
