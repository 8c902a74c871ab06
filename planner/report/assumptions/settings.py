"""The settings that bear on a run, with the defaults marked."""

from collections.abc import Iterator

from planner.language import Text
from planner.report.assumptions.outages import has_transients
from planner.report.document import Column, Content, Table, language_of, yes_or_no
from planner.report.phrases import Joined, Numeral, Words
from planner.study.columns import Number
from planner.study.names import explained, spelt, spelt_value
from planner.study.settings import COSMETIC, SETTINGS

# They only say how other inputs are written down, or how the run is shared out.
_NEVER = (*COSMETIC, "currency", "format_version")


def table(content: Content) -> Table:
    """A setting that no rule here names is shown if it was changed."""
    settings, language = content["run"]["settings"], language_of(content)
    bears = {key: bool(used) for used, keys in _rules(content) for key in keys.split()}
    defaults = content["study"]["default_settings"]
    shown = [
        key
        for key, value in settings.items()
        if key in SETTINGS and key not in _NEVER and value is not None
        if bears.get(key, key not in defaults)
    ]
    shown.sort(key=lambda key: key in defaults)
    titles = Text("Setting"), Text("Value"), Text("Default?"), Text("Meaning")
    return Table(
        Text("Settings in effect"),
        [*map(Column, titles)],
        [
            [
                spelt(key, language),
                _value(key, settings[key], content),
                yes_or_no(key in defaults),
                explained(SETTINGS[key].kind.description, language),
            ]
            for key in shown
        ],
        Text(
            "The shaded rows differ from the program's defaults. Settings that do not bear on this "
            "run are left out; the workbook has them all."
        ),
        marked=[n for n, key in enumerate(shown) if key not in defaults],
    )


def _rules(content: Content) -> Iterator[tuple[object, str]]:
    """When each group of settings has an effect."""
    command, run, settings = content["command"], content["run"], content["run"]["settings"]
    inventory, system = content["study"]["inventory"], content["study"]["buses"]
    screened, appraised, expanded = (command == name for name in ("screen", "appraise", "expand"))
    simulated, decides = system and not screened, command == "rank" or appraised or expanded
    wired, on_ac = content["network"], screened or settings["network"] == "ac"
    costed, sampled = decides and system, simulated and run["simulated_years"]
    priced = inventory["damage"] or inventory["voll_per_mwh"] or inventory["rationing"]
    dated = appraised or (decides and settings["rank_on"] == "present_cost")
    momentary = simulated and has_transients(content)
    yield system, "load shedding max_shed_pct voll_per_mwh"
    yield wired, "base_mva outage_ratings"
    yield simulated, "network method"
    yield simulated and system > 1, "sharing"
    yield simulated and wired and not on_ac, "outage_losses"
    yield simulated and inventory["damage"], "damage_pricing"
    yield momentary, "transients"
    yield momentary and settings["transients"] == "yes", "transient_duration_min"
    yield sampled, "variance_reduction simulated_years"
    yield sampled or screened, "seed precision_pct"
    yield sampled and not settings["simulated_years"], "max_years"
    yield run["method"] == "enumeration" and settings["load"] == "profile", "load_classes"
    yield run["method"] == "stratified", "clustering"
    yield "parts" in content, "split_overlap"
    yield on_ac, "vmin_pu vmax_pu outage_vmin_pu outage_vmax_pu branch_loading tap_control"
    yield screened, "screen_margin_pct screen_states"
    yield decides, "discount_rate_pct criterion"
    yield costed and wired, "security restriction restriction_states losses"
    yield costed and priced, "unserved_pricing"
    yield decides and not appraised, "rank_on"
    yield dated, "base_year horizon_years tail residual_value"
    yield appraised, "bcr_threshold reinvestment_rate_pct sensitivity_pct"
    yield appraised and system, "bus_unserved_limit_pct emission_price_per_t sensitivity_load_pct"
    yield expanded, "plans budget serve_all_load time_limit_s search_plans search_years"
    yield content.get("optimiser"), "gap_pct solver curve_points"
    yield content.get("optimiser") and settings["load"] == "profile", "load_levels"
    yield content.get("suggestions"), "suggestions uprate_pct"


def _value(key: str, typed: str | float, content: Content) -> Words:
    kind, language = SETTINGS[key].kind, language_of(content)
    if not isinstance(kind, Number) or typed in dict(kind.words):
        return spelt_value(str(typed), language)
    spec = ".12g" if key.endswith(("_year", "seed")) and not kind.unit else ",.12g"
    numbers = [Numeral(float(item.removesuffix("%")), spec) for item in str(typed).split(";")]
    money = explained("money", language)
    unit = explained(kind.unit, language).replace(money, content["study"]["currency"])
    return Joined([Joined(numbers, "; "), unit or None], "\N{NO-BREAK SPACE}")
