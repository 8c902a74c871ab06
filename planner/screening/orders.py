"""The states of a cell by their order, the number of components out: listed, or drawn at random."""

import math
from itertools import combinations

import numpy as np

from planner.compiled import Floats, Ints, indices
from planner.network.system import Cell
from planner.operation.evaluator import States, starts_of

HIGHEST_ORDER = 3  # stands for three or more


class Orders:
    """A flow cannot tell an element's kinds of outage apart, so here they are one."""

    def __init__(self, cell: Cell) -> None:
        outages = cell.system.outages
        component = outages.component
        chance: dict[int, float] = {}
        for outage in np.flatnonzero(cell.has_outage).tolist():
            first = int(outages.component_start[component[outage]])
            chance[first] = chance.get(first, 0.0) + outages.probability[outage]
        self.outage, self.chance = np.array(list(chance), int), np.array(list(chance.values()))
        # By component, outages before it, and order: the chance of ending at that order.
        self.ending = np.tile(np.eye(HIGHEST_ORDER + 1), (len(chance) + 1, 1, 1))
        one_more = np.minimum(np.arange(HIGHEST_ORDER + 1) + 1, HIGHEST_ORDER)
        for n in reversed(range(len(chance))):
            later, out = self.ending[n + 1], self.chance[n]
            self.ending[n] = (1 - out) * later + out * later[one_more]

    def probability(self, order: int) -> float:
        return float(self.ending[0, 0, order])

    def count(self, order: int) -> float:
        return math.comb(len(self.outage), order) if order < HIGHEST_ORDER else math.inf

    def listed(self, order: int) -> tuple[Ints, Floats]:
        """Every state of an order: its outages, and its probability."""
        members = np.array(list(combinations(range(len(self.outage)), order)), int)
        members = members.reshape(len(members), order)
        odds = self.chance / (1 - self.chance)
        return self.outage[members], self.probability(0) * odds[members].prod(axis=1)

    def drawn(self, order: int, steps: Ints, random: np.random.Generator) -> States:
        """One state of an order for each of `steps`, each as likely as it is among them."""
        so_far = np.zeros(len(steps), int)
        out = np.zeros((len(self.outage), len(steps)), bool)
        for n, chance in enumerate(self.chance):
            with_it = chance * self.ending[n + 1, np.minimum(so_far + 1, HIGHEST_ORDER), order]
            out[n] = random.random(len(steps)) * self.ending[n, so_far, order] < with_it
            so_far = np.minimum(so_far + out[n], HIGHEST_ORDER)
        outage = indices(self.outage[np.nonzero(out.T)[1]])
        return States(starts_of(out.sum(axis=0)), outage, steps, np.ones_like(steps))


def states_at(outages: Ints, step: int) -> States:
    """From a table with one state in each row."""
    count, order = outages.shape
    steps = np.ones(count, np.int64)
    return States(starts_of(order * steps), indices(outages.ravel()), step * steps, steps)
