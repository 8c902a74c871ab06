"""Who is at fault: the functional split, the importance of each element, and the contingencies."""

from planner.language import Text
from planner.operation.failure import name_outage
from planner.report.digits import briefly, money, percent
from planner.report.document import (
    Bars,
    Block,
    Chart,
    Column,
    Content,
    Kind,
    Section,
    Series,
    Sheet,
    Table,
    language_of,
)
from planner.report.indices import BUS, MOST_BUSES, bus_label, index_columns, indices, worst_buses
from planner.report.phrases import Joined, Words, enumerated, in_prose
from planner.study.names import spelt

_PARTS = {
    "generation": Text("Generation"),
    "transmission": Text("Transmission"),
    "composite": Text("Both together"),
}
_LIMIT = Text("Most that reinforcement could save")
_MOST_ROWS = 12  # in the PDF; the workbook has them all
_NAMED_BUSES = 3
_MWH = Text("MWh/year")


def sections(content: Content) -> list[Section]:
    found = []
    if "parts" in content:
        found.append(Section(Text("Generation or transmission?"), _split_blocks(content)))
    if "importance" in content:
        tables = [_elements(content, _MOST_ROWS), _ratings(content, _MOST_ROWS)]
        blocks: list[Block] = [table for table in tables if table.rows]
        if not tables[1].rows and content["importance"]["ratings"]:
            blocks.append(Text("One more MW on any single branch would save nothing."))
        found.append(Section(Text("Importance of each element"), blocks))
    if "enumeration" in content:
        blocks = [_coverage(content), _contingencies(content, _MOST_ROWS)]
        found.append(Section(Text("Contingencies"), blocks))
    return found


def sheets(content: Content) -> list[Sheet]:
    found = []
    if "parts" in content:
        found.append(Sheet(Text("Split"), _split(content, _keys(content))))
        found.append(Sheet(Text("Split by bus"), _split_by_bus(content), frozen_columns=2))
    if "importance" in content:
        found.append(Sheet(Text("Elements"), _elements(content)))
        found.append(Sheet(Text("Ratings"), _ratings(content)))
    if "enumeration" in content:
        found.append(Sheet(Text("Contingencies"), _contingencies(content)))
    return found


def advice(content: Content) -> Text:
    """The most that any reinforcement could save, and where."""
    limit, total = content["reinforcement_limit"], content["system"]["eens_mwh"]["value"]
    eens, eic = limit["system"]["eens_mwh"], limit["system"]["eic"]
    if not _stands_out(eens):
        return Text(
            "No saving from reinforcing the network stands out: an ideal one would lose about as "
            "much energy. Look to generation."
        )
    share = 100 * eens["value"] / total
    most = Text(
        "No reinforcement of the network can save more than {eens} MWh a year, {share} of the "
        "total.",
        eens=briefly(eens),
        share=percent(share),
    )
    worth = None
    if eic and _stands_out(eic):
        worth = Text("That is worth {cost} a year.", cost=money(eic, content["study"]["currency"]))
    buses = [b for b in worst_buses(limit["buses"]) if _stands_out(limit["buses"][b]["eens_mwh"])]
    named = energy_by_bus(content, limit["buses"], buses)
    where = Text("The largest gains would be at {buses}.", buses=named) if buses else None
    rest = Text("Only generation can save the rest.") if share < 99.5 else None
    return Joined([most, worth, where, rest])


def energy_by_bus(content: Content, found: Content, worst_first: list[str]) -> Words:
    return enumerated(
        Text(
            "bus {bus} with {eens} MWh",
            bus=in_prose(bus_label(content, bus)),
            eens=briefly(found[bus]["eens_mwh"]),
        )
        for bus in worst_first[:_NAMED_BUSES]
    )


def _stands_out(estimate: Content) -> bool:
    return estimate["value"] > 2 * estimate["stderr"]


def _keys(content: Content) -> list[str]:
    keys = [key for key in indices(content) if key != "iear_per_kwh"]
    return [key for key in keys if content["system"][key] is not None]


def _rows_of_split(content: Content) -> list[tuple[Text, Content]]:
    parts = [(label, content["parts"][name]) for name, label in _PARTS.items()]
    return [*parts, (Text("Total"), content), (_LIMIT, content["reinforcement_limit"])]


def _split(content: Content, keys: list[str]) -> Table:
    return Table(
        Text("The system's indices by cause"),
        [Column(Text("Cause")), *index_columns(content, keys)],
        [
            [label, *(part["system"][key] for key in keys)]
            for label, part in _rows_of_split(content)
        ],
        Text(
            "Generation is what an ideal network would still lose, and transmission is what would "
            "be lost with every unit available; a loss that either would cause alone is shared. "
            "The rest takes both, as when a branch is overloaded only after a unit fails. It can "
            "be negative, and the parts of the buses need not add up to the system's."
        ),
        marked=[len(_PARTS)],
    )


def _split_by_bus(content: Content) -> Table:
    keys = _keys(content)
    return Table(
        Text("Each bus's indices by cause"),
        [BUS, Column(Text("Cause")), *index_columns(content, keys)],
        [
            [bus, label, *(part["buses"][bus][key] for key in keys)]
            for bus in content["buses"]
            for label, part in _rows_of_split(content)
        ],
    )


def _split_blocks(content: Content) -> list[Block]:
    shown = worst_buses(content["buses"])[: MOST_BUSES // 2 + 1]
    series = [
        Series(label, [part["buses"][bus]["eens_mwh"] for bus in shown])
        for label, part in _rows_of_split(content)[len(_PARTS) :]
    ]
    bars = Bars([bus_label(content, b) for b in shown], series, Text("EENS (MWh/year)"), BUS.title)
    chart = Chart(Text("What an ideal network would save at the worst buses"), bars)
    return [advice(content), _split(content, _keys(content)[:4]), chart]


def _savings(
    content: Content, rows: list[Content], most: int | None
) -> tuple[list[Column], list[str], list[Content]]:
    """The columns, their keys, and the rows to show."""
    columns = {"eens_mwh": Column(Text("EENS saved"), Kind.INDEX, _MWH)}
    if content["system"]["eic"] is not None:
        columns["eic"] = Column(Text("EIC saved"), Kind.YEARLY)
    if most:
        rows = [row for row in rows if any(_stands_out(row[key]) for key in columns)][:most]
    return list(columns.values()), list(columns), rows


def _elements(content: Content, most: int | None = None) -> Table:
    columns, keys, rows = _savings(content, content["importance"]["elements"], most)
    language = language_of(content)
    return Table(
        Text("What would be saved if each element never failed"),
        [Column(Text("Element")), Column(Text("Sheet")), *columns],
        [[r["element"], spelt(r["sheet"], language), *(r[key] for key in keys)] for r in rows],
        Text("Each row is a change on its own, on the same outages. The savings do not add up."),
    )


def _ratings(content: Content, most: int | None = None) -> Table:
    columns, keys, rows = _savings(content, content["importance"]["ratings"], most)
    return Table(
        Text("What one more MW of rating would save"),
        [Column(Text("Branch")), *columns],
        [[row["branch"], *(row[key] for key in keys)] for row in rows],
        Text("Interruptions only, and for the first MW: another limit may soon take over."),
    )


def _coverage(content: Content) -> Text:
    found = content["enumeration"]
    states = Text(
        "{count:,} states were enumerated, with up to {order} elements out. The others have a "
        "probability of {left_out:.2g}.",
        count=found["states"],
        order=found["order"],
        left_out=found["probability_left_out"],
    )
    if found["most_left_out"] is None:
        return Joined([states, Text("They were sampled, and are in the indices.")])
    bound = Text(
        "Even if they all shed the whole load, they would add {energy} MWh a year.",
        energy=briefly(found["most_left_out"]["eens_mwh"]),
    )
    return Joined([states, bound])


def _contingencies(content: Content, most: int | None = None) -> Table:
    columns = {
        "probability": Column(Text("Probability"), Kind.INDEX),
        "frequency_per_year": Column(Text("Frequency"), Kind.INDEX, Text("per year")),
        "mean_duration_h": Column(Text("Mean length"), Kind.INDEX, "h"),
        "mean_shed_mw": Column(Text("Mean load shed"), Kind.INDEX, "MW"),
        "eens_mwh": Column("EENS", Kind.INDEX, _MWH),
    }
    return Table(
        Text("The states that add most to EENS"),
        [Column(Text("Out of service")), *columns.values()],
        [
            [_named(row["out"]), *(row[key] for key in columns)]
            for row in content["enumeration"]["contingencies"][:most]
        ],
        Text("Everything else is in service. A unit stands for any like unit at its bus."),
    )


def _named(out: list[Content]) -> Words:
    names = [name_outage(label) for label in out]
    return Joined(names, ", ") if names else Text("nothing")
