"""The load: which model applies, and whether its profiles and blocks can serve it."""

import itertools
import math

from planner.language import Text
from planner.study.headers import did_you_mean
from planner.study.labels import listed
from planner.study.log import Log
from planner.study.records import Draft, Record, Rows
from planner.study.sheets import LOAD_PROFILE, LONGEST_YEAR_H, SHORTEST_YEAR_H, YEAR_H

_LARGEST_FRACTION = 2.0  # past this, a profile is in MW or in percent
_PERIODS_IN_A_YEAR = (12, 52, 53, 364, 365, 366)


def check(draft: Draft) -> None:
    buses, profiles = draft["buses"], draft["profiles"]
    if buses.records and buses.sound("bus", "peak_mw") and not draft.load_buses:
        draft.log.error(
            buses.place, Text("No bus has any load."), Text("Fill in the column peak_mw.")
        )
    if profiles.records and profiles.sound("hour") and not profiles.has_duplicates:
        _check_hours(profiles, draft.log)
        _check_length(profiles, draft.log)
    for name in profile_names(profiles):
        _check_fractions(profiles, name, draft.log)
    if profiles.complete:
        _check_named_profiles(draft)
    if draft.settings.sound("load") and profiles.complete and buses.sound("profile", "peak_mw"):
        _check_model(draft)


def profile_names(profiles: Rows) -> list[str]:
    return sorted(profiles.records[0].columns.keys() - {"hour"}) if profiles.records else []


def load_model(draft: Draft) -> str:
    """The setting `load`, or else what the sheets imply."""
    return draft.settings.values.get("load") or implied_model(draft)


def implied_model(draft: Draft) -> str:
    names = profile_names(draft["profiles"])
    if any((bus["profile"] or LOAD_PROFILE) in names for bus in draft.load_buses):
        return "profile"
    if not draft["load_blocks"].empty:
        return "blocks"
    return "profile" if _units_follow_profiles(draft) else "peak"


def _units_follow_profiles(draft: Draft) -> bool:
    return not draft["generators"].distinct("profile").isdisjoint(profile_names(draft["profiles"]))


def _check_hours(profiles: Rows, log: Log) -> None:
    hours = sorted(profiles, key=lambda record: record["hour"])
    gaps = [(0, hours[0])] if hours[0]["hour"] > 1 else []
    gaps += [(a["hour"], b) for a, b in itertools.pairwise(hours) if b["hour"] > a["hour"] + 1]
    for before, record in gaps:
        log.error(
            record.place("hour"),
            Text(
                "Hour {missing} is missing before hour {hour}.",
                missing=before + 1,
                hour=record["hour"],
            ),
            Text("Number the hours 1, 2, 3 and so on, without gaps."),
        )


def _check_length(profiles: Rows, log: Log) -> None:
    hours = len(profiles)
    if hours > LONGEST_YEAR_H:
        log.error(
            profiles.records[LONGEST_YEAR_H].place("hour"),
            Text(
                "The profiles have {hours:,} rows, and a year has at most 8,784 hours.", hours=hours
            ),
            Text("Keep one year, with one row an hour."),
        )
    elif YEAR_H / 2 < hours < SHORTEST_YEAR_H:
        log.warning(
            max(profiles, key=lambda record: record["hour"]).place("hour"),
            Text(
                "The profiles look like a truncated year: they end after {hours:,} hours. Their "
                "first {rest:,} hours are used again to fill 8,760, which can change every result.",
                hours=hours,
                rest=YEAR_H - hours,
            ),
            Text("Add the missing rows. A year has 8,736 to 8,784."),
            foremost=True,
        )
    elif hours in _PERIODS_IN_A_YEAR:
        log.warning(
            profiles.place,
            Text(
                "The {count} rows of the profiles are read as hours that repeat, not as months, "
                "weeks or days.",
                count=hours,
            ),
            Text("Give one row for each hour, or use load_blocks."),
        )
    elif hours < SHORTEST_YEAR_H and YEAR_H % hours:
        log.warning(
            profiles.place,
            Text(
                "The {hours:,} hours of the profiles repeat to fill 8,760, and the last repeat is "
                "cut short after {rest:,}.",
                hours=hours,
                rest=YEAR_H % hours,
            ),
            Text("Check that no rows are missing."),
        )


def _check_fractions(profiles: Rows, name: str, log: Log) -> None:
    highest = max(profiles, key=lambda record: record[name] or 0.0)
    value = highest[name] or 0.0
    problem = Text(
        'The profile "{name}" reaches {value:g}, where 1 is the peak load or the capacity.',
        name=name,
        value=value,
    )
    if value > _LARGEST_FRACTION:
        remedy = Text("Type fractions: divide MW by peak_mw or pmax_mw, and percentages by 100.")
        log.error(highest.place(name), problem, remedy)
    elif value > 1.001:
        log.warning(highest.place(name), problem, Text("Check that this is what you mean."))


def _check_named_profiles(draft: Draft) -> None:
    names = profile_names(draft["profiles"])
    naming = dict.fromkeys(("buses", "generators"), "profile") | {"weather_years": "column"}
    for sheet, column in naming.items():
        for name, records in draft[sheet].grouped(column).items():
            if name not in names:
                draft.log.error(
                    records[0].place(column),
                    Text('The sheet profiles has no filled column "{name}".', name=name),
                    did_you_mean(name, names, Text("Correct the name, or add it there.")),
                )


def _check_model(draft: Draft) -> None:
    model, settings = load_model(draft), draft.settings
    if model == "profile":
        _check_default_profile(draft, [bus for bus in draft.load_buses if not bus["profile"]])
    if model == "blocks":
        _check_blocks(draft)
    if model == "profile" and settings["damage_pricing"] == "state":
        draft.log.error(
            settings.place("damage_pricing"),
            Text("damage_pricing = state needs a constant load, and the load follows a profile."),
            Text("Set load to peak or blocks, or damage_pricing to event."),
        )
    if "load" not in settings.values:
        _explain_default(draft, model)


def _explain_default(draft: Draft, model: str) -> None:
    profiles, blocks = draft["profiles"], draft["load_blocks"]
    if model == "profile" and blocks.records:
        draft.log.note(
            blocks.place,
            Text("The load follows its profile, so the blocks are not used."),
            Text("Set load to blocks to use them."),
        )
    if profiles.records and not profile_names(profiles) and not draft["buses"].distinct("profile"):
        draft.log.warning(
            profiles.place,
            Text("The sheet profiles is filled, but the load does not follow it."),
            Text(
                "Give the load's column the header load, or name it in the column profile of buses."
            ),
        )


def _check_default_profile(draft: Draft, unnamed: list[Record]) -> None:
    if not unnamed or LOAD_PROFILE in profile_names(draft["profiles"]):
        return
    if _units_follow_profiles(draft) and len(unnamed) == len(draft.load_buses):
        draft.log.warning(
            draft["profiles"].place,
            Text("The sheet profiles is filled, but the load does not follow it."),
            Text(
                "Give the load's column the header load, or name it in the column profile of buses."
            ),
        )
    else:
        typed = "load" in draft.settings.values
        draft.log.error(
            draft.settings.place("load") if typed else unnamed[0].place("profile"),
            Text(
                "The load is hourly, but these buses name no profile and the sheet profiles has no "
                "filled column load: {buses}.",
                buses=listed(bus["bus"] for bus in unnamed),
            ),
            Text("Add that column, name a profile for each, or set load to peak."),
        )


def _check_blocks(draft: Draft) -> None:
    blocks = draft["load_blocks"]
    if blocks.empty:
        draft.log.error(
            draft.settings.place("load"),
            Text("load = blocks, but the sheet load_blocks is missing or has no rows."),
            Text("Fill in that sheet."),
        )
    elif blocks.sound("hours"):
        hours = math.fsum(block["hours"] for block in blocks)
        if not SHORTEST_YEAR_H <= hours <= LONGEST_YEAR_H:
            draft.log.warning(
                blocks.place,
                Text(
                    "The blocks add up to {hours:,g} hours, and are scaled to 8,760.", hours=hours
                ),
                Text("Check that no rows are missing."),
            )
