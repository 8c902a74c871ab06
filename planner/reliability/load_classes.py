"""The hours of a profile grouped into levels, so that a state is solved once for each."""

from dataclasses import replace

import numpy as np

from planner.network.system import Cell
from planner.operation.evaluator import starts_of
from planner.reliability.state_space import Steps, steps_of


def group_hours(cell: Cell, most: int) -> tuple[Cell, Steps, bool]:
    """The cell with a step for each class of hours, highest first; those steps; and whether
    nothing was lost by it.

    Equal hours always share a class. Others do only where the whole system follows one profile:
    the mean of unlike patterns would hide the very hours that load a branch most.
    """
    system, load = cell.system, cell.system.load
    if not load.hourly:
        return cell, steps_of(load), True
    used = np.union1d(load.bus_shape[system.load_buses], load.unit_shape[cell.has_unit])
    varying = load.shapes[used][np.ptp(load.shapes[used], axis=1) > 0]
    group = np.unique(-np.vstack([varying, load.shapes[0]]), axis=1, return_inverse=True)[1].ravel()
    exact = len(varying) != 1 or group.max() < most
    if not exact:
        depth = (varying.max() - varying[0]) / np.ptp(varying)
        group = np.unique(np.minimum(depth * most, most - 1).astype(int), return_inverse=True)[1]
    hours = np.bincount(group).astype(float)
    shapes = np.array([np.bincount(group, shape) / hours for shape in load.shapes])
    (before, after), times = np.unique([group, np.roll(group, -1)], axis=1, return_counts=True)
    start = starts_of(np.bincount(before, minlength=len(hours)))
    steps = Steps(hours, start, after.astype(np.int64), times / hours[before])
    grouped = replace(system, load=replace(load, shapes=shapes, step_h=hours))
    return replace(cell, system=grouped), steps, bool(exact)
