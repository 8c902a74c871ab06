"""What a newcomer sees first. A template folds the rest away."""

from planner.language import Text
from planner.study.columns import Column, Sheet, columns_of
from planner.study.settings import SETTINGS
from planner.study.sheets import LOAD_PROFILE, PROFILE_VALUE, SHEETS
from planner.study.topics import appraisal, expansion, filing, grid, outages, sampling

_EVERYDAY = ("buses", "generators", "branches", "projects", "alternatives", "scenarios", "settings")
EVERYDAY_SHEETS = [SHEETS[name] for name in (*_EVERYDAY, "profiles", "damage", "sector_mix")]
SPECIAL_SHEETS = [sheet for sheet in SHEETS.values() if sheet not in EVERYDAY_SHEETS]

# Besides those that are required. A sheet that is not here shows all its columns.
_COMMON_COLUMNS = {
    "buses": ("name", "vn_kv", "peak_mw", "voll_per_mwh", "area", "profile"),
    "generators": (
        *("type", "cost_per_mwh", "mttf_h", "mttr_h", "forced_outage_rate"),
        *("profile", "option", "project"),
    ),
    "branches": (
        *("kind", "circuits", "length_km", "r_pu", "failures_per_year", "repair_h", "project"),
        *("x_ohm_per_km", "max_i_ka", "sn_mva", "vk_pct"),
    ),
    "projects": ("capex", "life_years", "om_pct", "annual_cost", "in_service_year"),
}
COMMON_SETTINGS = [
    SETTINGS[key]
    for key in (
        *("name", "currency", "language", "base_mva", "discount_rate_pct", "voll_per_mwh"),
        *("default_outages", "network", "load", "criterion", "precision_pct", "seed"),
    )
]
# A setting belongs to the first topic that has it.
_TOPICS = {
    Text("Futures and uncertain load"): (
        *("generate_scenarios", "options_per_scenario", "load_growth_pct", "scenario_seed"),
        *("load_uncertainty_pct", "day_resamples"),
    ),
    Text("Outages, shedding and damage"): (
        *("study_area", "transients", "transient_duration_min", "outage_ratings", "outage_losses"),
        *("shedding", "max_shed_pct", "sharing"),
        *("damage_pricing", "default_damage", "default_damage_factor"),
    ),
    Text("Dispatch and appraisal"): ("losses", *columns_of(appraisal.AppraisalSettings)),
    Text("Standards and further results"): (
        *(key for key in columns_of(outages.OutageSettings) if key != "study_area"),
        *("compare_networks", "split", "split_overlap", "component_importance"),
    ),
    Text("AC flows and screening"): (*columns_of(grid.GridSettings), "frequency_hz"),
    Text("The search for plans"): tuple(columns_of(expansion.ExpansionSettings)),
    Text("Title block and layout of the report"): tuple(columns_of(filing.FilingSettings)),
    Text("Method and length of the run"): (*columns_of(sampling.SamplingSettings), *SETTINGS),
}


def is_common(sheet: Sheet, column: Column) -> bool:
    return column.required or column.name in _COMMON_COLUMNS.get(sheet.name, [column.name])


def offered_columns(sheet: Sheet) -> list[Column]:
    """The required ones, then the common ones."""
    order = {name: position for position, name in enumerate(_COMMON_COLUMNS.get(sheet.name, ()))}
    columns = sorted(
        sheet.columns.values(),
        key=lambda column: -1 if column.required else order.get(column.name, len(order)),
    )
    return [*columns, Column(LOAD_PROFILE, PROFILE_VALUE)] if sheet.name == "profiles" else columns


def other_settings() -> dict[Text, list[Column]]:
    """By topic."""
    left = {key: column for key, column in SETTINGS.items() if column not in COMMON_SETTINGS}
    return {topic: [left.pop(k) for k in keys if k in left] for topic, keys in _TOPICS.items()}
