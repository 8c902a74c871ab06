"""Everything that one thread needs to work out curtailment on the DC model."""

from typing import NamedTuple

import numpy as np

from planner.compiled import Flags, Floats, Indices, Ints
from planner.network.flows import Grid
from planner.network.system import Cell
from planner.operation.aims import Aims
from planner.operation.guests import FlowRange, new_flow_range
from planner.operation.plant import Condition, Plant, new_workspace
from planner.operation.pro_rata import Tie, new_tie
from planner.operation.program import Program
from planner.operation.served import Served
from planner.operation.windows import Window, new_window


class Work(NamedTuple):
    plant: Plant
    aims: Aims
    served: Served
    now: Condition
    grid: Grid
    program: Program
    tie: Tie
    window: Window
    flows: FlowRange
    shifted: bool  # a phase shifter drives flows even when there is no load
    usual_share: Floats  # by supply and per MW of load: a dispatch of the intact network
    last_share: Floats  # the last dispatch that served all load
    ones: Floats  # by node
    supplied: Flags  # by island
    cut_off: Indices  # the loads of islands that have no supply
    cut_off_count: Ints  # one number
    cut_off_changes: Ints  # one number: how often that list has changed
    shed_mw: Floats  # by load


def new_work(cell: Cell, plant: Plant, aims: Aims, served: Served, usual_share: Floats) -> Work:
    now, grid, program = new_workspace(cell, plant)
    return Work(
        plant,
        aims,
        served,
        now,
        grid,
        program,
        new_tie(program),
        new_window(plant),
        new_flow_range(grid),
        shifted=is_shifted(cell),
        usual_share=usual_share,
        last_share=usual_share.copy(),
        ones=np.ones(len(grid.root)),
        supplied=np.zeros(len(grid.root), np.bool_),
        cut_off=np.zeros(len(plant.peak_mw), np.uint32),
        cut_off_count=np.zeros(1, np.int64),
        cut_off_changes=np.zeros(1, np.int64),
        shed_mw=np.zeros(len(plant.peak_mw)),
    )


def is_shifted(cell: Cell) -> bool:
    return bool(cell.system.network.shift_rad[cell.has_branch].any())
