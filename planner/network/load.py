"""The load and the output of profiled units, as steps: the hours of a year or constant levels."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from planner.compiled import Floats, Indices, Ints, indices
from planner.network.conditions import Situation, offers, situations
from planner.study.sheets import LOAD_PROFILE, SHORTEST_YEAR_H, YEAR_H
from planner.study.study import Study
from planner.study.topics.appraisal.sheets import ANY

_PEAK_SHARE = 0.01  # `load = peak` stands for this share of the hours


@dataclass(frozen=True)
class Load:
    """In a step, a bus draws `peak_mw` times its shape, and a unit offers `pmax_mw` times its."""

    hourly: bool  # steps follow each other in time; otherwise each is a study of its own
    shapes: Floats  # by shape and step
    step_h: Floats  # hours a year that each step stands for
    bus_shape: Indices
    unit_shape: Indices
    unit_costs: Floats  # per MWh, by set of costs and unit
    step_costs: Indices  # the set that holds in each step

    @property
    def year_h(self) -> int:
        return len(self.step_h) if self.hourly else YEAR_H

    def total_mw(self, peak_mw: Floats) -> Floats:
        """The system's load in each step."""
        return self._by_step(self.bus_shape, peak_mw)

    def offered_mw(self, pmax_mw: Floats) -> Floats:
        """What the units offer together in each step."""
        return self._by_step(self.unit_shape, pmax_mw)

    def _by_step(self, shape: Indices, size_mw: Floats) -> Floats:
        by_shape = np.bincount(shape, size_mw, minlength=len(self.shapes))
        used = np.flatnonzero(by_shape)
        return (by_shape[used, None] * self.shapes[used]).sum(axis=0)


def model_load(study: Study) -> Load:
    hourly = _hourly_load(study)
    if study.settings.load == "profile":
        return _with_offers(hourly, study, situations(study, ANY)[:1])
    names = [ANY]
    if study.settings.load == "peak":
        fractions, shares, step_h = np.ones(1), np.array([_PEAK_SHARE]), np.array([float(YEAR_H)])
    else:
        blocks = sorted(study.load_blocks, key=lambda block: -block.fraction_of_peak)
        fractions = np.array([block.fraction_of_peak for block in blocks])
        shares = np.array([block.hours for block in blocks]) / sum(b.hours for b in blocks)
        names = [block.block for block in blocks]
        step_h = shares * YEAR_H
    total_mw = hourly.total_mw(np.array([bus.peak_mw for bus in study.buses]))
    means = [_means_in_order_of_load(shape, total_mw, shares) for shape in hourly.shapes[1:]]
    shapes = np.array([np.ones(len(shares)), *means, fractions])
    bus_shape = np.full(len(study.buses), len(shapes) - 1, np.uint32)
    # Dispatch conditions and series share out the hours of each block.
    level, steps = zip(
        *((n, step) for n, name in enumerate(names) for step in situations(study, name)),
        strict=True,
    )
    levels = replace(
        hourly,
        hourly=False,
        shapes=np.ascontiguousarray(shapes[:, level]),
        step_h=step_h[list(level)] * [step.probability for step in steps],
        bus_shape=bus_shape,
        step_costs=indices([0] * len(steps)),
    )
    levels = _with_offers(levels, study, steps)
    return _hour_by_hour(levels) if study.limits_energy else levels


def month_starts(year_h: int) -> Ints:
    """The first hour of each month, then the end of the year. Hour 0 begins 1 January."""
    days = [31, 29 if year_h > YEAR_H else 28, 31, 30, 31, 30, 31, 31, 30, 31, 30]
    return np.array([0, *(24 * np.cumsum(days)), year_h], np.int64)


def _hour_by_hour(level: Load) -> Load:
    """Stores need hours, even if all are alike."""
    return replace(
        level,
        hourly=True,
        shapes=np.repeat(level.shapes, YEAR_H, axis=1),
        step_h=np.ones(YEAR_H),
        step_costs=np.repeat(level.step_costs, YEAR_H),
    )


def _with_offers(load: Load, study: Study, steps: Sequence[Situation]) -> Load:
    """Apply the sheet unit_conditions. One situation may stand for all the steps."""
    if not study.unit_conditions:
        return load
    share, cost_per_mwh = offers(study, steps)
    limited = np.flatnonzero((share != 1).any(axis=0))
    own_shapes = load.shapes[load.unit_shape[limited]] * share[:, limited].T
    unit_shape = load.unit_shape.copy()
    unit_shape[limited] = len(load.shapes) + np.arange(len(limited))
    unit_costs, step_costs = np.unique(cost_per_mwh, axis=0, return_inverse=True)
    return replace(
        load,
        shapes=np.concatenate([load.shapes, own_shapes]),
        unit_shape=unit_shape,
        unit_costs=unit_costs,
        step_costs=indices(np.resize(step_costs, len(load.step_h))),
    )


def _hourly_load(study: Study) -> Load:
    """Shape 0 is flat: it serves units without a profile, and buses whose profile is absent."""
    bus_names = [(bus.profile or LOAD_PROFILE) if bus.peak_mw > 0 else None for bus in study.buses]
    unit_names = [unit.profile for unit in study.generators]
    used = sorted(study.profiles.keys() & {*bus_names, *unit_names})
    typed_h = max((len(study.profiles[name]) for name in used), default=1)
    hours = typed_h if typed_h >= SHORTEST_YEAR_H else YEAR_H
    shape: dict[str | None, int] = {name: position for position, name in enumerate(used, start=1)}
    return Load(
        hourly=True,
        shapes=np.array([np.ones(hours), *(np.resize(study.profiles[n], hours) for n in used)]),
        step_h=np.ones(hours),
        bus_shape=indices([shape.get(name, 0) for name in bus_names]),
        unit_shape=indices([shape.get(name, 0) for name in unit_names]),
        unit_costs=np.array([[unit.cost_per_mwh for unit in study.generators]], dtype=float),
        step_costs=np.zeros(hours, np.uint32),
    )


def _means_in_order_of_load(shape: Floats, total_mw: Floats, shares: Floats) -> Floats:
    """The mean of `shape` over each share of the hours, highest load first.

    Hours of equal load have no order among them, so a share that takes some takes them evenly.
    """
    _, level, hours = np.unique(-total_mw, return_inverse=True, return_counts=True)
    hours_so_far = np.concatenate([[0], np.cumsum(hours)])
    sum_so_far = np.concatenate([[0], np.cumsum(np.bincount(level, shape))])
    edges = np.concatenate([[0], np.cumsum(shares)]) * len(shape)
    return np.diff(np.interp(edges, hours_so_far, sum_so_far)) / np.diff(edges)
