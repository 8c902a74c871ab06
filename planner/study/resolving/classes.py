"""Outage data for the rows that lack them: from the study's classes, then from published ones."""

import math
from dataclasses import dataclass

from planner.language import Text
from planner.study.columns import Number
from planner.study.defaults import OWN_CLASSES, DefaultUse, published
from planner.study.log import Log
from planner.study.names import in_english
from planner.study.records import Draft, Record
from planner.study.resolving.agreement import needs
from planner.study.resolving.outages import RATES, REPAIR, complete

_Classes = dict[str | None, list[Record]]  # by the element that they name, if any

ANY_UNIT = "unit"

_RANGES = (("min_kv", "max_kv"), ("min_mw", "max_mw"))
_PER_KM = {
    "failures_per_year": "failures_per_km_year",
    "transient_per_year": "transient_per_km_year",
}


@dataclass(frozen=True)
class _Element:
    names: tuple[str | None, ...]  # its own, then that of the row that it is a part of
    kinds: tuple[str | None, ...]  # the most specific first
    kv: float | None
    mw: float
    length_km: float | None


def branch_kind(kind: str | None, from_kv: float | None, to_kv: float | None, tap: float) -> str:
    """The kind as typed, or else as the voltages and the tap show it."""
    return kind or ("line" if from_kv == to_kv and tap == 1 else "transformer")


def apply(draft: Draft) -> None:
    own, chosen = draft[OWN_CLASSES], draft.settings["default_outages"]
    for row in own:
        _check_class(row, draft.log)
    sources = {OWN_CLASSES: _by_element(own.records)} if own.records else {}
    if chosen != "no":
        sources[chosen] = _by_element(_published_classes(chosen, draft))
    unsure = not own.sound(*own.sheet.columns) or not draft.settings.sound("default_outages")
    kv = {bus["bus"]: bus["vn_kv"] for bus in draft["buses"]}
    used: dict[tuple[str, str, str], list[str]] = {}
    for sheet, repair in REPAIR.items():
        key = draft[sheet].sheet.key[0]
        for row in (row for row in draft[sheet] if _lacks_data(row, repair)):
            if unsure:
                row.faulty.update((*RATES, repair))
            elif sources and not row.faulty:
                element = _unit(row, kv) if sheet == "generators" else _branch(row, kv)
                if found := _fill(row, repair, element, sources, draft.log):
                    used.setdefault((found[0], sheet, found[1]), []).append(row[key])
            if row["forced_outage_rate"] and not row["failures_per_year"] and not row.faulty:
                needs(row, "forced_outage_rate", repair, draft.log)
                row.faulty.update(RATES)
    draft.defaults += [
        DefaultUse(source, sheet, tuple(names), name)
        for (source, sheet, name), names in used.items()
    ]
    _warn_of_unknown_elements(draft)


def _check_class(row: Record, log: Log) -> None:
    for needed in (("kind", "element"), ("failures_per_year", "failures_per_km_year")):
        if not any(map(row.filled, needed)):
            row.faulty.add(needed[0])
            log.error(
                row.place(needed[0]),
                Text("{column} is blank.", column=needed[0]),
                Text("Fill in {first} or {second}.", first=needed[0], second=needed[1]),
            )
    if rate := next(
        (name for name in ("failures_per_year", "failures_per_km_year") if row[name]), None
    ):
        needs(row, rate, "repair_h", log)


def _published_classes(name: str, draft: Draft) -> list[Record]:
    columns, place = draft[OWN_CLASSES].sheet.columns, draft.settings.place("default_outages")

    def read(column: str, cell: str) -> object:
        return float(cell) if isinstance(columns[column].kind, Number) else cell

    return [
        Record(columns, place, values={column: read(column, cell) for column, cell in row.items()})
        for row in published(name)
    ]


def _by_element(entries: list[Record]) -> _Classes:
    classes: _Classes = {}
    for entry in entries:
        classes.setdefault(entry["element"], []).append(entry)
    return classes


def _lacks_data(row: Record, repair: str) -> bool:
    if not row.filled("failures_per_year"):
        return True
    return bool(row["failures_per_year"]) and not row.filled(repair)


def _unit(row: Record, kv: dict[str, float]) -> _Element:
    kinds = (row["type"] and in_english(row["type"].lower()), ANY_UNIT)
    return _Element((row["unit"],), kinds, kv.get(row["bus"]), row["pmax_mw"], None)


def _branch(row: Record, kv: dict[str, float]) -> _Element:
    ends = [kv.get(row["from_bus"]), kv.get(row["to_bus"])]
    return _Element(
        (row["branch"], row.part_of),
        (branch_kind(row["kind"], ends[0], ends[1], row["tap"]),),
        max(filter(None, ends), default=None),
        row["rating_mw"],
        row["length_km"],
    )


def _fit(entry: Record, element: _Element) -> tuple[int, ...] | None:
    """How specific the class is for the element: the highest wins. None if it does not apply."""
    fit = []
    for column, accepted in (("element", element.names), ("kind", element.kinds)):
        if entry[column] is not None and entry[column] not in accepted:
            return None
        fit.append(0 if entry[column] is None else len(accepted) - accepted.index(entry[column]))
    ranges = 0
    for (low, high), value in zip(_RANGES, (element.kv, element.mw), strict=True):
        if entry.filled(low) or entry.filled(high):
            if value is None or not (entry[low] or 0) <= value <= (entry[high] or math.inf):
                return None
            ranges += 1
    per_km = any(entry[column] for column in _PER_KM.values())
    usable = bool(element.length_km) or not per_km
    return (usable, *fit, ranges, per_km)


def _fill(
    row: Record, repair: str, element: _Element, sources: dict[str, _Classes], log: Log
) -> tuple[str, str] | None:
    """The source and the class that the row took its data from."""
    for source, classes in sources.items():
        entries = [
            entry
            for name in dict.fromkeys((*element.names, None))
            for entry in classes.get(name, ())
        ]
        fits = [(fit, entry) for entry in entries if (fit := _fit(entry, element))]
        if not fits:
            continue
        best = max(fit for fit, _ in fits)
        entry, *rivals = (entry for fit, entry in fits if fit == best)
        if rivals:
            log.error(
                row.home,
                Text(
                    'The classes "{first}" and "{second}" fit "{name}" equally well.',
                    first=entry["outage_class"],
                    second=rivals[0]["outage_class"],
                    name=element.names[0],
                ),
                Text("Make their ranges differ, or give the row its own outage data."),
            )
        elif best[0] or _is_measured(row, log):
            _take(row, repair, entry, element.length_km or 0.0, log)
            return source, entry["outage_class"]
        row.faulty.update((*RATES, repair))
        return None
    return None


def _is_measured(row: Record, log: Log) -> bool:
    if "length_km" in row.columns:
        return needs(row, "failures_per_km_year", "length_km", log)
    log.error(
        row.home,
        Text("The class of this unit has rates per km."),
        Text("Fill in {other}.", other="failures_per_year"),
    )
    return False


def _take(row: Record, repair: str, entry: Record, length_km: float, log: Log) -> None:
    """What the row says itself stays."""
    if not any(map(row.filled, RATES)):
        for name, per_km in _PER_KM.items():
            if name in row.columns:
                row.values.setdefault(
                    name, (entry[name] or 0.0) + (entry[per_km] or 0.0) * length_km
                )
    if entry["repair_h"]:
        row.values.setdefault(repair, entry["repair_h"])
    complete(row, repair, log)


def _warn_of_unknown_elements(draft: Draft) -> None:
    branches, units = draft["branches"], draft["generators"]
    known = branches.distinct("branch") | units.distinct("unit") | {b.part_of for b in branches}
    for row in draft[OWN_CLASSES]:
        if row["element"] and row["element"] not in known and branches.complete and units.complete:
            draft.log.warning(
                row.place("element"),
                Text('No unit or branch in service is called "{name}".', name=row["element"]),
                Text("Correct the name, or delete the row."),
            )
