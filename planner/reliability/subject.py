"""The two sides of every analysis: a cell made ready, and a method that chooses its states."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from planner.compiled import Floats
from planner.language import Text
from planner.network.system import Cell, System, select_cell
from planner.operation.ac.evaluator import AcEvaluator
from planner.operation.dc import DcEvaluator
from planner.operation.evaluator import Curtailments, Evaluator, list_states
from planner.operation.transfer import dc_evaluator
from planner.reliability.accumulator import YearTotals
from planner.reliability.damage import Damage
from planner.reliability.histories import History
from planner.reliability.limited_energy import LimitedEnergy, limited_energy
from planner.reliability.rare_outages import NO_RARE_OUTAGES, RareOutages, probe_outages
from planner.reliability.tally import Tally

EVALUATORS: dict[str, Callable[[Cell, Floats], Evaluator]] = {
    "dc": dc_evaluator,
    "ac": AcEvaluator,
    "areas": DcEvaluator,  # whose branches are all links
    "none": DcEvaluator,  # the system's network is then a single node
}

Live = Callable[["Subject"], YearTotals]
Operate = Callable[[Cell, Floats], Evaluator]


class Method:
    """Chooses states and their weights. The years that it gives are independent and unbiased."""

    technique = "none"  # of variance reduction
    batch_years = 1
    whole_batches = False  # whether the years of a batch are chosen together
    exact = False  # nothing is sampled, so one year is the answer
    # The least chance that an interruption is noticed. None if a short one has next to none.
    coverage: float | None = 1.0
    notes: Sequence[Text] = ()
    warnings: Sequence[Text] = ()
    chosen_for: Cell | None = None  # the existing system, from which it can be made again

    def draw(self, first_year: int, years: int) -> Live:
        """Choose the states of some years. The result lives through them with any subject."""
        raise NotImplementedError

    def gain(self, subject: "Subject") -> Floats:
        """For each of the subject's rare outages: the plain years that one year is worth."""
        return np.ones(len(subject.rare.outages))

    def doubts(self, subject: "Subject", tally: Tally) -> dict[str, Text]:
        """Of an exact method: why its answer may fall short of the precision, by kind."""
        return {}

    def most_cost_left_out(self, subject: "Subject") -> float:
        """Of an exact method: what the states that it skips would cost, were all load shed."""
        return 0.0

    def details(self, subject: "Subject") -> dict[str, Any]:
        """What the method adds to the results of one system."""
        return {}

    def variants(self, subject: "Subject") -> dict["Subject", float]:
        """The weather years and levels of load that the subject lives in, with their chances."""
        return {subject: 1.0}

    def adopt(self, subject: "Subject") -> "Subject":
        return replace(subject, method=self, rare=subject.rare.seen_with(self.gain(subject)))


@dataclass(frozen=True, eq=False)
class Subject:
    cell: Cell
    damage: Damage
    operate: Operate  # makes the evaluator, and another if a method regroups the load
    evaluator: Evaluator
    intact_shed: Curtailments  # in every step
    rare: RareOutages
    method: Method = field(default_factory=Method)
    traced: bool = False  # whether totals are kept by outage too
    energy: LimitedEnergy | None = None  # of its stores, which `evaluator` takes to be unlimited

    def shed_in(self, history: History) -> tuple[History, Curtailments]:
        """What is shed, and the history that this refers to: stores cut its spans."""
        if self.energy:
            return self.energy.curtail(history)
        return history, self.evaluator.curtail(history.states)

    def operated(self, operate: Operate) -> "Subject":
        """The same states and prices, with another answer to what each state sheds."""
        evaluator = operate(self.cell, self.damage.weights)
        return replace(self, operate=operate, evaluator=evaluator, traced=False)

    def blank_totals(self, years: int) -> YearTotals:
        outages = len(self.cell.has_outage) * self.traced
        return YearTotals.blank(years, len(self.damage.last_slope), outages)


def prepare(cell: Cell, damage: Damage, *, probe: bool = True) -> Subject:
    system = cell.system
    operate = EVALUATORS[system.study.settings.network]
    evaluator = operate(cell, damage.weights)
    if energy := limited_energy(cell, damage.weights):
        intact_shed = energy.intact_shed()
    else:
        intact_shed = evaluator.curtail(list_states([[]], 0, len(system.load.step_h)))
    rare = probe_outages(cell, evaluator, damage) if probe else NO_RARE_OUTAGES
    return Subject(cell, damage, operate, evaluator, intact_shed, rare, energy=energy)


def existing_cell(system: System) -> Cell:
    """Nothing built and no option taken."""
    return select_cell(system, system.study.alternative(), system.study.scenario())
