"""The reliability of one system, in plain words."""

from planner.language import Text
from planner.report.background import convergence_status, whiskers
from planner.report.digits import (
    briefly,
    index_place,
    interval,
    money,
    percent,
    place_of_digit,
    rounded,
    split,
)
from planner.report.document import Bars, Chart, Content, KeyFigure, Opening, Point, Series
from planner.report.indices import BUS, bus_label, indices, worst_buses
from planner.report.phrases import Joined, Words, enumerated, in_prose
from planner.report.reliability import standards
from planner.report.reliability.breakdowns import advice, energy_by_bus
from planner.study.sheets import BASE

_MOST_DRAWN = 5


def opening(content: Content) -> Opening:
    system, bound = content["system"], content["eflc_upper_bound_per_year"]
    subject = Point(Text("System studied"), studied(content))
    if bound is not None:
        return _nothing_seen(content, subject)
    if not system["eens_mwh"]["value"] and content["can_fail"]:
        statement = Text("No state that was solved sheds load. Others, less likely, may.")
        headline = Text("No loss of load was found")
        return Opening(headline, [subject, Point(Text("What to expect"), statement)])
    if not system["eens_mwh"]["value"]:
        statement = Text(
            "No unit or branch in the model has an outage rate, and the intact system serves all "
            "its load. Every index is zero by assumption, which says nothing of the real risk."
        )
        headline = Text("Nothing can fail, and no load is shed")
        return Opening(headline, [subject, Point(Text("What to expect"), statement)])
    headline = Text("Energy not supplied: {eens} MWh a year", eens=briefly(system["eens_mwh"]))
    if not content["run"]["converged"]:
        headline = Text("{headline} (provisional)", headline=headline)
    causes = Joined([_where(content), _why(content)])
    points = [
        subject,
        Point(Text("What to expect"), _expectation(content)),
        *standards.points(content),
        *([Point(Text("Where and why"), causes)] if causes.pieces else []),
        Point(Text("How sure"), run_status(content)),
    ]
    if "parts" in content:
        points.insert(-1, Point(Text("Generation or transmission?"), advice(content)))
    return Opening(headline, points, _key_figures(content), _worst(content))


def _worst(content: Content) -> Chart | None:
    buses = content["buses"]
    if len(worst := worst_buses(buses)[:_MOST_DRAWN]) < 2:
        return outage_chart(content, _MOST_DRAWN) if len(content["outages"]) > 1 else None
    series = Series("", [buses[bus]["eens_mwh"] for bus in worst])
    bars = Bars(
        [bus_label(content, b) for b in worst], [series], Text("EENS (MWh/year)"), BUS.title
    )
    return Chart(Text("Worst buses by EENS"), bars)


def outage_chart(content: Content, most: int) -> Chart:
    drawn = content["outages"][:most]
    series = Series("", [outage["eens_mwh"] for outage in drawn])
    bars = Bars([outage_label(outage) for outage in drawn], [series], Text("EENS (MWh/year)"))
    return Chart(Text("Energy saved if each outage never happened"), bars, whiskers(content))


def _nothing_seen(content: Content, subject: Point) -> Opening:
    bound, years = content["eflc_upper_bound_per_year"], content["run"]["simulated_years"]
    statement = Text(
        "The indices are all zero, but the risk is not shown to be. With 95 % confidence, there "
        "are fewer than {bound} interruptions a year.",
        bound=rounded(bound, place_of_digit(bound, 2)),
    )
    headline = Text("No interruption was seen in {years:,} simulated years", years=years)
    return Opening(headline, [subject, Point(Text("What to expect"), statement)])


def studied(content: Content) -> Text:
    built = Text("The existing network, with nothing new built.")
    if content["projects"]:
        built = Text(
            "Alternative {name}, which builds {projects}.",
            name=in_prose(content["alternative"]),
            projects=enumerated(content["projects"]),
        )
    options, scale = content["options"], content["load_scale"]
    future = Text(
        "Scenario {name}, with generation options: {options}.",
        name=in_prose(content["scenario"]),
        options=enumerated(options),
    )
    if not options:
        future = Text(
            "Scenario {name}, with no generation option taken.", name=in_prose(content["scenario"])
        )
    unnamed = content["scenario"] == BASE and not options
    scaled = Text("The load is scaled by {scale:g}.", scale=scale) if scale != 1 else None
    annualized = Text("The load stays at its peak all year, so the indices are annualized.")
    at_peak = content["run"]["settings"]["load"] == "peak"
    return Joined([built, None if unnamed else future, scaled, annualized if at_peak else None])


def _expectation(content: Content) -> Text:
    system = content["system"]
    year = Text(
        "An average year has {count} interruptions, and load is curtailed somewhere for {hours} "
        "hours.",
        count=briefly(system["eflc_per_year"]),
        hours=briefly(system["lole_h"]),
    )
    if system["eic"] is None:
        return Joined([year, Text("Interruptions have no price in this study.")])
    cost = money(system["eic"], content["study"]["currency"])
    return Joined([year, Text("The damage to customers is {cost} a year.", cost=cost)])


def _where(content: Content) -> Text | None:
    if len(buses := content["buses"]) == 1:
        return None
    named = energy_by_bus(content, buses, worst_buses(buses))
    return Text("The largest yearly shortfalls are at {buses}.", buses=named)


def _why(content: Content) -> Text | None:
    if not content["outages"]:
        return None
    outage = content["outages"][0]
    eens = outage["eens_mwh"]
    if eens["value"] <= 2 * eens["stderr"]:  # it is listed for its cost alone
        return None
    return Text(
        "The outage that matters most is {outage}: without it, {eens} MWh a year would be saved, "
        "about {share} of the total.",
        outage=outage_label(outage),
        eens=briefly(eens),
        share=percent(outage["eens_share_pct"]),
    )


def outage_kind(outage: Content) -> Words:
    kinds = {
        "unit": Text("unit"),
        "permanent": Text("branch, permanent"),
        "transient": Text("branch, transient"),
        "major": Text("major failure"),
        "common_cause": Text("common cause"),
    }
    if "state" in outage:
        return Text("unit, {state}", state=outage["state"])
    return kinds[outage["kind"]]


def outage_label(outage: Content) -> Text:
    return Text("{name} ({kind})", name=in_prose(outage["element"]), kind=outage_kind(outage))


def run_status(content: Content) -> Text:
    status = convergence_status(content)
    if not content["run"]["simulated_years"]:
        return status
    if not content["system"]["eens_mwh"]["stderr"]:
        return Joined([status, Text("Every simulated year gave the same result.")])
    return Joined([status, Text("Each ± is a 95 % interval, and covers sampling error only.")])


def _key_figures(content: Content) -> list[KeyFigure]:
    figures = []
    for index in list(indices(content).values())[:4]:
        if (found := content["system"][index.key]) is None:
            continue
        unit = index.column.unit_in(content["study"]["currency"])
        label = Text("{name} ({unit})", name=index.meaning, unit=unit)
        limits = interval(found)
        detail = Text("95 %: {interval}", interval=limits) if limits else None
        figures.append(KeyFigure(label, split(found, index_place(found))[0], detail))
    return figures
