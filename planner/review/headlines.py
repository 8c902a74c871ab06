"""The figures of each analysis that a comparison names in words."""

from collections.abc import Iterator
from typing import NamedTuple

from planner.language import Text
from planner.report.digits import Amount
from planner.report.document import Column, Content, Kind
from planner.report.indices import bus_label, indices
from planner.report.phrases import Joined, Words
from planner.report.rank.terms import CRITERIA, TERMS, labelled
from planner.report.screen.tables import PROBLEMS

_TOTAL = Column(Text("Total cost"), Kind.YEARLY)
_RATIO = Column(Text("Benefit-cost ratio"), Kind.RATIO)


class Figure(NamedTuple):
    subject: Words
    column: Column
    amount: Amount | None


def headline_figures(content: Content) -> list[Figure]:
    """The most telling first."""
    found = {
        "rank": _ranking,
        "expand": _plans,
        "appraise": _appraisal,
        "reliability": _reliability,
        "screen": _screening,
    }
    return list(found[content["command"]](content))


def order_of(content: Content) -> list[Words]:
    """Best first. Empty where nothing is ranked."""
    if "plans" in content:
        return [_built(plan) for plan in content["plans"]]
    return [row["alternative"] for row in content.get("ranking") or content.get("regrets", ())]


def _built(plan: Content) -> Words:
    """Plan A of one search need not be Plan A of another, so a plan goes by what it builds."""
    years = plan["build_years"] or {}
    built = [f"{name} ({years[name]})" if years else name for name in plan["projects"]]
    return " + ".join(built) or Text("build nothing")


def _ranking(content: Content) -> Iterator[Figure]:
    rows = [(labelled(row["alternative"]), row["expected"] | row) for row in content["ranking"]]
    criterion = content["criterion"]
    columns = {criterion: Column(CRITERIA[criterion], Kind.YEARLY), "bcr": _RATIO, "total": _TOTAL}
    columns |= {term: Column(title, Kind.YEARLY) for term, title in TERMS.items()}
    columns["eens_mwh"] = indices(content)["eens_mwh"].column
    for key, column in columns.items():
        yield from (Figure(name, column, row[key]) for name, row in rows)


def _plans(content: Content) -> Iterator[Figure]:
    columns = {
        "total": _TOTAL,
        "investment": Column(TERMS["investment"], Kind.YEARLY),
        "eens_mwh": indices(content)["eens_mwh"].column,
    }
    for key, column in columns.items():
        yield from (Figure(_built(plan), column, plan[key]) for plan in content["plans"])


def _appraisal(content: Content) -> Iterator[Figure]:
    columns = {
        "npv": Column(Text("Net present value"), Kind.MONEY),
        "bcr": _RATIO,
        "pv_benefits": Column(Text("Benefits"), Kind.MONEY),
        "pv_costs": Column(Text("Costs"), Kind.MONEY),
    }
    for key, column in columns.items():
        yield from (Figure(r["alternative"], column, r[key]) for r in content["alternatives"])


def _reliability(content: Content) -> Iterator[Figure]:
    known = indices(content)
    for key, index in known.items():
        yield Figure(Text("System"), index.column, content["system"][key])
    for bus, found in sorted(content["buses"].items(), key=lambda b: -b[1]["eens_mwh"]["value"]):
        yield Figure(_bus(content, bus), known["eens_mwh"].column, found["eens_mwh"])


def _screening(content: Content) -> Iterator[Figure]:
    share = Column(Text("Share of the time"), Kind.INDEX)
    for problem, (_, meaning) in PROBLEMS.items():
        yield Figure(meaning, share, content["problems"][problem])
    for row in content["weak_buses"]:
        yield Figure(_bus(content, row["bus"]), share, row["at_risk"])
    for row in content["weak_branches"]:
        yield Figure(Joined([Text("Branch"), row["branch"]]), share, row["overload"])


def _bus(content: Content, bus: str) -> Words:
    return Joined([Text("Bus"), bus_label(content, bus)])
