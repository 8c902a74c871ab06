"""The yearly operating, restriction and loss costs of a cell. None of them is sampled."""

from collections.abc import Iterator
from dataclasses import dataclass, is_dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from planner.compiled import Floats
from planner.economics.merit_order import Market, clear_market, out_of_merit_mw
from planner.network.stores import stores_of
from planner.network.system import Cell
from planner.network.weather_years import in_each_weather_year
from planner.operation.dc import DcEvaluator
from planner.operation.dispatch import Dispatch, dispatch
from planner.operation.evaluator import Curtailments, Evaluator, list_states
from planner.operation.schedule import Schedule, plan_stores, scheduled
from planner.reliability.damage import Damage
from planner.reliability.subject import Subject


@dataclass
class Congestion:
    """What lies behind the restriction cost, over a year."""

    security_mwh: Floats  # by unit: its output while it is dearer than the market price
    security_cost: Floats  # that output at the unit's own cost
    security_premium: Floats  # and at its cost less the market price
    congested_h: Floats  # by branch, then interface: at its limit while restrictions cost money
    price_per_mwh: Floats  # by bus, the mean over the hours
    payments: Floats  # by load, at its own price
    uneconomic_h: float = 0.0  # with any security generation


@dataclass
class RunningCosts:
    shortfall_mwh: Floats  # by load: what security and interfaces leave unserved
    congestion: Congestion | None
    operating: float = 0.0
    redispatch: float = 0.0  # the restriction cost, before the shortfall is priced
    losses: float = 0.0
    emissions_t: float = 0.0  # if they are priced


class _Operator(NamedTuple):
    evaluator: Evaluator
    intact_shed: Curtailments
    shortfall_per_mwh: Floats  # by load


def running_costs(cell: Cell, subject: Subject, *, explained: bool = False) -> RunningCosts:
    """`subject` tells what is shed. Its own cell may differ from this one in costs."""
    if cell.system.study.varies_weather:
        years = in_each_weather_year(cell)
        return _mean([_from_scratch(year, subject, explained) for year in years])
    if subject.energy and cell is subject.cell:
        return _with_stores(cell, subject.energy.schedule, subject.damage, explained)
    if subject.energy:
        return _from_scratch(cell, subject, explained)
    operator = _Operator(subject.evaluator, subject.intact_shed, subject.damage.last_slope)
    return _dispatched(cell, operator, explained)


def _from_scratch(cell: Cell, like: Subject, explained: bool) -> RunningCosts:
    if stores := stores_of(cell):
        return _with_stores(cell, plan_stores(cell, stores), like.damage, explained)
    evaluator = like.operate(cell, like.damage.weights)
    intact_shed = evaluator.curtail(list_states([[]], 0, len(cell.system.load.step_h)))
    return _dispatched(cell, _Operator(evaluator, intact_shed, like.damage.last_slope), explained)


def _mean(years: list[Any]) -> Any:
    """Of costs, field by field."""
    if is_dataclass(first := years[0]) and not isinstance(first, type):
        means = {name: _mean([getattr(year, name) for year in years]) for name in vars(first)}
        return replace(first, **means)
    return None if first is None else sum(years) / len(years)


def _with_stores(cell: Cell, schedule: Schedule, damage: Damage, explained: bool) -> RunningCosts:
    """Both dispatches take the stores' schedule as given. Charging makes loads of its own."""
    bound = _bound_to_discharge(cell)
    planned = scheduled(bound, schedule.stores, schedule.offered_mw, schedule.charge_mw)
    real = np.isin(planned.system.load_buses, cell.system.load_buses)
    prices = np.vstack([damage.weights, damage.last_slope])
    by_load = np.repeat(prices.min(axis=1, keepdims=True), len(real), axis=1)
    by_load[:, real] = prices
    evaluator = DcEvaluator(planned, by_load[:-1])
    intact_shed = evaluator.curtail(list_states([[]], 0, cell.system.load.year_h))
    costs = _dispatched(planned, _Operator(evaluator, intact_shed, by_load[-1]), explained)
    costs.shortfall_mwh = costs.shortfall_mwh[real]
    if costs.congestion:
        costs.congestion.payments = costs.congestion.payments[real]
    return costs


def _bound_to_discharge(cell: Cell) -> Cell:
    """Storage must run as scheduled, or it would have no room for what it charges next."""
    study = cell.system.study
    storage = {row.unit for row in study.storage}
    units = tuple(
        replace(unit, must_run=True, pmin_mw=unit.pmax_mw) if unit.unit in storage else unit
        for unit in study.generators
    )
    return replace(cell, system=replace(cell.system, study=replace(study, generators=units)))


def _dispatched(cell: Cell, operator: _Operator, explained: bool) -> RunningCosts:
    system, price = cell.system, operator.shortfall_per_mwh
    costs = RunningCosts(np.zeros(len(system.load_buses)), _blank(cell) if explained else None)
    for outages, probability in _states(cell):
        shed = operator.intact_shed
        if outages:
            shed = operator.evaluator.curtail(list_states([outages], 0, len(system.load.step_h)))
        for part in dispatch(cell, shed, price, outages=outages, explained=explained):
            market, hours = clear_market(part), probability * part.hours
            costs.redispatch += float(_total(hours, market.redispatch_per_h))
            costs.shortfall_mwh += _total(hours, part.shortfall_mw)
            if not outages:
                _add_intact(costs, part, market)
            if costs.congestion:
                _explain(costs.congestion, part, market, hours, system.load_buses)
    if costs.congestion:
        costs.congestion.price_per_mwh /= system.load.year_h
    return costs


def _states(cell: Cell) -> Iterator[tuple[list[int], float]]:
    """Each branch out for repair, if that is asked for. The intact network takes the rest."""
    outages, rest = cell.system.outages, 1.0
    if cell.system.study.settings.restriction_states == "outages":
        repairs = np.flatnonzero(cell.has_outage & (outages.branch >= 0) & ~outages.transient)
        out = outages.probability[repairs]
        alone = np.prod(1 - out) * out / (1 - out)
        rest -= float(alone.sum())
        yield from (([n], p) for n, p in zip(repairs.tolist(), alone.tolist(), strict=True))
    yield [], rest


def _total(hours: Floats, by_step: np.ndarray) -> Floats:
    """Not BLAS, whose rounding can depend on the number of cores."""
    return np.einsum("s,s...->...", hours, by_step)


def _add_intact(costs: RunningCosts, part: Dispatch, market: Market) -> None:
    costs.operating += float(_total(part.hours, market.cost_per_h))
    costs.losses += float(_total(part.hours, market.price_per_mwh * part.losses_mw))
    output_mwh = _total(part.hours, part.output_mw)
    costs.emissions_t += float((output_mwh * part.offers.emissions_t_per_mwh).sum())


def _blank(cell: Cell) -> Congestion:
    system, units = cell.system, len(cell.has_unit)
    return Congestion(
        security_mwh=np.zeros(units),
        security_cost=np.zeros(units),
        security_premium=np.zeros(units),
        congested_h=np.zeros(len(cell.has_branch) + len(system.study.interfaces)),
        price_per_mwh=np.zeros(len(system.peak_mw)),
        payments=np.zeros(len(system.load_buses)),
    )


def _explain(
    found: Congestion, part: Dispatch, market: Market, hours: Floats, load_buses: np.ndarray
) -> None:
    offers, forced_mw = part.offers, out_of_merit_mw(part, market)
    supply = offers.plant.unit_supply[: len(offers.part_unit)]
    if offers.plant.supplies:  # the units of one supply share its output pro rata
        share = forced_mw / np.maximum(offers.supplies_mw(part.steps), 1e-12)
        part_mw = share[:, supply] * offers.parts_mw(part.steps)
        cost_per_mwh = part.cost_per_mwh[:, supply]
        for by_unit, per_mwh in (
            (found.security_mwh, 1.0),
            (found.security_cost, cost_per_mwh),
            (found.security_premium, cost_per_mwh - market.price_per_mwh[:, None]),
        ):
            np.add.at(by_unit, offers.part_unit, _total(hours, part_mw * per_mwh))
    restricted = (market.redispatch_per_h != 0) | part.shortfall_mw.any(axis=1)
    found.congested_h += _total(hours * restricted, part.binding)
    found.uneconomic_h += float(hours[market.redispatch_per_h > 0].sum())
    found.price_per_mwh += _total(hours, part.price_per_mwh)
    served_mw = part.demand_mw - part.shortfall_mw
    found.payments += _total(hours, served_mw * part.price_per_mwh[:, load_buses])
