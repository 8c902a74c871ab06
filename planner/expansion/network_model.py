"""The DC equations of one state, for projects that are either decided or still to be chosen."""

import itertools
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from planner.compiled import Floats
from planner.expansion.bounds import Bounds, Topology
from planner.expansion.outlook import Outlook, State
from planner.expansion.solver import Linear, Program, is_number, total
from planner.operation.security import crossing

INTACT: frozenset[int] = frozenset()
_MUST_RUN_PENALTY = 10.0  # times the cost of the dearest unit, for output below pmin_mw


class Operation(NamedTuple):
    injection_mw: list[Linear]  # by node
    flow_mw: list[Linear]  # by branch
    shed_mw: list[Linear]  # by load
    generation_per_h: Linear


class NetworkModel:
    """`built` is 1, 0 or an expression in binaries for each project."""

    def __init__(
        self, program: Program, outlook: Outlook, topology: Topology, built: Mapping[str, Linear]
    ) -> None:
        self.program, self.outlook, self.topology, self.built = program, outlook, topology, built
        self._presence: dict[object, Linear] = {}
        self.there = [
            self._present(row.project, removers)
            for row, removers in zip(topology.rows, topology.removed_by, strict=True)
        ]
        branches = outlook.candidates.branches
        self._twin = {
            later: earlier
            for family in outlook.candidates.families
            for first, second in itertools.pairwise(family)
            for earlier, later in zip(branches[first], branches[second], strict=True)
        }

    def dispatch(self, state: State, *, may_shed: bool) -> Operation:
        """With nothing out, and within the interfaces."""
        rating_mw = self.topology.system.network.rating_mw
        found = self.operate(state, rating_mw, may_shed=may_shed, costed=True)
        if self.outlook.restricted and self.topology.rows:
            self._limit_interfaces(state, found.flow_mw)
        return found

    def operate(
        self,
        state: State,
        rating_mw: Floats,
        *,
        may_shed: bool,
        out: frozenset[int] = INTACT,
        units_out: frozenset[int] = INTACT,
        costed: bool = False,
    ) -> Operation:
        system, program = self.topology.system, self.program
        costed_here = costed and system.study.settings.restriction
        terms, cost = self._supply(state, units_out, costed=costed_here, bound=costed_here)
        demand_mw = state.demand_mw.tolist()
        shed_mw = [program.variable(0, mw) if may_shed and mw else 0.0 for mw in demand_mw]
        for bus, mw, shed in zip(system.load_buses, demand_mw, shed_mw, strict=True):
            terms[system.network.bus_node[bus]] += [-mw, shed]
        if costed and not costed_here:  # then only the merit order counts
            market, cost = self._supply(state, units_out, costed=True, bound=False)
            program.equal(total([*(mw for at in market for mw in at), *shed_mw]), sum(demand_mw))
        injection_mw = [total(at_node) for at_node in terms]
        flow_mw = self._flows(self._bounds(state, rating_mw, out), out, {})
        self._balance(injection_mw, flow_mw)
        return Operation(injection_mw, flow_mw, shed_mw, cost)

    def withstand(self, state: State, before: Operation, branch: int) -> None:
        """The same dispatch keeps to the emergency ratings, unless the outage splits the grid."""
        topology, out = self.topology, frozenset([branch])
        bounds = self._bounds(state, topology.emergency_mw, out)
        links = {n: before.flow_mw[n] for n in topology.system.network.links.tolist()}
        flow_mw = self._flows(bounds, out, links)
        if not is_number(splits := self._splits(branch)):
            flow_mw[branch] = self.program.variable()
            most_mw = self._bounds(state, topology.system.network.rating_mw, INTACT).flow_mw[branch]
            self.program.within(flow_mw[branch], float(most_mw) * splits)
        self._balance(before.injection_mw, flow_mw)

    def _present(self, project: str | None, removers: Sequence[str]) -> Linear:
        """1 if `project` is built and none of `removers` is."""
        key = project, tuple(removers)
        if key not in self._presence:
            factors = [self.built[project] if project else 1]
            self._presence[key] = self._product(factors + [1 - self.built[n] for n in removers])
        return self._presence[key]

    def _product(self, factors: list[Linear]) -> Linear:
        if any(is_number(factor) and not factor for factor in factors):
            return 0
        undecided = [factor for factor in factors if not is_number(factor)]
        if len(undecided) < 2:
            return undecided[0] if undecided else 1
        product = self.program.variable(0, 1)
        for factor in undecided:
            self.program.at_most(product, factor)
        self.program.at_most(total(undecided) - (len(undecided) - 1), product)
        return product

    def _supply(
        self, state: State, out: frozenset[int], *, costed: bool, bound: bool
    ) -> tuple[list[list[Linear]], Linear]:
        """Output by node, and its cost an hour. Units that are alike at a node act as one."""
        system, program = self.topology.system, self.program
        offered: dict[tuple[int, float, int], list[Linear]] = defaultdict(list)
        floors: dict[int, Linear] = {}
        for n, unit in enumerate(system.study.generators):
            if state.offered_mw[n] and n not in out:
                there, mw = self._present(unit.project, unit.retired_by), float(state.offered_mw[n])
                node = int(system.network.bus_node[system.unit_bus[n]])
                if bound and unit.must_run:
                    held = self._present(unit.project, unit.retired_by + unit.must_run_unless)
                    floors[n] = min(unit.pmin_mw, mw) * held
                price = float(state.cost_per_mwh[n]) * costed
                offered[node, price, n if n in floors else -1].append(mw * there)
        by_node: list[list[Linear]] = [[] for _ in range(self.topology.nodes)]
        costs, penalty = [], _MUST_RUN_PENALTY * float(state.cost_per_mwh.max(initial=0.0))
        for (node, price, n), parts in offered.items():
            if all(map(is_number, parts)):
                output_mw = program.variable(0, sum(parts))
            else:
                output_mw = program.variable(0)
                program.at_most(output_mw, total(parts))
            by_node[node].append(output_mw)
            costs.append(price * output_mw)
            if n in floors:
                below_mw = program.variable(0)
                program.at_most(floors[n], output_mw + below_mw)
                costs.append(penalty * below_mw)
        return by_node, total(costs)

    def _bounds(self, state: State, rating_mw: Floats, out: frozenset[int]) -> Bounds:
        if all(map(is_number, self.there)):
            return Bounds(rating_mw, rating_mw)
        return self.topology.bounds(rating_mw, float(state.demand_mw.sum()), out)

    def _flows(self, bounds: Bounds, out: frozenset[int], held: dict[int, Linear]) -> list[Linear]:
        """A circuit that is built only after its twin needs no big M: it carries the same flow."""
        program, topology = self.program, self.topology
        angle = [0.0, *(program.variable() for _ in range(topology.nodes - 1))]
        most_mw, mismatch_mw = bounds.flow_mw.tolist(), bounds.mismatch_mw.tolist()
        flow_mw: list[Linear] = [0.0] * len(self.there)
        # The rows that tie a twin to the circuit before it also keep that one within its limit.
        followed = {
            n for twin, n in self._twin.items() if twin not in out and topology.susceptance[n]
        }
        order = sorted(range(len(self.there)), key=self._twins_before)
        for n, there in ((n, self.there[n]) for n in order):
            if n in out or (is_number(there) and not there):
                continue
            if n in held:
                flow_mw[n] = held[n]
                continue
            flow_mw[n] = flow = program.variable(-most_mw[n], most_mw[n])
            if not (is_number(there) or n in followed):
                program.within(flow, most_mw[n] * there)
            if not topology.susceptance[n]:
                continue
            start, end = topology.ends[n]
            across = angle[start] - angle[end] - float(topology.shift[n])
            twin = self._twin.get(n)
            if is_number(there):
                program.equal(flow, float(topology.susceptance[n]) * across)
            elif twin is not None and twin not in out:
                program.within(flow - flow_mw[twin], most_mw[n] * (self.there[twin] - there))
            else:
                mismatch = flow - float(topology.susceptance[n]) * across
                program.within(mismatch, mismatch_mw[n] * (1 - there))
        return flow_mw

    def _twins_before(self, branch: int) -> int:
        return 1 + self._twins_before(self._twin[branch]) if branch in self._twin else 0

    def _balance(self, injection_mw: list[Linear], flow_mw: list[Linear]) -> None:
        terms = [[mw] for mw in injection_mw]
        for (start, end), mw in zip(self.topology.ends, flow_mw, strict=True):
            terms[start].append(-mw)
            terms[end].append(mw)
        for at_node in terms:
            self.program.equal(total(at_node), 0)

    def _splits(self, branch: int) -> Linear:
        """It can be 1 only if no other AC path joins the branch's ends."""
        topology, program = self.topology, self.program
        part = topology.lasting_parts(frozenset([branch])).tolist()
        start, end = (part[node] for node in topology.ends[branch])
        if start == end:
            return 0
        side = [0.0 if label == end else program.variable(0, 1) for label in range(max(part) + 1)]
        for n, (first, second) in enumerate(topology.ends):
            if n != branch and topology.susceptance[n] and part[first] != part[second]:
                program.within(side[part[first]] - side[part[second]], 1 - self.there[n])
        return side[start]

    def _limit_interfaces(self, state: State, flow_mw: list[Linear]) -> None:
        system = self.topology.system
        for row in system.study.interfaces:
            holds = self._present(row.project, row.retired_by)
            if is_number(holds) and not holds:
                continue
            signs = crossing(self.outlook.cell(state.future, ()), row)
            across_mw = total(sign * mw for sign, mw in zip(signs, flow_mw, strict=True) if sign)
            relief_mw: Linear = 0.0
            if not is_number(holds):
                load_mw = float(state.demand_mw.sum())
                most_mw = self.topology.bounds(system.network.rating_mw, load_mw, INTACT).flow_mw
                relief_mw = float(np.abs(signs) @ most_mw) * (1 - holds)
            self.program.at_most(across_mw, row.limit_mw + relief_mw)
            if row.reverse_limit_mw is not None:
                self.program.at_most(-across_mw, row.reverse_limit_mw + relief_mw)
