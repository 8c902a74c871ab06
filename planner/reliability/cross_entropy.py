"""Tunes a tilt on the existing system, by the cross-entropy method.

Each round draws states from the tilt so far, weighs them by the load that they shed, and moves the
tilt to the nearest fit of those weights. The draws are used for nothing else, so a poor tuning
costs time and never biases a result.
"""

import math

import numpy as np
from scipy.optimize import brentq

from planner.compiled import Floats, Ints
from planner.network.system import Cell
from planner.operation.dc import DcEvaluator
from planner.operation.evaluator import Evaluator, States, owners, sums_by_state
from planner.reliability.clocks import Clocks
from planner.reliability.rare_outages import COUNT, RareOutages
from planner.reliability.subject import Subject
from planner.reliability.tilt import (
    FIRST_PILOT_DRAW,
    Cut,
    Tilt,
    cut_sums,
    draw_states,
    draw_steps,
    index_cuts,
    new_tilt,
    ratios,
    uniforms,
)

_ROUNDS, _DRAWS = 3, 2000
_KEPT = 0.3  # of the last round's values
_MOST_CUTS = 300
_HIGHEST = 0.9  # a component's raised probability
_BROAD_SHARE, _BROAD_OUTAGES = 0.15, 2.0
_HOUR_CLASSES = np.array([0.005, 0.015, 0.04, 0.08, 0.15, 0.3, 0.5, 0.75])  # highest load first


def tune(existing: Subject, clocks: Clocks, *, true_share: float) -> Tilt:
    """`true_share` of the draws are left as nature makes them."""
    cell = existing.cell
    evaluator = DcEvaluator(cell, existing.damage.weights)  # quick, whatever the study asks for
    outages, seed = cell.system.outages, cell.system.study.settings.seed
    order, broad, cuts = hours_by_need(cell), _broad_family(cell), _cut_shares(existing.rare)
    with_branch = {cut: 1.0 for cut in cuts if outages.unit[list(cut)].min() < 0}
    of_network = index_cuts(with_branch, len(outages.rows))
    hour_class = np.empty_like(order)
    hour_class[order] = np.searchsorted(_HOUR_CLASSES, np.arange(len(order)) / len(order))
    class_hours = np.bincount(hour_class)
    fitted, fitted_share, class_share = _short_of_capacity(cell), 0.5, np.ones(len(class_hours))
    class_share /= class_share.sum()

    def mixture(true_share: float) -> Tilt:
        rest = 1 - _BROAD_SHARE
        families = [(rest * fitted_share, fitted), (_BROAD_SHARE, broad)]
        families.append((true_share / (1 - true_share), outages.probability))
        shares = {cut: rest * (1 - fitted_share) * share for cut, share in cuts.items()}
        by_hour = 0.9 * (class_share / class_hours)[hour_class] + 0.1 / len(order)
        return new_tilt(outages, families, shares, by_hour, seed)

    for first in range(FIRST_PILOT_DRAW, FIRST_PILOT_DRAW + _ROUNDS * _DRAWS, _DRAWS):
        tilt = mixture(0.1)
        hour = draw_steps(tilt.step_share, order, uniforms(tilt.key, 1, first, _DRAWS))
        states = draw_states(clocks, tilt, first, _DRAWS)
        weight = _shed_mw(cell, evaluator, states, hour) / (
            ratios(tilt, states) * tilt.step_share[hour]
        )
        if not weight.any():
            continue
        weight /= weight.sum()
        own = weight * (cut_sums(of_network, states) == 0)  # the cuts look after the rest
        fitted = _blend(fitted, _fit(cell, states, own))
        fitted_share = float(np.clip(own.sum(), 0.1, 0.9))
        by_class = np.bincount(hour_class[hour], weight, len(class_hours)).astype(float)
        class_share = _blend(class_share, by_class)
    return mixture(true_share)


def hours_by_need(cell: Cell) -> Ints:
    """Least spare capacity first. Constant load has one entry."""
    if not cell.system.load.hourly:
        return np.zeros(1, np.int64)
    return np.argsort(_spare_mw(cell), kind="stable")


def _spare_mw(cell: Cell) -> Floats:
    system = cell.system
    load_mw = system.load.total_mw(system.peak_mw * cell.scenario.load_scale)
    return system.load.offered_mw(system.unit_mw * cell.has_unit) - load_mw


def _shed_mw(cell: Cell, evaluator: Evaluator, states: States, hour: Ints) -> Floats:
    load = cell.system.load
    if load.hourly:
        states = states._replace(first_step=hour)
    else:
        states = states._replace(steps=states.steps * len(load.step_h))
    shed = evaluator.curtail(states)
    return sums_by_state(shed, shed.shed_mw * load.step_h[shed.step])


def _blend(old: Floats, new: Floats) -> Floats:
    return np.where(old == new, old, _KEPT * old + (1 - _KEPT) * new)


def _fit(cell: Cell, states: States, weight: Floats) -> Floats:
    """How often each outage is in the weighted states, where that is clearly more than is true."""
    true = cell.system.outages.probability
    if not weight.any():
        return true
    weight = weight / weight.sum()
    found = np.bincount(states.outage, weight[owners(states.start)], len(true))
    noise = np.sqrt(np.bincount(states.outage, weight[owners(states.start)] ** 2, len(true)))
    return _capped(cell, np.where(found - true > 2 * noise, found, true))


def _capped(cell: Cell, raised: Floats) -> Floats:
    """No lower than is true, with room for the component to be up, and only in this cell."""
    outages = cell.system.outages
    true, component = outages.probability, outages.component
    extra = np.maximum(raised - true, 0.0) * cell.has_outage
    room = np.maximum(_HIGHEST - np.bincount(component, true), 0.0)
    wanted = np.maximum(np.bincount(component, extra), 1e-300)
    return true + extra * (np.minimum(room, wanted) / wanted)[component]


def _short_of_capacity(cell: Cell) -> Floats:
    """The start: large units fail more, until the mean loss is the least spare capacity."""
    outages = cell.system.outages
    true, component = outages.probability, outages.component
    lost_mw, spare_mw = lost_capacity_mw(cell), float(_spare_mw(cell).min())
    up = 1 - np.bincount(component, true)

    def twisted(strength: float) -> Floats:
        odds = true * np.exp(strength * lost_mw / lost_mw.max())
        return odds / (up + np.bincount(component, odds))[component]

    def excess_mw(strength: float) -> float:
        return math.fsum(twisted(strength) * lost_mw) - spare_mw

    if not lost_mw.any() or excess_mw(0.0) >= 0 or excess_mw(30.0) <= 0:
        return true
    return _capped(cell, np.where(lost_mw > 0, twisted(round(brentq(excess_mw, 0, 30), 3)), true))


def lost_capacity_mw(cell: Cell) -> Floats:
    """By outage, of a unit's own."""
    outages = cell.system.outages
    return np.append(cell.system.unit_mw, 0.0)[outages.unit] * (1 - outages.left) * cell.has_outage


def _broad_family(cell: Cell) -> Floats:
    """A couple more outages of any kind: what only other alternatives and scenarios suffer from."""
    outages = cell.system.outages
    # A short outage is unlikely at any instant, yet costs as much as a quarter of an hour.
    appeal = np.sqrt(outages.probability * (1 + 0.25 / outages.mean_h)) * cell.has_outage
    if (of_network := appeal * (outages.unit < 0)).any():
        appeal = of_network
    extra = np.minimum(_BROAD_OUTAGES * appeal / (math.fsum(appeal) or 1.0), 0.4)
    return _capped(cell, outages.probability + extra)


def _cut_shares(rare: RareOutages) -> dict[Cut, float]:
    """By what each adds to energy and cost. Half goes by the square root, since a small cut can be
    all that a bus, or an alternative, has left."""
    yearly = rare.per_year[:, None] * rare.per_event[:, :COUNT]
    part = (yearly / np.maximum(yearly.sum(axis=0), 1e-300)).sum(axis=1)
    part /= 1 + rare.per_year  # the frequent ones are seen anyway
    kept = np.argsort(-part, kind="stable")[:_MOST_CUTS]
    shares = sum(share / share.sum() for share in (part[kept], np.sqrt(part[kept]))) / 2
    return {rare.outages[n]: share for n, share in zip(kept, np.atleast_1d(shares), strict=False)}
