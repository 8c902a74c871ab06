"""From a log to rows of the sheet outage_classes: one for each element, and one for each class."""

import datetime as dt
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from planner.language import Text
from planner.rates.evidence import Evidence, Period, weigh
from planner.rates.outage_log import Entry, read_log
from planner.study.findings import Finding, StudyError
from planner.study.labels import listed, natural_order
from planner.study.log import Log, Place
from planner.study.moments import Order
from planner.study.names import in_english
from planner.study.resolving.classes import ANY_UNIT, branch_kind
from planner.study.study import Study

Row = dict[str, Any]

ENOUGH_FAILURES = 5  # for an element to keep its own figures

_DIGITS = 4
_INNER_WINDINGS = ("#mv", "#lv")  # a three-winding transformer fails by its hv winding


@dataclass(frozen=True)
class Rates:
    period: Period
    rows: list[Row]  # the classes, then the elements
    findings: tuple[Finding, ...]


@dataclass(frozen=True)
class _Element:
    kind: str | None
    kv: float | None = None
    length_km: float | None = None


def estimate_rates(
    path: Path,
    study: Study | None = None,
    *,
    first_day: dt.datetime | None = None,
    last_day: dt.datetime | None = None,
    order: Order | None = None,
    enough_failures: int = ENOUGH_FAILURES,
    language: str = "en",
) -> Rates:
    """The study, if given, supplies the classes and the elements that never failed."""
    log = Log()
    entries = read_log(path, order, log)
    period = _period(entries, first_day, last_day, log)
    by_element: dict[str, list[Entry]] = {}
    for entry in entries:
        by_element.setdefault(entry.element, []).append(entry)
    elements = _elements_of(study, by_element, log) if study else _logged_elements(by_element, log)
    if log.has_errors:
        raise StudyError(log.findings())
    classes: dict[tuple[str | None, float | None], dict[str, Evidence]] = {}
    for name in sorted(elements, key=natural_order):
        members = classes.setdefault((elements[name].kind, elements[name].kv), {})
        members[name] = weigh(by_element.get(name, []), period, log)
    rows = [
        row
        for members in classes.values()
        for row in _class_rows(members, elements, enough_failures, language, log)
    ]
    rows.sort(key=lambda row: "element" in row)
    return Rates(period, rows, log.findings())


def _period(
    entries: list[Entry], first_day: dt.datetime | None, last_day: dt.datetime | None, log: Log
) -> Period:
    """By default, the whole calendar years in which outages start."""
    years = [entry.start.year for entry in entries]
    start = first_day or dt.datetime(min(years), 1, 1)
    end = last_day + dt.timedelta(days=1) if last_day else dt.datetime(max(years) + 1, 1, 1)
    if end <= start:
        log.error(
            Place(), Text("The period ends before it starts."), Text("Correct --from or --to.")
        )
    elif not (first_day and last_day):
        log.warning(
            Place(),
            Text(
                "The log is taken to cover {first} to {last}.",
                first=str(start.date()),
                last=str((end - dt.timedelta(days=1)).date()),
            ),
            Text("Rates depend on it: if it covers another period, give --from and --to."),
        )
    return Period(start, end)


def _logged_elements(by_element: dict[str, list[Entry]], log: Log) -> dict[str, _Element]:
    log.warning(
        Place(),
        Text("Elements with no record are unknown, so pooled rates may be too high."),
        Text("Add --study to count them, and to pool by kind and voltage."),
    )
    return {
        name: _Element(
            next((entry.kind for entry in entries if entry.kind), None),
            length_km=next((entry.length_km for entry in entries if entry.length_km), None),
        )
        for name, entries in by_element.items()
    }


def _elements_of(study: Study, by_element: dict[str, list[Entry]], log: Log) -> dict[str, _Element]:
    """The existing ones. Units, or branches, are left out if the log has none of them."""
    kv = {bus.bus: bus.vn_kv for bus in study.buses}
    units = {
        row.unit: _Element(in_english(row.type.lower()) if row.type else ANY_UNIT)
        for row in study.generators
        if not (row.option or row.project)
    }
    branches = {
        row.branch: _Element(
            branch_kind(row.kind, kv[row.from_bus], kv[row.to_bus], row.tap),
            max(filter(None, (kv[row.from_bus], kv[row.to_bus])), default=None),
            row.length_km,
        )
        for row in study.branches
        if not (row.project or row.branch.endswith(_INNER_WINDINGS))
    }
    for name, (entry, *_) in by_element.items():
        if (name in units) == (name in branches):
            log.error(
                entry.place,
                Text(
                    '"{name}" is not the name of exactly one existing unit or circuit of the '
                    "study.",
                    name=name,
                ),
                Text(
                    "Correct it, or delete its records. The circuits of a row L1 are L1#1, L1#2 "
                    "and so on."
                ),
            )
    logged = (group for group in (units, branches) if group.keys() & by_element.keys())
    return {name: element for group in logged for name, element in group.items()}


def _class_rows(
    members: dict[str, Evidence],
    elements: dict[str, _Element],
    enough: int,
    language: str,
    log: Log,
) -> list[Row]:
    example, pool = elements[next(iter(members))], Evidence.pooled(members.values())
    if not (pool.failures and pool.repairs and pool.years):
        log.warning(
            Place(),
            Text(
                "The log has no failure with its repair in the class of these elements, so they "
                "get no estimate: {names}.",
                names=listed(members),
            ),
            Text("Give them a class of your own, or set default_outages."),
        )
        return []
    per_km = all(elements[name].length_km for name in members)
    size = {name: (elements[name].length_km or 1.0) if per_km else 1.0 for name in members}
    exposure = math.fsum(evidence.years * size[name] for name, evidence in members.items())
    title = f"{example.kind or '*'} {f'{example.kv:g} kV' if example.kv else ''}".strip()
    pooled = Text("Pooled in {name}; elements: {count:,}", name=title, count=len(members)).render(
        language
    )
    rows = []
    if example.kind:
        scope = {
            "outage_class": f"({title})",
            "kind": example.kind,
            "min_kv": example.kv,
            "max_kv": example.kv,
        }
        rows.append(scope | _figures(pool, exposure, per_km) | _seen(pool) | {"source": pooled})
    for name, own in members.items():
        if own.failures >= enough and own.repairs and own.years:
            figures, source = _figures(own, own.years), Text("Its own records").render(language)
        else:
            figures, source = _figures(pool, exposure / size[name]), pooled
        rows.append(
            {"outage_class": name, "element": name} | figures | _seen(own) | {"source": source}
        )
    return rows


def _figures(evidence: Evidence, exposure: float, per_km: bool = False) -> Row:
    rate, per = evidence.rate(exposure), "per_km_year" if per_km else "per_year"
    figures = {f"failures_{per}": rate.value, "rate_low": rate.low, "rate_high": rate.high}
    figures |= zip(
        ("repair_h", "repair_low_h", "repair_high_h"), evidence.repair() or (), strict=True
    )
    if evidence.transients:
        figures[f"transient_{per}"] = evidence.transients / exposure
    return {name: float(f"{value:.{_DIGITS}g}") for name, value in figures.items()}


def _seen(evidence: Evidence) -> Row:
    return {"failures_seen": evidence.failures, "years_seen": round(evidence.years, 2)}
