"""Solves the expansion program, adding outages and hours only as they turn out to bind.

Every plan that the program proposes is costed again without it. A figure therefore never rests
on a big M, and the program's part is to propose plans and to bound the optimum.
"""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from planner.compiled import Floats
from planner.expansion.aim import Aim
from planner.expansion.candidates import NOTHING, Plan, projects_in
from planner.expansion.milp import TIE_BREAK_MWH, Milp, Question, states_asked, typical_cost
from planner.expansion.operating import Operated, Operator, Standing
from planner.expansion.outlook import Guard, Outlook, Risk, State
from planner.expansion.solver import Effort, solver_named
from planner.language import Text
from planner.reliability.simulation import Observer, Progress

_GUARDS_AT_A_TIME = 2  # for each state
_SECONDS_BETWEEN_REPORTS = 5.0
_ROUGH_GAP = 0.05
_SHORT_TURN_S = 5.0
_GRACE_S = 60.0  # past the time limit, for want of any plan
_PRECISION = 1e-6  # of a score, as a share of it plus the cost of a typical project


@dataclass(frozen=True)
class Found:
    plan: Plan | None
    score: float
    bound: float  # no plan scores less
    finished: bool  # the gap asked for was reached

    @property
    def gap(self) -> float:
        return 0.0 if self.bound >= self.score else 1 - self.bound / self.score


def share_of_time(deadline: float, share: float) -> float:
    """The moment by which that share of the time left has gone."""
    now = time.monotonic()
    return min(now + share * (deadline - now), deadline)


class Optimiser:
    def __init__(self, outlook: Outlook, observer: Observer) -> None:
        self.outlook, self.observer, self.operator = outlook, observer, Operator(outlook)
        self.solver = solver_named(outlook.study.settings)
        self.guards: list[Guard] = []
        self.plans: list[Plan] = [NOTHING]  # all that were proposed, feasible or not
        self._hours_checked: set[object] = set()

    def best(
        self,
        question: Question,
        stage: Text,
        deadline: float,
        *,
        gap: float,
        any_plan: bool = False,
    ) -> Found:
        """`any_plan` goes past the deadline, for a while, sooner than come back empty-handed."""
        self.observer(Progress(stage))
        bound, spent = 0.0, list[Plan]()  # those that the program rates better than they are
        latest, halfway = NOTHING, share_of_time(deadline, 0.5)
        # While outages are missing from the program, no one run of it deserves all the time.
        turn_s = max((deadline - time.monotonic()) / 6, _SHORT_TURN_S)
        turn_s = turn_s if self.outlook.secure and question.secure else math.inf
        while not self._best_known(question, bound, gap).finished and time.monotonic() < deadline:
            milp, turn_ends = self._milp(question), min(time.monotonic() + turn_s, deadline)
            for plan in spent:
                milp.forbid(plan)
            proposal = milp.solve(self._effort(stage, turn_ends, gap))
            bound, cut_short = max(bound, proposal.bound), time.monotonic() >= turn_ends
            latest = latest if proposal.plan is None else proposal.plan
            if proposal.plan is not None and self._learn(latest, question):
                if cut_short or time.monotonic() > halfway:
                    self._repair(latest, question, stage, deadline)
            elif cut_short:
                turn_s = math.inf
            elif proposal.plan is None:
                break
            else:
                spent.append(latest)
        found = self._best_known(question, bound, gap)
        if any_plan and found.plan is None and not found.finished:
            self._repair(latest, question, stage, time.monotonic() + _GRACE_S)
        return self._best_known(question, bound, gap)

    def costs(self, plan: Plan, question: Question) -> Floats:
        """By scenario. Infinite if the plan leaves load unserved that it must serve."""
        outlook = self.outlook
        rate = TIE_BREAK_MWH / typical_cost(outlook) if question.unserved else 1.0
        found = np.full(len(outlook.probability), rate * outlook.candidates.investment(plan))
        for state in self._states(plan, question):
            standing = self.standing(plan, state)
            intact = self._dispatch(standing, state, question)
            splits = [after.cost_per_h for _, after in self._splits(standing, state, question)]
            if math.isinf(intact.cost_per_h) or (splits and not question.unserved):
                return found + np.inf
            hours = max(state.hours, 1.0) if question.unserved else state.hours
            found[state.future.scenario] += hours * max([intact.cost_per_h, *splits])
            for risk in (risk for risk in question.risks if risk.state is state):
                found[state.future.scenario] += self.added(
                    standing, risk, intact, question.unserved
                )
        return found

    def serves(self, plan: Plan) -> bool:
        """Whether it serves all the load that it must."""
        outlook = self.outlook
        question = Question(Aim(outlook.probability[None], outlook.floor))
        for state in (s for s in self._states(plan, question) if s.future.must_serve):
            standing = self.standing(plan, state)
            if math.isinf(self._dispatch(standing, state, question).cost_per_h):
                return False
            if self._splits(standing, state, question):
                return False
        return True

    def added(self, standing: Standing, risk: Risk, intact: Operated, unserved: bool) -> float:
        """What an outage adds to a year's cost."""
        prices = 1.0 if unserved else np.array(risk.damage_per_mwh)
        after = self.operator.after(standing, risk, unserved=unserved).cost_per_h
        beyond = max(after - float((prices * intact.shed_mw).sum()), 0.0)
        return risk.state.hours * risk.probability * beyond if beyond and risk.state.hours else 0.0

    def standing(self, plan: Plan, state: State) -> Standing:
        return self.outlook.candidates.standing(plan, self.outlook.periods[state.future.period])

    def _states(self, plan: Plan, question: Question) -> Iterator[State]:
        """After the load levels, any hour of a profile that they have missed."""
        outlook = self.outlook
        yield from list(outlook.states)
        if not (question.secure and outlook.system.load.hourly):
            return
        for future in (future for future in outlook.futures if future.must_serve):
            standing = outlook.candidates.standing(plan, outlook.periods[future.period])
            if (standing, future) in self._hours_checked:
                continue
            self._hours_checked.add((standing, future))
            hours = set(self.operator.worst_hours(standing, future))
            hours = {hour for hour in hours if (future, hour) not in self._hours_checked}
            self._hours_checked |= {(future, hour) for hour in hours}
            states = [outlook.state(future, np.array([hour]), 0.0) for hour in sorted(hours)]
            outlook.states += states
            yield from states

    def _dispatch(self, standing: Standing, state: State, question: Question) -> Operated:
        secure = self.outlook.secure and question.secure
        return self.operator.dispatch(standing, state, secure=secure, unserved=question.unserved)

    def _splits(
        self, standing: Standing, state: State, question: Question
    ) -> list[tuple[Guard, Operated]]:
        """The outages that split the network and shed load that must be served."""
        if not (self.outlook.secure and question.secure and state.future.must_serve):
            return []
        branches = self.operator.splitting(standing, state.future)
        after = ((n, self.operator.without(standing, state, n)) for n in branches)
        return [(Guard(state, n, redispatch=True), found) for n, found in after if found.sheds]

    def _learn(self, plan: Plan, question: Question) -> bool:
        """Whether the plan shows anything that the program lacked."""
        known = len(self.guards) + len(self.outlook.states)
        self.plans += [plan] * (plan not in self.plans)
        self.costs(plan, question)
        for state in states_asked(self.outlook, question):
            standing = self.standing(plan, state)
            binding = [guard for guard, _ in self._splits(standing, state, question)]
            binding += self._dispatch(standing, state, question).binding
            self.guards += [guard for guard in binding if guard not in self.guards][
                :_GUARDS_AT_A_TIME
            ]
        return len(self.guards) + len(self.outlook.states) > known

    def _best_known(self, question: Question, bound: float, gap: float) -> Found:
        candidates, budget = self.outlook.candidates, question.budget
        taken = set(map(projects_in, question.other_than))
        scores = {
            plan: question.aim.score(self.costs(plan, question))
            for plan in self.plans
            if projects_in(plan) not in taken
            and candidates.allows(plan)
            and (budget is None or candidates.outlay(plan) <= budget * (1 + _PRECISION))
        }
        score = min(scores.values(), default=math.inf)
        if math.isinf(score):
            return Found(None, score, bound, finished=math.isinf(bound))
        slack = _PRECISION * (abs(score) + (1 if question.unserved else typical_cost(self.outlook)))
        plan = min(
            (p for p in scores if scores[p] <= score + 1e-3 * slack), key=candidates.investment
        )
        bound = score if score - bound <= slack else bound
        return Found(plan, score, bound, finished=score - bound <= gap * abs(score) + slack)

    def _repair(self, plan: Plan, question: Question, stage: Text, deadline: float) -> None:
        """Add projects until the plan is feasible, or start afresh; then drop what it can spare."""

        def score(plan: Plan) -> float:
            return question.aim.score(self.costs(plan, question))

        turn_s, candidates = _SHORT_TURN_S, self.outlook.candidates
        while math.isinf(score(plan)):
            if time.monotonic() >= deadline:
                return
            effort = self._effort(stage, min(time.monotonic() + turn_s, deadline), _ROUGH_GAP)
            larger, bound = self._milp(question).solve(effort, keeping=plan)
            if larger is not None:
                self._learn(plan := larger, question)
            elif not math.isinf(bound):
                turn_s *= 2
            elif plan:
                plan = NOTHING
            else:
                return
        for build in sorted(plan, key=lambda build: -candidates.cost[build]):
            smaller = candidates.plan_of(kept for kept in plan if kept != build)
            if time.monotonic() < deadline and candidates.allows(smaller):
                plan = min(plan, smaller, key=score)
        self.plans += [plan] * (plan not in self.plans)

    def _milp(self, question: Question) -> Milp:
        return Milp(self.outlook, self.operator.topology, question, self.guards)

    def _effort(self, stage: Text, deadline: float, gap: float) -> Effort:
        due = time.monotonic() + _SECONDS_BETWEEN_REPORTS

        def on_gap(reached: float) -> None:
            nonlocal due
            if reached <= 1 and time.monotonic() >= due:
                due = time.monotonic() + _SECONDS_BETWEEN_REPORTS
                self.observer(
                    Progress(Text("{stage}: gap {pct:.1f} %", stage=stage, pct=100 * reached))
                )

        return Effort(self.solver, max(deadline - time.monotonic(), 0.01), gap, on_gap)
