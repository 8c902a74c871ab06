"""The plans simulated so far, and the search among their neighbours for better ones."""

import math
import time
from collections.abc import Iterable

import numpy as np

from planner.compiled import Floats
from planner.expansion.aim import Aim, needs_yardsticks
from planner.expansion.candidates import NOTHING, Plan, projects_in
from planner.expansion.optimiser import Optimiser
from planner.expansion.simulator import Simulator
from planner.language import Text
from planner.reliability.simulation import Progress

_PLANS_AT_A_TIME = 8
_DIGITS = 11  # scores that agree to so many are a tie


class Search:
    def __init__(self, optimiser: Optimiser, simulator: Simulator) -> None:
        self.optimiser, self.simulator, self.outlook = optimiser, simulator, optimiser.outlook
        self.candidates, self.settings = self.outlook.candidates, self.outlook.study.settings
        self.simulated: dict[Plan, Floats] = {}  # costs by scenario
        self.allowance = self.settings.search_plans
        self.explored: set[Plan] = set()  # none of their neighbours is better
        self.exhaustive = False
        self._judged: set[Plan] = set()
        self._admissible: dict[Plan, bool] = {}

    def admissible(self, plan: Plan) -> bool:
        if plan not in self._admissible:
            self._admissible[plan] = self.candidates.allows(plan) and self.optimiser.serves(plan)
        return self._admissible[plan]

    def simulate(self, plans: Iterable[Plan]) -> None:
        new = [plan for plan in dict.fromkeys(plans) if plan not in self._judged]
        for first in range(0, len(new), _PLANS_AT_A_TIME):
            batch = new[first : first + _PLANS_AT_A_TIME]
            self.simulated |= {p: self.simulator.costs(p) for p in self.simulator.run(batch)}
            self._judged.update(batch)

    def aim(self) -> Aim:
        """The study's criterion, as far as the plans simulated tell each scenario's least cost."""
        outlook, yardstick = self.outlook, self.outlook.floor
        rivals = [
            costs
            for plan, costs in self.simulated.items()
            if self._admissible.get(plan) or (plan == NOTHING and outlook.priced)
        ]
        if rivals:
            yardstick = np.min(rivals, axis=0)
        return Aim.of(self.settings.criterion, outlook.probability, yardstick)

    def leaders(self, count: int, aim: Aim | None = None) -> list[Plan]:
        """Best first. Of those that build the same projects in other years, only the best."""
        plans = [plan for plan in self.simulated if self.admissible(plan)]
        aim, distinct = aim or self.aim(), dict[tuple[str, ...], Plan]()
        largest = max((np.abs(self.simulated[plan]).max() for plan in plans), default=0.0) or 1.0

        def order(plan: Plan) -> tuple[float, float]:
            score = round(aim.score(self.simulated[plan]) / largest, _DIGITS)
            return score, self.candidates.investment(plan)

        for plan in sorted(plans, key=order):
            distinct.setdefault(projects_in(plan), plan)
        return list(distinct.values())[:count]

    def yardsticks(self) -> list[Plan]:
        """The best plan of each scenario, if the criterion measures regret against it."""
        return [plan for aim in self._scenario_aims() for plan in self.leaders(1, aim)]

    def try_every_plan(self, most: int, deadline: float) -> None:
        if (plans := self.candidates.every_plan(min(most, self.allowance))) is not None:
            self.exhaustive = self._try(plans, deadline)
        if self.exhaustive and self.settings.curve_points and self.leaders(1):
            self.simulate(plans or ())  # the curve also shows those that leave load unserved

    def improve(self, deadline: float) -> None:
        """Until neither the leader nor a yardstick has a better neighbour, or a limit is met."""
        done: set[tuple[int, Plan]] = set()
        while not self.exhaustive:
            aims = [self.aim(), *self._scenario_aims()]
            leading = ((n, plan) for n, aim in enumerate(aims) for plan in self.leaders(1, aim))
            n, plan = next((pair for pair in leading if pair not in done), (-1, NOTHING))
            if n < 0 or not self._try_near(self.candidates.steps(plan), aims[n], deadline):
                return
            if self.leaders(1, aims[n]) == [plan]:
                if not self._try_near(self._swaps(plan, aims[n]), aims[n], deadline):
                    return
                done.add((n, plan))
                self.explored |= {plan} if n == 0 else set()

    def explore(self, plan: Plan, deadline: float) -> None:
        """Try the neighbours of a plan that need not be the leader."""
        if self.exhaustive or plan in self.explored:
            return
        neighbours = [*self.candidates.steps(plan), *self._swaps(plan, self.aim())]
        if self._try_near(neighbours, self.aim(), deadline):
            self.explored.add(plan)

    def _scenario_aims(self) -> list[Aim]:
        outlook = self.outlook
        if not needs_yardsticks(self.settings.criterion, outlook.probability):
            return []
        return [Aim.of_scenario(s, outlook.floor) for s in range(len(outlook.probability))]

    def _swaps(self, plan: Plan, aim: Aim) -> list[Plan]:
        """First those whose two halves, the drop and the addition, did best alone."""

        def promise(swapped: Plan) -> float:
            halves = (set(plan) & set(swapped), set(plan) | set(swapped))
            costs = (self.simulated.get(self.candidates.plan_of(half)) for half in halves)
            return sum(math.inf if cost is None else aim.score(cost) for cost in costs)

        return sorted(self.candidates.swaps(plan), key=promise)

    def _try_near(self, plans: list[Plan], aim: Aim, deadline: float) -> bool:
        """Leave out those that would miss the short list even on a network without limits."""
        listed = self.leaders(self.settings.plans, aim)
        full = len(listed) == self.settings.plans
        cut = aim.score(self.simulated[listed[-1]]) if full else math.inf
        floor, investment = self.outlook.floor, self.candidates.investment
        return self._try([p for p in plans if aim.score(floor + investment(p)) < cut], deadline)

    def _try(self, plans: list[Plan], deadline: float) -> bool:
        """Whether all were tried within the limits."""
        new = [plan for plan in plans if plan not in self._judged]
        while new:
            if self.allowance <= 0 or time.monotonic() >= deadline:
                return False
            size = min(_PLANS_AT_A_TIME, self.allowance)
            batch, new = list(filter(self.admissible, new[:size])), new[size:]
            stage = Text("Trying other plans: {count:,} simulated", count=len(self.simulated))
            if batch:
                self.optimiser.observer(Progress(stage))
            self.simulate(batch)
            self.allowance -= len(batch)
        return True
