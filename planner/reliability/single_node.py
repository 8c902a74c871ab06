"""A cell with its network taken away, for the same states."""

from dataclasses import replace

import numpy as np

from planner.network.system import Cell, compile_system
from planner.operation.dc import DcEvaluator
from planner.reliability.subject import Subject


def single_node(cell: Cell) -> Cell:
    """It keeps the cell's table of outages, of which only those of units count."""
    system, study = cell.system, cell.system.study
    settings = replace(study.settings, network="none", sharing="pro_rata", outage_losses=False)
    alone = compile_system(replace(study, settings=settings))
    return replace(
        cell,
        system=replace(alone, outages=system.outages, load=system.load),
        has_branch=cell.has_branch[:0],
        has_outage=cell.has_outage & system.outages.takes_units,
    )


def on_one_node(subject: Subject) -> Subject:
    """Cheap to solve, and known exactly by convolution: units fail only on their own, and those
    with a profile not at all."""
    cell = single_node(subject.cell)
    system = cell.system
    steady = np.append(system.load.unit_shape == 0, False)[system.outages.unit]
    cell = replace(cell, has_outage=cell.has_outage & steady)
    evaluator = DcEvaluator(cell, subject.damage.weights)
    return replace(subject, cell=cell, operate=DcEvaluator, evaluator=evaluator, traced=False)
