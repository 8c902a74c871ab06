"""Reactive data, shunts, taps, and projects that change existing equipment."""

from collections.abc import Iterable

from planner.language import Text
from planner.study.labels import listed
from planner.study.log import Log
from planner.study.records import Draft, Record

_REACTIVE = ("qmin_mvar", "qmax_mvar")
NO_VOLTAGE_CONTROL = Text("No unit has a range of reactive output, so none can hold a voltage.")
WHAT_AC_NEEDS = Text(
    "AC flows need qmin_mvar and qmax_mvar for every unit (0 and 0 if it gives none). They also "
    "use vm_pu of units; peak_mvar, shunt_mvar and the voltage limits of buses; and r_pu and b_pu "
    "of branches. Fill these in, or stay with network = dc."
)


def check(draft: Draft) -> None:
    for shunt in draft["shunts"]:
        if shunt["failures_per_year"] and not shunt.filled("repair_h"):
            _report_blank(shunt, "failures_per_year", "repair_h", draft.log)
    for branch in draft["branches"]:
        _check_tap_range(branch, draft.log)
        if "replaces" in branch.values and not branch.filled("project"):
            _report_blank(branch, "replaces", "project", draft.log)
    for sheet in ("generators", "branches", "shunts"):
        for row in draft[sheet]:
            _check_retirement(row, draft.log)
    _check_replacements(draft)
    for row in (draft.settings, *draft["buses"]):
        _check_voltage_limits(row, draft.settings, draft.log)
    if draft.settings["network"] == "ac":
        _check_reactive_limits(draft)


def no_reactive_limits(units: Iterable[str]) -> Text:
    return Text("These units lack qmin_mvar or qmax_mvar: {units}.", units=listed(units))


def _check_reactive_limits(draft: Draft) -> None:
    units = draft["generators"]
    blank = [(unit, name) for unit in units for name in _REACTIVE if not unit.filled(name)]
    if blank:
        unit, name = blank[0]
        names = dict.fromkeys(str(unit["unit"]) for unit, _ in blank)
        draft.log.error(unit.place(name), no_reactive_limits(names), WHAT_AC_NEEDS)
    elif units.records and units.sound(*_REACTIVE) and not any(map(_can_regulate, units)):
        draft.log.error(units.records[0].place("qmax_mvar"), NO_VOLTAGE_CONTROL, WHAT_AC_NEEDS)


def _can_regulate(unit: Record) -> bool:
    return unit["qmin_mvar"] != unit["qmax_mvar"]


def _check_voltage_limits(row: Record, settings: Record, log: Log) -> None:
    """Of a bus or of the settings. A typed limit may clash with one that it inherits."""

    def in_force(*names: str) -> tuple[str, float]:
        found = ((name, holder[name]) for name in names for holder in (row, settings))
        return next((name, value) for name, value in found if value is not None)

    for when in ("", "outage_"):
        (lower, low), (upper, high) = (in_force(when + end, end) for end in ("vmin_pu", "vmax_pu"))
        typed = [name for name in (lower, upper) if name in row.values]
        if typed and low > high:
            log.error(
                row.place(typed[-1]),
                Text(
                    "{lower} ({low}) is above {upper} ({high}).",
                    lower=lower,
                    low=low,
                    upper=upper,
                    high=high,
                ),
                Text("Correct one of the two. A blank limit is taken from the settings."),
            )
            return


def _report_blank(row: Record, given: str, other: str, log: Log) -> None:
    log.error(
        row.places.get(other, row.place(given)),
        Text("{given} is filled, but {other} is blank.", given=given, other=other),
        Text("Fill in both, or neither."),
    )


def _check_tap_range(branch: Record, log: Log) -> None:
    for given, other in (("tap_min", "tap_max"), ("tap_max", "tap_min")):
        if given in branch.values and not branch.filled(other):
            _report_blank(branch, given, other, log)
    ranged = {"tap_min", "tap_max"} <= branch.values.keys() and branch.sound("tap")
    if ranged and not branch["tap_min"] <= branch["tap"] <= branch["tap_max"]:
        log.error(
            branch.place("tap_min"),
            Text("The tap, {tap:g}, is not between tap_min and tap_max.", tap=branch["tap"]),
            Text("Correct the tap or its range."),
        )


def _check_retirement(row: Record, log: Log) -> None:
    if row["project"] in row["retired_by"]:
        log.error(
            row.place("retired_by"),
            Text('The project "{name}" would retire what it builds.', name=row["project"]),
            Text("Put retired_by on the row of the existing element."),
        )


def _check_replacements(draft: Draft) -> None:
    branches = draft["branches"]
    plans = [row["projects"] for row in draft["alternatives"]]
    plans = plans or [(name,) for name in branches.distinct("project")]
    for old, successors in branches.grouped("replaces").items():
        for plan in plans:
            built = [row for row in successors if row["project"] in plan]
            if len(built) > 1:
                draft.log.error(
                    built[1].place("replaces"),
                    Text('Two branches of one alternative replace "{name}".', name=old),
                    Text("Keep one. To split a line in two, use retired_by on the old line."),
                )
                break
        for row in successors:
            if row["branch"] == old:
                draft.log.error(
                    row.place("replaces"),
                    Text("A branch cannot replace itself."),
                    Text("Give the new branch a row and a name of its own."),
                )
