"""Leaves out the rows that are not in service, and whatever stands at such a bus."""

import math

from planner.language import Text
from planner.study.labels import listed
from planner.study.records import Draft, Record, Rows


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
    names = {bus["bus"] for bus in idle_buses if bus.sound("bus")}
    for rows in draft.sheets.values():
        _drop(rows, names, draft)


def _drop(rows: Rows, idle_buses: set[str], draft: Draft) -> None:
    ends = rows.sheet.references_to("buses")

    def is_idle(record: Record) -> bool:
        at_idle_bus = any(record[end] in idle_buses for end in ends)
        return at_idle_bus or record.values.get("in_service") is False

    if idle := [record for record in rows if is_idle(record)]:
        key = rows.sheet.key[0]
        draft.log.note(
            idle[0].place(key),
            Text(
                "Left out, being out of service or at a bus that is: {names}.",
                names=listed(dict.fromkeys(str(record[key]) for record in idle)),
            ),
        )
        rows.records = [record for record in rows if not is_idle(record)]
