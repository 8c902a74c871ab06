"""The energy that loads ask for, and the price of what they do not get."""

from collections.abc import Sequence

import numpy as np

from planner.compiled import Floats, indices
from planner.network.system import Cell
from planner.reliability.damage import damages_per_mw
from planner.reliability.subject import Subject
from planner.study.topics.appraisal.sheets import RationingStep


def demand_mwh(cell: Cell) -> Floats:
    """By load, in a year."""
    system, loads = cell.system, cell.system.load_buses
    hours = (system.load.shapes * system.load.step_h).sum(axis=1)[system.load.bus_shape[loads]]
    return system.peak_mw[loads] * cell.scenario.load_scale * hours


def area_shares_pct(cell: Cell, unserved_mwh: Floats) -> Floats:
    """By load: the unserved share of its area's energy. Buses that name no area form one."""
    buses = cell.system.study.buses
    area = np.unique([buses[n].area or "" for n in cell.system.load_buses], return_inverse=True)[1]
    asked_mwh = np.maximum(np.bincount(area, demand_mwh(cell)), 1e-12)
    return (100 * np.bincount(area, unserved_mwh) / asked_mwh)[area]


def rationing_price(steps: Sequence[RationingStep], share_pct: Floats) -> Floats:
    """The step that a share falls in prices all of it."""
    reached = np.searchsorted([step.up_to_pct for step in steps], np.round(share_pct, 9))
    return np.array([step.cost_per_mwh for step in steps])[np.minimum(reached, len(steps) - 1)]


def intact_cost(subject: Subject) -> Floats:
    """By load: the damage in a year in which nothing fails."""
    shed, load, damage = subject.intact_shed, subject.cell.system.load, subject.damage
    energy_mwh = np.bincount(shed.load, shed.shed_mw * load.step_h[shed.step], len(damage.per_mw))
    cost = energy_mwh * damage.last_slope
    for position in np.unique(shed.load) if load.hourly else ():
        shed_mw = np.zeros(len(load.step_h))
        shed_mw[shed.step[shed.load == position]] = shed.shed_mw[shed.load == position]
        layer_mw, hours = _layers(shed_mw)
        per_mw = damages_per_mw(damage, indices([position] * len(hours)), hours)
        endless = shed_mw.min() * len(shed_mw) * damage.last_slope[position]
        cost[position] = endless + (layer_mw * per_mw).sum()
    return cost


def _layers(shed_mw: Floats) -> tuple[Floats, Floats]:
    """The MW and the hours of each interruption that ends, in a year that repeats."""
    from_lowest = np.roll(shed_mw, -int(shed_mw.argmin())) - shed_mw.min()
    stack, layers = [(0.0, 0)], []  # the top of each layer, and its first hour
    for hour, level_mw in enumerate([*from_lowest.tolist(), 0.0]):
        since = hour
        while stack[-1][0] > level_mw:
            top_mw, since = stack.pop()
            layers.append((top_mw - max(stack[-1][0], level_mw), hour - since))
        if level_mw > stack[-1][0]:
            stack.append((level_mw, since))
    layer_mw, hours = np.array(layers, dtype=float).reshape(-1, 2).T
    return layer_mw, hours.copy()
