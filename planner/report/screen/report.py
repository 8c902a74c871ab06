"""The opening, sections and sheets of a screening report."""

from planner.language import Text
from planner.report import ac, background, maps
from planner.report.assumptions import assumed_in_screening
from planner.report.charts.network_map import NetworkMap
from planner.report.digits import in_percent, rounded, share
from planner.report.document import (
    Bars,
    Block,
    Chart,
    Content,
    KeyFigure,
    Opening,
    Point,
    Report,
    Section,
    Series,
    Sheet,
    Table,
    first_rows,
)
from planner.report.indices import bus_label
from planner.report.phrases import Joined, enumerated
from planner.report.reliability.opening import studied
from planner.report.screen import tables

_NAMED, _DRAWN = 3, 8


def report(content: Content) -> Report:
    singles, assumptions = (
        [content["intact"], *content["n_minus_1"]],
        assumed_in_screening(content),
    )
    buses, branches = tables.weak_buses(content), tables.weak_branches(content)
    overloads, states = tables.overloads(content), tables.states(content)
    failing = tables.single_outages(content, failing_only=True)
    sections = [
        Section(Text("Problem indices"), [tables.problems(content), *_filled(states, most=10)]),
        Section(Text("Weak buses and corridors"), [*_map(content), *_filled(buses, branches)]),
        Section(
            Text("Single outages (N-1)"),
            [Joined([_verdict(content), "."], ""), *_filled(failing, overloads, most=40)],
        ),
        Section(ac.DISAGREEMENT, [ac.disagreement_block(singles)]),
    ]
    sheets = [
        Sheet(Text("Problems"), tables.problems(content)),
        Sheet(Text("Weak buses"), buses),
        Sheet(Text("Weak corridors"), branches),
        Sheet(Text("N-1"), tables.single_outages(content, failing_only=False)),
        Sheet(Text("Overloads"), overloads),
        Sheet(Text("States"), states),
        Sheet(Text("DC and AC"), ac.disagreements(singles)),
    ]
    return Report(
        Text("Screening of the network on AC flows"),
        content,
        _opening(content),
        [*sections, *background.closing_sections(content, assumptions)],
        [*sheets, *background.closing_sheets(content, assumptions)],
    )


def _filled(*found: Table, most: int = 10) -> list[Block]:
    return [first_rows(table, most) for table in found if table.rows]


def _map(content: Content) -> list[Block]:
    if not content["network"]:
        return []
    drawing = NetworkMap(
        content["network"],
        content["projects"],
        content["alternative"],
        scale=Text("Share of the time overloaded, outside voltage limits or isolated"),
        bus_risk={row["bus"]: row["at_risk"]["value"] for row in content["weak_buses"]},
        branch_risk={row["branch"]: row["overload"]["value"] for row in content["weak_branches"]},
    )
    return [maps.chart(Text("The network by risk"), drawing)]


def _weakest_bars(content: Content) -> Chart | None:
    places = [
        *(
            (Joined([Text("Bus"), bus_label(content, row["bus"])]), row["at_risk"])
            for row in content["weak_buses"]
        ),
        *(
            (Joined([Text("Branch"), row["branch"]]), row["overload"])
            for row in content["weak_branches"]
        ),
    ]
    worst = sorted((p for p in places if p[1]["value"]), key=lambda p: -p[1]["value"])[:_DRAWN]
    axis = Text("Share of the time overloaded, outside voltage limits or isolated")
    bars = Bars(
        [name for name, _ in worst],
        [Series("", [in_percent(t) for _, t in worst])],
        Joined([axis, "(%)"]),
    )
    return Chart(Text("Weakest places"), bars) if worst else None


def _verdict(content: Content) -> Text:
    singles = content["n_minus_1"]
    failing = sum(not state["passes"] for state in singles)
    if not failing:
        return Text("All {count:,} single outages pass at the peak", count=len(singles))
    return Text(
        "{failing:,} of {count:,} single outages fail at the peak",
        failing=failing,
        count=len(singles),
    )


def _opening(content: Content) -> Opening:
    points = [
        Point(Text("System studied"), studied(content)),
        Point(Text("Weakest places"), _weakest(content)),
        Point(Text("After remedies"), _after_remedies(content)),
        Point(Text("How sure"), _certainty(content)),
    ]
    figures = [
        KeyFigure(title, share(content["problems"][problem]), Text("share of the time"))
        for problem, title in (
            ("overload", Text("Overloaded")),
            ("voltage", Text("Voltage out of limits")),
            ("diverged", Text("No solution")),
        )
    ]
    return Opening(_verdict(content), points, figures, _weakest_bars(content))


def _weakest(content: Content) -> Text:
    buses = [bus_label(content, r["bus"]) for r in content["weak_buses"] if r["at_risk"]["value"]]
    branches = [row["branch"] for row in content["weak_branches"] if row["overload"]["value"]]
    return Joined(
        [
            Text(
                "Buses most often outside their limits or isolated: {names}.",
                names=enumerated(buses[:_NAMED]),
            )
            if buses
            else Text("No bus was seen outside its limits or isolated."),
            Text("Branches most often overloaded: {names}.", names=enumerated(branches[:_NAMED]))
            if branches
            else Text("No branch was seen overloaded."),
        ]
    )


def _after_remedies(content: Content) -> Text:
    singles = content["n_minus_1"]
    shedding = [state for state in singles if state["ac_shed_mw"]]
    if not shedding:
        return Text("The operator can cure every single outage without shedding load.")
    worst = max(shedding, key=lambda state: state["ac_shed_mw"])
    hidden = sum(not state["dc_shed_mw"] for state in shedding)
    return Joined(
        [
            Text(
                "Single outages that shed load whatever the operator does: {count:,}. The worst is "
                "{name}, with {mw} MW.",
                count=len(shedding),
                name=ac.out_of_service(worst),
                mw=rounded(worst["ac_shed_mw"], -1),
            ),
            Text("DC flows miss {count:,} of them: to price those, use network = ac.", count=hidden)
            if hidden
            else None,
        ]
    )


def _certainty(content: Content) -> Text:
    sampling = content["sampling"]
    if sampling["listed_order"] is None:
        return Text(
            "The yearly shares rest on {states:,} sampled states and hours.",
            states=sampling["sampled_states"],
        )
    if not sampling["sampled_states"]:
        return Text("Every state was solved, so the shares have no sampling error.")
    return Text(
        "Every state with up to {order} elements out was solved. The others take {pct:.2g} % of "
        "the time, and {states:,} of them were sampled.",
        order=sampling["listed_order"],
        pct=100 * sampling["sampled_probability"],
        states=sampling["sampled_states"],
    )
