"""Gathers states into a window, so that one proof of health covers them all.

More capacity never hurts. States with the same branches out are therefore all served by any
dispatch that does without every unit that is out in one of them.

The loads that can be served form a convex set. The hours of a window are therefore all served if a
few corners around them are: each load shape at its highest; one corner for each shape, with that
shape lowered; and no load at all.
"""

from typing import NamedTuple

import numpy as np

from planner.compiled import Flags, Floats, Indices, Ints, indices, routine
from planner.operation.evaluator import States, list_states, owners
from planner.operation.plant import Plant

MOST_STATES = 64
_MOST_PASSED_OVER = 3  # in a row; a short outage of a branch does not end a window


class Window(NamedTuple):
    members: Indices
    size: Ints  # one number
    joined: States  # one state, with every outage of the members
    listed: Flags  # by outage: whether it is in `joined`
    switches: Flags  # by outage: whether it takes out a branch
    load_shapes: Indices
    highest: Floats  # by shape, over the members' steps
    lowest: Floats


def new_window(plant: Plant) -> Window:
    outages, switches = len(plant.outage_unit), plant.outage_branch >= 0
    switches[owners(plant.member_start)[plant.member_branch >= 0]] = True
    return Window(
        members=np.zeros(MOST_STATES, np.uint32),
        size=np.zeros(1, np.int64),
        joined=list_states([[]], 0, 0)._replace(outage=np.zeros(outages, np.uint32)),
        listed=np.zeros(outages, np.bool_),
        switches=switches,
        load_shapes=indices(np.unique(plant.load_shape)),
        highest=np.ones(len(plant.shapes)),
        lowest=np.ones(len(plant.shapes)),
    )


@routine
def gather(window: Window, states: States, first: int, most: int) -> None:
    """At most `most` states, from `first` on."""
    joined = window.joined
    for position in range(joined.start[1]):
        window.listed[joined.outage[position]] = False
    joined.start[1] = window.size[0] = 0
    _join(window, states, first)
    switched, passed_over = _shared_switches(window, states, first), 0
    for state in range(first + 1, len(states.steps)):
        if window.size[0] == most or passed_over > _MOST_PASSED_OVER:
            break
        passed_over += 1
        if _shared_switches(window, states, state) == switched:
            _join(window, states, state)
            passed_over = 0


@routine
def _shared_switches(window: Window, states: States, state: int) -> int:
    """How many of a state's outages take out a branch; -1 if the window lacks one of them."""
    count, lacking = 0, False
    for position in range(states.start[state], states.start[state + 1]):
        outage = states.outage[position]
        count += window.switches[outage]
        lacking |= window.switches[outage] & ~window.listed[outage]
    return -1 if lacking else count


@routine
def _join(window: Window, states: States, state: int) -> None:
    joined = window.joined
    for position in range(states.start[state], states.start[state + 1]):
        outage = states.outage[position]
        if not window.listed[outage]:
            window.listed[outage] = True
            joined.outage[joined.start[1]] = outage
            joined.start[1] += 1
    window.members[window.size[0]] = state
    window.size[0] += 1


@routine
def distinct_steps(window: Window, states: States) -> int:
    """A step that ends one member and begins the next counts once."""
    count, last = 0, -1
    for state in window.members[: window.size[0]]:
        count += states.steps[state] - (states.first_step[state] == last)
        last = states.first_step[state] + states.steps[state] - 1
    return count


@routine
def find_extremes(window: Window, states: States, shapes: Floats) -> None:
    for shape in range(1, len(shapes)):  # shape 0 is flat
        highest, lowest = -np.inf, np.inf
        for state in window.members[: window.size[0]]:
            first = states.first_step[state]
            for factor in shapes[shape, first : first + states.steps[state]]:
                highest, lowest = max(highest, factor), min(lowest, factor)
        window.highest[shape], window.lowest[shape] = highest, lowest


@routine
def depth(window: Window, states: States, shapes: Floats) -> float:
    """The share by which a corner lowers its shape. Call `find_extremes` first.

    Take each shape as a share of its highest, and scale a step up until one shape is at its
    highest. The step is then a mix of the corners if the others lack no more than this in all.
    """
    deepest = 0.0
    for state in window.members[: window.size[0]]:
        first = states.first_step[state]
        for step in range(first, first + states.steps[state]):
            count, total, largest = 0, 0.0, 0.0
            for shape in window.load_shapes:
                if window.highest[shape] > 0.0:
                    share = shapes[shape, step] / window.highest[shape]
                    count, total, largest = count + 1, total + share, max(largest, share)
            if largest > 0.0:
                deepest = max(deepest, count - total / largest)
    return deepest
