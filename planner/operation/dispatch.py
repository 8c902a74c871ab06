"""The least-cost dispatch of a network through the year, within every limit."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from planner.compiled import Flags, Floats, Ints
from planner.network.load import Load
from planner.network.system import Cell
from planner.operation.dispatch_highs import dispatch_by_highs
from planner.operation.dispatch_steps import Solved, Work, dispatch_steps
from planner.operation.evaluator import LEAST_SHED_MW, Curtailments, list_states
from planner.operation.failure import naming_the_state
from planner.operation.least_losses import new_mix
from planner.operation.offers import Offers, describe_offers
from planner.operation.plant import new_workspace
from planner.operation.security import new_guard

_LOSS_TOLERANCE = 1e-10
_HOURLY_LOSS_TOLERANCE = 1e-7
_NUMBERS_AT_A_TIME = 1 << 19
_LEAST_WEIGHT = 1e-4  # of a shortfall, beside the dearest: none is ever free


@dataclass(frozen=True)
class Dispatch:
    """Of some load steps. Each stands for all that are like it."""

    offers: Offers
    steps: Ints
    hours: Floats
    cost_per_mwh: Floats  # by step and supply
    output_mw: Floats
    link_mw: Floats  # by step and DC link, from `from_bus` to `to_bus`
    demand_mw: Floats  # by step and load, less what the state must shed
    shortfall_mw: Floats  # the part of that which security or an interface leaves unserved
    losses_mw: Floats  # by step; zero if the study leaves losses out
    price_per_mwh: Floats  # by step and bus; this and the next have no rows unless `explained`
    binding: Flags  # by step and branch, then interface

    @property
    def cost_per_h(self) -> Floats:
        return (self.cost_per_mwh * self.output_mw).sum(axis=1)


def dispatch(
    cell: Cell,
    shed: Curtailments,
    shortfall_per_mwh: Floats,
    *,
    outages: Sequence[int] = (),
    explained: bool = False,
    by_highs: bool = False,
) -> Iterator[Dispatch]:
    """Serve the load less `shed`, which is what the network must shed in each step.

    `outages` take branches out all year. `by_highs` leaves every step to HiGHS, and not only
    those that the compiled path finds hard.
    """
    load, offers = cell.system.load, describe_offers(cell, probes=explained)
    with naming_the_state(cell, outages, 0):
        work = _new_work(cell, offers, shortfall_per_mwh, outages)
    steps, alike = distinct_steps(load)
    hours = np.bincount(alike, load.step_h).astype(float)
    count = max(_NUMBERS_AT_A_TIME // len(work.program.node), 1)
    for first in range(0, len(steps), count):
        solved = _unsolved(work, steps[first : first + count], shed, explained)
        if not by_highs:
            dispatch_steps(work, solved)
        for row in np.flatnonzero(np.isnan(solved.losses_mw)):
            with naming_the_state(cell, outages, int(solved.steps[row])):
                dispatch_by_highs(work, solved, int(row))
        yield _read(cell, offers, solved, hours[first : first + count])


def distinct_steps(load: Load) -> tuple[Ints, Ints]:
    """The steps that are dispatched, in order, and which of them stands for each step."""
    traits = np.vstack([load.shapes, load.step_costs])
    order = np.lexsort(traits)
    is_first = np.concatenate([[True], np.diff(traits[:, order]).any(axis=0)])
    kind = np.empty_like(order)
    kind[order] = np.cumsum(is_first) - 1
    return order[is_first], kind


def _new_work(cell: Cell, offers: Offers, shortfall: Floats, outages: Sequence[int]) -> Work:
    system, plant = cell.system, offers.plant
    limited = system.study.settings.security != "none" or system.study.interfaces
    now, grid, program = new_workspace(cell, plant, len(plant.column_node) if limited else 0)
    costs, no_shed = offers.cost_per_mwh, np.zeros(len(plant.peak_mw))

    def by_column(of_supplies: object, of_loads: Floats = no_shed) -> Floats:
        supplies = np.broadcast_to(np.asarray(of_supplies), costs.shape)
        return np.hstack([supplies, np.tile(of_loads, (len(costs), 1))])

    first = [by_column(0.0, np.maximum(shortfall / (shortfall.max() or 1.0), _LEAST_WEIGHT))]
    first += [by_column(-1.0 * offers.must_run)] if offers.must_run.any() else []
    last = [by_column(offers.emissions_t_per_mwh)] if offers.emissions_t_per_mwh.any() else []
    tolerance = _HOURLY_LOSS_TOLERANCE if system.load.hourly else _LOSS_TOLERANCE
    shortfall = shortfall if shortfall.any() else no_shed + (costs.max(initial=1.0) / _LEAST_WEIGHT)
    return Work(
        plant,
        now,
        new_guard(cell, grid, plant.links, system.outages.branch[list(outages)].tolist()),
        program,
        mix=new_mix(system.network.loss_per_mw2, len(plant.column_node), tolerance),
        state=list_states([outages], 0, 1),
        aims=np.ascontiguousarray(np.stack([*first, by_column(costs), *last], axis=1)),
        cost_aim=len(first),
        money_per_mwh=np.ascontiguousarray(by_column(costs, shortfall)),
        step_costs=system.load.step_costs,
        rating_mw=plant.outage_rating_mw if outages else plant.rating_mw,
        with_losses=bool(
            system.study.settings.losses and system.network.loss_per_mw2.any() and not outages
        ),
    )


def _unsolved(work: Work, steps: Ints, shed: Curtailments, explained: bool) -> Solved:
    row_of = np.full(len(work.step_costs), -1)
    row_of[steps] = np.arange(len(steps))
    shed_mw, wanted = np.zeros((len(steps), len(work.plant.peak_mw))), row_of[shed.step] >= 0
    shed_mw[row_of[shed.step[wanted]], shed.load[wanted]] = shed.shed_mw[wanted]
    columns, limits = len(work.program.node), len(work.rating_mw) + len(work.guard.most_mw)
    return Solved(
        steps,
        shed_mw,
        value_mw=np.zeros((len(steps), columns)),
        losses_mw=np.full(len(steps), np.nan),
        price_per_mwh=np.zeros((len(steps) * explained, columns)),
        binding=np.zeros((len(steps) * explained, limits), np.bool_),
    )


def _read(cell: Cell, offers: Offers, solved: Solved, hours: Floats) -> Dispatch:
    plant, steps, system = offers.plant, solved.steps, cell.system
    output_mw = solved.value_mw[:, : plant.supplies]
    link_ends_mw = output_mw[:, plant.supplies - 2 * len(plant.links) :]
    link_mw = link_ends_mw[:, 1::2].copy()
    link_ends_mw[:] = 0.0  # a DC link generates nothing
    shortfall_mw = solved.value_mw[:, plant.supplies :] - solved.shed_mw
    column_at = np.zeros(len(system.peak_mw), int)  # by node
    column_at[plant.column_node] = np.arange(len(plant.column_node))
    return Dispatch(
        offers,
        steps,
        hours,
        cost_per_mwh=offers.cost_per_mwh[system.load.step_costs[steps]],
        output_mw=output_mw,
        link_mw=link_mw,
        demand_mw=plant.shapes[:, steps].T[:, plant.load_shape] * plant.peak_mw - solved.shed_mw,
        shortfall_mw=np.where(shortfall_mw < LEAST_SHED_MW, 0.0, shortfall_mw),
        losses_mw=solved.losses_mw,
        price_per_mwh=solved.price_per_mwh[:, column_at[system.network.bus_node]],
        binding=solved.binding,
    )
