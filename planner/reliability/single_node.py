"""A stand-in for a subject, with its network taken away, for the same states."""

from dataclasses import replace

import numpy as np

from planner.network.system import with_network
from planner.operation.dc import DcEvaluator
from planner.reliability.subject import Subject


def on_one_node(subject: Subject) -> Subject:
    """Cheap to solve, and known exactly by convolution: units fail only on their own, and those
    with a profile not at all."""
    cell = with_network(subject.cell, "none")
    system = cell.system
    steady = np.append(system.load.unit_shape == 0, False)[system.outages.unit]
    cell = replace(cell, has_outage=cell.has_outage & steady)
    evaluator = DcEvaluator(cell, subject.damage.weights)
    return replace(subject, cell=cell, operate=DcEvaluator, evaluator=evaluator, traced=False)
