"""The sections of a ranking's report."""

from dataclasses import replace

from planner.language import Text
from planner.report import background, risk
from planner.report.assumptions import as_percent, assumptions_table, costs
from planner.report.document import (
    Bars,
    Block,
    Chart,
    Column,
    Content,
    HeatMap,
    Panel,
    Point,
    Report,
    Section,
    Series,
    Stacks,
    Table,
)
from planner.report.indices import (
    BUS,
    MOST_BUSES,
    bus_label,
    buses_shown,
    index_columns,
    worst_buses,
)
from planner.report.phrases import Joined, shortened
from planner.report.rank import horizon, tables
from planner.report.rank.opening import opening, run_status
from planner.report.rank.terms import (
    TERMS,
    base_row,
    best_candidate,
    cells_by_alternative,
    changes,
    labelled,
)
from planner.study.sheets import BASE

_MOST_STACKS = 12
_MOST_HEAT_ROWS = 30
_MOST_TRACES = 4
_CONVERGENCE = Text("As the years add up: EENS and EIC with nothing built, and the ranking")


def report(content: Content) -> Report:
    priced = base_row(content)["expected"]["eic"] is not None
    assumptions = assumptions_table(content, priced=priced, more=cost_assumptions(content))
    compared = len(content["ranking"]) > 1
    names = [row["alternative"] for row in content["ranking"]]
    sections = [
        *([_ranking(content)] if compared else []),
        *horizon.sections(content),
        _costs(content),
        *([_regret(content)] if compared else []),
        *risk.sections(content),
        _buses(content, priced=priced),
        _convergence(content),
        Section(
            Text("Scenarios and projects"),
            [tables.scenarios(content), tables.alternatives(content), tables.projects(content)],
        ),
        *background.closing_sections(content, assumptions),
    ]
    sheets = [
        *tables.sheets(content),
        *horizon.sheets(content),
        *risk.sheets(content),
        costs.exemptions_sheet(content),
        background.convergence_sheet(content, _CONVERGENCE, names),
        *background.closing_sheets(content, assumptions),
    ]
    title = Text("Ranking of transmission expansion alternatives")
    return Report(title, content, opening(content), sections, sheets)


def _ranking(content: Content) -> Section:
    explanation = Text(
        "The regret of an alternative in a scenario is its yearly cost less that of the cheapest "
        "alternative there. Mean regret weights it by the probabilities of the scenarios, worst "
        "regret takes the largest, and worst weighted regret takes the largest of probability "
        "times regret."
    )
    return Section(Text("Ranking"), [explanation, tables.short_ranking(content)])


def _base_and_candidate(content: Content) -> list[Content]:
    return [row for row in (base_row(content), best_candidate(content)) if row]


def _best_only(shown: int, count: int) -> Text | None:
    if count <= shown:
        return None
    return Text("Only the best {shown} are drawn; the workbook has them all.", shown=shown)


def _costs(content: Content) -> Section:
    base = base_row(content)
    candidates = [row for row in content["ranking"] if row is not base]
    blocks: list[Block] = [
        Text(
            "Operation is the cost of generating as if the network had no limits. Restrictions "
            "are what those limits add to it, by forcing dearer units to run. Interruptions are "
            "the damage to customers who lose supply (EIC)."
        )
    ]
    if candidates:
        drawn = [changes(row, base) for row in candidates[:_MOST_STACKS]]
        stacks = Stacks(
            [row["alternative"] for row in candidates[:_MOST_STACKS]],
            [Series(name, [row[term] or 0.0 for row in drawn]) for term, name in TERMS.items()],
            Series(tables.TOTAL.title, [row["total"] or 0.0 for row in drawn]),
        )
        note = Text("Savings lie left of zero, and added costs right of it.")
        blocks += [
            Chart(
                Text("What each alternative changes, against building nothing"),
                stacks,
                Joined([note, _best_only(_MOST_STACKS, len(candidates))]),
            ),
            tables.cost_changes(content),
        ]
    blocks.append(tables.cost_levels(content, _base_and_candidate(content)))
    blocks.append(tables.shortfalls(content))
    return Section(Text("Cost breakdown"), blocks)


def _regret(content: Content) -> Section:
    cells = cells_by_alternative(content)
    rows = [
        Series(labelled(name), [cell["regret"] for cell in row])
        for position, (name, row) in enumerate(cells.items())
        if position < _MOST_HEAT_ROWS or name == BASE
    ]
    note = Text(
        "Darker is worse. A frame marks the cheapest alternative of each scenario. Margins of "
        "error are left out here; the workbook has the standard errors."
    )
    chart = Chart(
        Text("Regret of each alternative in each scenario"),
        HeatMap([row["scenario"] for row in content["scenarios"]], rows),
        Joined([note, _best_only(_MOST_HEAT_ROWS, len(cells))]),
    )
    return Section(Text("Regret by scenario"), [chart])


def _buses(content: Content, *, priced: bool) -> Section:
    names = [row["alternative"] for row in _base_and_candidate(content)]
    systems = {name: content["buses_by_alternative"][name] for name in names}
    worst = worst_buses(*systems.values())
    if not worst:
        nothing = Text(
            "No bus was seen to lose load, with nothing built or under the best candidate."
        )
        return Section(Text("Worst buses"), [nothing])
    shown, keys = worst[:MOST_BUSES], ("eens_mwh", "eic") if priced else ("eens_mwh",)
    bars = Bars(
        [bus_label(content, bus) for bus in shown],
        [Series(labelled(n), [systems[n][bus]["eens_mwh"] for bus in shown]) for n in names],
        Text("EENS (MWh/year)"),
        BUS.title,
    )
    columns: list[Column] = [
        replace(column, title=Joined([column.title, shortened(name, 20)], ", "))
        for column in index_columns(content, keys)
        for name in names
    ]
    rows = [
        [bus_label(content, bus), *(systems[name][bus][key] for key in keys for name in names)]
        for bus in shown
    ]
    title = Text("Expected energy not supplied (EENS), weighted over the scenarios")
    table = Table(Text("Worst buses by EENS"), [BUS, *columns], rows, buses_shown(len(worst)))
    chart = Chart(title, bars, Text("The whiskers are 95 % intervals."))
    return Section(Text("Worst buses"), [chart, table])


def _convergence(content: Content) -> Section:
    points = content["convergence"]
    lines = [
        Series(name, [point["probability_best"][name] for point in points])
        for name in (row["alternative"] for row in content["ranking"][:_MOST_TRACES])
    ]
    panels = [Panel(Text("Probability of being best"), lines, top=1.0)] if len(lines) > 1 else []
    return background.convergence_section(content, run_status(content), _CONVERGENCE, panels)


def cost_assumptions(content: Content) -> list[Point]:
    settings = content["run"]["settings"]
    investment = Text(
        "Capital is spread over each project's life at a discount rate of {rate}, and upkeep is "
        "added, unless the project gives its own yearly cost. All costs are for one year, in "
        "{currency}.",
        rate=as_percent(settings["discount_rate_pct"]),
        currency=settings["currency"],
    )
    return [Point(Text("Investment"), investment), *costs.points(content)]
