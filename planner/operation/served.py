"""Remembers the highest load that each state has been proved to serve.

Where every bus follows one load shape and nothing else varies, a dispatch that serves one hour
scales down to serve every lighter hour. Hours are therefore known by their level: 1 for the
lightest. Most states come back again and again, and are then settled by one look in a table.

A state is known by the sum of its outages' random keys, in which like units at one node have the
same key. An entry is one word, the top of that sum over the level, so threads can share the table
without a lock. Two states are mistaken for each other once in 2^61 looks.
"""

import functools
from typing import NamedTuple

import numpy as np

from planner.compiled import Indices, Ints, indices, kernel, routine, signed
from planner.operation.evaluator import States
from planner.operation.plant import Plant

_SLOTS = 1 << 17
_LEVEL_MASK = (1 << 20) - 1


class Served(NamedTuple):
    highest: Indices  # by power and first step: the highest level of 2^power steps
    power: Indices  # by a number of steps: that of the longest such run within it
    outage_key: Ints  # zero for an element that the cell lacks
    table: Ints  # empty where it is of no use


def new_served(plant: Plant, *, applies: bool) -> Served:
    steps = plant.shapes.shape[1]
    if not applies or steps > _LEVEL_MASK:
        return Served(*_runs(np.zeros(steps).tobytes()), *np.zeros((2, 0), np.int64))
    members = set(plant.member_unit.tolist())
    kinds = [_effect(plant, outage, members) for outage in range(len(plant.outage_unit))]
    keys = np.random.default_rng(0).integers(-(2**63), 2**63, len(kinds))
    key = dict(zip(kinds, keys, strict=True)) | {("branch", -1): 0}
    return Served(
        *_runs(plant.shapes[plant.load_shape[0]].tobytes()),
        outage_key=np.array([key[kind] for kind in kinds], np.int64),
        table=np.zeros(_SLOTS, np.int64),
    )


@functools.lru_cache(4)  # the cells of a ranking share their load
def _runs(shape: bytes) -> tuple[Indices, Indices]:
    runs = [np.unique(np.frombuffer(shape), return_inverse=True)[1] + 1]
    steps = len(runs[0])
    for power in range(steps.bit_length() - 1):
        runs.append(np.maximum(runs[-1], np.roll(runs[-1], -(1 << power))))
    return indices(runs), indices(np.log2(np.arange(steps + 1).clip(1)))


def state_keys(served: Served, states: States) -> Ints:
    keys = np.zeros(len(states.steps), np.int64)
    if len(served.table):
        so_far = np.empty(len(states.outage) + 1, np.int64)
        _add_keys(served.outage_key, states.start, states.outage, so_far, keys)
    return keys


def _effect(plant: Plant, outage: int, members: set[int]) -> tuple[object, ...]:
    """The same for outages that can stand in for each other in any state."""
    unit = plant.outage_unit[outage]
    if plant.member_start[outage] < plant.member_start[outage + 1] or (
        unit >= 0 and unit in members
    ):
        return "alone", outage
    if unit >= 0:
        return "unit", plant.unit_supply[unit], plant.unit_mw[unit], plant.outage_left[outage]
    return "branch", plant.outage_branch[outage]


@kernel
def _add_keys(outage_key: Ints, start: Ints, outage: Indices, so_far: Ints, keys: Ints) -> None:
    total = so_far[0] = 0
    for position in range(len(outage)):
        total += outage_key[outage[position]]
        so_far[position + 1] = total
    for state in range(len(keys)):
        keys[state] = so_far[start[state + 1]] - so_far[start[state]]


@routine
def recall(served: Served, key: int) -> int:
    """The level that the state is known to serve; 0 if none."""
    if not len(served.table):
        return 0
    entry = served.table[key & (_SLOTS - 1)]
    return entry & _LEVEL_MASK if (entry ^ key) & ~_LEVEL_MASK == 0 else 0


@routine
def remember(served: Served, key: int, level: int) -> int:
    """Returns the level that is now known to be served."""
    if not len(served.table):
        return 0
    level = max(level, recall(served, key))
    served.table[key & (_SLOTS - 1)] = (key & ~_LEVEL_MASK) | level
    return level


@routine
def highest_level(served: Served, states: States, state: int) -> int:
    """Of a state's steps, from two runs that overlap."""
    first, steps = states.first_step[state], states.steps[state]
    power = signed(served.power[steps])
    runs = served.highest[power]
    return signed(max(runs[first], runs[first + steps - (1 << power)]))
