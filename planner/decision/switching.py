"""Where a verdict changes as one assumption moves, and the assumptions that can turn a ranking.

Prices and probabilities only weigh the simulated years anew, so nothing more is simulated.
"""

import functools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from planner.compiled import Floats
from planner.decision.comparison import Matrix
from planner.decision.regret import regrets, scores, tie_margin, winners
from planner.decision.valuation import UNSERVED, Valuation
from planner.reliability.estimate import Estimate

MOST_SCENARIOS = 8
RATE_BOUNDS_PCT = (0.0, 100.0)

_STRIDES = np.linspace(0, 1, 61)[1:] ** 3  # towards the end of a range, in short steps at first
_HALVINGS = 40
_FACTOR_BOUNDS = (0.1, 10.0)
_GENERATION = ("operating", "redispatch", "losses")
_DRAWS = 400  # enough for the two digits of an error
_STEP = 1e-5  # over which a slope is taken


def switches(
    verdict: Callable[[float], object], value: float, bounds: tuple[float, float]
) -> Iterator[float]:
    """The nearest value on each side at which the verdict is another."""
    now = verdict(value)
    for bound in bounds:
        near = value
        for far in (value + (bound - value) * _STRIDES).tolist():
            if verdict(far) != now:
                yield halve(verdict, near, far)
                break
            near = far


def halve(verdict: Callable[[float], object], near: float, far: float) -> float:
    before = verdict(near)
    for _ in range(_HALVINGS):
        middle = (near + far) / 2
        near, far = (middle, far) if verdict(middle) == before else (near, middle)
    return far


def with_chance(chances: Floats, scenario: int, chance: float) -> Floats:
    """The other scenarios keep their proportions."""
    others = np.where(np.arange(len(chances)) == scenario, 0.0, chances)
    moved = others * (1 - chance) / others.sum()
    moved[scenario] = chance
    return moved


def movable(chances: Floats, pull: Floats) -> list[int]:
    """The scenarios that pull most. Of two, one tells all."""
    most = MOST_SCENARIOS if len(chances) > 2 else 1
    return [n for n in np.argsort(-pull, kind="stable").tolist() if chances[n] < 1][:most]


@dataclass(frozen=True)
class _Lever:
    parameter: str
    at: Callable[[float], Matrix]
    value: float = 1.0
    bounds: tuple[float, float] = _FACTOR_BOUNDS
    scenario: str | None = None
    scales_luck: bool = False  # it multiplies the one cost that is sampled


def ranking_switches(
    valuation: Valuation,
    weights: Floats,
    at_rate: Callable[[float], Matrix],
    shifts: Floats,
) -> list[dict[str, Any]]:
    """`weights` are by alternative and stage, and `shifts` come from `Blocks`."""
    study = valuation.cases.study
    names, criterion = [row.alternative for row in study.alternatives], study.settings.criterion
    if len(names) < 2:
        return []

    def describe(lever: _Lever) -> dict[str, Any]:
        found = switches(lambda x: _winner(lever.at(x), criterion), lever.value, lever.bounds)
        return {
            "parameter": lever.parameter,
            "scenario": lever.scenario,
            "value": lever.value,
            "searched": lever.bounds,
            "switches": [
                {
                    "value": Estimate(x, _error(lever, x, shifts[1 : _DRAWS + 1], criterion)),
                    "to": names[_winner(lever.at(x), criterion)],
                }
                for x in found
            ],
        }

    return [describe(lever) for lever in _levers(valuation, weights, at_rate)]


def _levers(
    valuation: Valuation, weights: Floats, at_rate: Callable[[float], Matrix]
) -> Iterator[_Lever]:
    study = valuation.cases.study
    rate_pct = study.settings.discount_rate_pct
    centre = at_rate(rate_pct)
    leader = _winner(centre, study.settings.criterion)
    is_leader = np.arange(len(centre.investment)) == leader

    def invested(which: Any, factor: float) -> Matrix:
        return replace(centre, investment=centre.investment * np.where(which, factor, 1.0))

    def spent(part: Floats, factor: float) -> Matrix:
        return replace(centre, spent=centre.spent + (factor - 1) * part)

    def weighed(scenario: int, chance: float) -> Matrix:
        return replace(centre, probability=with_chance(centre.probability, scenario, chance))

    if centre.investment[leader] and len(is_leader) > 2:
        yield _Lever("winner_cost_factor", functools.partial(invested, is_leader))
    yield _Lever("capex_factor", functools.partial(invested, True))
    for parameter, terms in (("interruption", UNSERVED), ("generation", _GENERATION)):
        part = valuation.weighted(np.sum([valuation.costs[t] for t in terms], axis=0), weights)
        if part.any():
            scaled, sampled = functools.partial(spent, part), terms is UNSERVED
            yield _Lever(f"{parameter}_cost_factor", scaled, scales_luck=sampled)
    yield _Lever("discount_rate_pct", at_rate, rate_pct, RATE_BOUNDS_PCT)
    if study.settings.criterion != "max_regret":  # which takes no notice of probabilities
        regret = regrets(centre.spent + centre.investment[:, None])[leader]
        for n in movable(centre.probability, regret):
            at, name = functools.partial(weighed, n), study.scenarios[n].scenario
            yield _Lever("scenario_probability", at, centre.probability[n], (0.0, 1.0), name)


def _scores(matrix: Matrix, criterion: str, shifts: Floats | float = 0.0) -> Floats:
    totals = matrix.spent + shifts + matrix.investment[:, None]
    return scores(regrets(totals), matrix.probability)[criterion]


def _winner(matrix: Matrix, criterion: str) -> int:
    """Of alternatives that tie, the one that invests least."""
    margin = tie_margin(matrix.spent + matrix.investment[:, None])
    tied = np.flatnonzero(winners(_scores(matrix, criterion), margin))
    return int(tied[matrix.investment[tied].argmin()])


def _error(lever: _Lever, switch: float, shifts: Floats, criterion: str) -> float:
    """The error of the gap between the two that change places, over the slope of that gap."""
    old, new = (_winner(lever.at(x), criterion) for x in (lever.value, switch))

    def gap(x: float, luck: Floats | float = 0.0) -> Floats:
        score = _scores(lever.at(x), criterion, luck)
        return score[..., old] - score[..., new]

    low, high = max(switch - _STEP, lever.bounds[0]), min(switch + _STEP, lever.bounds[1])
    slope = abs(float(gap(high) - gap(low))) / (high - low)
    luck = shifts * (switch if lever.scales_luck else 1.0)
    spread = float((gap(switch, luck) - gap(switch)).std(ddof=1))
    return spread / slope if slope else 0.0
