"""Buses, units and branches: what each row needs, and whether they make a network."""

import math

from planner.language import Text
from planner.study.labels import listed, natural_order
from planner.study.log import Log
from planner.study.records import Draft, Record

_ORDERED_PAIRS = (
    ("generators", "pmin_mw", "pmax_mw"),
    ("generators", "qmin_mvar", "qmax_mvar"),
    ("branches", "rating_mw", "emergency_rating_mw"),
    ("outage_classes", "min_kv", "max_kv"),
    ("outage_classes", "min_mw", "max_mw"),
)


def check(draft: Draft) -> None:
    for sheet, lower, upper in _ORDERED_PAIRS:
        for record in draft[sheet]:
            _check_order(record, lower, upper, draft.log)
    for unit in draft["generators"]:
        _check_unit_outages(unit, draft.log)
    for branch in draft["branches"]:
        _check_branch(branch, draft.log)
        _check_branch_outages(branch, draft.log)
    _check_costs(draft)
    _note_idle_buses(draft)
    _check_something_fails(draft)
    _warn_of_blank_outages(draft)
    if draft.settings.sound("network") and draft.settings["network"] != "none":
        _check_connections(draft)


def _check_order(record: Record, lower: str, upper: str, log: Log) -> None:
    if {lower, upper} <= record.values.keys() and record[lower] > record[upper]:
        low, high = (record.columns[name].as_typed(record[name]) for name in (lower, upper))
        log.error(
            record.place(lower if record.columns[upper].required else upper),
            Text(
                "{lower} ({low}) is above {upper} ({high}).",
                lower=lower,
                low=low,
                upper=upper,
                high=high,
            ),
            Text("Correct one of the two."),
        )


def _check_unit_outages(unit: Record, log: Log) -> None:
    for given, other in (("mttf_h", "mttr_h"), ("mttr_h", "mttf_h")):
        if given in unit.values and not unit.filled(other):
            log.error(
                unit.places.get(other, unit.place(given)),
                Text(
                    "{given} is {value:g}, but {other} is blank.",
                    given=given,
                    value=unit[given],
                    other=other,
                ),
                Text("Fill in both, or neither for a unit that never fails."),
            )


def _check_branch(branch: Record, log: Log) -> None:
    if branch.sound("from_bus", "to_bus") and branch["from_bus"] == branch["to_bus"]:
        log.error(
            branch.place("to_bus"),
            Text('The branch starts and ends at bus "{bus}".', bus=branch["to_bus"]),
            Text("Correct one of the two."),
        )
    if branch["x_pu"] == 0:
        log.error(
            branch.place("x_pu"),
            Text("x_pu is 0, which leaves the flow undefined."),
            Text("Type the reactance; for a bus coupler, a small one such as 0.0001."),
        )


def _check_branch_outages(branch: Record, log: Log) -> None:
    rate = branch["failures_per_year"]
    if rate > 0 and branch.sound("repair_h") and not branch["repair_h"]:
        log.error(
            branch.places.get("repair_h", branch.place("failures_per_year")),
            Text(
                "failures_per_year is {rate:g}, but repair_h is blank or 0, which implies an "
                "unavailability of 0 %.",
                rate=rate,
            ),
            Text("Type the mean repair time, or move the rate to transient_per_year."),
        )
    if branch["repair_h"] and branch.sound("branch") and not branch.filled("failures_per_year"):
        log.warning(
            branch.place("repair_h"),
            Text(
                "repair_h is given without failures_per_year, so the branch has no permanent "
                "outages."
            ),
            Text("Type the failure rate, or 0 if there is none."),
        )


def _check_costs(draft: Draft) -> None:
    units = [unit for unit in draft["generators"] if unit["pmax_mw"] and unit.sound("unit")]
    blank = [unit for unit in units if not unit.filled("cost_per_mwh")]
    if 0 < len(blank) < len(units):
        draft.log.warning(
            blank[0].place("cost_per_mwh"),
            Text(
                "These units have no cost_per_mwh while others do, so they run for free: {units}.",
                units=listed(unit["unit"] for unit in blank),
            ),
            Text("Type their cost, or 0 if they have none."),
        )


def _note_idle_buses(draft: Draft) -> None:
    units, branches = draft["generators"], draft["branches"]
    used = units.distinct("bus") | branches.distinct("from_bus") | branches.distinct("to_bus")
    unloaded = [bus for bus in draft["buses"] if bus.sound("bus", "peak_mw") and not bus["peak_mw"]]
    idle = [bus for bus in unloaded if bus["bus"] not in used]
    if idle and units.sound("bus") and branches.sound("from_bus", "to_bus"):
        names = listed(bus["bus"] for bus in idle)
        problem = Text("These buses have no load, unit or branch: {buses}.", buses=names)
        draft.log.note(idle[0].place("bus"), problem)


def _check_something_fails(draft: Draft) -> None:
    units, branches, settings = draft["generators"], draft["branches"], draft.settings
    rates = ["failures_per_year", *(["transient_per_year"] if settings["transients"] else [])]
    if draft["buses"].empty or not (units.sound("mttf_h") and branches.sound(*rates)):
        return
    majors = any(row.filled("major_per_year") for row in (*units, *branches))
    if majors or draft["outage_groups"].records or draft["maintenance"].records:
        return
    branch_fails = any(branch[rate] > 0 for branch in branches for rate in rates)
    unit_fails = any(unit.filled("mttf_h") or unit.filled("mttr_h") for unit in units)
    if not unit_fails and not (branch_fails and settings["network"] != "none"):
        draft.log.warning(
            units.place,
            Text("Nothing in this study can fail, so its indices describe only the intact system."),
            Text(
                "Fill in mttf_h and mttr_h for units, or failures_per_year and repair_h for "
                "branches."
            ),
        )


def _warn_of_blank_outages(draft: Draft) -> None:
    """A candidate that never fails, among elements that do, has its benefit overstated."""
    by_default = draft.settings["default_outages"] != "no" or not draft["outage_classes"].empty
    for sheet, repair in (("generators", "mttr_h"), ("branches", "repair_h")):
        rows, key = draft[sheet], draft[sheet].sheet.key[0]
        blank = [
            row
            for row in rows
            if not (row.faulty or row.filled("failures_per_year") or row.filled(repair))
            and row.values.get("pmax_mw") != 0
            and (by_default or row["project"])
        ]
        if blank and (by_default or any(row["failures_per_year"] for row in rows)):
            draft.log.warning(
                blank[0].place("mttf_h" if sheet == "generators" else "failures_per_year"),
                Text(
                    "These have no outage data, so they never fail while others do: {names}.",
                    names=listed(row[key] for row in blank),
                ),
                Text("Type their outage data, or 0 in failures_per_year if that is what you mean."),
            )


def _check_connections(draft: Draft) -> None:
    buses, units, branches = draft["buses"], draft["generators"], draft["branches"]
    if len(buses.distinct("bus")) > 1 and branches.empty:
        draft.log.error(
            branches.place,
            Text("The study has several buses and no branches."),
            Text("Fill in the sheet branches, or set network to none."),
        )
    elif units.sound("bus", "pmax_mw") and branches.sound("from_bus", "to_bus", "x_pu", "project"):
        fed = _buses_fed(draft)
        if cut_off := [bus for bus in draft.load_buses if bus["bus"] not in fed]:
            draft.log.warning(
                cut_off[0].place("bus"),
                Text(
                    "While nothing is built, these buses are connected to no unit and shed all "
                    "their {mw:,.1f} MW: {buses}.",
                    mw=math.fsum(bus["peak_mw"] for bus in cut_off),
                    buses=listed(sorted((bus["bus"] for bus in cut_off), key=natural_order)),
                ),
                Text("Check that no branch is missing."),
            )


def _buses_fed(draft: Draft) -> set[str]:
    neighbours: dict[str, list[str]] = {}
    for branch in draft["branches"]:
        if branch["project"] is None:
            neighbours.setdefault(branch["from_bus"], []).append(branch["to_bus"])
            neighbours.setdefault(branch["to_bus"], []).append(branch["from_bus"])
    fed: set[str] = set()
    reached = {unit["bus"] for unit in draft["generators"] if unit["pmax_mw"] > 0}
    while reached:
        fed |= reached
        reached = {other for bus in reached for other in neighbours.get(bus, [])} - fed
    return fed
