"""A distribution of states in which outages that matter are common, and draws from it.

It is a mixture. In a *family*, every outage has a raised probability of its own. A *cut* forces a
few outages that shed load together, and leaves the rest to chance. Components that the existing
system lacks keep their true probabilities and never enter a weight.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.compiled import Flags, Floats, Indices, Ints, kernel, routine
from planner.compiled.reference import by_reference
from planner.network.outages import Outages
from planner.operation.evaluator import States, starts_of
from planner.reliability.clocks import Clocks
from planner.reliability.draws import GOLDEN, number_key, pick, scramble, uniform

Cut = tuple[int, ...]  # in rising order

# Draws are numbered from these, so that none shares a stream with a year or with another kind.
FIRST_DRAW, FIRST_PILOT_DRAW = 1 << 60, 1 << 61


class Cuts(NamedTuple):
    """Sets of outages, ordered by their first, each with a value."""

    start: Ints  # by outage: the cuts that begin with it
    members: Ints  # by cut; padded with -1
    value: Floats


class Tilt(NamedTuple):
    share_so_far: Floats  # cumulative: the families, then the cuts
    raised: Floats  # by family and outage
    intact_ratio: Floats  # by family: its share, times its chance of the intact state over the true
    outage_ratio: Floats  # by family and outage: what the outage multiplies that by
    cuts: Cuts  # the value is the share over the true probability
    like: Ints  # by outage: itself, or the one whose clock it shares
    step_share: Floats  # by hour; one number if the load is constant
    key: int  # of the draws that belong to no component


def index_cuts(values: dict[Cut, float], outages: int) -> Cuts:
    cuts = sorted(values)
    members = np.full((len(cuts), max(map(len, cuts), default=1)), -1, np.int64)
    for row, cut in zip(members, cuts, strict=True):
        row[: len(cut)] = cut
    start = starts_of(np.bincount(members[:, 0], minlength=outages))
    return Cuts(start, members, np.array([values[cut] for cut in cuts], float))


def new_tilt(
    outages: Outages,
    families: Sequence[tuple[float, Floats]],
    cut_shares: dict[Cut, float],
    step_share: Floats,
    seed: int,
) -> Tilt:
    """Each family is a share and the probability of each outage. Shares are scaled to 1."""
    true, component, like = outages.probability, outages.component, find_twins(outages)
    cuts = index_cuts(cut_shares, len(true))
    shares = np.array([*(share for share, _ in families), *cuts.value])
    shares /= math.fsum(shares)
    raised = np.array([probability for _, probability in families])
    up_ratio = np.array([1 - np.bincount(component, row) for row in raised])
    up_ratio = up_ratio / (1 - np.bincount(component, true))
    chance = np.append(true, 1.0)[cuts.members].prod(axis=1)
    return Tilt(
        share_so_far=np.cumsum(shares),
        raised=np.ascontiguousarray(raised[:, like]),
        intact_ratio=shares[: len(raised)] * [math.prod(row) for row in up_ratio],
        outage_ratio=np.ascontiguousarray(raised / true / up_ratio[:, component]),
        cuts=cuts._replace(value=shares[len(raised) :] / chance),
        like=like,
        step_share=step_share / step_share.sum(),
        key=int(np.random.default_rng(seed).integers(1 << 62)),
    )


def find_twins(outages: Outages) -> Ints:
    """By outage: the same outage of the branch that it replaces, if all their rates agree."""
    like, known = np.arange(len(outages.rows)), dict[object, range]()
    bounds = outages.component_start.tolist()
    runs = [range(first, last) for first, last in pairwise(bounds)]
    for run in sorted(runs, key=lambda run: outages.rows[run[0]].lives_as is not None):
        rows = [outages.rows[n] for n in run]
        rates = tuple((row.kind, row.rate_per_h, row.mean_h) for row in rows)
        name = rows[0].sheet, rows[0].lives_as or rows[0].element
        if rows[0].lives_as:
            like[run] = known.get((name, rates), run)
        else:
            known[name, rates] = run
    return like


def with_own_clocks(outages: Outages) -> Outages:
    """A replacement whose rates differ cannot follow a forced outage, so it fails on its own."""
    alone = find_twins(outages) == np.arange(len(outages.rows))
    rows = (r._replace(lives_as=None) if a else r for r, a in zip(outages.rows, alone, strict=True))
    return replace(outages, rows=tuple(rows))


def chance_of_cuts(tilt: Tilt, true: Floats, cuts: Sequence[Cut]) -> Floats:
    """How often a draw has each of `cuts` out and little else: a cautious figure."""
    states = States(
        starts_of(np.array([len(cut) for cut in cuts], np.int64)),
        np.array([n for cut in cuts for n in sorted(tilt.like[list(cut)])], np.uint32),
        *np.zeros((2, len(cuts)), np.int64),
    )
    return ratios(tilt, states) * [math.prod(true[n] for n in cut) for cut in cuts]


def ratios(tilt: Tilt, states: States) -> Floats:
    """By state: its tilted probability over its true one."""
    out = cut_sums(tilt.cuts, states)
    _add_families(tilt.intact_ratio, tilt.outage_ratio, states, out)
    return out


def cut_sums(cuts: Cuts, states: States) -> Floats:
    """By state: the values of the cuts that it holds, added up."""
    out, is_out = np.zeros(len(states.steps)), np.zeros(len(cuts.start), np.bool_)
    is_out[-1] = True  # the padding
    _add_cuts(cuts, states, is_out, out)
    return out


@kernel
def _add_families(intact: Floats, by_outage: Floats, states: States, out: Floats) -> None:
    for state in range(len(out)):
        for family in range(len(intact)):
            ratio = intact[family]
            for position in range(states.start[state], states.start[state + 1]):
                ratio *= by_outage[family, states.outage[position]]
            out[state] += ratio


@kernel
def _add_cuts(cuts: Cuts, states: States, is_out: Flags, out: Floats) -> None:
    for state in range(len(out)):
        outages = states.outage[states.start[state] : states.start[state + 1]]
        for outage in outages:
            is_out[outage] = True
        for outage in outages:
            for cut in range(cuts.start[outage], cuts.start[outage + 1]):
                held = True
                for member in range(1, cuts.members.shape[1]):
                    held &= is_out[cuts.members[cut, member]]
                if held:
                    out[state] += cuts.value[cut]
        for outage in outages:
            is_out[outage] = False


def uniforms(key: int, purpose: int, first: int, count: int) -> Floats:
    """One for each of some numbered draws. Each purpose has a stream of its own."""
    out = np.empty(count)
    _uniforms(np.uint64(key), purpose, first, out)
    return out


@kernel
def _uniforms(key: np.uint64, purpose: int, first: int, out: Floats) -> None:
    for draw in range(len(out)):
        out[draw] = uniform(scramble(key ^ number_key(first + draw)) + np.uint64(purpose) * GOLDEN)


def choose(share_so_far: Floats, draws: Floats) -> Ints:
    return np.minimum(np.searchsorted(share_so_far, draws), len(share_so_far) - 1)


def draw_states(clocks: Clocks, tilt: Tilt, first: int, count: int) -> States:
    """Independent states, each at the first step."""
    source = choose(tilt.share_so_far, uniforms(tilt.key, 0, first, count))
    start = np.zeros(count + 1, np.int64)
    outage = np.empty(int(count * (tilt.raised.sum(axis=1).max() + 4)), np.uint32)
    while (size := _draw_states(clocks, tilt, source, first, start, outage)) > len(outage):
        outage = np.empty(size, np.uint32)
    return States(start, outage[:size], np.zeros(count, np.int64), np.ones(count, np.int64))


@kernel
def _draw_states(
    clocks: Clocks, tilt: Tilt, source: Ints, first: int, start: Ints, out: Indices
) -> int:
    """Returns how many outages there are, even if `out` cannot hold them all."""
    clocks, tilt, count = by_reference(clocks), by_reference(tilt), 0
    for draw in range(len(source)):
        key = number_key(first + draw)
        for component in range(len(clocks.key)):
            luck = uniform(scramble(clocks.key[component] ^ key))
            outage = _outage_of(clocks, tilt, source[draw], component, luck)
            if outage < clocks.outage_start[component + 1]:
                if count < len(out):
                    out[count] = outage
                count += 1
        start[draw + 1] = count
    return count


@routine
def _outage_of(clocks: Clocks, tilt: Tilt, source: int, component: int, luck: float) -> int:
    first, last = clocks.outage_start[component], clocks.outage_start[component + 1]
    luck = 1.0 - luck if clocks.mirrored else luck
    cut = source - len(tilt.raised)
    if cut < 0:
        return pick(tilt.raised[source], first, last, luck)
    for outage in range(first, last):
        for member in range(tilt.cuts.members.shape[1]):
            if tilt.cuts.members[cut, member] == tilt.like[outage]:
                return outage
    return pick(clocks.probability, first, last, luck)


def draw_steps(share: Floats, order: Ints, draws: Floats) -> Ints:
    """Low draws give the steps that come first in `order`."""
    return order[choose(np.cumsum(share[order]), draws)]
