"""Areas, uncertain load and energy limits, and the settings that cannot go with them."""

from planner.language import Text
from planner.study.checks.load import load_model, profile_names
from planner.study.labels import listed
from planner.study.records import Draft
from planner.study.resolving.study_area import require_areas
from planner.study.sheets import LOAD_PROFILE, LONGEST_YEAR_H, SHORTEST_YEAR_H

AREAS = Text("a network of areas (network = areas)")
UNCERTAIN_LOAD = Text("an uncertain load (load_uncertainty_pct)")
WEATHER_YEARS = Text("weather years or resampled days")
LIMITED_ENERGY = Text("storage or energy budgets")

_NOT_WITH_STORES = {
    "network": "ac",
    "load": "blocks",
    "damage_pricing": "state",
    "sharing": "least_transfer",
    "outage_losses": True,
    "split": True,
    "component_importance": True,
}


def check(draft: Draft) -> None:
    settings = draft.settings
    if settings["network"] == "areas":
        _check_areas(draft)
    if settings["compare_networks"] and settings["network"] == "none":
        refuse(draft, "compare_networks", Text("a single node (network = none)"))
    if settings["compare_networks"] and draft["buses"].distinct("area"):
        require_areas(draft, "compare_networks")
    if settings["load_uncertainty_pct"] and settings["component_importance"]:
        refuse(draft, "component_importance", UNCERTAIN_LOAD)
    if draft["storage"].records or draft["energy_budgets"].records:
        _check_limited_energy(draft)
        _check_budgets(draft)
    if draft["weather_years"].records or settings["day_resamples"]:
        _check_weather_years(draft)


def refuse(draft: Draft, key: str, feature: Text) -> None:
    """The setting `key`, as it is typed, cannot go with the feature."""
    settings = draft.settings
    name = settings.columns[key].as_typed(settings[key])
    draft.log.error(
        settings.place(key),
        Text("{key} = {name} cannot honour {feature}.", key=key, name=name, feature=feature),
        Text("Change {key}, or run the study without that.", key=key),
    )


def _check_areas(draft: Draft) -> None:
    require_areas(draft, "network = areas")
    if draft.settings["security"] != "none":
        refuse(draft, "security", AREAS)
    area = {bus["bus"]: bus["area"] for bus in draft["buses"]}
    inner = {
        row["branch"]
        for row in draft["branches"]
        if area.get(row["from_bus"]) == area.get(row["to_bus"])
    }
    projects = [row for row in draft["branches"] if row["branch"] in inner and row["project"]]
    if projects:
        draft.log.warning(
            projects[0].place("project"),
            Text(
                "With network = areas, these candidates lie within one area and change nothing: "
                "{branches}.",
                branches=listed(row["branch"] for row in projects),
            ),
            Text("Set network = dc to see what they are worth."),
        )
    for row in draft["interfaces"]:
        for column in ("branches", "reversed_branches"):
            if hidden := [name for name in row[column] if name in inner]:
                draft.log.error(
                    row.place(column),
                    Text(
                        "With network = areas, these branches have no flow to limit: {branches}.",
                        branches=listed(hidden),
                    ),
                    Text("List only branches between areas, or set network = dc."),
                )


def _check_limited_energy(draft: Draft) -> None:
    settings, model = draft.settings, load_model(draft)
    for key, value in _NOT_WITH_STORES.items():
        if settings[key] == value:
            refuse(draft, key, LIMITED_ENERGY)
    place = draft["storage" if draft["storage"].records else "energy_budgets"].place
    varied = draft["conditions"].records or draft["unit_conditions"].distinct("series")
    if (model == "blocks" and settings["load"] != model) or (model == "peak" and varied):
        draft.log.error(
            place,
            Text(
                "Storage and energy budgets need hours in order, and load blocks, conditions and "
                "series at a constant load have none."
            ),
            Text("Give the load an hourly profile in the sheet profiles."),
        )
    draft.log.note(
        place,
        Text(
            "Storage and energy budgets follow the cheapest schedule of the intact network, made "
            "knowing the load but no outage. They leave it to avoid shedding, for as long as "
            "their energy lasts, and return to it as soon as the network allows."
        ),
    )


def _check_budgets(draft: Draft) -> None:
    units, log = draft["generators"].grouped("unit"), draft.log
    for name, rows in draft["energy_budgets"].grouped("unit").items():
        yearly = [row for row in rows if not row.filled("month")]
        if yearly and len(yearly) < len(rows):
            log.error(
                yearly[0].place("month"),
                Text('The unit "{name}" has budgets both by month and for the year.', name=name),
                Text("Keep one kind."),
            )
        if name not in units:
            continue
        unit = units[name][0]
        if unit["must_run"] or name in draft["storage"].distinct("unit"):
            log.error(
                rows[0].place("unit"),
                Text("Neither storage nor a unit that must run can have an energy budget."),
                Text("Delete this row, or change the unit."),
            )
        for row in rows if unit["pmax_mw"] else ():
            hours = 31 * 24 if row.filled("month") else LONGEST_YEAR_H
            if row["energy_mwh"] and row["energy_mwh"] < unit["pmax_mw"] * hours / 1000:
                log.warning(
                    row.place("energy_mwh"),
                    Text("This budget is under a thousandth of what the unit could generate."),
                    Text("Check that it is in MWh, not GWh."),
                )


def _check_weather_years(draft: Draft) -> None:
    settings, years, profiles = draft.settings, draft["weather_years"], draft["profiles"]
    if settings["component_importance"]:
        refuse(draft, "component_importance", WEATHER_YEARS)
    whole_year = load_model(draft) == "profile" and len(profiles) >= SHORTEST_YEAR_H
    if settings["day_resamples"] and profiles.complete and not whole_year:
        draft.log.error(
            settings.place("day_resamples"),
            Text("Days can be resampled only from a whole year of hourly load."),
            Text("Give profiles 8,736 to 8,784 rows and set load = profile, or clear this cell."),
        )
    followed = draft["generators"].distinct("profile")
    followed |= {bus["profile"] or LOAD_PROFILE for bus in draft.load_buses}
    for name, rows in years.grouped("profile").items():
        if profiles.complete and name not in followed.intersection(profile_names(profiles)):
            draft.log.error(
                rows[0].place("profile"),
                Text('No bus or unit follows the profile "{name}".', name=name),
                Text("Name a filled column of profiles that the buses or generators use."),
            )
    if years.records:
        draft.log.note(
            years.place,
            Text(
                "Indices and costs are the mean over these equally likely weather years: {years}. "
                "The errors do not cover weather that is not among them.",
                years=listed(years.grouped("weather_year")),
            ),
        )
