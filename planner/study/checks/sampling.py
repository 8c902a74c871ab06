"""What each method and each technique of variance reduction cannot honour."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from planner.language import Text
from planner.study.checks.load import load_model
from planner.study.findings import Finding, StudyError
from planner.study.records import Draft
from planner.study.study import Study

TECHNIQUES = {  # by method, besides auto and none
    "transition": ("importance", "control_variate", "antithetic"),
    "sampling": ("importance", "control_variate", "antithetic", "low_orders"),
    "enumeration": ("low_orders",),
    "pseudo_sequential": ("control_variate",),
    "stratified": (),
    "convolution": (),
}


@dataclass(frozen=True)
class Facts:
    """What the limits look at. A draft and a finished study both give them."""

    setting: Callable[[str], Any]
    hourly: bool
    profiled_units_fail: bool
    filled: Callable[[str, str], bool]  # whether a column of a sheet has any value


@dataclass(frozen=True)
class Limit:
    feature: Text
    applies: Callable[[Facts], bool]
    beyond: tuple[str, ...]  # the methods and techniques that cannot honour it
    other_way: Text | None = None


_FROM_STATES = ("enumeration", "sampling", "convolution")  # the methods that have no histories
_TIME_BLIND = (*_FROM_STATES, "importance")  # these take outages as independent, at steady rates


def _has_weather(facts: Facts) -> bool:
    of_branches = facts.setting("network") != "none" and facts.filled("branches", "weather_region")
    return of_branches or facts.filled("outage_groups", "weather_region")


def _has_shaped_repairs(facts: Facts) -> bool:
    sheets = ("generators", "branches", "outage_groups")
    return any(facts.filled(sheet, "repair_spread_pct") for sheet in sheets)


LIMITS = (
    Limit(
        Text("common causes (outage_groups)"),
        lambda facts: facts.filled("outage_groups", "group"),
        ("convolution",),
    ),
    Limit(
        Text("planned maintenance"), lambda facts: facts.filled("maintenance", "job"), _TIME_BLIND
    ),
    Limit(Text("adverse weather"), _has_weather, _TIME_BLIND),
    Limit(Text("Weibull or lognormal repair times"), _has_shaped_repairs, ("importance",)),
    Limit(  # probabilities and frequencies depend on the means alone
        Text("Weibull or lognormal repair times where damage depends on duration"),
        lambda facts: _has_shaped_repairs(facts) and facts.filled("sector_mix", "bus"),
        _FROM_STATES,
    ),
    Limit(
        Text("a network"),
        lambda facts: facts.setting("network") != "none",
        ("convolution",),
        Text("Or set network = none, to leave the branches out."),
    ),
    Limit(
        Text("units that follow an hourly profile and can fail"),
        lambda facts: facts.hourly and facts.profiled_units_fail,
        ("convolution",),
    ),
    Limit(
        Text("the functional split (split = yes)"),
        lambda facts: facts.setting("split"),
        ("convolution", "control_variate"),
    ),
    Limit(
        Text("storage or energy budgets"),
        lambda facts: facts.filled("storage", "unit") or facts.filled("energy_budgets", "unit"),
        (*(TECHNIQUES.keys() - {"transition"}), "importance", "control_variate"),
    ),
    Limit(
        Text("the comparison of networks (compare_networks = yes)"),
        lambda facts: facts.setting("compare_networks"),
        ("control_variate",),
    ),
    Limit(
        Text("the importance of each element (component_importance = yes)"),
        lambda facts: facts.setting("component_importance"),
        ("convolution", "control_variate"),
    ),
)

Fault = tuple[str, Text, Text]  # the setting, the problem and the remedy


def check(draft: Draft) -> None:
    settings, hourly = draft.settings, load_model(draft) == "profile"
    if not settings.sound("method", "network", "load"):
        return
    fail = any(
        unit["profile"] and (unit["mttf_h"] or unit["major_per_year"])
        for unit in draft["generators"]
    )
    facts = Facts(settings.__getitem__, hourly, fail, lambda s, name: bool(draft[s].distinct(name)))
    for key, problem, remedy in _faults(facts):
        draft.log.error(settings.place(key), problem, remedy)
    if hourly and settings["sharing"] == "least_transfer":
        draft.log.note(
            settings.place("sharing"),
            Text("With hourly load, sharing = least_transfer can take many minutes."),
        )


def refuse_unmet(study: Study) -> None:
    """For a study that was derived from another, and so was never checked."""
    found = _faults(_facts_of(study))
    if faults := [Finding("error", problem, remedy, "settings") for _, problem, remedy in found]:
        raise StudyError(faults, study.settings.language)


def honours(study: Study, technique: str) -> bool:
    """Whether the study's method can use the technique on this study."""
    limited = any(technique in limit.beyond and limit.applies(_facts_of(study)) for limit in LIMITS)
    return technique in TECHNIQUES[study.settings.method] and not limited


def _facts_of(study: Study) -> Facts:
    fail = any(unit.profile and (unit.mttf_h or unit.major_per_year) for unit in study.generators)
    return Facts(
        lambda key: getattr(study.settings, key),
        study.settings.load == "profile",
        fail,
        lambda sheet, name: any(getattr(row, name) is not None for row in getattr(study, sheet)),
    )


def _faults(facts: Facts) -> Iterator[Fault]:
    method, technique = facts.setting("method"), facts.setting("variance_reduction")
    if technique not in ("auto", "none", *TECHNIQUES[method]):
        able = next(name for name, known in TECHNIQUES.items() if technique in known)
        yield (
            "variance_reduction",
            Text("The method {method} cannot use {technique}.", method=method, technique=technique),
            Text("Set variance_reduction = auto, or method = {method}.", method=able),
        )
    for key, able in (("method", "transition"), ("variance_reduction", "auto")):
        for limit in LIMITS:
            if facts.setting(key) in limit.beyond and limit.applies(facts):
                yield _beyond(key, facts.setting(key), limit, able)
    yield from _operating_faults(facts)


def _beyond(key: str, name: str, limit: Limit, able: str) -> Fault:
    problem = Text(
        "{key} = {name} cannot honour {feature}.", key=key, name=name, feature=limit.feature
    )
    remedy = Text("Set {key} = {able}, which can.", key=key, able=able)
    if limit.other_way:
        remedy = Text("{remedy} {other_way}", remedy=remedy, other_way=limit.other_way)
    return key, problem, remedy


def _operating_faults(facts: Facts) -> Iterator[Fault]:
    asked = {
        "sharing": facts.setting("sharing") == "least_transfer",
        "outage_losses": facts.setting("outage_losses"),
    }
    for key in (key for key, is_asked in asked.items() if is_asked):
        if facts.setting("network") != "dc":
            yield (
                key,
                Text("This choice of {key} needs the flows of a DC network.", key=key),
                Text("Set network = dc, or leave {key} blank.", key=key),
            )
    if asked["outage_losses"] and facts.hourly:
        yield (
            "outage_losses",
            Text("Losses are iterated state by state, which is too slow for hourly load."),
            Text("Set load = peak or load = blocks."),
        )
