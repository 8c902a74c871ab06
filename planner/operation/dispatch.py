"""The least-cost dispatch of the intact network, step by step."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.compiled import Floats, Ints, kernel, routine
from planner.compiled.reference import by_reference
from planner.network.flows import Grid, clear, push_through, solve_angles
from planner.network.system import Cell
from planner.operation.evaluator import LEAST_SHED_MW, Curtailments, States, list_states
from planner.operation.failure import naming_the_state
from planner.operation.highs import HighsProgram, SolverError
from planner.operation.least_losses import Mix, dot, new_mix, offer_corner
from planner.operation.plant import (
    Condition,
    Plant,
    balance_islands,
    describe_plant,
    enter_state,
    enter_steps,
    new_workspace,
)
from planner.operation.simplex import SOLVED, Program, hold_optimum, optimise, restart

_LOSS_TOLERANCE = 1e-10
_HOURLY_LOSS_TOLERANCE = 1e-7
_MOST_CORNERS = 20_000
_ROUNDING_MW = 1e-6  # of the curtailment that is handed in


@dataclass(frozen=True)
class Dispatch:
    """By load step."""

    served_mw: Floats
    cost_per_h: Floats
    losses_mw: Floats  # zero if the study leaves losses out


class _Work(NamedTuple):
    plant: Plant
    now: Condition
    grid: Grid
    program: Program
    mix: Mix
    cost_per_mwh: Floats  # by supply
    with_losses: bool
    intact: States
    shed_start: Ints  # by step, into `shed`
    shed: Curtailments


def dispatch_intact(cell: Cell, shed: Curtailments, *, by_highs: bool = False) -> Dispatch:
    """Serve the load less `shed`, which is what the intact network must shed in each step.

    `by_highs` leaves every step to HiGHS, and not only those that the compiled path finds hard.
    """
    work = _new_work(cell, shed)
    _, steps, alike = np.unique(work.plant.shapes, axis=1, return_index=True, return_inverse=True)
    figures = np.full((3, len(steps)), np.nan)
    if not by_highs:
        _dispatch_steps(work, steps, figures)
    for position in np.flatnonzero(np.isnan(figures[0])):
        with naming_the_state(cell, [], int(steps[position])):
            figures[:, position] = _dispatch_by_highs(work, int(steps[position]))
    return Dispatch(*figures[:, alike.ravel()])


def _new_work(cell: Cell, shed: Curtailments) -> _Work:
    system = cell.system
    plant = describe_plant(cell, system.unit_cost_per_mwh, shed_segments=1)
    cost_per_mwh = np.zeros(plant.supplies)
    cost_per_mwh[plant.unit_supply[cell.has_unit]] = system.unit_cost_per_mwh[cell.has_unit]
    tolerance = _HOURLY_LOSS_TOLERANCE if system.load.hourly else _LOSS_TOLERANCE
    return _Work(
        plant,
        *new_workspace(cell, plant),
        mix=new_mix(system.network.loss_per_mw2, len(plant.column_node), tolerance),
        cost_per_mwh=cost_per_mwh,
        with_losses=bool(system.study.settings.losses and system.network.loss_per_mw2.any()),
        intact=list_states([[]], 0, 1),
        shed_start=np.searchsorted(shed.step, np.arange(len(system.load.step_h) + 1)),
        shed=shed,
    )


@kernel
def _dispatch_steps(work: _Work, steps: Ints, figures: Floats) -> None:
    """A step that is hard keeps the NaN it came with."""
    work = by_reference(work)
    plant, program = work.plant, work.program
    for position in range(len(steps)):
        _pose(work, steps[position])
        if not (work.now.accurate[0] and _least_cost(work)):
            continue
        served_mw = 0.0
        for supply in range(plant.supplies):
            served_mw += program.value[supply]
        cost_per_h = dot(work.cost_per_mwh, program.value)
        if not work.with_losses or _least_losses(work):
            figures[0, position], figures[1, position] = served_mw, cost_per_h
            figures[2, position] = dot(work.mix.point, work.mix.point)


@kernel
def _pose(work: _Work, step: int) -> None:
    """Curtailment is rounded and leaves out crumbs, so it gets that much play."""
    work = by_reference(work)
    plant, program, shed = work.plant, work.program, work.shed
    enter_state(plant, work.now, work.grid, work.intact, 0, True)
    enter_steps(plant, work.now, program, step, 1)
    for entry in range(work.shed_start[step], work.shed_start[step + 1]):
        column = plant.supplies + shed.load[entry]
        program.lower[column] = program.value[column] = shed.shed_mw[entry] - _ROUNDING_MW
    for load in range(len(plant.peak_mw)):
        column = plant.supplies + load
        program.upper[column] = min(program.lower[column] + LEAST_SHED_MW, work.now.load_mw[load])


@routine
def _least_cost(work: _Work) -> bool:
    plant, program = work.plant, work.program
    balance_islands(plant, work.grid, program)
    restart(program)
    for column in range(plant.supplies, len(program.node)):
        program.cost[column] = 1.0
    if optimise(program, work.grid)[0] != SOLVED:
        return False
    hold_optimum(program)
    clear(program.cost)
    for supply in range(plant.supplies):
        program.cost[supply] = work.cost_per_mwh[supply]
    _scale_costs(program)
    if optimise(program, work.grid)[0] != SOLVED:
        return False
    hold_optimum(program)
    return True


@routine
def _least_losses(work: _Work) -> bool:
    grid, program, mix = work.grid, work.program, work.mix
    mix.corners[0] = 0
    for _ in range(_MOST_CORNERS):
        if offer_corner(mix, grid.flow_mw):
            return True
        clear(grid.injection_mw)
        for branch in range(len(mix.point)):
            push_through(grid, branch, mix.scale[branch] * mix.point[branch])
        solve_angles(grid)  # now the marginal losses at each node
        for column in range(len(program.node)):
            program.cost[column] = grid.angle_rad[program.node[column]]
        _scale_costs(program)
        if optimise(program, grid)[0] != SOLVED:
            break
    return False


@routine
def _scale_costs(program: Program) -> None:
    largest = 1e-300
    for cost in program.cost:
        largest = max(largest, abs(cost))
    for column in range(len(program.node)):
        program.cost[column] /= largest


def _dispatch_by_highs(work: _Work, step: int) -> tuple[float, float, float]:
    _pose(work, step)
    highs, supplies, mix = HighsProgram(work.program, work.grid), work.plant.supplies, work.mix
    highs.minimise(range(supplies, highs.columns), np.ones(highs.columns - supplies))
    highs.hold_optimum()
    highs.minimise(range(supplies), work.cost_per_mwh)
    highs.hold_optimum()
    output_mw = highs.injection_mw[:supplies]
    served_mw, cost_per_h = float(output_mw.sum()), float(output_mw @ work.cost_per_mwh)
    if not work.with_losses:
        return served_mw, cost_per_h, 0.0
    mix.corners[0] = 0
    for _ in range(_MOST_CORNERS):
        if offer_corner(mix, highs.flow_mw):
            return served_mw, cost_per_h, float(mix.point @ mix.point)
        highs.minimise(range(highs.columns, highs.columns + highs.branches), mix.scale * mix.point)
    raise SolverError("the least losses did not settle")
