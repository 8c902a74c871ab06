"""The sections of a ranking's report."""

from collections.abc import Sequence
from dataclasses import replace

from planner.language import Text
from planner.report import background, convergence, maps, risk, switching
from planner.report.assumptions import as_percent, assumed, costs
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
    Sheet,
    Stacks,
    Table,
    first_rows,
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
    named,
)
from planner.study.sheets import BASE

_MOST_STACKS = 12
_MOST_HEAT_ROWS = 20
_MOST_TRACES = 4
_MOST_ROWS = 80
RISK_SCALE = Text("EENS with nothing built, weighted over the scenarios (MWh/year)")
_CONVERGENCE = Text("As the years add up: EENS and EIC with nothing built, and the ranking")


def report(content: Content) -> Report:
    assumptions, found = assumed_in_ranking(content), findings(content, _map(content))
    sections = [*found, *background.closing_sections(content, assumptions, given(content))]
    names = [row["alternative"] for row in content["ranking"]]
    sheets = [
        *tables.sheets(content),
        *horizon.sheets(content),
        Sheet(Text("Switching values"), _switching_values(content)),
        *risk.sheets(content),
        costs.exemptions_sheet(content),
        background.convergence_sheet(content, _CONVERGENCE, names),
        *background.closing_sheets(content, assumptions),
    ]
    title = Text("Ranking of transmission expansion alternatives")
    return Report(title, content, opening(content), sections, sheets)


def findings(
    content: Content, network: Sequence[Section] = (), *, with_switching: bool = True
) -> list[Section]:
    compared = len(content["ranking"]) > 1
    turns = Section(Text("What would change the decision"), [_switching_values(content)])
    return [
        *([_ranking(content)] if compared else []),
        *([turns] if compared and with_switching else []),
        *network,
        *horizon.sections(content),
        _costs(content),
        *([_regret(content)] if compared and len(content["scenarios"]) > 1 else []),
        *risk.sections(content),
        _buses(content, priced=_is_priced(content)),
        _convergence(content),
    ]


def given(content: Content) -> list[Table]:
    bundled = any(row["projects"] not in ([], [row["alternative"]]) for row in content["ranking"])
    found = [tables.scenarios(content), tables.projects(content), maps.works_table(content)]
    found += [tables.alternatives(content)] if bundled else []
    return [first_rows(table, _MOST_ROWS) for table in found]


def risk_with_nothing_built(content: Content) -> dict[str, float]:
    buses = content["buses_by_alternative"][BASE]
    return {bus: found["eens_mwh"]["value"] for bus, found in buses.items()}


def _is_priced(content: Content) -> bool:
    return base_row(content)["expected"]["eic"] is not None


def _map(content: Content) -> list[Section]:
    eens_mwh = risk_with_nothing_built(content)
    return maps.candidates_section(content, content["ranking"][0], eens_mwh, RISK_SCALE)


def _switching_values(content: Content) -> Table:
    note = Text(
        "One assumption moves at a time, over the same simulated years. A dash means no change "
        "within the range searched. As one scenario's probability moves, the others keep their "
        "proportions."
    )
    return switching.table(content["switching"], note)


def _ranking(content: Content) -> Section:
    explanation = Text(
        "The regret of an alternative in a scenario is its yearly cost less that of the cheapest "
        "alternative there. Mean regret weights it by the probabilities of the scenarios, worst "
        "regret takes the largest, and worst weighted regret takes the largest of probability "
        "times regret."
    )
    return Section(
        Text("Ranking"), [explanation, first_rows(tables.short_ranking(content), _MOST_ROWS)]
    )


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
            first_rows(tables.cost_changes(content), _MOST_HEAT_ROWS),
        ]
    blocks.append(tables.cost_levels(content, _base_and_candidate(content)))
    blocks.append(first_rows(tables.shortfalls(content), _MOST_HEAT_ROWS))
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
    chart = Chart(title, bars, background.whiskers(content))
    return Section(Text("Worst buses"), [chart, table])


def _convergence(content: Content) -> Section:
    points = content["convergence"]
    lines = [
        Series(name, [point["probability_best"][name] for point in points])
        for name in (row["alternative"] for row in content["ranking"][:_MOST_TRACES])
    ]
    panels = [Panel(Text("Probability of being best"), lines, top=1.0)] if len(lines) > 1 else []
    status, figures = run_status(content), _decisive_figures(content)
    return convergence.section(content, status, _CONVERGENCE, panels, figures)


def _decisive_figures(content: Content) -> list[convergence.Figure]:
    yearly = tables.TOTAL.unit_in(content["study"]["currency"])
    nothing, found = base_row(content)["expected"], list[convergence.Figure]()
    if best := best_candidate(content):
        name, (winner, rival) = named(best["alternative"]), content["ranking"][:2]
        lead = Text(
            "Lead of {winner} over {rival}",
            winner=named(winner["alternative"]),
            rival=named(rival["alternative"]),
        )
        found += [
            (lead, yearly, rival["behind_winner"]),
            (Text("Net saving of {name}", name=name), yearly, best["net_saving"]),
            (Text("Benefit-cost ratio of {name}", name=name), None, best["bcr"]),
        ]
    return [
        *found,
        (Text("EENS with nothing built"), Text("MWh/year"), nothing["eens_mwh"]),
        (Text("EIC with nothing built"), yearly, nothing["eic"]),
    ]


def assumed_in_ranking(content: Content) -> list[Point]:
    settings = content["run"]["settings"]
    investment = Text(
        "Capital is spread over each project's life at a discount rate of {rate}, and upkeep is "
        "added, unless the project gives its own yearly cost. All costs are for one year, in "
        "{currency}.",
        rate=as_percent(settings["discount_rate_pct"]),
        currency=settings["currency"],
    )
    system = assumed(content, priced=_is_priced(content))
    return [*system, Point(Text("Investment"), investment), *costs.points(content)]
