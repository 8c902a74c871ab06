"""The tables of what each alternative is worth."""

from dataclasses import replace

from planner.language import Text
from planner.report import switching
from planner.report.appraisal.terms import (
    ALTERNATIVE,
    BENEFITS,
    COSTS,
    NET,
    SCENARIO,
    YEAR,
    item_columns,
    nested,
    table_of,
)
from planner.report.digits import rounded_like
from planner.report.document import Column, Content, Kind, Table, yes_or_no
from planner.report.phrases import Joined
from planner.report.rank.terms import CRITERIA
from planner.report.switching import parameter_name, parameter_value

_PROBABILITY = {"probability": Column(Text("Probability"), Kind.GIVEN)}
_PRESENT = Text("Present values, against building nothing.")
_RETURNS = {
    "irr_pct": Column(Text("Internal rate of return"), Kind.LOADING, "%"),
    "modified_irr_pct": Column(Text("Modified rate of return"), Kind.LOADING, "%"),
    "payback_years": Column(Text("Payback"), Kind.INDEX, Text("years")),
    "discounted_payback_years": Column(Text("Discounted payback"), Kind.INDEX, Text("years")),
    "first_paying_year": Column(Text("First year that it pays"), Kind.YEAR),
    "total_present_cost": Column(Text("Total present cost"), Kind.MONEY),
}
_ABOVE = {"probability_bcr_above_1": Column(Text("Probability of a ratio above 1"), Kind.CHANCE)}


def verdicts(content: Content) -> Table:
    meets = {"meets": Column(Text("Meets the threshold"))}
    rows = [{**row, "meets": yes_or_no(row["meets_threshold"])} for row in content["alternatives"]]
    columns = ALTERNATIVE | BENEFITS | COSTS | NET | _ABOVE | meets
    table = table_of(Text("Benefits and costs of each alternative"), columns, rows, _PRESENT)
    return replace(table, marked=[0] if rows[0]["alternative"] == content["recommended"] else [])


def returns(content: Content) -> Table:
    note = Text("Capex is paid the year before service, and payback is counted from then.")
    return table_of(Text("Returns"), ALTERNATIVE | _RETURNS, content["alternatives"], note)


def rounded_returns(content: Content) -> Table:
    """For the PDF: rates and paybacks have the sampling error of the benefits."""
    rough = ("irr_pct", "modified_irr_pct", "payback_years", "discounted_payback_years")
    rows = [
        {**row, **{k: rounded_like(row[k], row["pv_benefits"], -1) for k in rough if row[k]}}
        for row in content["alternatives"]
    ]
    return returns({**content, "alternatives": rows})


def missing_figures(content: Content) -> Table:
    titles = NET | _ABOVE | _RETURNS
    having: dict[tuple[str, str], list[str]] = {}
    for row in content["alternatives"]:
        for key in (key for key in titles if key in row["reasons"]):
            having.setdefault((row["alternative"], row["reasons"][key]), []).append(key)
    return Table(
        Text("Why some figures are missing"),
        [*ALTERNATIVE.values(), Column(Text("Item")), Column(Text("Reason"))],
        [
            [name, Joined([titles[k].title for k in keys], "; "), why]
            for (name, why), keys in having.items()
        ],
    )


def items(content: Content) -> Table:
    rows: list[Content] = [{**row, **row["pv_by_item"]} for row in content["alternatives"]]
    note = Text(
        "Intact network short is load that cannot be served with nothing out: the network is "
        "exhausted, not unreliable. No saving is in two columns."
    )
    total = {"pv_benefits": Column(Text("Total"), Kind.MONEY)}
    columns = ALTERNATIVE | item_columns(rows, Kind.MONEY) | total
    explained = note if "intact_interruptions" in columns else None
    return table_of(Text("Benefits by kind"), columns, rows, Joined([_PRESENT, explained]))


def entered(content: Content) -> Table:
    columns = ALTERNATIVE | {"kind": Column(Text("Item"))} | BENEFITS
    rows = nested(content["alternatives"], "entered")
    return table_of(Text("Entered benefits"), columns, rows, _PRESENT)


def cash_flow(alternative: Content) -> Table:
    columns = {
        "benefits": Column(Text("Benefits"), Kind.YEARLY),
        "costs": Column(Text("Costs"), Kind.YEARLY),
        "discount_factor": Column(Text("Discount factor"), Kind.INDEX),
        "npv_so_far": Column(Text("Net present value so far"), Kind.MONEY),
    }
    title = Text("Benefits and costs of {name} by year", name=alternative["alternative"])
    return table_of(title, YEAR | columns, alternative["by_year"])


def by_scenario(alternatives: list[Content]) -> Table:
    rows = nested(alternatives, "by_scenario") if len(alternatives[0]["by_scenario"]) > 1 else []
    columns = ALTERNATIVE | SCENARIO | _PROBABILITY | BENEFITS | NET
    return table_of(Text("Worth in each scenario"), columns, rows, _PRESENT)


def by_series(alternatives: list[Content]) -> Table:
    columns = ALTERNATIVE | {"series": Column(Text("Series name"))} | _PROBABILITY | BENEFITS | NET
    rows = nested(alternatives, "by_series")
    return table_of(Text("Worth in each hydrological series"), columns, rows, _PRESENT)


def regrets(content: Content) -> Table:
    columns = ALTERNATIVE | {key: Column(title, Kind.MONEY) for key, title in CRITERIA.items()}
    columns |= {
        "worst_scenario": Column(Text("Worst scenario")),
        "cheapest_there": Column(Text("Cheapest there")),
    }
    rows = content["regrets"] if len(content["alternatives"][0]["by_scenario"]) > 1 else []
    return table_of(Text("Regret in present cost, and the scenario that decides it"), columns, rows)


def by_project(content: Content) -> Table:
    parts = nested(content["alternatives"], "by_project")
    rows = [
        [row["alternative"], row["project"]]
        + [row[way] and row[way][key] for way in ("added_alone", "taken_out") for key in NET]
        for row in parts
    ]
    columns = [
        *ALTERNATIVE.values(),
        Column(Text("Project")),
        Column(Text("Net value alone"), Kind.MONEY),
        Column(Text("Ratio alone"), Kind.RATIO),
        Column(Text("Net value lost if taken out"), Kind.MONEY),
        Column(Text("Ratio as the last one added"), Kind.RATIO),
    ]
    note = Text("An alternative is better off without a project whose lost value is negative.")
    reasons = dict.fromkeys(row["reason"] for row in parts)
    return Table(Text("What each project contributes"), columns, rows, Joined([note, *reasons]))


def switching_values(content: Content) -> Table:
    note = Text(
        "One assumption moves at a time. The last column is for {name}. A dash means no "
        "change within the range searched. These values carry the sampling error of the "
        "benefits.",
        name=content["alternatives"][0]["alternative"],
    )
    table = switching.table(content["sensitivity"], note)
    even = ([parameter_value(row, x) for x in row["break_even"]] for row in content["sensitivity"])
    rows = [[*row, Joined(x, "; ") if x else None] for row, x in zip(table.rows, even, strict=True)]
    columns = [*table.columns, Column(Text("Ratio reaches its threshold at"))]
    return replace(table, columns=columns, rows=rows)


def swings(content: Content) -> Table:
    npv = NET["npv"]
    return Table(
        tornado_title(content),
        [Column(Text("Assumption")), Column(Text("Lower")), npv, Column(Text("Higher")), npv],
        [
            [parameter_name(row)]
            + [
                x
                for end in (row["low"], row["high"])
                for x in (parameter_value(row, end["value"]), end["npv"])
            ]
            for row in content["sensitivity"]
        ],
    )


def tornado_title(content: Content) -> Text:
    name = content["alternatives"][0]["alternative"]
    return Text("Net present value of {name} as each assumption moves", name=name)


def bundles(content: Content) -> Table:
    """Empty if each alternative is the project of its name."""
    columns = [
        *ALTERNATIVE.values(),
        Column(Text("Projects")),
        Column(Text("Capital cost"), Kind.MONEY),
    ]
    rows = [
        [r["alternative"], "; ".join(r["projects"]), r["capex"]] for r in content["alternatives"]
    ]
    bundled = any(projects not in ("", name) for name, projects, _ in rows)
    return Table(Text("What each alternative builds"), columns, rows if bundled else [])


def projects(content: Content) -> Table:
    columns = {
        "project": Column(Text("Project")),
        "capex": Column(Text("Capital cost"), Kind.MONEY),
        "life_years": Column(Text("Life"), Kind.GIVEN, Text("years")),
        "om_pct": Column(Text("Upkeep"), Kind.GIVEN, Text("% of capital/year")),
        "annual_cost": Column(Text("Investment"), Kind.YEARLY),
        "in_service_year": Column(Text("Enters service"), Kind.YEAR),
        "retirement_year": Column(Text("Retires"), Kind.YEAR),
    }
    return table_of(Text("Candidate projects"), columns, content["projects"])
