"""The futures of a study: typed or generated, then crossed with load growth."""

import hashlib
import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal

from planner.study.labels import label, natural_order
from planner.study.settings import Settings
from planner.study.sheets import BASE, Scenario

MOST_GENERATED = 1000


def final_scenarios(
    typed: Sequence[Scenario], options: Iterable[str], settings: Settings
) -> tuple[Scenario, ...]:
    """In natural order, growths ascending within each, with probabilities that add up to 1."""
    if settings.generate_scenarios == "no":
        scenarios = list(typed) or [Scenario(scenario=BASE)]
    else:
        scenarios = _generated(sorted(options, key=natural_order), settings)
    if settings.load_growth_pct:
        scenarios = [_grown(row, pct) for row in scenarios for pct in settings.load_growth_pct]
    total = sum(Decimal(repr(row.probability)) for row in scenarios)
    return tuple(
        replace(row, probability=float(Decimal(repr(row.probability)) / total)) for row in scenarios
    )


def _generated(options: list[str], settings: Settings) -> list[Scenario]:
    """G7 is the seventh of all combinations, however many are picked and with whatever seed."""
    size = settings.options_per_scenario or 0
    combinations = math.comb(len(options), size)
    count = settings.generate_scenarios
    if isinstance(count, int):
        ranks = sorted(_distinct_picks(count, combinations, settings.scenario_seed))
    else:
        ranks = list(range(combinations))
    return [
        Scenario(scenario=f"G{rank + 1}", options=_combination(options, size, rank))
        for rank in ranks
    ]


def _distinct_picks(count: int, among: int, seed: int) -> set[int]:
    """Drawn from a hash, since no library promises the same random numbers in every version."""
    length = among.bit_length() // 8 + 16  # the spare bytes make the remainder uniform
    picks: set[int] = set()
    draws = itertools.count()
    while len(picks) < count:
        digest = hashlib.shake_256(f"{seed}:{next(draws)}".encode()).digest(length)
        picks.add(int.from_bytes(digest, "big") % among)
    return picks


def _combination(options: list[str], size: int, rank: int) -> tuple[str, ...]:
    """Item `rank` of `itertools.combinations(options, size)`, without listing the others."""
    chosen: list[str] = []
    for position, option in enumerate(options, start=1):
        if len(chosen) == size:
            break
        with_this_one = math.comb(len(options) - position, size - len(chosen) - 1)
        if rank < with_this_one:
            chosen.append(option)
        else:
            rank -= with_this_one
    return tuple(chosen)


def _grown(scenario: Scenario, growth_pct: float) -> Scenario:
    scale = Decimal(repr(scenario.load_scale)) * (1 + Decimal(repr(growth_pct)) / 100)
    name = f"{scenario.scenario}{'+' if growth_pct >= 0 else ''}{label(growth_pct)}%"
    return replace(scenario, scenario=name, load_scale=float(scale))
