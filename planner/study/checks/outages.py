"""Failure classes, repair times, weather, maintenance, chronology and standards."""

from planner.language import Text
from planner.study.checks.energy import refuse
from planner.study.checks.load import load_model
from planner.study.labels import listed
from planner.study.log import Log
from planner.study.records import Draft, Record
from planner.study.resolving.agreement import needs


def check(draft: Draft) -> None:
    for row in (*draft["generators"], *draft["branches"]):
        if row["major_per_year"]:
            needs(row, "major_per_year", "major_repair_h", draft.log)
        elif row["major_repair_h"]:
            needs(row, "major_repair_h", "major_per_year", draft.log)
    for row in (*draft["generators"], *draft["branches"], *draft["outage_groups"]):
        _check_repair_times(row, draft.log)
    for region in draft["weather"]:
        _check_region(region, draft)
    _warn_of_sheltered_candidates(draft)
    if draft.settings["chronology_years"]:
        _check_chronology(draft)
    if draft.settings["new_entry_per_mw_year"]:
        needs(draft.settings, "new_entry_per_mw_year", "voll_per_mwh", draft.log)
    if draft["maintenance"].records and load_model(draft) != "profile":
        draft.log.warning(
            draft["maintenance"].records[0].place("start_day"),
            Text("The load has no calendar, so maintenance meets every load level, the peak too."),
            Text("Give an hourly profile if maintenance is planned for times of low load."),
        )


def _check_chronology(draft: Draft) -> None:
    """A year that is a weighted mean of several loads is not one that could happen."""
    model = load_model(draft)
    varied = draft["conditions"].records or draft["unit_conditions"].distinct("series")
    if model == "blocks" or (model == "peak" and varied):
        refuse(draft, "chronology_years", Text("load levels that have no order in time"))


def _check_repair_times(row: Record, log: Log) -> None:
    if row["repair_distribution"] != "exponential":
        needs(row, "repair_distribution", "repair_spread_pct", log)
    elif row["repair_spread_pct"] and row.sound("repair_distribution", "repair_spread_pct"):
        log.error(
            row.place("repair_spread_pct"),
            Text("An exponential repair time has no spread to choose."),
            Text("Set repair_distribution to weibull or lognormal, or clear this cell."),
        )


def _check_region(region: Record, draft: Draft) -> None:
    if region.faulty:
        return
    sheets = draft["branches"], draft["outage_groups"]
    named = any(region["region"] in rows.distinct("weather_region") for rows in sheets)
    if not named and all(rows.sound("weather_region") for rows in sheets):
        draft.log.warning(
            region.place("region"),
            Text('Nothing is in the region "{name}", so it has no effect.', name=region["region"]),
            Text("Name it in the column weather_region of branches or outage_groups."),
        )
    time_pct = 100 * region["adverse_h"] / (region["adverse_h"] + region["normal_h"])
    if region["adverse_failures_pct"] < time_pct * (1 - 1e-9):
        draft.log.warning(
            region.place("adverse_failures_pct"),
            Text(
                "Adverse weather takes {time:.3g} % of the time but has {share:.3g} % of the "
                "failures, which makes it safer than normal weather.",
                time=time_pct,
                share=region["adverse_failures_pct"],
            ),
            Text("Check that this is what you mean."),
        )


def _warn_of_sheltered_candidates(draft: Draft) -> None:
    branches = draft["branches"]
    sheltered = [
        row
        for row in branches
        if row["project"] and row["failures_per_year"] and not row.filled("weather_region")
    ]
    if sheltered and branches.distinct("weather_region"):
        draft.log.warning(
            sheltered[0].place("weather_region"),
            Text(
                "These candidates have no weather_region while other branches do, so storms "
                "spare them: {names}.",
                names=listed(row["branch"] for row in sheltered),
            ),
            Text("Check that this is what you mean."),
        )
