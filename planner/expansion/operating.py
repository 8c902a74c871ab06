"""How a given plan operates in a state, by linear programs that have no big M."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from planner.compiled import Floats
from planner.expansion.bounds import Topology
from planner.expansion.milp import risk_prices
from planner.expansion.network_model import INTACT, NetworkModel, Operation
from planner.expansion.outlook import Future, Guard, Outlook, Risk, State
from planner.expansion.solver import Program, total, value
from planner.network.system import Cell
from planner.operation.contingencies import contingencies, emergency_ratings_mw
from planner.operation.dc import DcEvaluator
from planner.operation.dispatch import dispatch
from planner.operation.evaluator import LEAST_SHED_MW, list_states

Standing = tuple[str, ...]  # the projects in service

_AT_LIMIT_MW = 1e-5
_SAME_COST = 1e-9  # as a share


@dataclass(frozen=True)
class Operated:
    cost_per_h: float  # infinite if no dispatch keeps to the limits
    shed_mw: Floats  # by load
    at_limit: frozenset[int] = INTACT  # branches, now or after a guarded outage
    binding: list[Guard] = field(default_factory=list)  # the outages that raise the cost

    @property
    def sheds(self) -> bool:
        return bool(self.shed_mw.sum() >= LEAST_SHED_MW)


class Operator:
    """Remembers what it has solved."""

    def __init__(self, outlook: Outlook) -> None:
        self.outlook, self.topology = outlook, Topology(outlook.system)
        self._known: dict[object, Operated] = {}

    def dispatch(
        self, standing: Standing, state: State, *, secure: bool, unserved: bool
    ) -> Operated:
        """At the least cost. With `unserved`, the cost is the MW shed."""
        key = standing, state, secure, unserved
        if key not in self._known:
            self._known[key] = self._dispatch(standing, state, secure, unserved)
        return self._known[key]

    def after(self, standing: Standing, risk: Risk, *, unserved: bool) -> Operated:
        """The least damage, or the least MW, that redispatch can leave."""
        key = standing, risk, unserved
        if key not in self._known:
            network = self.outlook.system.network
            rating_mw = network.outage_rating_mw if risk.branches else network.rating_mw
            self._known[key] = self._least_shed(standing, risk, rating_mw, unserved)
        return self._known[key]

    def without(self, standing: Standing, state: State, branch: int | None) -> Operated:
        """The least MW shed after one outage or none, with redispatch."""
        key = standing, state, branch
        if key not in self._known:
            out = INTACT if branch is None else frozenset([branch])
            rating_mw = self.topology.emergency_mw if out else self.outlook.system.network.rating_mw
            risk = Risk(state, out, INTACT, 1.0, (1.0,) * len(state.demand_mw))
            self._known[key] = self._least_shed(standing, risk, rating_mw, True)
        return self._known[key]

    def splitting(self, standing: Standing, future: Future) -> list[int]:
        """The branches whose outage a secure dispatch cannot guard against."""
        return contingencies(self.outlook.cell(future, standing)).exempt.tolist()

    def worst_hours(self, standing: Standing, future: Future) -> Iterator[int]:
        """Of a profile: where most load goes unserved, in the dispatch and after each split."""
        cell, hours = self.outlook.cell(future, standing), len(future.system.load.step_h)
        splitting = self.splitting(standing, future) if self.outlook.secure else []
        for case in (cell, *(self._lacking(cell, branch) for branch in splitting)):
            shed = DcEvaluator(case, self.outlook.damage.weights).curtail(
                list_states([[]], 0, hours)
            )
            short_mw = np.bincount(shed.step, shed.shed_mw, hours).astype(float)
            if case is cell and (self.outlook.secure or self.outlook.study.interfaces):
                for part in dispatch(cell, shed, np.ones(len(future.system.load_buses))):
                    short_mw[part.steps] += part.shortfall_mw.sum(axis=1)
            if short_mw.any():
                yield int(short_mw.argmax())

    def _lacking(self, cell: Cell, branch: int) -> Cell:
        network = replace(cell.system.network, rating_mw=self.topology.emergency_mw)
        has_branch = cell.has_branch & (np.arange(len(cell.has_branch)) != branch)
        return replace(cell, system=replace(cell.system, network=network), has_branch=has_branch)

    def _model(self, standing: Standing) -> NetworkModel:
        built = {name: int(name in standing) for name in self.outlook.candidates.projects}
        return NetworkModel(Program(), self.outlook, self.topology, built)

    def _least_shed(
        self, standing: Standing, risk: Risk, rating_mw: Floats, unserved: bool
    ) -> Operated:
        model, (prices, top) = self._model(standing), risk_prices(risk, unserved=unserved)
        found = model.operate(
            risk.state, rating_mw, may_shed=True, out=risk.branches, units_out=risk.units
        )
        damage = total(price * mw for price, mw in zip(prices, found.shed_mw, strict=True))
        solved, cost = model.program.minimise(damage)
        return _read(found, top * cost, rating_mw) if solved else _impossible(risk.state)

    def _dispatch(self, standing: Standing, state: State, secure: bool, unserved: bool) -> Operated:
        """The limits after an outage join as they are broken."""
        outlook, model = self.outlook, self._model(standing)
        found = model.dispatch(state, may_shed=unserved or not state.future.must_serve)
        prices = zip(outlook.damage.last_slope.tolist(), found.shed_mw, strict=True)
        cost = found.generation_per_h + total(price * mw for price, mw in prices)
        objective = total(found.shed_mw) if unserved else cost
        solved, unguarded = model.program.minimise(objective)
        rating_mw = outlook.system.network.rating_mw
        if not (solved and secure):
            return _read(found, unguarded, rating_mw) if solved else _impossible(state)
        cell = outlook.cell(state.future, standing)
        (guarded, factors, _), emergency_mw = contingencies(cell), emergency_ratings_mw(cell)
        limits: list[tuple[int, int]] = []  # a row of `factors`, and a branch
        least = unguarded
        while solved and len(guarded):
            flow_mw = np.array([value(mw) for mw in found.flow_mw])
            excess_mw = np.abs(flow_mw + factors * flow_mw[guarded, None]) - emergency_mw
            worst = excess_mw.round(6).argmax(axis=0).tolist()  # of like circuits, the first
            broken = [(row, n) for n, row in enumerate(worst) if excess_mw[row, n] > _AT_LIMIT_MW]
            if not (broken := [limit for limit in broken if limit not in limits]):
                limits = [limit for limit in limits if excess_mw[limit] > -_AT_LIMIT_MW]
                break
            for row, n in sorted(broken, key=lambda limit: -excess_mw[limit]):
                after_mw = found.flow_mw[n] + float(factors[row, n]) * found.flow_mw[guarded[row]]
                model.program.within(after_mw, float(emergency_mw[n]))
                limits.append((row, n))
            solved, least = model.program.minimise(objective)
        if least - unguarded <= _SAME_COST * (1 + abs(unguarded)):
            limits = []
        operated = _read(found, least, rating_mw) if solved else _impossible(state)
        outages = dict.fromkeys(int(guarded[row]) for row, _ in limits)
        return replace(
            operated,
            at_limit=operated.at_limit | {n for _, n in limits},
            binding=[Guard(state, branch, redispatch=False) for branch in outages],
        )


def _read(found: Operation, cost_per_h: float, rating_mw: Floats) -> Operated:
    flow_mw = np.array([value(mw) for mw in found.flow_mw])
    at_limit = np.flatnonzero(np.abs(flow_mw) > rating_mw - _AT_LIMIT_MW).tolist()
    return Operated(cost_per_h, np.array([value(mw) for mw in found.shed_mw]), frozenset(at_limit))


def _impossible(state: State) -> Operated:
    return Operated(np.inf, state.demand_mw)
