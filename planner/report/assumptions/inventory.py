"""The tables that sum up a study's inputs."""

from collections.abc import Iterator, Sequence

from planner.language import Text
from planner.report.document import Block, Column, Content, Kind, Table, first_rows, language_of
from planner.report.phrases import Joined, Numeral, Words
from planner.study.names import spelt_value

_MOST_DURATIONS = 7  # columns
_RANGES = Text("Ranges are over the elements that have a value.")


def blocks(content: Content) -> list[Block]:
    found = content["study"]["inventory"]
    made = [
        _generation(content),
        *_storage(found),
        *([_transmission(content)] if content["network"] else []),
        *_load(content),
        *_prices(content),
    ]
    return [first_rows(b, in_workbook=False) if isinstance(b, Table) else b for b in made]


def _range(ends: Sequence[float] | None) -> Words | None:
    if not ends:
        return None
    low, high = (Numeral(float(f"{end:.4g}"), ",.12g") for end in ends)
    return low if low == high else Text("{low} to {high}", low=low, high=high)


def _group(name: str | None, rows: Sequence[Content], content: Content) -> Words:
    if name is None:
        return Text("all") if len(rows) == 1 else Text("not stated")
    if name == "storage":  # the type that the program gives to each store
        return Text("storage")
    return spelt_value(name, language_of(content))


def _generation(content: Content) -> Table:
    rows, currency = content["study"]["inventory"]["generation"], content["study"]["currency"]
    ranges = {
        "cost_per_mwh": Column(Text("Variable cost"), Kind.GIVEN, f"{currency}/MWh"),
        "mttf_h": Column(Text("Mean time to failure"), Kind.GIVEN, "h"),
        "mttr_h": Column(Text("Mean time to repair"), Kind.GIVEN, "h"),
    }
    ranges = {key: c for key, c in ranges.items() if any(any(r[key] or ()) for r in rows)}
    sizes = Column(Text("Number"), Kind.GIVEN), Column(Text("Capacity"), Kind.GIVEN, "MW")
    can_fail = "mttf_h" in ranges or content["study"]["outage_models"]
    never = None if can_fail else Text("No unit has an outage rate, so none fails.")
    return Table(
        Text("Existing generating units"),
        [Column(Text("Kind")), *sizes, *ranges.values()],
        [
            [_group(row["type"], rows, content), row["units"], row["capacity_mw"]]
            + [_range(row[key]) for key in ranges]
            for row in rows
        ],
        Joined([_RANGES if ranges else None, never]),
    )


def _storage(found: Content) -> Iterator[Text]:
    if stores := found["storage"]:
        yield Text(
            "Storage units: {units:,}, with {mw:,.6g} MW and {mwh:,.6g} MWh in all.",
            units=stores["units"],
            mw=stores["power_mw"],
            mwh=stores["energy_mwh"],
        )


def _transmission(content: Content) -> Table:
    rows, yearly = content["study"]["inventory"]["transmission"], Text("per year")
    ranges = {
        "rating_mw": Column(Text("Rating"), Kind.GIVEN, "MW"),
        "failures_per_year": Column(Text("Permanent outages"), Kind.GIVEN, yearly),
        "repair_h": Column(Text("Mean time to repair"), Kind.GIVEN, "h"),
        "transient_per_year": Column(Text("Momentary outages"), Kind.GIVEN, yearly),
    }
    return Table(
        Text("Existing branches"),
        [Column(Text("Kind")), Column(Text("Number"), Kind.GIVEN), *ranges.values()],
        [
            [_group(row["kind"], rows, content), row["branches"], *(_range(row[k]) for k in ranges)]
            for row in rows
        ],
        _RANGES,
    )


def _load(content: Content) -> Iterator[Table]:
    found = content["study"]["inventory"]
    if len(found["areas"]) > 1:
        peak = Column(Text("Sum of bus peaks"), Kind.GIVEN, "MW")
        yield Table(
            Text("Load by area"),
            [Column(Text("Area name")), Column(Text("Buses"), Kind.GIVEN), peak],
            [[r["area"] or Text("not stated"), r["buses"], r["peak_mw"]] for r in found["areas"]],
        )
    if content["run"]["settings"]["load"] == "blocks":
        share = Column(Text("Share of the peak"), Kind.GIVEN)
        yield Table(
            Text("Load levels"),
            [Column(Text("Level")), share, Column(Text("Duration"), Kind.GIVEN, "h")],
            [[r["block"], r["fraction_of_peak"], r["hours"]] for r in found["load_blocks"]],
        )
    yield Table(
        Text("Load in each study year"),
        [Column(Text("Year"), Kind.YEAR), Column(Text("Load scale"), Kind.GIVEN)],
        [[row["year"], row["load_scale"]] for row in found["years"]],
    )


def _prices(content: Content) -> Iterator[Block]:
    """Those that the run used."""
    found, currency = content["study"]["inventory"], content["study"]["currency"]
    if content.get("unserved_pricing") == "stepped":
        share = Column(Text("Energy unserved in an area, up to"), Kind.GIVEN, "%")
        yield Table(
            Text("Cost of rationing"),
            [share, Column(Text("Price"), Kind.GIVEN, f"{currency}/MWh")],
            [[row["up_to_pct"], row["cost_per_mwh"]] for row in found["rationing"]],
        )
        return
    if found["damage"]:
        yield _damage(found["damage"], currency)
    if price := _range(found["voll_per_mwh"]):
        flat = Text("Lost load is valued at {price} {unit}.", price=price, unit=f"{currency}/MWh")
        others = Text("That is for the buses without a damage function.")
        yield Joined([flat, others if found["damage"] else None])


def _damage(points: Sequence[Content], currency: str) -> Table:
    by_sector: dict[str, dict[float, float]] = {}
    for point in points:
        by_sector.setdefault(point["sector"], {})[point["duration_min"]] = point["cost_per_kw"]
    title, unit = Text("Damage to customers, by the length of the interruption"), f"{currency}/kW"
    minutes, sector = sorted({point["duration_min"] for point in points}), Column(Text("Sector"))
    if len(minutes) > _MOST_DURATIONS:
        length = Column(Text("Duration"), Kind.GIVEN, "min")
        rows = [[p["sector"], p["duration_min"], p["cost_per_kw"]] for p in points]
        return Table(title, [sector, length, Column(Text("Price"), Kind.GIVEN, unit)], rows)
    columns = [Column(Joined([Numeral(m, ",g"), "min"]), Kind.GIVEN, unit) for m in minutes]
    rows = [[name, *map(costs.get, minutes)] for name, costs in by_sector.items()]
    return Table(title, [sector, *columns], rows)
