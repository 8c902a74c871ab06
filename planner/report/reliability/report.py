"""The sections and sheets of a reliability report."""

from dataclasses import replace

from planner.language import Text
from planner.report import background, convergence, maps
from planner.report.assumptions import assumed
from planner.report.charts.network_map import NetworkMap
from planner.report.digits import index_place, interval, split
from planner.report.document import (
    Bars,
    Chart,
    Column,
    Content,
    Kind,
    Report,
    Section,
    Series,
    Sheet,
    Table,
    Value,
    first_rows,
)
from planner.report.indices import (
    BUS,
    BUS_NAME,
    MOST_BUSES,
    bus_label,
    buses_shown,
    index_columns,
    indices,
    worst_buses,
)
from planner.report.reliability import breakdowns, chronology, networks, standards, unit_states
from planner.report.reliability.opening import opening, outage_chart, outage_kind, run_status

_TOPICS = (standards, chronology, unit_states)  # shown even if no load is lost
_MOST_OUTAGES_DRAWN, _MOST_OUTAGES_LISTED = 10, 25
_CONVERGENCE = Text("The estimates as the years add up")
_INDEX_COLUMNS = [Column(Text("Index")), Column(Text("Meaning")), Column(Text("Unit"))]


def report(content: Content) -> Report:
    assumptions = assumed(content, priced=_is_priced(content))
    sampled, traced = content["convergence"], content["run"]["method"] != "convolution"
    sections = [Section(Text("System indices"), [_system_with_intervals(content)])]
    sections += _map(content)
    if content["system"]["eens_mwh"]["value"]:
        if len(content["buses"]) > 1:
            sections.append(_buses_section(content))
        sections += breakdowns.sections(content)
        sections += networks.sections(content)
        if traced:
            sections.append(_outages_section(content))
        if sampled:
            status = run_status(content)
            sections.append(convergence.section(content, status, _CONVERGENCE))
    sections += [section for topic in _TOPICS for section in topic.sections(content)]
    sheets = [
        Sheet(Text("System"), _system_with_errors(content)),
        Sheet(Text("Buses"), _all_buses(content)),
        *breakdowns.sheets(content),
        *networks.sheets(content),
        *(sheet for topic in _TOPICS for sheet in topic.sheets(content)),
        *([Sheet(Text("Outages"), _outages(content))] if traced else []),
        *([background.convergence_sheet(content, _CONVERGENCE)] if sampled else []),
    ]
    return Report(
        Text("Reliability of supply"),
        content,
        opening(content),
        [*sections, *background.closing_sections(content, assumptions)],
        [*sheets, *background.closing_sheets(content, assumptions)],
    )


def _is_priced(content: Content) -> bool:
    return content["system"]["eic"] is not None


def _map(content: Content) -> list[Section]:
    if not content["network"]:
        return []
    outages = (row for row in content["outages"] if row["kind"] == "permanent")
    drawing = NetworkMap(
        content["network"],
        content["projects"],
        content["alternative"],
        scale=Text("EENS (MWh/year)"),
        bus_risk={bus: found["eens_mwh"]["value"] for bus, found in content["buses"].items()},
        branch_risk={row["element"]: max(row["eens_mwh"]["value"], 0.0) for row in outages},
    )
    note = Text("A branch is coloured by the energy that its permanent outages cost.")
    chart = maps.chart(Text("The network by risk"), drawing, note if drawing.branch_risk else None)
    return [Section(Text("The network"), [chart])]


def _system_with_errors(content: Content) -> Table:
    currency = content["study"]["currency"]
    rows: list[list[Value]] = [
        [index.column.title, index.meaning, index.column.unit_in(currency), content["system"][key]]
        for key, index in indices(content).items()
    ]
    note = None
    if (bound := content["eflc_upper_bound_per_year"]) is not None:
        meaning = Text("Upper bound on the frequency, with 95 % confidence")
        rows.append(["EFLC", meaning, Text("per year"), bound])
        note = Text("No interruption was seen: these zeros do not show that there is no risk.")
    columns = [*_INDEX_COLUMNS, Column(Text("Value"), Kind.INDEX)]
    return Table(Text("Reliability of the whole system"), columns, rows, note)


def _system_with_intervals(content: Content) -> Table:
    table = _system_with_errors(content)
    rows = [
        [*words, split(found, index_place(found))[0], interval(found)]
        for *words, found in table.rows
        if isinstance(found, dict | float)
    ]
    columns = [*table.columns, Column(Text("95 % interval"), Kind.INDEX)]
    return replace(table, columns=columns, rows=rows)


def _all_buses(content: Content) -> Table:
    keys, names = list(indices(content)), content["study"]["bus_names"]
    return Table(
        Text("Reliability of each bus"),
        [BUS, BUS_NAME, *index_columns(content)],
        [
            [bus, names.get(bus), *(found[key] for key in keys)]
            for bus, found in content["buses"].items()
        ],
    )


def _buses_section(content: Content) -> Section:
    buses = content["buses"]
    worst = worst_buses(buses)
    shown = {bus: bus_label(content, bus) for bus in worst[:MOST_BUSES]}
    keys = ["eens_mwh", "lole_h", "eflc_per_year"]
    if _is_priced(content):
        keys += ["eic", "iear_per_kwh"]
    series = Series("", [buses[bus]["eens_mwh"] for bus in shown])
    bars = Bars(list(shown.values()), [series], Text("EENS (MWh/year)"), BUS.title)
    table = Table(
        Text("Worst buses by EENS"),
        [BUS, *index_columns(content, keys)],
        [[label, *(buses[bus][key] for key in keys)] for bus, label in shown.items()],
        buses_shown(len(worst)),
    )
    chart = Chart(
        Text("Expected energy not supplied (EENS) by bus"), bars, background.whiskers(content)
    )
    return Section(Text("Worst buses"), [chart, table])


def _outages(content: Content) -> Table:
    columns = {
        "probability": Column(Text("Probability of being out"), Kind.INDEX),
        "eens_mwh": Column(Text("EENS saved"), Kind.INDEX, Text("MWh/year")),
        "eens_share_pct": Column(Text("Share of EENS"), Kind.PERCENT, "%"),
    }
    if _is_priced(content):
        columns["eic"] = Column(Text("EIC saved"), Kind.YEARLY)
        columns["eic_share_pct"] = Column(Text("Share of EIC"), Kind.PERCENT, "%")
    return Table(
        Text("What would be saved if each outage never happened"),
        [Column(Text("Element")), Column(Text("Kind")), *columns.values()],
        [
            [outage["element"], outage_kind(outage), *(outage[key] for key in columns)]
            for outage in content["outages"]
        ],
        Text(
            "An interruption that takes two outages is avoided without either, so shares can add "
            "up to more than 100 %. Only outages that stand out from the sampling error are listed."
        ),
    )


def _outages_section(content: Content) -> Section:
    title = Text("Outages that contribute most")
    if not content["outages"]:
        return Section(title, [Text("No outage stands out from the sampling error.")])
    table = first_rows(_outages(content), _MOST_OUTAGES_LISTED)
    return Section(title, [outage_chart(content, _MOST_OUTAGES_DRAWN), table])
