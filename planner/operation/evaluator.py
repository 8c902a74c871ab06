"""The seam between methods and network models.

A method chooses states. An evaluator says what each bus sheds in each of them. The answer to a
state depends on that state alone, never on which others were asked with it or before it.
"""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from planner.compiled import Flags, Floats, Indices, Ints, indices

LEAST_SHED_MW = 0.001  # less than this at a bus counts as none


class States(NamedTuple):
    """Sets of outages, each with the load steps that it meets."""

    start: Ints  # the outages of state s are outage[start[s] : start[s + 1]], in rising order
    outage: Indices  # an evaluator passes over those of elements that its cell lacks
    first_step: Ints
    steps: Ints  # consecutive, and not past the last step


class Curtailments(NamedTuple):
    """One entry for each state, step and bus that sheds, in that order."""

    start: Ints  # the entries of state s are start[s] to start[s + 1]
    step: Indices
    load: Indices  # a position in `System.load_buses`
    shed_mw: Floats


class Evaluator(Protocol):
    def curtail(self, states: States) -> Curtailments:
        """Safe to call from several threads at once."""
        ...


def list_states(outages: Sequence[Sequence[int]], first_step: int, steps: int) -> States:
    """States that all meet the same steps."""
    return States(
        start=np.cumsum([0, *map(len, outages)], dtype=np.int64),
        outage=indices([outage for state in outages for outage in sorted(state)]),
        first_step=np.full(len(outages), first_step, np.int64),
        steps=np.full(len(outages), steps, np.int64),
    )


def select_states(states: States, chosen: Ints | Indices) -> States:
    start, positions = select_ranges(states.start, chosen)
    return States(start, states.outage[positions], states.first_step[chosen], states.steps[chosen])


def select_ranges(start: Ints, chosen: Ints | Indices) -> tuple[Ints, Ints]:
    """Of a list cut at `start`: the new cuts and the positions, if only some pieces are kept."""
    sizes = np.diff(start)[chosen]
    kept = starts_of(sizes)
    return kept, np.repeat(start[chosen] - kept[:-1], sizes) + np.arange(kept[-1])


def starts_of(sizes: Ints | Flags) -> Ints:
    return np.concatenate([np.zeros(1, np.int64), np.cumsum(sizes, dtype=np.int64)])


def owners(start: Ints) -> Ints:
    """Of a list cut at `start`: the piece that each position is in."""
    return np.repeat(np.arange(len(start) - 1), np.diff(start))


def sums_by_state(shed: Curtailments, by_entry: Floats) -> Floats:
    return np.bincount(owners(shed.start), by_entry, len(shed.start) - 1).astype(float)


def join_states(*parts: States) -> States:
    start = starts_of(np.concatenate([np.diff(part.start) for part in parts]))
    return States(start, *(np.concatenate(column) for column in list(zip(*parts, strict=True))[1:]))


def at_step(states: States, step: int) -> States:
    """The same sets of outages, each at one constant load."""
    return states._replace(
        first_step=np.full_like(states.first_step, step), steps=np.ones_like(states.steps)
    )
