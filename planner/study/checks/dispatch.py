"""Dispatch conditions, hydrological series, interfaces and must-run units."""

import itertools

from planner.language import Text
from planner.study.checks.futures import check_probabilities
from planner.study.checks.load import load_model
from planner.study.labels import listed, natural_order
from planner.study.log import Log
from planner.study.records import Draft, Record
from planner.study.topics.appraisal.sheets import ANY

_KEYS = ("condition", "series", "block", "year")


def check(draft: Draft) -> None:
    series, conditions = draft["series"], draft["conditions"]
    if series.sound("series", "probability") and not series.has_duplicates:
        check_probabilities(series.records, draft.log)
    if conditions.sound("condition", "block", "probability") and not conditions.has_duplicates:
        _check_conditions(draft)
    if draft.settings.sound("load"):
        _check_load_model(draft)
    if draft["unit_conditions"].sound("unit", *_KEYS):
        for rows in draft["unit_conditions"].grouped("unit").values():
            _check_one_row_holds(rows, draft.log)
    for interface in draft["interfaces"]:
        _check_interface(interface, draft.log)
    for unit in draft["generators"]:
        _check_must_run(unit, draft.log)
    _check_network_is_modelled(draft)


def _check_conditions(draft: Draft) -> None:
    conditions = draft["conditions"]
    named = {row["block"] for row in conditions}
    for block in sorted(named):
        check_probabilities([row for row in conditions if row["block"] == block], draft.log)
    if named and ANY not in named and (missing := draft["load_blocks"].distinct("block") - named):
        draft.log.error(
            conditions.place,
            Text(
                "These load blocks have no dispatch condition: {blocks}.",
                blocks=listed(sorted(missing, key=natural_order)),
            ),
            Text("Add their rows, or rows with a blank block, which hold for all the others."),
        )


def _check_load_model(draft: Draft) -> None:
    model, conditions = load_model(draft), draft["conditions"]
    if model == "profile" and conditions.records:
        draft.log.error(
            conditions.place,
            Text("Dispatch conditions share the hours of load blocks, but the load is hourly."),
            Text("Set load to blocks, or move them to the sheet series."),
        )
    elif model != "blocks":
        for row in itertools.chain(conditions, draft["unit_conditions"]):
            if row["block"]:
                draft.log.error(
                    row.place("block"),
                    Text("This row names a load block, but load = {model}.", model=model),
                    Text("Set load to blocks, or leave the block blank."),
                )


def _check_one_row_holds(rows: list[Record], log: Log) -> None:
    """Two rows that overlap, and name as many keys, need a third that names the keys of both."""
    for column in ("available_pct", "cost_per_mwh"):
        filled = {tuple(row[k] for k in _KEYS): row for row in rows if column in row.values}
        by_pattern: dict[tuple[bool, ...], list[tuple]] = {}
        for keys in filled:
            by_pattern.setdefault(tuple(map(bool, keys)), []).append(keys)
        for one, other in itertools.combinations(by_pattern, 2):
            pairs = itertools.product(by_pattern[one], by_pattern[other])
            for first, second in pairs if sum(one) == sum(other) else ():
                keys = tuple(a or b for a, b in zip(first, second, strict=True))
                overlap = all(b in (a, ANY, 0) for a, b in zip(keys, second, strict=True))
                differ = filled[first][column] != filled[second][column]
                if overlap and differ and keys not in filled:
                    log.error(
                        filled[second].place(column),
                        Text(
                            "This cell and {cell} both apply to {case}, and differ.",
                            cell=filled[first].place(column).cell,
                            case=" + ".join(str(key) for key in keys if key),
                        ),
                        Text("Add a row for that case."),
                    )


def _check_interface(interface: Record, log: Log) -> None:
    of_branches = interface.filled("branches") or interface.filled("reversed_branches")
    if interface.filled("area") == of_branches:
        log.error(
            interface.place("area"),
            Text("An interface is either an area or a list of branches."),
            Text("Fill in area or branches, but not both."),
        )
    if both := set(interface["branches"]) & set(interface["reversed_branches"]):
        log.error(
            interface.place("reversed_branches"),
            Text("These branches count in both directions: {names}.", names=listed(sorted(both))),
            Text("List each branch once."),
        )


def _check_must_run(unit: Record, log: Log) -> None:
    if unit["must_run"] and unit.sound("pmin_mw") and not unit["pmin_mw"]:
        log.error(
            unit.place("must_run"),
            Text("The unit must run, but has no least output."),
            Text("Fill in pmin_mw."),
        )
    if unit["must_run_unless"] and unit.sound("must_run") and not unit["must_run"]:
        log.error(
            unit.place("must_run_unless"),
            Text("A project frees this unit, but it does not have to run."),
            Text("Set must_run to yes, or clear this cell."),
        )


def _check_network_is_modelled(draft: Draft) -> None:
    settings = draft.settings
    limited = settings["security"] != "none" or draft["interfaces"].records
    if settings["network"] == "none" and limited:
        draft.log.warning(
            settings.place("network"),
            Text("With network = none, neither security nor interfaces limit the dispatch."),
        )
