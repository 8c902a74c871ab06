"""Methods, networks, loads and shedding rules, crossed in full; techniques and models, by pairs.
Each gives the exact answer within its error, or is refused for a reason that the manual lists."""

import itertools
import random

import pytest

from planner import StudyError, assess
from planner.study.build import study_from_rows
from tests.engine import assert_within_error
from tests.oracles import radial

TECHNIQUES = {
    "transition": ("importance", "control_variate", "antithetic"),
    "sampling": ("importance", "control_variate", "antithetic", "low_orders"),
    "enumeration": ("low_orders",),
    "pseudo_sequential": ("control_variate",),
    "stratified": (),
    "convolution": (),
}
ALL_TECHNIQUES = ("auto", "none", *TECHNIQUES["sampling"])
NETWORKS, LOADS = ("dc", "areas", "none", "ac"), ("peak", "blocks", "profile")
RULES = ("cost", "minimum", "priority")
QUICK = [model for model in radial.MODELS if model not in ("storage", "budget", "shuffled")]
SLOW = [
    ("transition", "auto", "dc", "profile", "cost", ("storage", "budget", "storms", "repairs")),
    ("transition", "control_variate", "none", "profile", "minimum", ("maintenance",)),
    ("enumeration", "auto", "areas", "profile", "cost", ("uncertain",)),
    ("sampling", "auto", "dc", "profile", "priority", ("shuffled", "weather_years")),
]


def reasons(method, technique, network, load, rule, models):
    """The words that a refusal must have: those of every limit that the combination breaks."""
    from_states = method in ("enumeration", "sampling", "convolution")
    timeless = from_states or technique == "importance"
    stores = bool({"storage", "budget"} & {*models})
    weighted = technique in ("importance", "control_variate")
    broken = {
        f"cannot use {technique}": technique not in ("auto", "none", *TECHNIQUES[method]),
        "cannot honour a network": method == "convolution" and network != "none",
        "common causes": method == "convolution" and "common_cause" in models,
        "planned maintenance": timeless and "maintenance" in models,
        "adverse weather": timeless and "storms" in models and network != "none",
        "Weibull": technique == "importance" and "repairs" in models,
        "storage or energy budgets": stores
        and (method != "transition" or weighted or network == "ac" or load == "blocks"),
        "whole year of hourly load": "shuffled" in models and load != "profile",
    }
    return [words for words, is_broken in broken.items() if is_broken]


def check(method, technique, network, load, rule, models, years=20):
    rated = network != "ac"  # reactive power would take a little of each rating
    rows, settings = radial.sheets(models, load, rated=rated)
    if network == "ac":
        rows["generators"] = [
            row | {"qmin_mvar": -99, "qmax_mvar": 99, "vm_pu": 1} for row in rows["generators"]
        ]
    settings |= {"method": method, "variance_reduction": technique, "network": network}
    settings |= {"shedding": rule, "simulated_years": years, "workers": 1}
    if expected := reasons(method, technique, network, load, rule, models):
        with pytest.raises(StudyError) as refusal:
            study_from_rows(rows, **settings)
        assert [words for words in expected if words not in str(refusal.value)] == []
        return
    found = assess(study_from_rows(rows, **settings)).to_dict()
    exact = radial.exact(models, load, network, rule, rated=rated)
    pairs = [(found["system"][index], exact[index]) for index in ("lole_h", "eens_mwh", "eic")]
    pairs += zip((found["buses"][bus]["eens_mwh"] for bus in "BC"), exact["by_bus"], strict=True)
    for estimate, value in pairs:
        assert_within_error(estimate, value, exact_error=1e-5 * value)
    assert found["system"]["eens_mwh"]["stderr"] <= 0.25 * exact["eens_mwh"]


def pairs_of(case):
    *settings, models = case
    return set(itertools.combinations([*enumerate(settings), *models], 2))


def covering(models, *, refused):
    """A few cases, in which every two choices meet that the draw brought together."""
    draw, cases = random.Random(1), []
    while len(cases) < 1500:
        settings = (TECHNIQUES, ALL_TECHNIQUES, NETWORKS, LOADS, RULES)
        used = tuple(model for model in models if draw.random() < 0.35)
        case = *(draw.choice([*each]) for each in settings), used
        slow = (case[3] == "profile") + ("uncertain" in used) + (case[1] == "control_variate") > 1
        if bool(reasons(*case)) == refused and (refused or not slow):
            cases.append(case)
    pairs = {case: pairs_of(case) for case in cases}
    unmet, chosen = set().union(*pairs.values()), []
    while unmet:
        chosen.append(max(pairs, key=lambda case: len(pairs[case] & unmet)))
        unmet -= pairs[chosen[-1]]
    return chosen


def name(case):
    return "-".join([*case[:-1], *case[-1]])


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("load", LOADS)
@pytest.mark.parametrize("network", NETWORKS)
@pytest.mark.parametrize("method", TECHNIQUES)
def test_every_method_network_load_and_rule(method, network, load, rule):
    check(method, "auto", network, load, rule, ())


@pytest.mark.parametrize("case", [*covering(QUICK, refused=False), *SLOW], ids=name)
def test_what_is_accepted_gives_the_exact_answer(case):
    check(*case)


@pytest.mark.parametrize("case", covering([*QUICK, "storage", "budget"], refused=True), ids=name)
def test_what_is_refused_has_every_reason_named(case):
    check(*case)
