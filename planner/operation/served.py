"""Remembers the highest load that each state has been proved to serve.

Where every bus follows one load shape and nothing else varies, a dispatch that serves one hour
scales down to serve every lighter hour. Hours are therefore known by their level: 1 for the
lightest. Most states come back again and again, and are then settled by one look in a table.

A state is known by the sum of its outages' random keys, in which like units at one node have the
same key. An entry is one word, the top of that sum over the level, so threads can share the table
without a lock. Two states are mistaken for each other once in 2^61 looks.
"""

from typing import NamedTuple

import numpy as np

from planner.compiled import Indices, Ints, indices, routine, signed
from planner.operation.evaluator import States
from planner.operation.plant import Plant

_SLOTS = 1 << 17
_LEVEL_MASK = (1 << 20) - 1


class Served(NamedTuple):
    level: Indices  # by step
    top_level: int
    outage_key: Ints  # zero for an element that the cell lacks
    table: Ints  # empty where a dispatch does not scale down


def new_served(plant: Plant, *, applies: bool) -> Served:
    shape = plant.shapes[plant.load_shape[0]] if applies else np.zeros(plant.shapes.shape[1])
    levels, level = np.unique(shape, return_inverse=True)
    members = set(plant.member_unit.tolist())
    kinds = [_effect(plant, outage, members) for outage in range(len(plant.outage_unit))]
    random = np.random.default_rng(0)
    key = {kind: random.integers(-(2**63), 2**63) for kind in kinds} | {("branch", -1): 0}
    return Served(
        level=indices(level + 1),
        top_level=len(levels),
        outage_key=np.array([key[kind] for kind in kinds], np.int64),
        table=np.zeros(_SLOTS if applies and len(levels) <= _LEVEL_MASK else 0, np.int64),
    )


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


@routine
def state_key(served: Served, states: States, state: int) -> int:
    key = 0
    for position in range(states.start[state], states.start[state + 1]):
        key += served.outage_key[states.outage[position]]
    return key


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
def highest_level(served: Served, first: int, steps: int) -> int:
    highest = served.level[first]
    for level in served.level[first : first + steps]:
        highest = max(highest, level)
    return signed(highest)
