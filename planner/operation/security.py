"""What limits a dispatch besides ratings: interfaces, and the flows after an outage.

Each such limit bounds a weighted sum of flows. Like a rating, it becomes a row of the program only
once a dispatch breaks it. They are numbered interfaces first, then by outage and branch.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planner.compiled import Flags, Floats, Indices, kernel, routine
from planner.compiled.arrays import clear, dot
from planner.compiled.generic import implements
from planner.compiled.reference import by_reference
from planner.network.flows import Grid, push_through, solve_angles
from planner.network.system import Cell
from planner.operation.contingencies import contingencies, emergency_ratings_mw
from planner.operation.limits import add_limit, violated_limit
from planner.operation.program import Program, add_row
from planner.study.topics.appraisal.sheets import Interface

_TOLERANCE_MW = 1e-6
_BINDING_MW = 1e-4


class Guard(NamedTuple):
    grid: Grid
    links: Indices  # the branches that are DC links, in the order of the program's columns
    guarded: Indices
    factors: Floats  # see `Contingencies`
    emergency_mw: Floats
    crossing: Floats  # by interface and branch: 1, -1 or 0
    least_mw: Floats  # by interface
    most_mw: Floats
    flow_mw: Floats  # of the dispatch under test, DC links included
    weight: Floats  # by branch: the limit that is being added


def new_guard(cell: Cell, grid: Grid, links: Indices, out: Sequence[int]) -> Guard:
    rows, branches = cell.system.study.interfaces, len(cell.has_branch)
    built = {None, *cell.alternative.projects}
    stands = [row.project in built and built.isdisjoint(row.retired_by) for row in rows]
    holds = np.array(stands, dtype=bool) & (branches > 0)
    reverse_mw = [np.inf if row.reverse_limit_mw is None else row.reverse_limit_mw for row in rows]
    guarded, factors, _ = contingencies(cell, out)
    return Guard(
        grid,
        links,
        guarded,
        factors,
        emergency_ratings_mw(cell),
        crossing=np.array([crossing(cell, row) for row in rows]).reshape(len(rows), branches),
        least_mw=-np.where(holds, reverse_mw, np.inf),
        most_mw=np.where(holds, [row.limit_mw for row in rows], np.inf),
        flow_mw=np.zeros(branches),
        weight=np.zeros(branches),
    )


def crossing(cell: Cell, interface: Interface) -> list[float]:
    """A branch that uprates a listed one is listed with it."""
    study = cell.system.study
    rows = study.branches[: len(cell.has_branch)]
    if interface.area is not None:
        inside = {bus.bus for bus in study.buses if bus.area == interface.area}
        return [float((row.to_bus in inside) - (row.from_bus in inside)) for row in rows]
    sign = dict.fromkeys(interface.branches, 1.0) | dict.fromkeys(interface.reversed_branches, -1.0)
    start = {row.branch: row.from_bus for row in rows}
    for row in rows:
        if row.replaces is not None and row.replaces in sign:
            turned = row.to_bus == start[row.replaces]
            sign.setdefault(row.branch, -sign[row.replaces] if turned else sign[row.replaces])
    return [sign.get(row.branch, 0.0) for row in rows]


@implements(violated_limit, Guard)
def _violated(program: Program, guard: Guard) -> int:
    limit = violated_limit(program, guard.grid)
    if limit >= 0:
        return limit
    for branch in range(len(guard.flow_mw)):
        guard.flow_mw[branch] = guard.grid.flow_mw[branch]
    for link in range(len(guard.links)):
        guard.flow_mw[guard.links[link]] = program.value[program.link_ends[link] + 1]
    limit = _worst(guard)
    return limit if limit < 0 else limit + _first_number(program, guard)


@implements(add_limit, Guard)
def _add(program: Program, guard: Guard, limit: int) -> int:
    grid, by_column = guard.grid, program.ratio  # borrowed
    if limit < _first_number(program, guard):
        return add_limit(program, grid, limit)
    least_mw, most_mw = _spell_out(guard, limit - _first_number(program, guard))
    clear(grid.injection_mw)
    for branch in range(len(guard.weight)):
        push_through(grid, branch, guard.weight[branch])
    solve_angles(grid)
    for column in range(len(by_column)):
        by_column[column] = grid.angle_rad[program.node[column]]
    for link in range(len(guard.links)):
        by_column[program.link_ends[link] + 1] += guard.weight[guard.links[link]]
    now_mw = dot(guard.weight, guard.flow_mw)
    return add_row(program, by_column, least_mw - now_mw, most_mw - now_mw)


@kernel
def broken_limit(guard: Guard) -> tuple[bool, float, float]:
    """Whether `flow_mw` breaks a limit; if so, `weight` and these bounds state the worst."""
    guard = by_reference(guard)
    limit = _worst(guard)
    least_mw, most_mw = _spell_out(guard, limit) if limit >= 0 else (0.0, 0.0)
    return limit >= 0, least_mw, most_mw


@kernel
def mark_binding(guard: Guard, rating_mw: Floats, binding: Flags) -> None:
    """The branches that `flow_mw` takes to a limit, now or after an outage; then the interfaces."""
    guard = by_reference(guard)
    flow_mw, branches = guard.flow_mw, len(guard.flow_mw)
    for branch in range(branches):
        binding[branch] = abs(flow_mw[branch]) > rating_mw[branch] - _BINDING_MW
    for outage in range(len(guard.guarded)):
        for branch in range(branches):
            binding[branch] |= _overload_mw(guard, outage, branch) > -_BINDING_MW
    for interface in range(len(guard.most_mw)):
        binding[branches + interface] = _excess_mw(guard, interface) > -_BINDING_MW


@routine
def _first_number(program: Program, guard: Guard) -> int:
    """The grid's own limits come before."""
    return len(guard.grid.root) + len(guard.flow_mw) + len(program.node)


@routine
def _excess_mw(guard: Guard, interface: int) -> float:
    total_mw = dot(guard.crossing[interface], guard.flow_mw)
    return max(total_mw - guard.most_mw[interface], guard.least_mw[interface] - total_mw)


@routine
def _overload_mw(guard: Guard, outage: int, branch: int) -> float:
    taken_up_mw = guard.factors[outage, branch] * guard.flow_mw[guard.guarded[outage]]
    return abs(guard.flow_mw[branch] + taken_up_mw) - guard.emergency_mw[branch]


@routine
def _worst(guard: Guard) -> int:
    interfaces, branches = len(guard.most_mw), len(guard.flow_mw)
    limit, worst_mw = -1, _TOLERANCE_MW
    for interface in range(interfaces):
        excess_mw = _excess_mw(guard, interface)
        if excess_mw > worst_mw:
            limit, worst_mw = interface, excess_mw
    for outage in range(len(guard.guarded)):
        for branch in range(branches):
            excess_mw = _overload_mw(guard, outage, branch)
            if excess_mw > worst_mw:
                limit, worst_mw = interfaces + outage * branches + branch, excess_mw
    return limit


@routine
def _spell_out(guard: Guard, limit: int) -> tuple[float, float]:
    """Put the limit's weights in `weight`, and return its bounds."""
    if limit < len(guard.most_mw):
        for branch in range(len(guard.weight)):
            guard.weight[branch] = guard.crossing[limit, branch]
        return guard.least_mw[limit], guard.most_mw[limit]
    outage, branch = divmod(limit - len(guard.most_mw), len(guard.weight))
    clear(guard.weight)
    guard.weight[branch] = 1.0
    guard.weight[guard.guarded[outage]] = guard.factors[outage, branch]
    return -guard.emergency_mw[branch], guard.emergency_mw[branch]
