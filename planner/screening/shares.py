"""The share of time with each problem: exact for the low orders of outage, sampled for the rest.

Each order is sampled on its own, so that rare orders get as many states as common ones. Rounds of
sampling are independent, and give the standard error.
"""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from itertools import count

import numpy as np

from planner.compiled import Floats, Ints
from planner.operation.evaluator import States
from planner.reliability.estimate import Estimate, Moments
from planner.reliability.workers import in_order
from planner.screening.orders import HIGHEST_ORDER, Orders, states_at
from planner.screening.problems import PROBLEMS, Screener, mark

_LISTING_EFFORT = 2_000_000  # states of one order x size of the network
_STATES_IN_A_ROUND = 200  # of each order that is sampled
_LEAST_ROUNDS = 20


@dataclass(frozen=True)
class Shares:
    """In the order of `Marks.in_a_row`."""

    estimates: list[Estimate]
    listed_order: int  # the highest that was listed in full; -1 if none
    sampled_probability: float
    sampled_states: int
    unseen_bound: float  # at 95 %, on the share of a problem that no sampled state had
    converged: bool


def highest_listed_order(screener: Screener, orders: Orders) -> int:
    size = len(screener.cell.system.peak_mw) + len(screener.cell.has_branch)
    return 2 if orders.count(2) * size <= _LISTING_EFFORT else 1


def find_shares(
    screener: Screener, orders: Orders, step_share: Floats, observe: Callable[[int], None]
) -> Shares:
    """`step_share` is the part of the time that each load step stands for."""
    system = screener.cell.system
    settings, steps = system.study.settings, np.flatnonzero(step_share)
    hourly = system.load.hourly and len(steps) > 1
    listed_order = -1 if hourly else highest_listed_order(screener, orders)
    exact = 0 * _weighted_marks(screener, states_at(np.zeros((1, 0), int), 0), np.ones(1))
    for order in range(listed_order + 1):
        outages, probability = orders.listed(order)
        for step in steps.tolist() if len(outages) else ():
            exact += step_share[step] * _weighted_marks(
                screener, states_at(outages, step), probability
            )
    sampled = [n for n in range(listed_order + 1, HIGHEST_ORDER + 1) if orders.probability(n)]
    if not sampled:
        return Shares([Estimate(share, 0.0) for share in exact], listed_order, 0.0, 0, 0.0, True)

    def one_round(number: int) -> Moments:
        random, total = np.random.default_rng([settings.seed, number]), exact.copy()
        for order in sampled:
            states = orders.drawn(order, _spread_steps(screener, step_share, random), random)
            weight = np.full(_STATES_IN_A_ROUND, orders.probability(order) / _STATES_IN_A_ROUND)
            total += _weighted_marks(screener, states, weight)
        return Moments.of(total[None])

    with closing(in_order(one_round, count(), settings.workers)) as rounds:
        moments = next(rounds)
        for more in rounds:
            moments += more
            states = moments.years * _STATES_IN_A_ROUND * len(sampled)
            observe(states)
            worst = max(moments[n].relative_error for n in range(len(PROBLEMS)))
            precise = moments.years >= _LEAST_ROUNDS and 100 * worst <= settings.precision_pct
            if precise or states >= settings.screen_states:
                break
    chances = [orders.probability(order) for order in sampled]
    bound = -np.log(0.05) * max(chances) / (moments.years * _STATES_IN_A_ROUND)
    estimates = [moments[n] for n in range(len(exact))]
    return Shares(estimates, listed_order, sum(chances), states, float(bound), precise)


def _weighted_marks(screener: Screener, states: States, weight: Floats) -> Floats:
    marks = np.vstack([mark(flows).in_a_row() for flows in screener.flows(states)])
    return np.einsum("s,sm->m", weight, marks)


def _spread_steps(screener: Screener, step_share: Floats, random: np.random.Generator) -> Ints:
    """One from each of many equal slices of the load duration curve."""
    system = screener.cell.system
    by_load = np.argsort(system.load.total_mw(system.peak_mw), kind="stable")
    by_load = by_load[step_share[by_load] > 0]
    spots = (np.arange(_STATES_IN_A_ROUND) + random.random(_STATES_IN_A_ROUND)) / _STATES_IN_A_ROUND
    return by_load[np.searchsorted(np.cumsum(step_share[by_load])[:-1], spots)]
