"""How precise a run is, and how it got there."""

from collections.abc import Sequence

from planner.language import Text
from planner.report.digits import (
    Amount,
    index_place,
    interval,
    margin_of,
    percent,
    place_of_digit,
    split,
)
from planner.report.document import (
    Block,
    Chart,
    Column,
    Content,
    Kind,
    Panel,
    Section,
    Series,
    Table,
    Traces,
    Value,
)
from planner.report.phrases import Joined, Words

_FEWEST_POINTS = 3  # that make a curve

Figure = tuple[Text, Words | None, Amount | None]  # its name, unit and estimate


def section(
    content: Content,
    status: Text,
    title: Text,
    more: Sequence[Panel] = (),
    figures: Sequence[Figure] = (),
) -> Section:
    """`figures` are those that the decision rests on."""
    points = content["convergence"]
    cost = Text("EIC ({currency}/year)", currency=content["study"]["currency"])
    panels = [
        Panel(heading, [Series("", [point[key] for point in points])])
        for key, heading in (("eens_mwh", Text("EENS (MWh/year)")), ("eic", cost))
        if any(point[key] and point[key]["stderr"] for point in points)
    ]
    too_short = Text("The run was too short to draw how its estimates settled.")
    drawn = bool(panels) and len(points) >= _FEWEST_POINTS
    blocks: list[Block] = [
        Joined([status, _precision_reached(content), too_short if panels and not drawn else None]),
        _intervals(figures),
    ]
    if drawn:
        traces = Traces([point["years"] for point in points], [*panels, *more])
        blocks.append(Chart(title, traces, Text("The bands are 95 % intervals.")))
    return Section(Text("Precision and convergence"), blocks)


def _precision_reached(content: Content) -> Text | None:
    run = content["run"]
    reached = run["precision_reached_pct"]
    if not reached:
        return None
    target = run["settings"]["precision_pct"]
    is_close = abs(reached - target) < 0.05 * target
    return Text(
        "The largest standard error of the system's unserved energy, or of its cost, is {reached} "
        "of the value; the target is {target:g} %.",
        reached=percent(reached, max(place_of_digit(reached, 3 if is_close else 2), -4)),
        target=target,
    )


def _intervals(figures: Sequence[Figure]) -> Table:
    rows: list[list[Value]] = []
    for name, unit, amount in figures:
        if amount is not None and margin_of(amount):
            limits = interval(amount, signed=True) or Text("within the last digit")
            rows.append([name, unit, split(amount, index_place(amount))[0], limits])
    numbers = Column(Text("Value"), Kind.INDEX), Column(Text("95 % interval"), Kind.INDEX)
    return Table(
        Text("The figures that the decision rests on"),
        [Column(Text("Item")), Column(Text("Unit")), *numbers],
        rows,
        Text("Only interruptions are sampled. Four times the years would halve each interval."),
    )
