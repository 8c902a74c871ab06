"""Lists the likeliest states of a cell, with their probabilities.

Like units at one bus are interchangeable, so one state stands for every choice among them.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from planner.compiled import Flags, Floats, Ints, indices
from planner.language import Text
from planner.network.system import Cell
from planner.operation.evaluator import States, join_states, starts_of
from planner.study.findings import StudyError

NEGLIGIBLE = 1e-9  # the probability that may be left out when the floor is ours to choose
_FLOORS = 10.0 ** -np.arange(2, 20, 0.5)
_MOST_ASKED_FOR = 3_000_000


@dataclass(frozen=True)
class Contingencies:
    states: States  # the intact one first, then by order
    probability: Floats  # with that of the like states
    floor: float
    kin: Ints

    @property
    def left_out(self) -> float:
        return max(1.0 - math.fsum(self.probability), 0.0)

    @property
    def order(self) -> int:
        return int(np.diff(self.states.start).max())

    def holds(self, states: States) -> Flags:
        """Whether each of `states`, which have only the cell's outages, is accounted for."""
        return np.isin(self._fingerprints(states), self._fingerprints(self.states))

    def _fingerprints(self, states: States) -> Ints:
        """Sums of random 64-bit keys, which wrap around."""
        key = np.random.default_rng(0).integers(-(2**63), 2**63, len(self.kin))[self.kin]
        return np.diff(starts_of(key[states.outage])[states.start])


@dataclass(frozen=True)
class _Choices:
    """The cell's outages, by component, with like units together. A state takes them in order."""

    outage: Ints
    factor: Floats  # what taking it multiplies the probability by
    next_component: Ints  # the first choice that may follow it
    opens: Flags  # False for a like unit that can only follow the one before it


def list_contingencies(cell: Cell, most: int) -> Contingencies:
    """As the settings ask. If they are blank, down to the lowest floor that gives `most` states."""
    settings, kin = cell.system.study.settings, find_kin(cell)
    order, floor = settings.enumeration_order, settings.probability_floor
    choices = _list_choices(cell, kin)
    if order or floor:
        if found := _descend(cell, choices, kin, order, floor or 0.0, _MOST_ASKED_FOR):
            return found
        raise StudyError.of(
            Text("That enumeration has more than {count:,} states.", count=_MOST_ASKED_FOR),
            Text("Lower enumeration_order, raise probability_floor or use method = transition."),
            sheet="settings",
            language=settings.language,
        )
    best = _descend(cell, choices, kin, 0, 1.0, most)
    for floor in _FLOORS.tolist():
        found = _descend(cell, choices, kin, None, floor, most)
        best = found or best
        if not found or found.left_out < NEGLIGIBLE:
            break
    assert best
    return best


def find_kin(cell: Cell) -> Ints:
    """By outage: the first of those that are interchangeable with it."""
    outages, units, load = cell.system.outages, cell.system.study.generators, cell.system.load
    kin, first = np.arange(len(outages.rows)), dict[object, int]()
    two_state = np.diff(outages.component_start)[outages.component] == 1
    members = [unit for row in outages.shared.values() for unit in row.units]
    alone = (outages.unit >= 0) & ~np.isin(outages.unit, members)
    for n in np.flatnonzero(cell.has_outage & two_state & alone).tolist():
        unit = outages.unit[n]
        # The sheet unit_conditions can tell equal rows apart.
        offer = load.shapes[load.unit_shape[unit]].tobytes(), load.unit_costs[:, unit].tobytes()
        kin[n] = first.setdefault((replace(units[unit], unit=""), offer, outages.left[n]), n)
    return kin


def _list_choices(cell: Cell, kin: Ints) -> _Choices:
    outages, groups = cell.system.outages, defaultdict(list)
    probability, component = outages.probability, outages.component
    odds = probability / (1 - np.bincount(component, probability))[component]
    for n in np.flatnonzero(cell.has_outage).tolist():
        groups[kin[n]].append(n)
    taken = [(n, rank, len(group)) for group in groups.values() for rank, n in enumerate(group)]
    outage, rank, size = np.array(taken, np.int64).reshape(-1, 3).T
    new_component = np.append(np.flatnonzero(np.diff(component[outage])) + 1, len(outage))
    after = new_component[np.searchsorted(new_component, np.arange(len(outage)), side="right")]
    return _Choices(outage, odds[outage] * (size - rank) / (rank + 1), after, rank == 0)


def _descend(
    cell: Cell, choices: _Choices, kin: Ints, order: int | None, floor: float, most: int
) -> Contingencies | None:
    """Order by order. None if there are more than `most` states."""
    outages = cell.system.outages
    down = np.bincount(outages.component, outages.probability * cell.has_outage)
    taken, chance = np.zeros((1, 0), np.int64), np.array([math.prod(1 - down)])
    levels, total = [(taken, chance)], 1
    while len(chance) and (order is None or taken.shape[1] < order):
        first = choices.next_component[taken[:, -1]] if taken.shape[1] else np.zeros(1, np.int64)
        parents, added = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)]
        for choice, factor in enumerate(choices.factor.tolist()):
            may_follow = first <= choice if choices.opens[choice] else first == choice
            may_follow &= choices.opens[choice] or bool(taken.shape[1])
            parents.append(np.flatnonzero(may_follow & (chance * factor >= floor)))
            added.append(np.full(len(parents[-1]), choice))
            if (total := total + len(parents[-1])) > most:
                return None
        parent, new = np.concatenate(parents), np.concatenate(added)
        taken, chance = np.column_stack([taken[parent], new]), chance[parent] * choices.factor[new]
        levels.append((taken, chance))
    states = join_states(*(_as_states(choices.outage[taken]) for taken, _ in levels))
    return Contingencies(states, np.concatenate([chance for _, chance in levels]), floor, kin)


def _as_states(outages: Ints) -> States:
    count, order = outages.shape
    start = np.arange(count + 1, dtype=np.int64) * order
    outage = indices(np.sort(outages, axis=1).ravel())
    return States(start, outage, np.zeros(count, np.int64), np.ones(count, np.int64))
