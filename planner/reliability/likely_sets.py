"""The sets of up to three outages that can add most variance to a run.

A set is a row of three outages in rising order, filled up with NOBODY.
"""

import functools
from collections import defaultdict
from itertools import combinations

import numpy as np

from planner.compiled import Floats, Ints
from planner.network.system import Cell

NOBODY = -1
_MOST_PAIRED = 150
_MOST_IN_ALL_TRIPLES = 20
_LEAST_PROBABILITY = 1e-11
_PAIRS_OF_THREE = ([0, 1], [0, 2], [1, 2])


def likely_sets(cell: Cell, most: int) -> Ints:
    """The intact state, then singles, pairs and triples. Every part of a set comes before it."""
    singles = _likeliest(cell, np.flatnonzero(cell.has_outage)[:, None], most)
    paired = np.sort(singles[:_MOST_PAIRED, 0])
    pairs = _likeliest(cell, paired[_choices(len(paired), 2)], most - len(singles))
    around = (group[_choices(len(group), 3)] for group in _neighbourhoods(cell, paired))
    triples = np.concatenate([np.zeros((0, 3), np.int64), *around])
    triples = triples[np.sort(np.unique(_codes(triples), return_index=True)[1])]
    known = np.all([np.isin(_codes(triples[:, two]), _codes(pairs)) for two in _PAIRS_OF_THREE], 0)
    triples = _likeliest(cell, triples[known], most - len(singles) - len(pairs))
    by_size = (np.zeros((1, 0), np.int64), singles, pairs, triples)
    return np.concatenate([_filled_up(sets) for sets in by_size])


def chance_of(cell: Cell, sets: Ints) -> Floats:
    return np.append(cell.system.outages.probability, 1.0)[sets].prod(axis=1)


def repairs_per_h(cell: Cell, sets: Ints) -> Floats:
    return np.append(1 / cell.system.outages.mean_h, 0.0)[sets].sum(axis=1)


def beyond_parts(sets: Ints, whole: Floats) -> Floats:
    """What each set adds to the sum of what its parts add. Zero for the intact state."""
    codes, size = _codes(sets), (sets != NOBODY).sum(axis=1)
    order, added = np.argsort(codes), whole - whole[0]
    for members in (2, 3):
        rows = np.flatnonzero(size == members)
        for part in (c for n in range(1, members) for c in combinations(range(members), n)):
            part_codes = _codes(sets[rows][:, part])
            added[rows] -= added[order[np.searchsorted(codes, part_codes, sorter=order)]]
    return added


def _likeliest(cell: Cell, sets: Ints, count: int) -> Ints:
    outages, chance = cell.system.outages, chance_of(cell, sets)
    component = np.where(outages.planned, -1, outages.component)  # plans do not collide
    apart = np.diff(np.sort(component[sets], axis=1), axis=1).all(axis=1)
    possible = np.flatnonzero(apart & (chance > _LEAST_PROBABILITY))
    weight = chance[possible] / repairs_per_h(cell, sets[possible])
    return sets[possible[np.argsort(-weight, kind="stable")[: max(count, 0)]]]


def _neighbourhoods(cell: Cell, outages: Ints) -> list[Ints]:
    """The outages around each node; or all together, if they are few."""
    if len(outages) <= _MOST_IN_ALL_TRIPLES:
        return [outages]
    system, around = cell.system, defaultdict(list)
    network = system.network
    for n in outages:
        if (unit := system.outages.unit[n]) >= 0:
            around[network.bus_node[system.unit_bus[unit]]].append(n)
        elif (branch := system.outages.branch[n]) >= 0:
            around[network.from_node[branch]].append(n)
            around[network.to_node[branch]].append(n)
    return [np.array(group[:_MOST_IN_ALL_TRIPLES]) for group in around.values()]


@functools.lru_cache(64)
def _choices(among: int, size: int) -> Ints:
    return np.array(list(combinations(range(among), size)), np.int64).reshape(-1, size)


def _codes(sets: Ints) -> Ints:
    """One number for each set, the same whether or not it is filled up."""
    return ((sets + 1) << (21 * np.arange(sets.shape[1]))).sum(axis=1)


def _filled_up(sets: Ints) -> Ints:
    return np.column_stack([sets, np.full((len(sets), 3 - sets.shape[1]), NOBODY)])
