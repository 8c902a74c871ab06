"""Leaves out the rows that are not in service, and whatever depends on them."""

import math

from planner.language import Text
from planner.study.labels import listed
from planner.study.log import Log
from planner.study.records import Draft, Record, Rows

_EQUIPMENT = ("buses", "generators", "branches")


def drop_idle_rows(draft: Draft) -> None:
    idle_buses = [bus for bus in draft["buses"] if not bus["in_service"]]
    if load_mw := math.fsum(bus["peak_mw"] for bus in idle_buses):
        draft.log.warning(
            idle_buses[0].place("in_service"),
            Text(
                "Buses out of service have {mw:,.1f} MW of load, which counts neither as served "
                "nor as shed.",
                mw=load_mw,
            ),
            Text("Check that this is what you mean."),
        )
    idle_branches = {row["branch"] for row in draft["branches"] if not row["in_service"]}
    for row in draft["branches"]:
        if row["replaces"] in idle_branches:
            row.values.pop("replaces", None)  # it is gone already
    idle_names: dict[str, set[str]] = {}  # by sheet; buses come first, then their equipment
    for name, rows in draft.sheets.items():
        idle_names[name] = _drop(rows, idle_names, draft.log)


def _drop(rows: Rows, idle_names: dict[str, set[str]], log: Log) -> set[str]:
    """Returns the names that the sheet has lost."""
    references = {
        column: names
        for sheet, names in idle_names.items()
        if names and sheet in _EQUIPMENT
        for column in rows.sheet.references_to(sheet)
    }
    key, kept, idle = rows.sheet.key[0], list[Record](), list[Record]()
    for record in rows:
        concerns_idle = _forget(record, references)
        (idle if concerns_idle or record.values.get("in_service") is False else kept).append(record)
    rows.records, names = kept, dict.fromkeys(str(record[key]) for record in idle)
    if idle:
        log.note(
            idle[0].place(key),
            Text(
                "Left out, being out of service or tied to something that is: {names}.",
                names=listed(names),
            ),
        )
    return set(names)


def _forget(record: Record, references: dict[str, set[str]]) -> bool:
    """Takes idle elements out of the row's lists. True if the row as a whole is about one."""
    for column, names in references.items():
        if isinstance(record.values.get(column), tuple):
            record.values[column] = tuple(name for name in record[column] if name not in names)
    return any(record[column] in names for column, names in references.items())
