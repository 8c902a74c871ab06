"""The sections of an appraisal's report."""

from planner.language import Text
from planner.report import background, convergence, maps, risk
from planner.report.appraisal import operation, worth
from planner.report.appraisal.opening import not_quantified, opening, robustness
from planner.report.assumptions import as_percent, assumed, costs
from planner.report.digits import value_of
from planner.report.document import (
    Block,
    CashFlow,
    Chart,
    Content,
    Point,
    Report,
    Section,
    Series,
    Sheet,
    Swing,
    Table,
    Tornado,
    first_rows,
)
from planner.report.phrases import Joined, enumerated, in_prose, year_name
from planner.report.switching import parameter_name, parameter_value
from planner.study.sheets import BASE

_MOST_ROWS = 40
_CONVERGENCE = Text("As the years add up: levelised EENS and EIC with nothing built")


def report(content: Content) -> Report:
    best, simulated = content["alternatives"][:1], bool(content["study_years"])
    assumptions = _assumptions(content)
    verdict = [
        worth.verdicts(content),
        worth.rounded_returns(content),
        worth.missing_figures(content),
    ]
    futures = [worth.by_scenario(best), worth.by_series(best), worth.regrets(content)]
    given = [
        first_rows(table, _MOST_ROWS)
        for table in (worth.projects(content), maps.works_table(content), worth.bundles(content))
    ]
    sections = [
        _section(Text("Benefits against costs"), *verdict),
        _sensitivity(content),
        *_map(content),
        _benefits(content),
        _section(Text("Scenarios and hydrology"), *futures),
        _section(Text("Projects"), worth.by_project(content)),
        *risk.sections(content),
        *(_network_sections(content) if simulated else []),
        *background.closing_sections(content, assumptions, given),
    ]
    sheets = [
        *_worth_sheets(content),
        *risk.sheets(content),
        *(_network_sheets(content) if simulated else []),
        *background.closing_sheets(content, assumptions),
    ]
    filled = [section for section in sections if section.blocks]
    return Report(Text("Benefit-cost appraisal"), content, opening(content), filled, sheets)


def _section(title: Text, *blocks: Block) -> Section:
    """Without its empty tables, and with its long ones cut short."""
    filled = (block for block in blocks if not isinstance(block, Table) or block.rows)
    return Section(
        title, [first_rows(b, _MOST_ROWS) if isinstance(b, Table) else b for b in filled]
    )


def _map(content: Content) -> list[Section]:
    nothing_built = [row for row in content["operation"] if row["alternative"] == BASE]
    if not nothing_built:
        return []
    last, best = nothing_built[-1], content["alternatives"][0]
    scale = Text(
        "Energy unserved in {year} with nothing built (% of demand)", year=year_name(last["year"])
    )
    shares = {row["bus"]: value_of(row["unserved_pct"] or 0.0) for row in last["buses"]}
    leader = best if content["recommended"] != BASE else None
    return maps.candidates_section(content, leader, shares, scale)


def _benefits(content: Content) -> Section:
    best = content["alternatives"][0]
    years, table = best["by_year"], worth.cash_flow(best)
    flow = CashFlow(
        [row["year"] for row in years],
        Series(Text("Benefits"), [row["benefits"] for row in years]),
        Series(Text("Costs"), [row["costs"] for row in years]),
    )
    chart = Chart(table.title, flow, background.whiskers(content))
    blocks = worth.items(content), worth.entered(content), not_quantified(content), chart, table
    return _section(Text("Where the benefits come from"), *blocks)


def _sensitivity(content: Content) -> Section:
    swings = [
        Swing(
            parameter_name(row),
            [parameter_value(row, row[end]["value"]) for end in ("low", "high")],
            [row[end]["npv"] for end in ("low", "high")],
        )
        for row in content["sensitivity"]
    ]
    chart = Chart(worth.tornado_title(content), Tornado(content["alternatives"][0]["npv"], swings))
    blocks = chart, worth.switching_values(content), Joined(robustness(content))
    return _section(Text("What would change the decision"), *blocks)


def _network_sections(content: Content) -> list[Section]:
    shown = (BASE, content["alternatives"][0]["alternative"])
    rows = [row for row in content["operation"] if row["alternative"] in shown]
    return [
        _section(
            Text("The system with nothing built and with the best candidate"),
            operation.totals(rows, brief=True),
            operation.bus_criterion(content, rows),
            operation.security_generation(rows),
            operation.congestion(rows),
        ),
        _section(
            Text("Transfers and screening"),
            operation.transfers(content),
            operation.market_power(content),
            operation.screening(content),
        ),
        _convergence(content),
    ]


def _convergence(content: Content) -> Section:
    best, currency = content["alternatives"][0], content["study"]["currency"]
    name = in_prose(best["alternative"])
    figures: list[convergence.Figure] = [
        (Text("Net present value of {name}", name=name), currency, best["npv"]),
        (Text("Benefit-cost ratio of {name}", name=name), None, best["bcr"]),
    ]
    status = background.convergence_status(content)
    if content["run"]["simulated_years"]:
        rule = Text("An appraisal holds its ratios to the target, not each level of risk.")
        status = Joined([status, rule])
    return convergence.section(content, status, _CONVERGENCE, figures=figures)


def _worth_sheets(content: Content) -> list[Sheet]:
    """Besides the live ones of `report.model`."""
    alternatives = content["alternatives"]
    return [
        Sheet(Text("Returns"), worth.returns(content)),
        Sheet(Text("Missing figures"), worth.missing_figures(content)),
        Sheet(Text("Entered benefits"), worth.entered(content)),
        Sheet(Text("By series"), worth.by_series(alternatives), frozen_columns=2),
        Sheet(Text("By project"), worth.by_project(content), frozen_columns=2),
        Sheet(Text("Sensitivity"), worth.swings(content)),
        Sheet(Text("Switching values"), worth.switching_values(content)),
    ]


def _network_sheets(content: Content) -> list[Sheet]:
    rows = content["operation"]
    return [
        Sheet(Text("System"), operation.totals(rows, brief=False), frozen_columns=2),
        Sheet(Text("Security generation"), operation.security_generation(rows), frozen_columns=3),
        Sheet(Text("Congestion"), operation.congestion(rows)),
        costs.exemptions_sheet(content),
        Sheet(Text("Buses"), operation.buses(rows), frozen_columns=3),
        Sheet(Text("Transfers"), operation.transfers(content)),
        Sheet(Text("Market power"), operation.market_power(content)),
        Sheet(Text("Screening ratios"), operation.screening(content)),
        background.convergence_sheet(content, _CONVERGENCE),
    ]


def _assumptions(content: Content) -> list[Point]:
    settings = content["run"]["settings"]
    discounting = Text(
        "Sums are in {currency}, discounted at {rate} to {year}, which is not discounted. A "
        "project's yearly cost and its benefits both run from its first year in service.",
        currency=settings["currency"],
        rate=as_percent(settings["discount_rate_pct"]),
        year=year_name(content["horizon"]["first_year"]),
    )
    residual = Text("Nothing after the horizon counts, be it a cost or a residual value.")
    if settings["residual_value"] == "yes":
        residual = Text("All capex counts, less the straight-line value left at the horizon.")
    tail = Text("Benefits are interpolated between years, and the last is repeated.")
    if settings["tail"] == "mean5":
        tail = Text(
            "Benefits are interpolated between years, and the mean of the last five is repeated."
        )
    known = content["study_years"]
    simulated = (
        Text("Study years: {years}.", years=enumerated(map(year_name, known))) if known else None
    )
    points = [
        Point(Text("Present values"), Joined([discounting, residual])),
        Point(Text("Years"), Joined([simulated, tail])),
        Point(Text("Not quantified"), not_quantified(content)),
    ]
    return [*assumed(content, priced=True), *costs.points(content), *points] if known else points
