"""Storage and energy budgets through a history of outages.

Stores follow their schedule while that serves all load. From an hour in which it might not, a year
is followed stretch by stretch, until every store is back on schedule. Nothing looks ahead to the
next outage or repair. The years of a batch move together, so each call of the solver serves many.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planner.compiled import Flags, Floats, Ints, indices
from planner.network.stores import stores_of
from planner.network.system import Cell
from planner.operation.dc import DcEvaluator
from planner.operation.evaluator import (
    Curtailments,
    States,
    list_states,
    owners,
    select_states,
    starts_of,
)
from planner.operation.schedule import NO_ENERGY_MWH, Schedule, plan_stores, scheduled
from planner.operation.stored import Offer, StoreEvaluator, left_by_outage
from planner.reliability.histories import History, Spans, whole_runs

_HOURS = 1 << 15  # more than a run has: an hour of a span is known by span * _HOURS + hour
_WARM_UP_H = 24


class Stretches(NamedTuple):
    """In each, the outages, the load and the power of every store stay the same."""

    span: Ints
    start_h: Floats
    end_h: Floats
    shed_mw: Floats  # by stretch and load
    start_mwh: Floats  # by stretch and store
    output_mw: Floats
    charge_mw: Floats


class _Places(NamedTuple):
    """Where each run that is being followed has got to."""

    span: Ints
    now_h: Floats
    level_mwh: Floats


class LimitedEnergy:
    def __init__(self, cell: Cell, damage_per_mw: Floats, schedule: Schedule) -> None:
        self.cell, self.damage_per_mw, self.schedule = cell, damage_per_mw, schedule
        self.stores, self.year_h = schedule.stores, cell.system.load.year_h
        self.left = left_by_outage(DcEvaluator(cell, damage_per_mw), self.stores)
        released_mw = schedule.offered_mw * ~self.stores.charges
        unaided = scheduled(cell, self.stores, released_mw, schedule.charge_mw)
        self.unaided = DcEvaluator(unaided, np.ones((2, len(unaided.system.load_buses))))

    def at_load(self, factor: float) -> "LimitedEnergy":
        """With the schedule that was made for the forecast."""
        return LimitedEnergy(self.cell.at_load(factor), self.damage_per_mw, self.schedule)

    def curtail(self, history: History) -> tuple[History, Curtailments]:
        """The history cut down to the stretches that shed, each a span and a state of its own."""
        found = self._shedding(history)
        step = np.floor(found.start_h).astype(np.int64) % self.year_h
        states = select_states(history.states, history.spans.state[found.span])
        run, own_state = history.spans.run[found.span], indices(range(len(step)))
        stretch, load = np.nonzero(found.shed_mw)
        start = starts_of(np.bincount(stretch, minlength=len(step)))
        return history._replace(
            spans=Spans(run, found.start_h, found.end_h, own_state),
            states=states._replace(first_step=step, steps=np.ones_like(step)),
        ), Curtailments(start, indices(step[stretch]), indices(load), found.shed_mw[stretch, load])

    def intact_shed(self) -> Curtailments:
        """With nothing out: the mean of each hour."""
        states = list_states([[], []], 0, self.year_h)
        states.first_step[0], states.steps[0] = self.year_h - _WARM_UP_H, _WARM_UP_H
        edges_h = np.array([-_WARM_UP_H, 0.0, self.year_h])
        spans = Spans(indices([0, 0]), edges_h[:-1], edges_h[1:], indices([0, 1]))
        found = self._shedding(History(1, spans, states, whole_runs(indices([0]), np.ones(1))))
        hours = (found.end_h - found.start_h) * (found.start_h >= 0)
        shed_mw = np.zeros((self.year_h, found.shed_mw.shape[1]))
        np.add.at(shed_mw, found.start_h.astype(int), found.shed_mw * hours[:, None])
        step, load = np.nonzero(shed_mw)
        start = np.array([0, len(step)], np.int64)
        return Curtailments(start, indices(step), indices(load), shed_mw[step, load])

    def follow(self, history: History) -> Iterator[Stretches]:
        """The stretches off schedule: each time, the next one of every run that has any left."""
        spans, working = history.spans, self._working(history.states)
        alarms = self._alarms(history, working)
        runs, first = np.unique(spans.run[alarms // _HOURS], return_index=True)
        if not len(runs):
            return
        evaluator = StoreEvaluator(self.cell, self.damage_per_mw, self.stores, len(runs))
        run_after = np.append(spans.run[1:].astype(np.int64), -1)
        places = self._at_alarms(spans, alarms[first], np.full(len(runs), -np.inf))
        while len(places.span):
            found, level_mwh = self._advance(history, working, evaluator, places)
            yield found
            ended = found.end_h >= spans.end_h[found.span]
            goes_on = ~ended | (run_after[found.span] == spans.run[found.span])
            places = _chosen(_Places(found.span + ended, found.end_h, level_mwh), goes_on)
            places = self._skip_what_is_on_schedule(spans, alarms, places)

    def _shedding(self, history: History) -> Stretches:
        loads, stores = len(self.cell.system.load_buses), np.zeros((0, len(self.stores.unit)))
        none = np.zeros(0)
        parts = [Stretches(none.astype(int), none, none, np.zeros((0, loads)), *[stores] * 3)]
        for found in self.follow(history):
            if (sheds := found.shed_mw.any(axis=1)).any():
                parts.append(Stretches._make(column[sheds] for column in found))
        found = Stretches._make(map(np.concatenate, zip(*parts, strict=True)))
        order = np.lexsort((found.start_h, found.span))
        return Stretches._make(column[order] for column in found)

    def _working(self, states: States) -> Floats:
        """By state and store: the share of its power that it has."""
        working = np.ones((len(states.steps), len(self.stores.unit)))
        hits = np.flatnonzero(self.left.min(axis=1)[states.outage] < 1)
        state = np.searchsorted(states.start, hits, "right") - 1
        np.multiply.at(working, state, self.left[states.outage[hits]])
        return working

    def _alarms(self, history: History, working: Floats) -> Ints:
        """The hours of spans that the schedule does not get through, in order. Each span has a
        state of its own."""
        spans, states = history.spans, history.states
        shed = self.unaided.curtail(states)
        hit = np.flatnonzero((working < 1).any(axis=1))
        start = starts_of(states.steps[hit])
        out = hit[owners(start)]
        out_step = states.first_step[out] + np.arange(len(out)) - start[owners(start)]
        moves = self.schedule.start_mwh[out_step] != self.schedule.end_mwh[out_step]
        upset = (moves & ~self.stores.ample[out_step] & (working[out] < 1)).any(axis=1)
        span = np.concatenate([owners(shed.start), out[upset]])
        step = np.concatenate([shed.step, out_step[upset]])
        hour = np.floor(spans.start_h[span]).astype(np.int64) + step - states.first_step[span]
        return np.unique(_key(span, hour))

    def _at_alarms(self, spans: Spans, alarms: Ints, not_before_h: Floats) -> _Places:
        span, hour = np.divmod(alarms, _HOURS)
        now_h = np.maximum(np.maximum(hour - _HOURS // 2, spans.start_h[span]), not_before_h)
        return _Places(span, now_h, self._scheduled_mwh(now_h))

    def _scheduled_mwh(self, now_h: Floats) -> Floats:
        hour = np.floor(now_h)
        return self.schedule.level_mwh(hour.astype(np.int64) % self.year_h, now_h - hour)

    def _skip_what_is_on_schedule(self, spans: Spans, alarms: Ints, places: _Places) -> _Places:
        span, now_h, level_mwh = places
        hour, scheduled_mwh = np.floor(now_h).astype(np.int64), self._scheduled_mwh(now_h)
        refilled = self.stores.refilled[hour % self.year_h] & (hour == now_h)[:, None]
        refilled |= self.stores.ample[hour % self.year_h]
        level_mwh[refilled] = scheduled_mwh[refilled]
        calm = np.flatnonzero((np.abs(level_mwh - scheduled_mwh) <= NO_ENERGY_MWH).all(axis=1))
        following = np.searchsorted(alarms, _key(span[calm], hour[calm]))
        alarm = alarms[np.minimum(following, len(alarms) - 1)]
        kept = np.ones(len(span), np.bool_)
        kept[calm] = (following < len(alarms)) & (
            spans.run[alarm // _HOURS] == spans.run[span[calm]]
        )
        now_h = now_h.copy()
        span[calm], now_h[calm], level_mwh[calm] = self._at_alarms(spans, alarm, now_h[calm])
        return _chosen(_Places(span, now_h, level_mwh), kept)

    def _advance(
        self, history: History, working: Floats, evaluator: StoreEvaluator, places: _Places
    ) -> tuple[Stretches, Floats]:
        """To the end of the hour or span, or until a store is empty or has caught up.

        Also returns the levels then.
        """
        (span, now_h, level_mwh), stores = places, self.stores
        state, hour = history.spans.state[span], np.floor(now_h)
        step = hour.astype(np.int64) % self.year_h
        power_mw = stores.power_mw[step] * working[state]
        surplus_mwh = level_mwh - self.schedule.end_mwh[step]
        surplus_mw = surplus_mwh / (hour + 1 - now_h)[:, None]
        can_give_mw = power_mw * ((level_mwh > NO_ENERGY_MWH) | stores.ample[step])
        release_mw = np.clip(surplus_mw, 0.0, can_give_mw)
        free_mw = release_mw * ~stores.charges
        behind = np.maximum(surplus_mwh, level_mwh - self._scheduled_mwh(now_h)) < -NO_ENERGY_MWH
        wanted_mw = np.where(behind, power_mw, -surplus_mw / stores.efficiency)
        wanted_mw = np.clip(wanted_mw, 0.0, power_mw * stores.charges)
        offer = Offer(working[state], free_mw, can_give_mw - free_mw, wanted_mw)
        shed_mw, drawn_mw, charge_mw = evaluator.respond(
            select_states(history.states, state), step, offer
        )
        # Storage trades on schedule only while no load depends on any of it.
        needed = shed_mw.sum(axis=1) + (drawn_mw * stores.charges).sum(axis=1) > 0
        output_mw = np.where(needed[:, None] | ~stores.charges, free_mw + drawn_mw, release_mw)
        fall_mw = output_mw - charge_mw * stores.efficiency
        stops = np.where(fall_mw > 0, ~stores.ample[step], behind & (fall_mw < 0))
        lasts_h = np.full_like(fall_mw, np.inf)
        np.divide(np.where(fall_mw > 0, level_mwh, surplus_mwh), fall_mw, lasts_h, where=stops)
        end_h = np.minimum(hour + 1, history.spans.end_h[span])
        end_h = np.minimum(end_h, now_h + lasts_h.min(axis=1))
        after_mwh = np.maximum(level_mwh - fall_mw * (end_h - now_h)[:, None], 0.0)
        return Stretches(span, now_h, end_h, shed_mw, level_mwh, output_mw, charge_mw), after_mwh


def limited_energy(cell: Cell, damage_per_mw: Floats) -> LimitedEnergy | None:
    """None if the cell has no store."""
    stores = stores_of(cell)
    return LimitedEnergy(cell, damage_per_mw, plan_stores(cell, stores)) if stores else None


def _key(span: Ints, hour: Ints) -> Ints:
    return span * _HOURS + hour + _HOURS // 2


def _chosen(places: _Places, kept: Flags) -> _Places:
    return _Places._make(column[kept] for column in places)
