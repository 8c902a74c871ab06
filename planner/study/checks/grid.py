"""Shunts, taps, and projects that change existing equipment."""

from planner.language import Text
from planner.study.log import Log
from planner.study.records import Draft, Record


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
