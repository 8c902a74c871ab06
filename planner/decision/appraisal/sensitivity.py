"""What would change the decision: one assumption is moved at a time.

Prices and probabilities only weigh the simulated years anew. Load needs further simulations.
"""

import functools
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from planner.compiled import Floats
from planner.decision.appraisal.choice import Choice
from planner.decision.appraisal.ledger import Ledger
from planner.decision.switching import RATE_BOUNDS_PCT, halve, movable, switches, with_chance
from planner.economics.horizon import discount_factors
from planner.study.findings import StudyError

_LOAD_REFINEMENTS = 3
_LOAD_RANGE = 3  # switching values are sought this many times as far as the tornado reaches

LoadProbe = Callable[[float], Floats]  # from a change in % to the change in `Choice.benefits`


@dataclass(frozen=True)
class _Lever:
    parameter: str
    at: Callable[[float], Choice]
    value: float
    swing: tuple[float, float]  # of the tornado
    bounds: tuple[float, float]  # of the search
    scenario: str | None = None


def choice_of(ledger: Ledger, rate_pct: float | None = None) -> Choice:
    settings, plans = ledger.study.settings, range(len(ledger.study.alternatives))
    rate_pct = settings.discount_rate_pct if rate_pct is None else rate_pct
    discount = discount_factors(ledger.years, rate_pct=rate_pct)
    return Choice(
        np.array([_by_scenario(ledger, ledger.benefits(plan), discount) for plan in plans]),
        np.array([(ledger.costs(plan, rate_pct=rate_pct) * discount).sum() for plan in plans]),
        ledger.scenario_probability,
        settings.criterion,
        settings.bcr_threshold,
    )


def sensitivities(ledger: Ledger, plan: int, probe: LoadProbe | None) -> list[dict[str, Any]]:
    """Of the net present value of `plan`, widest swing first."""
    names, centre = [built.alternative for built in ledger.study.alternatives], choice_of(ledger)
    levers = [*_price_levers(ledger, centre), *_scenario_levers(ledger, centre, plan)]
    if probe:
        with suppress(StudyError):  # more load can be shed, at no price
            swing_pct = ledger.study.settings.sensitivity_load_pct
            levers.append(_load_lever(centre, probe, swing_pct, plan))
    rows = [_describe(lever, plan, names) for lever in levers]
    return sorted(rows, key=lambda row: -abs(row["high"]["npv"] - row["low"]["npv"]))


def _by_scenario(ledger: Ledger, amounts: Floats, discount: Floats) -> Floats:
    return np.einsum("h,hst,t->s", ledger.series_probability, amounts, discount)


def _price_levers(ledger: Ledger, centre: Choice) -> Iterator[_Lever]:
    settings, plans = ledger.study.settings, range(len(centre.costs))
    rate_pct, share = settings.discount_rate_pct, settings.sensitivity_pct / 100
    low, high = 1 - share, 1 + share
    at_rate = functools.cache(functools.partial(choice_of, ledger))
    yield _Lever(
        "discount_rate_pct", at_rate, rate_pct, (low * rate_pct, high * rate_pct), RATE_BOUNDS_PCT
    )
    fixed = np.array([ledger.present(ledger.costs(plan, capex_factor=0)) for plan in plans])
    yield _Lever(
        "capex_factor",
        lambda factor: replace(centre, costs=fixed + factor * (centre.costs - fixed)),
        1.0,
        (low, high),
        (0.01, 100),
    )
    unserved = np.array(
        [_by_scenario(ledger, ledger.unserved_benefits(plan), ledger.discount) for plan in plans]
    )
    if unserved.any():
        yield _Lever(
            "interruption_cost_factor",
            lambda factor: replace(centre, benefits=centre.benefits + (factor - 1) * unserved),
            1.0,
            (low, high),
            (0, 100),
        )


def _scenario_levers(ledger: Ledger, centre: Choice, plan: int) -> Iterator[_Lever]:
    """Of the scenarios that matter most. The others keep their proportions."""
    share, chances = ledger.study.settings.sensitivity_pct / 100, centre.probability

    def at(scenario: int, chance: float) -> Choice:
        return replace(centre, probability=with_chance(chances, scenario, chance))

    pull = chances * np.abs(centre.benefits[plan] - centre.expected_benefits[plan])
    for n in movable(chances, pull):
        swing = (1 - share) * chances[n], min((1 + share) * chances[n], 1.0)
        name = ledger.study.scenarios[n].scenario
        yield _Lever(
            "scenario_probability", functools.partial(at, n), chances[n], swing, (0, 1), name
        )


def _load_lever(centre: Choice, probe: LoadProbe, swing_pct: float, plan: int) -> _Lever:
    """Straight between the loads that were simulated, which close in on each switch."""
    change = {0.0: np.zeros_like(centre.benefits)}
    reach_pct = _LOAD_RANGE * swing_pct

    def at(load_pct: float) -> Choice:
        known = sorted(change)
        shares = [np.interp(load_pct, known, one) for one in np.eye(len(known))]
        moved = sum(share * change[pct] for share, pct in zip(shares, known, strict=True))
        return replace(centre, benefits=centre.benefits + moved)

    def simulated(load_pct: float) -> Choice:
        if load_pct not in change:
            change[load_pct] = probe(load_pct)
        return at(load_pct)

    def close_in(side: int, verdict: Callable[[Choice], object]) -> None:
        near, far = 0.0, side * swing_pct
        if verdict(simulated(far)) == verdict(centre):
            near, far = far, side * reach_pct
        if verdict(simulated(far)) != verdict(centre):
            for _ in range(_LOAD_REFINEMENTS):
                guess = halve(lambda load_pct: verdict(at(load_pct)), near, far)
                if min(abs(guess - known) for known in change) > swing_pct / 100:
                    simulated(guess)

    for side in (-1, 1):
        close_in(side, Choice.winner)
        close_in(side, lambda choice: bool(choice.eligible[plan]))
    return _Lever("load_pct", at, 0.0, (-swing_pct, swing_pct), (-reach_pct, reach_pct))


def _describe(lever: _Lever, plan: int, names: list[str]) -> dict[str, Any]:
    low, high = ({"value": x, "npv": lever.at(x).npv[plan]} for x in lever.swing)
    return {
        "parameter": lever.parameter,
        "scenario": lever.scenario,
        "value": lever.value,
        "low": low,
        "high": high,
        "searched": lever.bounds,
        "switches": [
            {"value": x, "to": names[lever.at(x).winner()]} for x in _changes(lever, Choice.winner)
        ],
        "break_even": list(_changes(lever, lambda choice: bool(choice.eligible[plan]))),
    }


def _changes(lever: _Lever, verdict: Callable[[Choice], object]) -> Iterator[float]:
    return switches(lambda x: verdict(lever.at(x)), lever.value, lever.bounds)
