"""Areas, uncertain load and energy limits, and the settings that cannot go with them."""

from planner.language import Text
from planner.study.findings import StudyError
from planner.study.labels import listed
from planner.study.records import Draft
from planner.study.study import Study

AREAS = Text("a network of areas (network = areas)")
UNCERTAIN_LOAD = Text("an uncertain load (load_uncertainty_pct)")


def check(draft: Draft) -> None:
    settings = draft.settings
    if settings["network"] == "areas":
        _check_areas(draft)
    if settings["compare_networks"] and settings["network"] == "none":
        refuse(draft, "compare_networks", Text("a single node (network = none)"))
    if settings["compare_networks"] and draft["buses"].distinct("area"):
        _require_areas(draft)
    if settings["load_uncertainty_pct"] and settings["component_importance"]:
        refuse(draft, "component_importance", UNCERTAIN_LOAD)


def refuse_in(command: str, study: Study) -> None:
    """For a command that models none of this."""
    used = [
        (AREAS, study.settings.network == "areas" and command != "screen"),  # it is always AC
        (UNCERTAIN_LOAD, study.settings.load_uncertainty_pct),
    ]
    if feature := next((feature for feature, is_used in used if is_used), None):
        raise StudyError.of(
            Text("planner {command} cannot honour {feature}.", command=command, feature=feature),
            Text("Run it on the study without that. reliability, rank and appraise do model it."),
            language=study.settings.language,
        )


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
    _require_areas(draft)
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


def _require_areas(draft: Draft) -> None:
    if blank := [bus for bus in draft["buses"] if not bus.filled("area")]:
        draft.log.error(
            blank[0].place("area"),
            Text(
                "A network of areas needs the area of every bus, and these have none: {buses}.",
                buses=listed(str(bus["bus"]) for bus in blank),
            ),
            Text("Fill in the column area."),
        )
