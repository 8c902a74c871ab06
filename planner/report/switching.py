"""What would change a ranking or an appraisal: the assumptions, and the values that turn it."""

import math
from collections.abc import Sequence

from planner.language import Text
from planner.report.digits import Amount, place_of_digit, value_of, with_margin
from planner.report.document import Column, Content, Point, Table
from planner.report.phrases import Joined, Words, in_prose
from planner.report.rank.terms import labelled, named

_MOST_SWITCHES = 4  # on the first page
_PARAMETERS = {
    "discount_rate_pct": Text("Discount rate"),
    "winner_cost_factor": Text("Cost of the winner alone"),
    "capex_factor": Text("Cost of the projects"),
    "interruption_cost_factor": Text("Cost of interruptions"),
    "generation_cost_factor": Text("Cost of generation"),
    "load_pct": Text("Load in the last study year"),
}
_DEARER = {
    "winner_cost_factor": Text("{name} alone costs {change}", name="", change=""),
    "capex_factor": Text("every project costs {change}", change=""),
    "interruption_cost_factor": Text("interruptions cost {change}", change=""),
    "generation_cost_factor": Text("generation costs {change}", change=""),
}


def parameter_name(row: Content) -> Text:
    if row["scenario"] is not None:
        return Text("Probability of {scenario}", scenario=in_prose(row["scenario"]))
    return _PARAMETERS[row["parameter"]]


def parameter_value(row: Content, value: Amount) -> Text:
    if row["parameter"].endswith("_factor"):
        return Joined(["×", with_margin(value, -2)], "")
    rises = row["parameter"] == "load_pct" and value_of(value) > 0
    figure = _percent(value if row["scenario"] is None else _mapped(value, 100), -1)
    return Joined(["+" if rises else None, figure], "")


def point(content: Content, rows: Sequence[Content], winner: str) -> Point:
    """The switches nearest to the values studied, gathered by the choice that they lead to."""
    found = [(row, switch) for row in rows for switch in row["switches"] if not _twin(rows, row)]
    found.sort(key=lambda pair: _distance(pair[0], value_of(pair[1]["value"])))
    conditions: dict[str, list[Text]] = {}
    for row, switch in found[:_MOST_SWITCHES]:
        conditions.setdefault(switch["to"], []).append(_condition(row, switch["value"], winner))
    sentences = [
        Text("The choice turns to {name} if {conditions}.", name=named(to), conditions=_or(each))
        for to, each in conditions.items()
    ]
    more = Text("The report lists more.") if len(found) > _MOST_SWITCHES else None
    steady = Text("No single assumption changes the decision within the ranges searched.")
    luck = Text("More simulated years alone could change it.")
    sentences = [luck, *sentences] if content["too_close_to_call"] else sentences
    said = Joined([*sentences, more, None if found else steady])
    return Point(Text("What would change it"), said)


def table(rows: Sequence[Content], note: Text) -> Table:
    def switches(row: Content) -> Text | None:
        each = [
            Joined([parameter_value(row, s["value"]), labelled(s["to"])], ": ")
            for s in row["switches"]
        ]
        return Joined(each, "; ") if each else None

    titles = Text("Assumption"), Text("As studied"), Text("Searched"), Text("Decision changes at")
    return Table(
        Text("Switching values"),
        [*map(Column, titles)],
        [
            [
                parameter_name(row),
                parameter_value(row, row["value"]),
                Joined([parameter_value(row, end) for end in row["searched"]], " … "),
                switches(row),
            ]
            for row in rows
        ],
        note,
    )


def _twin(rows: Sequence[Content], row: Content) -> bool:
    """Against building nothing, the winner's cost and that of every project are one lever."""
    alone = (other for other in rows if other["parameter"] == "winner_cost_factor")
    return row["parameter"] == "capex_factor" and any(
        [round(value_of(s["value"]), 4) for s in other["switches"]]
        == [round(value_of(s["value"]), 4) for s in row["switches"]]
        for other in alone
    )


def _distance(row: Content, value: float) -> float:
    offset = 100 if row["parameter"] == "load_pct" else 1e-9
    return round(abs(math.log((value + offset) / (row["value"] + offset))), 4)


def _condition(row: Content, value: Amount, winner: str) -> Text:
    if row["parameter"] in _DEARER:
        return _DEARER[row["parameter"]].with_values(name=named(winner), change=_change(value))
    new, old = parameter_value(row, value), parameter_value(row, row["value"])
    if row["parameter"] == "load_pct":
        return Text("the load of the last study year moves by {new}", new=new)
    if row["scenario"] is None:
        return Text("the discount rate goes from {old} to {new}", old=old, new=new)
    return Text(
        "the probability of {scenario} goes from {old} to {new}",
        scenario=in_prose(row["scenario"]),
        old=old,
        new=new,
    )


def _change(factor: Amount) -> Text:
    size = value_of(factor)
    if size >= 2:
        return Text("{factor} times as much", factor=with_margin(factor, place_of_digit(size, 2)))
    if abs(size - 1) < 0.005:
        return Text("slightly more") if size >= 1 else Text("slightly less")
    if size > 1:
        return Text("{share} more", share=_percent(_mapped(factor, 100, -100), 0))
    return Text("{share} less", share=_percent(_mapped(factor, -100, 100), 0))


def _mapped(amount: Amount, times: float, plus: float = 0.0) -> Amount:
    value = times * value_of(amount) + plus
    if isinstance(amount, int | float):
        return value
    return {"value": value, "stderr": abs(times) * amount["stderr"]}


def _percent(amount: Amount, finest: int) -> Text:
    return Joined([with_margin(amount, finest), "%"], "\N{NO-BREAK SPACE}")


def _or(conditions: Sequence[Words]) -> Words:
    *first, last = conditions
    return Text("{first}, or if {last}", first=_or(first), last=last) if first else last
