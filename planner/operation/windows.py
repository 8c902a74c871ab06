"""Gathers states into a window, so that one proof of health covers them all.

More capacity never hurts. States with the same branches out are therefore all served by any
dispatch that does without every unit that is out in one of them. A state with one branch more out
joins as a guest: it is served if that dispatch also survives the loss of that branch.

The loads that can be served form a convex set. The hours of a window are therefore all served if a
few corners around them are: each load shape at its highest; one corner for each shape, with that
shape lowered; and no load at all.
"""

from typing import NamedTuple

import numpy as np

from planner.compiled import Flags, Floats, Indices, Ints, indices, routine, signed
from planner.operation.evaluator import States, list_states, owners
from planner.operation.plant import Plant

MOST_STATES = 64
HOST, STRANGER = -1, -2  # in place of a guest's further outage
_MOST_PASSED_OVER = 3  # strangers in a row


class Window(NamedTuple):
    members: Indices
    further: Ints  # by member: the outage that a guest has and the window has not
    size: Ints  # one number
    joined: States  # one state, with every other outage of the members
    listed: Flags  # by outage: whether it is in `joined`
    switches: Flags  # by outage: whether it takes out a branch
    may_visit: Flags  # by outage: whether it may be a guest's
    load_shapes: Indices
    highest: Floats  # by shape, over the members' steps
    lowest: Floats


def new_window(plant: Plant) -> Window:
    outages, single = len(plant.outage_unit), plant.outage_branch >= 0
    switches = single.copy()
    switches[owners(plant.member_start)[plant.member_branch >= 0]] = True
    alone = single & (np.diff(plant.member_start) == 0)
    is_link = (plant.outage_branch[:, None] == plant.links).any(axis=1)
    links_hold = (plant.outage_rating_mw[plant.links] >= plant.rating_mw[plant.links]).all()
    return Window(
        members=np.zeros(MOST_STATES, np.uint32),
        further=np.zeros(MOST_STATES, np.int64),
        size=np.zeros(1, np.int64),
        joined=list_states([[]], 0, 0)._replace(outage=np.zeros(outages, np.uint32)),
        listed=np.zeros(outages, np.bool_),
        switches=switches,
        may_visit=alone & links_hold & ~is_link,
        load_shapes=indices(np.flatnonzero(np.bincount(plant.load_shape))),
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
    _join(window, states, first, signed(HOST))
    switched = passed_over = signed(0)
    for position in range(joined.start[1]):
        switched += window.switches[joined.outage[position]]
    for state in range(first + 1, len(states.steps)):
        if window.size[0] == most or passed_over > _MOST_PASSED_OVER:
            break
        further = _further_outage(window, states, state, switched)
        passed_over = passed_over + 1 if further == STRANGER else 0
        if further != STRANGER:
            _join(window, states, state, further)


@routine
def _further_outage(window: Window, states: States, state: int, switched: int) -> int:
    """`switched` is how many of the window's outages take out a branch."""
    switches, listed = window.switches, window.listed
    shared = new = 0
    further = HOST
    for outage in states.outage[states.start[state] : states.start[state + 1]]:
        shared += switches[outage] & listed[outage]
        if switches[outage] & ~listed[outage]:
            new, further = new + 1, signed(outage)
    fits = shared == switched and (new == 0 or (new == 1 and window.may_visit[further]))
    return further if fits else STRANGER


@routine
def _join(window: Window, states: States, state: int, further: int) -> None:
    joined, listed = window.joined, window.listed
    for outage in states.outage[states.start[state] : states.start[state + 1]]:
        if not listed[outage] and outage != further:
            listed[outage] = True
            joined.outage[joined.start[1]] = outage
            joined.start[1] += 1
    window.members[window.size[0]], window.further[window.size[0]] = state, further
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
