"""Checks the states of each multi-state unit, and gives its row the two-state equivalent.

Outages are drawn from the states. The equivalent tells everything else that the unit can fail.
"""

import math

from planner.language import Text
from planner.study.chains import Chain
from planner.study.headers import did_you_mean
from planner.study.labels import listed
from planner.study.log import Log
from planner.study.records import Draft, Record
from planner.study.resolving.outages import RATES

MOST_STATES = 50
_REPLACED = (*RATES, "mttr_h")
_NOT_WITH_STATES = ("major_per_year", "major_repair_h", "repair_spread_pct")


def resolve(draft: Draft) -> None:
    sheets = draft["unit_states"], draft["unit_transitions"]
    states, moves = (rows.grouped("unit") for rows in sheets)
    sound = all(rows.sound(*rows.sheet.columns) and not rows.has_duplicates for rows in sheets)
    stores = draft["storage"].distinct("unit")
    for row in (row for rows in sheets for row in rows if row["unit"] in stores):
        draft.log.error(
            row.place("unit"),
            Text("Storage is either up or down."),
            Text("Give it mttf_h and mttr_h, or split it into several rows of storage."),
        )
    for unit in draft["generators"]:
        own = states.get(unit["unit"], []), moves.get(unit["unit"], [])
        if not any(own):
            continue
        _drop_own_outages(unit, draft.log)
        if sound and unit.sound("pmax_mw") and (chain := _chain(unit, *own, draft.log)):
            mttf_h, mttr_h = chain.two_state_times_h
            unit.values |= {"mttf_h": mttf_h, "mttr_h": mttr_h, "failures_per_year": 8760 / mttf_h}
        else:
            unit.faulty.update(_REPLACED)


def _drop_own_outages(unit: Record, log: Log) -> None:
    if typed := [name for name in _REPLACED if unit.values.pop(name, None)]:
        log.warning(
            unit.place(typed[0]),
            Text(
                '"{unit}" has rows in unit_states, which replace its outage data here.',
                unit=unit["unit"],
            ),
            Text("Clear these cells, or remove its states."),
        )
    for name in (name for name in _NOT_WITH_STATES if unit[name]):
        log.error(
            unit.place(name),
            Text("{column} cannot apply to a unit that has rows in unit_states.", column=name),
            Text("Clear this cell. Further states can stand for long or staged repairs."),
        )
        unit.faulty.add(name)


def _chain(unit: Record, states: list[Record], moves: list[Record], log: Log) -> Chain | None:
    capacity_mw = {row["state"]: row["capacity_mw"] for row in states}
    faults = [_is_bad_move(move, capacity_mw, log) for move in moves]
    if any(faults) or not _capacities_fit(unit, states, log):
        return None
    chain = Chain.of(capacity_mw, {(m["from_state"], m["to_state"]): m["mean_h"] for m in moves})
    cut_off = chain.cut_off
    for row in (row for row in states if row["state"] in cut_off):
        log.error(
            row.place("state"),
            Text(
                'The state "{state}" of "{unit}" is unreachable from "{full}", or never leads '
                "back to it.",
                state=row["state"],
                unit=unit["unit"],
                full=chain.states[-1],
            ),
            Text("Add the missing move to unit_transitions, or remove the state."),
        )
    return None if cut_off else chain


def _is_bad_move(move: Record, states: dict[str, float], log: Log) -> bool:
    unknown = [end for end in ("from_state", "to_state") if move[end] not in states]
    for end in unknown:
        log.error(
            move.place(end),
            Text(
                '"{state}" is not a state of "{unit}" in the sheet unit_states.',
                state=move[end],
                unit=move["unit"],
            ),
            did_you_mean(move[end], states, Text("Correct the name, or add it there.")),
        )
    if loops := move["from_state"] == move["to_state"]:
        log.error(
            move.place("to_state"),
            Text("The move starts and ends in the same state."),
            Text("Correct one of the two."),
        )
    return bool(unknown or loops)


def _capacities_fit(unit: Record, states: list[Record], log: Log) -> bool:
    highest = max(states, key=lambda row: row["capacity_mw"])
    if not math.isclose(highest["capacity_mw"], unit["pmax_mw"], rel_tol=1e-6):
        problem = Text(
            'The highest capacity_mw of "{unit}" is {mw:g}, but its pmax_mw is {pmax:g}.',
            unit=unit["unit"],
            mw=highest["capacity_mw"],
            pmax=unit["pmax_mw"],
        )
        remedy = Text("Correct one of the two.")
    elif all(row["capacity_mw"] == highest["capacity_mw"] for row in states):
        names = listed(row["state"] for row in states)
        problem = Text("No state has less than the full capacity: {states}.", states=names)
        remedy = Text("Add a derated or a down state, or remove these rows.")
    elif len(states) > MOST_STATES:
        problem = Text("A unit can have at most {most} states.", most=MOST_STATES)
        remedy = Text("Merge states of like capacity.")
    else:
        return True
    log.error(highest.place("capacity_mw"), problem, remedy)
    return False
