"""The price of interruptions, and the shedding rules that depend on it."""

import itertools
import math

from planner.language import Text
from planner.study.labels import listed
from planner.study.log import Log
from planner.study.records import Draft, Record

_SHARES_FAR_OFF_PCT = 2.0


def check(draft: Draft) -> None:
    damage, mix = draft["damage"], draft["sector_mix"]
    if damage.sound("sector"):
        for points in damage.grouped("sector").values():
            _check_sector(points, draft.log)
    if mix.sound("bus", "share_pct") and not mix.has_duplicates:
        for shares in mix.grouped("bus").values():
            _check_shares(shares, draft.log)
    if damage.records and mix.empty:
        draft.log.warning(
            damage.place,
            Text("The damage functions are not used, because no bus has a mix of sectors."),
            Text("Fill in the sheet sector_mix."),
        )
    buses_known = draft["buses"].sound("bus", "peak_mw") and draft.load_buses
    if buses_known and mix.sound("bus") and draft.settings.sound("voll_per_mwh"):
        _check_all_or_none_priced(draft)
    if buses_known:
        _check_priorities(draft)
    _check_lost_load_is_dear(draft)


def shedding_rule(draft: Draft) -> str:
    """The rule that applies when the setting is blank."""
    return "cost" if len(_unpriced(draft)) < len(draft.load_buses) else "minimum"


def _unpriced(draft: Draft) -> list[Record]:
    if draft.settings["voll_per_mwh"]:
        return []
    mixed = draft["sector_mix"].distinct("bus")
    return [b for b in draft.load_buses if b["bus"] not in mixed and not b.filled("voll_per_mwh")]


def _check_sector(points: list[Record], log: Log) -> None:
    if len(points) == 1:
        log.error(
            points[0].place("sector"),
            Text('The sector "{sector}" has only one duration.', sector=points[0]["sector"]),
            Text("Add a second one, so that longer interruptions can be priced."),
        )
    sound = [point for point in points if point.sound("duration_min", "cost_per_kw")]
    sound.sort(key=lambda point: (point["duration_min"], point["cost_per_kw"]))
    for shorter, longer in itertools.pairwise(sound):
        if longer["cost_per_kw"] < shorter["cost_per_kw"]:
            log.error(
                longer.place("cost_per_kw"),
                Text(
                    "cost_per_kw falls from {before:g} at {shorter:g} min to {after:g} at "
                    "{longer:g} min.",
                    before=shorter["cost_per_kw"],
                    shorter=shorter["duration_min"],
                    after=longer["cost_per_kw"],
                    longer=longer["duration_min"],
                ),
                Text("Type the cost of the whole interruption per kW, not per kWh."),
            )


def _check_shares(shares: list[Record], log: Log) -> None:
    total = math.fsum(share["share_pct"] for share in shares)
    place = shares[0].place("share_pct")
    problem = Text(
        'The shares of bus "{bus}" add up to {total:g} %.', bus=shares[0]["bus"], total=total
    )
    if total == 0:
        log.error(place, problem, Text("Make them add up to 100."))
    elif abs(total - 100) > _SHARES_FAR_OFF_PCT:
        log.warning(place, problem, Text("They are scaled to 100; check that none is missing."))


def _check_all_or_none_priced(draft: Draft) -> None:
    unpriced = _unpriced(draft)
    remedy = Text(
        "Give each load bus rows in sector_mix or a voll_per_mwh, or fill in the setting "
        "voll_per_mwh."
    )
    if len(unpriced) < len(draft.load_buses):
        for bus in unpriced:
            problem = Text(
                'Interruptions at bus "{bus}" have no price, while others do.', bus=bus["bus"]
            )
            draft.log.error(bus.place("voll_per_mwh"), problem, remedy)
    elif draft.settings["shedding"] == "cost":
        problem = Text("shedding = cost, but interruptions have no price.")
        draft.log.error(draft.settings.place("shedding"), problem, remedy)


def _check_priorities(draft: Draft) -> None:
    ranked = any(bus.filled("priority") for bus in draft.load_buses)
    if draft.settings["shedding"] == "priority" and not ranked:
        draft.log.error(
            draft.settings.place("shedding"),
            Text("shedding = priority, but no load bus has a priority."),
            Text("Fill in the column priority of buses, or choose another rule."),
        )


def _check_lost_load_is_dear(draft: Draft) -> None:
    """Catches a price per kWh typed where one per MWh belongs."""
    dearest = max(draft["generators"].distinct("cost_per_mwh"), default=0.0)
    records = [draft.settings, *draft.load_buses]
    if cheap := [r for r in records if r["voll_per_mwh"] and r["voll_per_mwh"] < dearest]:
        draft.log.warning(
            cheap[0].place("voll_per_mwh"),
            Text(
                "voll_per_mwh is below the cost of the dearest unit, {cost:g}: {values}.",
                cost=dearest,
                values=listed(dict.fromkeys(f"{record['voll_per_mwh']:g}" for record in cheap)),
            ),
            Text("Check that it is per MWh, not per kWh."),
        )
