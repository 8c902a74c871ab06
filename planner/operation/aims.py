"""The aims of curtailment in their strict order, as data that either solver can follow."""

from typing import NamedTuple

import numpy as np

from planner.compiled import Floats, Ints, indices
from planner.network.system import System

LASTING, MOMENTARY = 0, 1
_LEAST_WEIGHT = 1e-6  # load that costs nothing to shed is still not shed for nothing


class Aims(NamedTuple):
    """Each aim covers a run of `column`. The first `sums` minimise a weighted sum, each among the
    optima of those before it. The others share what is still tied pro rata."""

    sums: int
    start: Ints
    column: np.ndarray
    weight: Floats  # by kind of outage (LASTING, MOMENTARY) and position in `column`
    cap: float  # the share of a bus's load that may be shed before any bus goes past it
    kind_matters: bool
    even: bool  # no bus is spared before another


def shed_segments(system: System) -> int:
    """How many columns of the program each load has."""
    return 2 if system.study.settings.max_shed_pct < 100 else 1


def state_aims(system: System, supplies: int, damage_per_mw: Floats) -> Aims:
    """`damage_per_mw` is by kind of outage and load; only `shedding = cost` uses it."""
    settings, loads = system.study.settings, len(system.load_buses)
    segments = [supplies + n * loads + np.arange(loads) for n in range(shed_segments(system))]
    even = np.ones((2, loads))
    by_bus = even
    if settings.shedding == "cost":
        largest = damage_per_mw.max(axis=1, keepdims=True, initial=0.0)
        by_bus = np.maximum(damage_per_mw / np.where(largest > 0, largest, 1.0), _LEAST_WEIGHT)

    def weighted_sum(chosen: np.ndarray, weight: Floats) -> tuple[np.ndarray, Floats]:
        columns = np.concatenate([segment[chosen] for segment in segments])
        return columns, np.tile(weight[:, chosen], len(segments))

    sums = [(past_cap, even) for past_cap in segments[1:]]
    sums.append(weighted_sum(np.arange(loads), by_bus))
    if settings.shedding == "priority":
        sums += [weighted_sum(spared, even) for spared in _priority_classes(system)]
    # A bus past the cap has a larger fraction than any within it, so those ties come first.
    aims = sums + [(segment, even) for segment in reversed(segments)]
    return Aims(
        sums=len(sums),
        start=np.cumsum([0, *(len(columns) for columns, _ in aims)], dtype=np.int64),
        column=indices(np.concatenate([columns for columns, _ in aims])),
        weight=np.ascontiguousarray(np.concatenate([weight for _, weight in aims], axis=1)),
        cap=settings.max_shed_pct / 100,
        kind_matters=not np.allclose(by_bus[LASTING], by_bus[MOMENTARY], rtol=1e-12, atol=0.0),
        even=len(sums) == len(segments) and bool((by_bus == 1.0).all()),
    )


def _priority_classes(system: System) -> list[np.ndarray]:
    """The loads of each priority, most spared first. Those with none take what is left."""
    priority = np.array([bus.priority for bus in system.study.buses], float)[system.load_buses]
    return [np.flatnonzero(priority == rank) for rank in np.unique(priority[~np.isnan(priority)])]
