"""Each store is a unit too, so it fails, is built and is chosen as an option like any other."""

from planner.language import Text
from planner.study.records import Draft, Record

_AS_A_UNIT = {"power_mw": "pmax_mw"} | {
    name: name for name in ("unit", "bus", "mttf_h", "mttr_h", "project", "option")
}


def add_units(draft: Draft) -> None:
    units, stores = draft["generators"], draft["storage"]
    taken = units.distinct("unit")
    free: dict[str, object] = {"cost_per_mwh": 0.0} if units.distinct("cost_per_mwh") else {}
    units.complete &= stores.complete
    for row in stores:
        if row["unit"] in taken:
            draft.log.error(
                row.place("unit"),
                Text('A generating unit is called "{name}" too.', name=row["unit"]),
                Text("Choose another name."),
            )
            continue
        unit = Record(units.sheet.columns, row.home, values={"type": "storage"} | free)
        for ours, theirs in _AS_A_UNIT.items():
            unit.places[theirs] = row.place(ours)
            if ours in row.values:
                unit.values[theirs] = row[ours]
            if ours in row.faulty:
                unit.faulty.add(theirs)
        units.records.append(unit)
