"""How years differ, what interruptions look like, when they come, and the extreme years."""

from planner.language import Text
from planner.operation.failure import name_outage
from planner.report.charts.year import RiskMap, Year
from planner.report.digits import share
from planner.report.document import (
    Block,
    Chart,
    Column,
    Content,
    Kind,
    Section,
    Series,
    Sheet,
    Table,
    Value,
    first_rows,
)
from planner.report.phrases import Joined, Words

_MONTHS = (
    *(Text("January"), Text("February"), Text("March"), Text("April")),
    *(Text("May"), Text("June"), Text("July"), Text("August")),
    *(Text("September"), Text("October"), Text("November"), Text("December")),
)
YEARLY = {
    "eens_mwh": Column(Text("Energy lost"), Kind.INDEX, Text("MWh/year")),
    "lole_h": Column(Text("Hours with a loss"), Kind.INDEX),
    "lole_days": Column(Text("Days with a loss"), Kind.INDEX),
    "eic": Column(Text("Cost of interruptions"), Kind.YEARLY),
}
_SIZES = {
    "duration_h": Column(Text("Duration"), Kind.INDEX, "h"),
    "peak_mw": Column(Text("Most shed"), Kind.INDEX, "MW"),
    "energy_mwh": Column(Text("Energy lost"), Kind.INDEX, "MWh"),
}
_REPLAYS = {"worst": Text("Worst year"), "best": Text("Best year")}
_WHEN = [Column(Text("Day"), Kind.GIVEN), Column(Text("Time of day"))]


def sections(content: Content) -> list[Section]:
    if not (found := content.get("chronology")):
        return []
    blocks: list[Block] = [_years(found)]
    if not found["yearly"]["eens_mwh"]["max"]:
        return [Section(Text("From one year to the next"), blocks)]
    blocks += [_events(found)] if found["events"]["count"] else []
    if hours := found["lole_h_by_month_and_hour"]:
        blocks.append(Chart(Text("When load is lost"), RiskMap(_MONTHS, hours)))
    replays: list[Block] = [_replay(name, found["replays"][name]) for name in _REPLAYS]
    replays.append(first_rows(_interruptions(found, ["worst"])))
    return [
        Section(Text("From one year to the next"), blocks),
        Section(Text("The worst and the best year"), replays),
    ]


def sheets(content: Content) -> list[Sheet]:
    if not (found := content.get("chronology")):
        return []
    tables = {
        Text("Yearly spread"): _years(found),
        Text("Event sizes"): _events(found),
        Text("Risk by month and hour"): _risk(found["lole_h_by_month_and_hour"] or []),
        Text("Interruption log"): _interruptions(found, list(_REPLAYS)),
        Text("Outage log"): _outages(found),
    }
    return [Sheet(name, table) for name, table in tables.items() if table.rows]


def statistic(key: str, found: Content) -> Text:
    names = {
        "mean": Text("Mean value"),
        "tail_mean": Text("Mean of the worst {pct} %", pct=found["tail_pct"]),
        "max": Text("Largest seen"),
    }
    return names.get(key) or Text("Percentile {pct}", pct=key[1:])


def _spread(
    title: Text, found: Content, part: str, columns: dict[str, Column], note: Text
) -> Table:
    shown = {key: found[part][key] for key in columns if key in found[part]}
    figures = next(iter(shown.values()), ())
    rows = [[statistic(key, found), *(each[key] for each in shown.values())] for key in figures]
    return Table(title, [Column(Text("Statistic")), *(columns[key] for key in shown)], rows, note)


def _years(found: Content) -> Table:
    note = Text(
        "From {years:,} plain simulated years, of which {share} lose no load. Their means may "
        "differ from the system's indices by the sampling error.",
        years=found["years"],
        share=share(found["share_without_loss"]),
    )
    return _spread(Text("How much one year loses"), found, "yearly", YEARLY, note)


def _events(found: Content) -> Table:
    note = Text(
        "From {count:,} interruptions. One lasts while any bus sheds, and is cut at the end of "
        "its year. These sizes have a sampling error, which is not estimated.",
        count=found["events"]["count"],
    )
    return _spread(Text("The size of one interruption"), found, "events", _SIZES, note)


def _risk(hours: list[list[float]]) -> Table:
    columns = [Column(_clock(hour), Kind.INDEX, shaded=True) for hour in range(24)]
    rows: list[list[Value]] = [[month, *row] for month, row in zip(_MONTHS, hours, strict=False)]
    title = Text("Hours a year with loss of load, by month and hour of the day")
    return Table(title, [Column(Text("Month")), *columns], rows)


def _replay(name: str, year: Content) -> Chart:
    names = {
        "capacity_mw": Text("Capacity in service"),
        "load_mw": Text("Demand"),
        "shed_mw": Text("Load not served"),
    }
    title = Text("{name}: {mwh:,.1f} MWh lost", name=_REPLAYS[name], mwh=year["eens_mwh"])
    note = Text(
        "Simulated year {year}, each day at its hardest hour. Capacity leaves out the limits of "
        "the network and of energy.",
        year=year["year"],
    )
    return Chart(title, Year(*(Series(n, year["days"][key]) for key, n in names.items())), note)


def _clock(hour: float) -> str:
    return f"{int(hour % 24):02}:{int(hour * 60 % 60):02}"


def _when(row: Content) -> list[Value]:
    return [int(row["start_h"] // 24) + 1, _clock(row["start_h"])]


def _out(row: Content) -> Words:
    return Joined(map(name_outage, row["out"]), ", ") if row["out"] else Text("nothing")


def _cut_short(found: Content, names: list[str], log: str) -> Text | None:
    years = [found["replays"][name] for name in names]
    if left := sum(year[f"{log}_count"] - len(year[f"{log}s"]) for year in years):
        return Text("More of the same, not listed: {count:,}.", count=left)
    return None


def _interruptions(found: Content, names: list[str]) -> Table:
    rows = [
        [_REPLAYS[name], *_when(row), *(row[key] for key in _SIZES), _out(row)]
        for name in names
        for row in found["replays"][name]["interruptions"]
    ]
    columns = [Column(Text("Year")), *_WHEN, *_SIZES.values(), Column(Text("Out when it began"))]
    return Table(Text("Interruption log"), columns, rows, _cut_short(found, names, "interruption"))


def _outages(found: Content) -> Table:
    rows = [
        [_REPLAYS[name], *_when(row), row["duration_h"], name_outage(row)]
        for name in _REPLAYS
        for row in found["replays"][name]["outages"]
    ]
    columns = [Column(Text("Year")), *_WHEN, _SIZES["duration_h"], Column(Text("Element"))]
    return Table(Text("Outage log"), columns, rows, _cut_short(found, list(_REPLAYS), "outage"))
