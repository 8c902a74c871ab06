"""The tables of a ranking."""

from planner.language import Text
from planner.report.document import Column, Content, Kind, Sheet, Table
from planner.report.indices import BUS, BUS_NAME, index_columns, indices
from planner.report.phrases import Joined
from planner.report.rank.terms import (
    CRITERIA,
    CRITERIA_IN_PROSE,
    TERMS,
    base_row,
    changes,
)

ALTERNATIVE = Column(Text("Alternative"))
TOTAL = Column(Text("Total"), Kind.YEARLY)
_RANK = Column(Text("Rank"), Kind.GIVEN)
_SCENARIO = Column(Text("Scenario"))
_PROJECTS = Column(Text("Projects"))
_CAPEX = Column(Text("Capital cost"), Kind.MONEY)
_BCR = Column(Text("Benefit-cost ratio"), Kind.RATIO)
_BEST = Column(Text("Probability of being best"), Kind.CHANCE)
_CRITERIA = [Column(title, Kind.YEARLY) for title in CRITERIA.values()]
_TERMS = [Column(title, Kind.YEARLY) for title in TERMS.values()]
_WEIGHTED = Text("Weighted by the probabilities of the scenarios.")
_BASE_BUILDS_NOTHING = Text("The alternative base builds nothing.")


def short_ranking(content: Content) -> Table:
    keys = (*CRITERIA, "bcr", "probability_best")
    title = Text("Alternatives by {criterion}", criterion=CRITERIA_IN_PROSE[content["criterion"]])
    note = Text("Lower regret is better. A ratio above 1 saves more than it costs.")
    contested = Text("The rows in bold are too close to call.")
    return Table(
        title,
        [_RANK, ALTERNATIVE, *_CRITERIA, _BCR, _BEST],
        [
            [rank, row["alternative"], *(row[key] for key in keys)]
            for rank, row in zip(ranks(content), content["ranking"], strict=True)
        ],
        Joined([note, _BASE_BUILDS_NOTHING, contested if content["too_close_to_call"] else None]),
        marked=[
            position
            for position, row in enumerate(content["ranking"])
            if row["alternative"] in content["contenders"]
        ],
    )


def ranks(content: Content) -> list[int]:
    """Alternatives that tie share a rank."""
    scores = [row[content["criterion"]]["value"] for row in content["ranking"]]
    winners = len(content["winners"][content["criterion"]])
    return [1 if n < winners else scores.index(score) + 1 for n, score in enumerate(scores)]


def cost_changes(content: Content) -> Table:
    base = base_row(content)
    return Table(
        Text("Change in expected yearly cost against building nothing"),
        [ALTERNATIVE, *_TERMS, TOTAL],
        [
            [row["alternative"], *changes(row, base).values()]
            for row in content["ranking"]
            if row is not base
        ],
        Joined([Text("A negative figure is a saving."), _WEIGHTED]),
    )


def cost_levels(content: Content, rows: list[Content]) -> Table:
    return Table(
        Text("Expected yearly cost"),
        [ALTERNATIVE, *_TERMS, TOTAL],
        [[r["alternative"], *(r["expected"][key] for key in (*TERMS, "total"))] for r in rows],
        Text(
            "Every alternative lives through the same outages, so the error of a difference "
            "cannot be read from these levels. The table of changes gives it."
        ),
    )


def shortfalls(content: Content) -> Table:
    rows = [
        [
            r["alternative"],
            *(r["expected"][k] for k in ("security_shortfall_mwh", "security_shortfall")),
        ]
        for r in content["ranking"]
    ]
    return Table(
        Text("Load that no secure dispatch can serve"),
        [
            ALTERNATIVE,
            Column(Text("Energy"), Kind.INDEX, Text("MWh/year")),
            Column(Text("Cost, within restrictions"), Kind.YEARLY),
        ],
        rows if any(row[1] for row in rows) else [],
        _WEIGHTED,
    )


def alternatives(content: Content) -> Table:
    return Table(
        Text("What each alternative builds"),
        [ALTERNATIVE, _PROJECTS, _CAPEX, _TERMS[0]],
        [
            [r["alternative"], "; ".join(r["projects"]), r["capex"], r["expected"]["investment"]]
            for r in content["ranking"]
            if r["projects"]
        ],
    )


def projects(content: Content) -> Table:
    columns = {
        "project": Column(Text("Project")),
        "capex": _CAPEX,
        "life_years": Column(Text("Life"), Kind.GIVEN, Text("years")),
        "om_pct": Column(Text("Upkeep"), Kind.GIVEN, Text("% of capital/year")),
        "annual_cost": _TERMS[0],
    }
    rows = [[project[key] for key in columns] for project in content["projects"]]
    return Table(Text("Candidate projects"), list(columns.values()), rows)


def scenarios(content: Content) -> Table:
    columns = [
        _SCENARIO,
        Column(Text("Generation options taken")),
        Column(Text("Probability"), Kind.GIVEN),
        Column(Text("Load scale"), Kind.GIVEN),
    ]
    rows = [
        [row["scenario"], "; ".join(row["options"]) or None, row["probability"], row["load_scale"]]
        for row in content["scenarios"]
    ]
    return Table(Text("Scenarios"), columns, rows)


def _system_indices(content: Content) -> Table:
    keys = list(indices(content))
    return Table(
        Text("Reliability of the system under each alternative"),
        [ALTERNATIVE, *index_columns(content)],
        [[r["alternative"], *(r["expected"][key] for key in keys)] for r in content["ranking"]],
        _WEIGHTED,
    )


def _buses(content: Content) -> Table:
    keys, names = list(indices(content)), content["study"]["bus_names"]
    return Table(
        Text("Reliability of each bus under each alternative"),
        [ALTERNATIVE, BUS, BUS_NAME, *index_columns(content)],
        [
            [row["alternative"], bus, names.get(bus), *(found[key] for key in keys)]
            for row in content["ranking"]
            for bus, found in content["buses_by_alternative"][row["alternative"]].items()
        ],
        _WEIGHTED,
    )


def sheets(content: Content) -> list[Sheet]:
    """Besides the live ones of `report.model`."""
    return [
        Sheet(Text("Shortfall"), shortfalls(content)),
        Sheet(Text("System"), _system_indices(content)),
        Sheet(Text("Buses"), _buses(content), frozen_columns=2),
    ]
