"""A cell made ready for any method: its evaluator, its prices and what its intact state sheds."""

from collections.abc import Callable
from dataclasses import dataclass

from planner.compiled import Floats
from planner.network.system import Cell
from planner.operation.dc import DcEvaluator
from planner.operation.evaluator import Curtailments, Evaluator, list_states
from planner.reliability.damage import Damage
from planner.reliability.rare_outages import RareOutages, probe_outages

EVALUATORS: dict[str, Callable[[Cell, Floats], Evaluator]] = {
    "dc": DcEvaluator,
    "none": DcEvaluator,  # the system's network is then a single node
}


@dataclass(frozen=True)
class Subject:
    cell: Cell
    damage: Damage
    evaluator: Evaluator
    intact_shed: Curtailments  # in every step
    rare: RareOutages


def prepare(cell: Cell, damage: Damage) -> Subject:
    system = cell.system
    evaluator = EVALUATORS[system.study.settings.network](cell, damage.weights)
    intact_shed = evaluator.curtail(list_states([[]], 0, len(system.load.step_h)))
    return Subject(cell, damage, evaluator, intact_shed, probe_outages(cell, evaluator, damage))
