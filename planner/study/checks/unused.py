"""Settings that only refine something which the study does not have."""

from planner.language import Text
from planner.study.records import Draft

# Typing one of these is a request for the thing itself, which the results then lack.
_MISLEADING = (
    *("enumeration_order", "probability_floor", "options_per_scenario", "default_damage_factor"),
)


def check(draft: Draft) -> None:
    settings, log = draft.settings, draft.log
    if log.has_errors:
        return  # what is needed may be there, but unread
    for key, (needed, is_there) in _needs(draft).items():
        if settings[key] != settings.columns[key].default and not is_there:
            say = log.warning if key in _MISLEADING else log.note
            said = Text("{key} has no effect without {needed}.", key=key, needed=needed)
            say(settings.place(key), said)


def _needs(draft: Draft) -> dict[str, tuple[str, object]]:
    """By setting: what it needs, as that is typed, and whether the study has it."""
    settings = draft.settings

    def setting(key: str, value: object) -> tuple[str, object]:
        return f"{key} = {settings.columns[key].as_typed(value)}", settings[key] == value

    def column(sheet: str, name: str) -> tuple[str, object]:
        return name, draft[sheet].distinct(name)

    samples_the_rest = settings["variance_reduction"] == "low_orders"
    enumeration = "method = enumeration", settings["method"] == "enumeration" or samples_the_rest
    firm_energy = column("projects", "firm_energy_mwh")
    unit_costs = "unit_costs", draft["unit_costs"].records
    return {
        "enumeration_order": enumeration,
        "probability_floor": enumeration,
        "load_classes": setting("method", "enumeration"),
        "clustering": setting("method", "stratified"),
        "split_overlap": setting("split", True),
        "transient_duration_min": setting("transients", True),
        "tap_control": setting("network", "ac"),
        "restriction_states": setting("restriction", True),
        "options_per_scenario": ("generate_scenarios", settings["generate_scenarios"] != "no"),
        "scenario_seed": ("generate_scenarios", settings["generate_scenarios"] != "no"),
        "default_damage_factor": ("default_damage", settings["default_damage"] != "no"),
        "outage_ratings": column("branches", "emergency_rating_mw"),
        "scarcity_price_per_mwh": firm_energy,
        "drought_probability_pct": firm_energy,
        "suggestions": unit_costs,
        "uprate_pct": unit_costs,
    }
