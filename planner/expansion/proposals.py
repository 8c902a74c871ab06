"""The questions put to the optimiser: the best plan, the next best, and what each budget buys."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from planner.expansion.aim import Aim, needs_yardsticks
from planner.expansion.candidates import Plan
from planner.expansion.milp import Question
from planner.expansion.optimiser import Found, Optimiser, share_of_time
from planner.expansion.outlook import Risk
from planner.language import Text

_CURVE_GAP = 0.05
_CURVE_POINT_S = 10.0


@dataclass(frozen=True)
class Optimum:
    question: Question
    found: Found
    yardsticks: list[Found]  # the best of each scenario, if the criterion needs them

    @property
    def finished(self) -> bool:
        return all(found.finished for found in (self.found, *self.yardsticks))

    @property
    def gap(self) -> float:
        """It allows for yardsticks that are not proved."""
        doubt = max((found.score - found.bound for found in self.yardsticks), default=0.0)
        return replace(self.found, score=self.found.score + doubt).gap


def optimum(
    optimiser: Optimiser, stage: Text, deadline: float, risks: Sequence[Risk] = ()
) -> Optimum:
    outlook, settings = optimiser.outlook, optimiser.outlook.study.settings
    gap, yardstick, yardsticks = settings.gap_pct / 100, outlook.floor.copy(), []
    scenarios = outlook.study.scenarios
    for s in range(len(scenarios) * needs_yardsticks(settings.criterion, outlook.probability)):
        question = Question(Aim.of_scenario(s, outlook.floor), risks=risks)
        part = Text("{stage}, scenario {name}", stage=stage, name=scenarios[s].scenario)
        until = share_of_time(deadline, 1 / (len(scenarios) + 1 - s))
        yardsticks.append(optimiser.best(question, part, until, gap=gap, any_plan=True))
        if yardsticks[-1].plan is None:
            return Optimum(question, yardsticks[-1], [])
        yardstick[s] += yardsticks[-1].score
    question = Question(Aim.of(settings.criterion, outlook.probability, yardstick), risks=risks)
    found = optimiser.best(question, stage, deadline, gap=gap, any_plan=True)
    return Optimum(question, found, yardsticks)


def runners_up(optimiser: Optimiser, best: Optimum, deadline: float) -> list[Found]:
    """Each is the best that builds other projects than those before it."""
    settings, ranked = optimiser.outlook.study.settings, [best.found]
    while len(ranked) < settings.plans and ranked[-1].plan is not None:
        before = [found.plan for found in ranked if found.plan is not None]
        question = replace(best.question, other_than=before)
        stage = Text("Optimising plan {number}", number=len(ranked) + 1)
        ranked.append(optimiser.best(question, stage, deadline, gap=settings.gap_pct / 100))
    return ranked[1:]


def most_reliable(
    optimiser: Optimiser, risks: Sequence[Risk], top: float, deadline: float
) -> list[Plan]:
    """For budgets in even steps up to `top`: the plan that leaves least energy unserved."""
    outlook, points = optimiser.outlook, optimiser.outlook.study.settings.curve_points
    aim = Aim(outlook.probability[None], np.zeros(len(outlook.probability)))
    plans = []
    for point in range(points):
        question = Question(aim, True, secure=False, risks=risks, budget=top * (point + 1) / points)
        stage = Text("Trying budget {number} of {count}", number=point + 1, count=points)
        until = min(
            share_of_time(deadline, 1 / (points - point)), time.monotonic() + _CURVE_POINT_S
        )
        plans.append(optimiser.best(question, stage, until, gap=_CURVE_GAP).plan)
    return [plan for plan in plans if plan is not None]
