"""The states in which a plan must operate: by period, scenario, series and load level."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from planner.compiled import Floats, Ints
from planner.expansion.candidates import Candidates
from planner.expansion.timing import list_periods
from planner.network.system import Cell, System, compile_system, select_cell
from planner.reliability.damage import price_loads
from planner.study.sheets import Alternative
from planner.study.study import Study
from planner.study.topics.appraisal.sheets import ANY
from planner.study.years import (
    growth_key,
    in_series,
    in_year,
    series_probabilities,
    with_unserved_price,
)


@dataclass(frozen=True, eq=False)
class Future:
    period: int
    scenario: int
    system: System
    weight: float  # within its scenario
    must_serve: bool  # all its load


@dataclass(frozen=True, eq=False)
class State:
    """One constant load, with nothing out."""

    future: Future
    hours: float  # times the weight of its future
    demand_mw: Floats  # by load
    offered_mw: Floats  # by unit, if it is built
    cost_per_mwh: Floats


@dataclass(frozen=True)
class Risk:
    """A state with some elements out."""

    state: State
    branches: frozenset[int]
    units: frozenset[int]
    probability: float
    damage_per_mwh: tuple[float, ...]  # by load


@dataclass(frozen=True)
class Guard:
    """A branch outage that a state must withstand."""

    state: State
    branch: int
    redispatch: bool  # allowed where the outage splits the network


class Outlook:
    """With `lenient`, load that has a price may be shed whatever the settings say."""

    def __init__(self, study: Study, *, lenient: bool = False) -> None:
        settings = study.settings
        self.study, self.candidates = study, Candidates(study)
        self.priced = with_unserved_price(study).priced
        by_security = settings.security == "n-1" and settings.network != "none"
        asked = {"yes": True, "no": False, "auto": by_security}[settings.serve_all_load]
        self.serve_all = (asked and not lenient) or not self.priced
        self.restricted = settings.restriction or self.serve_all  # by security and interfaces
        self.secure = self.restricted and by_security
        self.periods = list_periods(study, interpolated=self.priced)
        self.probability = np.array([row.probability for row in study.scenarios])
        self.futures = list(self._futures())
        self.system = self.futures[0].system  # all share its network and its list of elements
        self.damage = price_loads(self.system)
        self.states = [
            self.state(future, steps, future.weight * future.system.load.step_h[steps].sum())
            for future in self.futures
            for steps in _levels(future.system)
        ]

    def state(self, future: Future, steps: Ints, hours: float) -> State:
        """The mean of some steps."""
        system, scenario = future.system, self.study.scenarios[future.scenario]
        load, options = system.load, (None, *scenario.options)
        level = load.shapes[:, steps].mean(axis=1)
        exists = np.array([unit.option in options for unit in system.study.generators], dtype=bool)
        demand_mw = system.peak_mw * level[load.bus_shape] * scenario.load_scale
        return State(
            future,
            float(hours),
            demand_mw[system.load_buses],
            offered_mw=system.unit_mw * level[load.unit_shape] * exists,
            cost_per_mwh=load.unit_costs[load.step_costs[steps[0]]],
        )

    def cell(self, future: Future, standing: tuple[str, ...]) -> Cell:
        built = Alternative(alternative=" + ".join(standing) or "base", projects=standing)
        return select_cell(future.system, built, self.study.scenarios[future.scenario])

    @functools.cached_property
    def floor(self) -> Floats:
        """By scenario: the running cost on a single node with every unit. No plan costs less."""
        found = np.zeros(len(self.probability))
        for state in self.states:
            found[state.future.scenario] += state.hours * self.floor_per_h(state)
        return found

    def floor_per_h(self, state: State) -> float:
        size_mw, price = state.offered_mw, state.cost_per_mwh
        if not state.future.must_serve:
            size_mw = np.append(size_mw, state.demand_mw)
            price = np.append(price, self.damage.last_slope)
        order = np.argsort(price)
        used_mw = np.minimum(np.cumsum(size_mw[order]), state.demand_mw.sum())
        return float((np.diff(used_mw, prepend=0) * price[order]).sum())

    def _futures(self) -> Iterator[Future]:
        study, varied = self.study, {row.series for row in self.study.unit_conditions}
        linear = replace(study.settings, losses=False)
        linear = replace(linear, network="dc") if linear.network == "ac" else linear
        priced = with_unserved_price(replace(study, settings=linear))
        chances: dict[str, float] = {}
        for name, chance in series_probabilities(study).items():
            kind = name if name in varied else ANY
            chances[kind] = chances.get(kind, 0.0) + chance

        @functools.cache
        def system_of(year: int, series: str, growth: str) -> System:
            return compile_system(in_series(in_year(priced, year, growth), series))

        for p, period in enumerate(self.periods):
            for s, scenario in enumerate(study.scenarios):
                for series in filter(chances.get, chances):
                    system = system_of(period.study_year, series, growth_key(study, scenario))
                    weight = period.weight * chances[series]
                    yield Future(p, s, system, weight, self.serve_all and period.current)


def _levels(system: System) -> list[Ints]:
    """Each constant load; or else the peak hours alone, and the other hours in groups."""
    load = system.load
    steps = np.arange(len(load.step_h))
    if not load.hourly:
        return list(steps[:, None])
    total_mw = load.total_mw(system.peak_mw)
    peaks = np.unique([total_mw.argmax(), (total_mw - load.offered_mw(system.unit_mw)).argmax()])
    size_mw = np.bincount(load.bus_shape, system.peak_mw, len(load.shapes))
    size_mw += np.bincount(load.unit_shape, system.unit_mw, len(load.shapes))
    points = load.shapes.T * size_mw
    groups = [np.setdiff1d(steps, peaks)]
    while len(groups) < system.study.settings.load_levels:
        spreads = [points[group].var(axis=0).sum() * len(group) for group in groups]
        if max(spreads) < 1e-6:
            break
        groups += _halves(groups.pop(int(np.argmax(spreads))), points)
    return [*peaks[:, None], *groups]


def _halves(group: Ints, points: Floats) -> list[Ints]:
    """Cut at the mean, across the direction in which the hours differ most."""
    centred = points[group] - points[group].mean(axis=0)
    above = centred @ np.linalg.eigh(centred.T @ centred)[1][:, -1] > 0
    return [group[above], group[~above]]
