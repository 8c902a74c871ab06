"""What the best candidate costs and saves, in plain words."""

from planner.language import Text
from planner.report.digits import RATIO_PLACE, Amount, has_clear_sign, money, value_of, with_margin
from planner.report.document import Content
from planner.report.phrases import Joined, enumerated
from planner.report.rank.terms import (
    TERMS_IN_PROSE,
    base_row,
    best_candidate,
    changes,
    magnitude,
    named,
    with_projects,
)

_NEGLIGIBLE_SHARE = 1e-9  # of the total cost: rounding noise in a difference of two terms


def economics(content: Content) -> Text:
    row, currency = best_candidate(content), content["study"]["currency"]
    assert row is not None
    at_peak = content["run"]["settings"]["load"] == "peak"
    annualized = Text(
        "These sums hold the load at its peak all year; a real year may save much less."
    )
    return Joined(
        [
            _cost(row, currency, leads=row is content["ranking"][0]),
            _saving(row, base_row(content), currency),
            _balance(row, currency),
            _higher_ratio(row, content),
            annualized if at_peak else None,
        ]
    )


def _cost(row: Content, currency: str, *, leads: bool) -> Text:
    name = named(row["alternative"])
    if not leads:
        name = Text("The best candidate, {name},", name=with_projects(row))
    yearly = money(row["expected"]["investment"], currency)
    if not row["capex"]:
        return Text("{name} costs {yearly} a year.", name=name, yearly=yearly)
    return Text(
        "{name} costs {capex} to build, which comes to {yearly} a year.",
        name=name,
        capex=money(row["capex"], currency),
        yearly=yearly,
    )


def _saving(row: Content, base: Content, currency: str) -> Text:
    noise = _NEGLIGIBLE_SHARE * abs(base["expected"]["total"]["value"])
    moved = [
        (term, change)
        for term, change in changes(row, base).items()
        if term in TERMS_IN_PROSE and change is not None and abs(value_of(change)) > noise
    ]
    if not moved:
        return Text("It changes no other cost.")
    if not has_clear_sign(row["saving"]):
        return Text(
            "Against building nothing, its saving of {sum} a year cannot be told from zero.",
            sum=money(row["saving"], currency),
        )
    moved.sort(key=lambda pair: (not has_clear_sign(pair[1]), value_of(pair[1])))
    terms = enumerated(_change(term, change, currency) for term, change in moved)
    if len(moved) == 1:
        terms = Text("all of it in {term}", term=TERMS_IN_PROSE[moved[0][0]])
    size = money(magnitude(row["saving"]), currency)
    if row["saving"]["value"] < 0:
        return Text(
            "Against building nothing, it raises the other costs by {sum} a year: {terms}.",
            sum=size,
            terms=terms,
        )
    return Text("Against building nothing, it saves {sum} a year: {terms}.", sum=size, terms=terms)


def _change(term: str, change: Amount, currency: str) -> Text:
    size, name = money(magnitude(change), currency), TERMS_IN_PROSE[term]
    if not has_clear_sign(change):
        return Text("no clear change in {term} ({sum})", term=name, sum=money(change, currency))
    if value_of(change) < 0:
        return Text("{sum} less in {term}", sum=size, term=name)
    return Text("{sum} more in {term}", sum=size, term=name)


def _balance(row: Content, currency: str) -> Text:
    saved = row["net_saving"]
    size = money(magnitude(saved), currency)
    if not has_clear_sign(saved):
        net = Text(
            "It may or may not pay for itself: the net saving is {sum} a year.",
            sum=money(saved, currency),
        )
    elif saved["value"] < 0:
        net = Text("On average it does not pay for itself: the net loss is {sum} a year.", sum=size)
    else:
        net = Text("The net saving is {sum} a year.", sum=size)
    if not row["bcr"]:
        return net
    ratio = with_margin(row["bcr"], RATIO_PLACE)
    return Joined([net, Text("The benefit-cost ratio is {ratio}.", ratio=ratio)])


def _higher_ratio(row: Content, content: Content) -> Text | None:
    """A cheap project often has the best ratio, and a reader will ask why it does not win."""
    if not row["bcr"]:
        return None
    rival = max((r for r in content["ranking"] if r["bcr"]), key=lambda r: r["bcr"]["value"])
    ours, theirs = (round(r["bcr"]["value"], -RATIO_PLACE) for r in (row, rival))
    if theirs <= max(ours, 1):
        return None
    return Text(
        "{name} has a higher ratio, {ratio}, but the ranking goes by sums of money, not by ratios.",
        name=named(rival["alternative"]),
        ratio=with_margin(rival["bcr"], RATIO_PLACE),
    )
