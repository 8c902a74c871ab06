"""The problems of states that are left as they fall, starting from the least-cost dispatch."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planner.compiled import Flags, Floats, Ints, indices
from planner.network.system import Cell
from planner.operation.ac.station import describe_reactive, new_station
from planner.operation.ac.unremedied import (
    CUT_OFF,
    DIVERGED,
    SHORT,
    Flows,
    Schedule,
    flow_states,
    new_flows,
)
from planner.operation.dc import DcEvaluator
from planner.operation.dispatch import dispatch, distinct_steps
from planner.operation.evaluator import States, list_states, select_states
from planner.operation.plant import describe_plant
from planner.reliability.damage import price_loads

PROBLEMS = ("overload", "voltage", "reactive", "isolated", "diverged")
BUS_PROBLEMS = ("low_voltage", "high_voltage", "reactive", "isolated")
_TOLERANCE_PU, _TOLERANCE_PCT = 1e-6, 1e-4
_NUMBERS_AT_A_TIME = 1 << 18


class Marks(NamedTuple):
    """By state: which problems it has, and where."""

    system: Flags  # and by PROBLEMS, then whether an island is short of generation
    at_bus: Flags  # and by BUS_PROBLEMS and bus
    at_risk: Flags  # and by bus: any of those but a reactive limit
    overloaded: Flags  # and by branch

    def in_a_row(self) -> Flags:
        return np.hstack([marks.reshape(len(self.system), -1) for marks in self])


class Screener:
    def __init__(self, cell: Cell) -> None:
        self.cell = cell
        self.plant = describe_plant(cell, np.zeros(len(cell.has_unit)), shed_segments=1)
        self.reactive = describe_reactive(cell)
        self.row_of_step, self.unit_mw, self.link_mw = _least_cost_dispatch(cell)

    def flows(self, states: States) -> Iterator[Flows]:
        """A part of the states at a time. Nodes are put in the order of the buses."""
        station = new_station(self.cell, self.plant, self.reactive)
        bus_node, branches = self.cell.system.network.bus_node, len(self.cell.has_branch)
        count = max(_NUMBERS_AT_A_TIME // (len(bus_node) + branches), 1)
        for first in range(0, len(states.steps), count):
            part = select_states(states, np.arange(first, min(first + count, len(states.steps))))
            rows = indices(self.row_of_step[part.first_step])
            found = new_flows(len(rows), len(bus_node), branches)
            flow_states(station, Schedule(rows, self.unit_mw, self.link_mw), part, found)
            by_bus: list[np.ndarray] = [by_node[:, bus_node] for by_node in found[:4]]
            yield Flows._make([*by_bus, *found[4:]])


def mark(flows: Flows) -> Marks:
    overloaded = flows.loading_pct > 100 + _TOLERANCE_PCT
    low, high = flows.outside_pu < -_TOLERANCE_PU, flows.outside_pu > _TOLERANCE_PU
    isolated, short = flows.fate == CUT_OFF, flows.fate == SHORT
    unsolved = short | (flows.fate == DIVERGED)
    places = (overloaded, low | high, flows.at_reactive_limit, isolated, unsolved, short)
    return Marks(
        system=np.stack([marks.any(axis=1) for marks in places], axis=1),
        at_bus=np.stack([low, high, flows.at_reactive_limit, isolated], axis=1),
        at_risk=low | high | isolated,
        overloaded=overloaded,
    )


def _least_cost_dispatch(cell: Cell) -> tuple[Ints, Floats, Floats]:
    """The row of each step; and by row, the output of each unit and the flow of each link."""
    system = cell.system
    usable_mw = system.network.rating_mw * (1 - system.study.settings.screen_margin_pct / 100)
    cell = replace(
        cell, system=replace(system, network=replace(system.network, rating_mw=usable_mw))
    )
    load, damage = system.load, price_loads(system)
    shed = DcEvaluator(cell, damage.weights).curtail(list_states([[]], 0, len(load.step_h)))
    unit_mw, link_mw = [], []
    for part in dispatch(cell, shed, damage.last_slope):
        plant = part.offers.plant
        offered_mw = plant.shapes[:, part.steps].T[:, plant.unit_shape] * plant.unit_mw
        pooled_mw = np.zeros_like(part.output_mw)
        np.add.at(pooled_mw.T, plant.unit_supply, offered_mw.T)
        share = part.output_mw / np.where(pooled_mw > 0, pooled_mw, 1.0)
        unit_mw.append(offered_mw * share[:, plant.unit_supply])
        link_mw.append(part.link_mw)
    return distinct_steps(load)[1], np.vstack(unit_mw).copy("C"), np.vstack(link_mw).copy("C")
