"""Curtailment when stores can help, through the compiled evaluator.

A store is its unit and two further loads at its bus, which are shed before any real one. The first
draws nothing, so shedding it is discharging. The second is the charge it wants.
"""

from typing import NamedTuple

import numpy as np

from planner.compiled import Floats, Ints, indices
from planner.network.stores import Stores
from planner.network.system import Cell
from planner.operation.aims import Aims
from planner.operation.curtailment import pose
from planner.operation.dc import DcEvaluator
from planner.operation.evaluator import States, list_states, owners
from planner.operation.served import new_served
from planner.operation.work import Work


class Offer(NamedTuple):
    """By state and store."""

    working: Floats  # the share of its power that outages leave
    free_mw: Floats  # output that is spent whether or not it is needed
    reserve_mw: Floats  # further output, if load would be shed without it
    wanted_mw: Floats  # charge


class Response(NamedTuple):
    shed_mw: Floats  # by state and load
    drawn_mw: Floats  # by state and store: of the reserve
    charge_mw: Floats


class StoreEvaluator(DcEvaluator):
    """For one thread, and at most `width` states at a time. Each gets a load step of its own."""

    def __init__(self, cell: Cell, damage_per_mw: Floats, stores: Stores, width: int) -> None:
        super().__init__(cell, damage_per_mw)
        system, plant, count = cell.system, self.plant, len(stores.unit)
        self.year_shapes, self.loads = plant.shapes, len(plant.peak_mw)
        self.unit_mw = plant.unit_mw[stores.unit]
        own_shape, unit_shape = len(plant.shapes) + np.arange(3 * count), plant.unit_shape.copy()
        unit_shape[stores.unit] = own_shape[:count]
        node = system.network.bus_node[system.unit_bus[stores.unit]]
        segments = plant.column_node[plant.supplies :].reshape(-1, self.loads)
        load_node = np.tile([*segments[0], *node, *node], len(segments))
        self.plant = plant._replace(
            column_node=indices([*plant.column_node[: plant.supplies], *load_node]),
            unit_shape=unit_shape,
            peak_mw=np.concatenate([plant.peak_mw, np.ones(2 * count)]),
            drawn=np.concatenate([plant.drawn, np.zeros(count), np.ones(count)]),
            load_shape=indices([*plant.load_shape, *own_shape[count:]]),
            shapes=np.ones((len(plant.shapes) + 3 * count, width)),
        )
        self.aims = _with_stores(self.aims, plant.supplies, segments.shape, stores)
        self.served = new_served(self.plant, applies=False)
        self._work = super().new_work()

    def new_work(self) -> Work:
        return self._work

    def respond(self, states: States, steps: Ints, offer: Offer) -> Response:
        count = len(steps)
        nominal_mw = np.where(offer.working > 0, offer.working, 1.0) * self.unit_mw
        own = np.hstack([offer.free_mw / nominal_mw, offer.reserve_mw, offer.wanted_mw])
        self.plant.shapes[:, :count] = np.vstack([self.year_shapes[:, steps], own.T])
        shed = self.curtail(
            states._replace(first_step=np.arange(count), steps=np.ones(count, np.int64))
        )
        table = np.zeros((count, len(self.plant.peak_mw)))
        table[owners(shed.start), shed.load] = shed.shed_mw
        drawn_mw, unmet_mw = np.hsplit(table[:, self.loads :], 2)
        charge_mw = np.maximum(offer.wanted_mw - unmet_mw, 0.0)
        return Response(table[:, : self.loads], np.minimum(drawn_mw, offer.reserve_mw), charge_mw)


def left_by_outage(evaluator: DcEvaluator, stores: Stores) -> Floats:
    """By outage and store: the share of its power that is left."""
    outages, work = evaluator.cell.system.outages, evaluator.new_work()
    left = np.ones((len(outages.rows), len(stores.unit)))
    for outage in np.flatnonzero(evaluator.cell.has_outage & (outages.branch < 0)).tolist():
        pose(work, list_states([[outage]], 0, 1), 0, 0, True)
        left[outage] = work.now.available_mw[stores.unit] / work.plant.unit_mw[stores.unit]
    return left


def _with_stores(aims: Aims, supplies: int, shape: tuple[int, ...], stores: Stores) -> Aims:
    """After the least shedding: the least discharge, the most charge, and the least of budgets."""
    (segments, loads), count = shape, len(stores.unit)
    starts = supplies + (loads + 2 * count) * np.arange(segments)
    segment, load = np.divmod(aims.column.astype(int) - supplies, loads)
    cuts = aims.start[1:-1]
    real = list(
        zip(
            np.split(starts[segment] + load, cuts),
            np.split(aims.weight, cuts, axis=1),
            strict=True,
        )
    )

    def evenly(starts: Ints, own_loads: Ints) -> tuple[Ints, Floats]:
        columns = np.add.outer(starts + loads, own_loads).ravel()
        return columns, np.ones((2, len(columns)))

    storage, budgets = np.flatnonzero(stores.charges), np.flatnonzero(~stores.charges)
    sums = [evenly(starts, own) for own in (storage, storage + count, budgets) if len(own)]
    ties = [evenly(starts[[n]], np.arange(2 * count)) for n in range(segments) if count > 1]
    ordered = [*real[: aims.sums], *sums, *real[aims.sums :], *reversed(ties)]
    return aims._replace(
        sums=aims.sums + len(sums),
        even=False,
        start=np.cumsum([0, *(len(columns) for columns, _ in ordered)], dtype=np.int64),
        column=indices(np.concatenate([columns for columns, _ in ordered])),
        weight=np.ascontiguousarray(np.concatenate([weight for _, weight in ordered], axis=1)),
    )
