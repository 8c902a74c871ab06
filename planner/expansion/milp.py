"""The disjunctive expansion program: which projects to build, and when."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.expansion.aim import Aim
from planner.expansion.bounds import Topology
from planner.expansion.candidates import NOTHING, Build, Plan
from planner.expansion.network_model import NetworkModel, Operation
from planner.expansion.outlook import Guard, Outlook, Risk, State
from planner.expansion.solver import Effort, Linear, Program, total, value

TIE_BREAK_MWH = 1e-3  # what a typical project counts for, where only unserved energy matters


@dataclass(frozen=True)
class Question:
    aim: Aim
    unserved: bool = False  # the aim is of unserved MWh, in place of money
    secure: bool = True  # under the study's security rule
    risks: Sequence[Risk] = ()
    budget: float | None = None  # besides the study's
    other_than: Sequence[Plan] = ()  # no plan with the same projects, in whatever years


class Proposal(NamedTuple):
    plan: Plan | None
    bound: float  # no plan scores less; infinite if there is none


def typical_cost(outlook: Outlook) -> float:
    """The program's unit of money, which keeps its coefficients near 1."""
    costs = [cost for cost in outlook.candidates.cost.values() if cost > 0]
    return float(np.median(costs)) if costs else 1.0


def states_asked(outlook: Outlook, question: Question) -> list[State]:
    """A scenario that the aim ignores is left out, unless its load must be served."""
    weights = question.aim.weights
    return [s for s in outlook.states if s.future.must_serve or weights[:, s.future.scenario].any()]


class Milp:
    def __init__(
        self, outlook: Outlook, topology: Topology, question: Question, guards: Sequence[Guard]
    ) -> None:
        self.outlook, self.question, self.program = outlook, question, Program()
        candidates = outlook.candidates
        self.chosen = {build: self.program.binary() for build in candidates.cost}
        self._keep_rules()
        self.models = [
            NetworkModel(self.program, outlook, topology, self._in_service(period))
            for period in range(len(outlook.periods))
        ]
        self.unit = 1.0 if question.unserved else typical_cost(outlook)
        self.objective = self._objective(self._costs(guards))

    def forbid(self, plan: Plan) -> None:
        flips = (1 - on if build in plan else on for build, on in self.chosen.items())
        self.program.at_most(1, total(flips))

    def solve(self, effort: Effort, *, keeping: Plan = NOTHING) -> Proposal:
        for name, year in keeping:
            self.program.equal(self._entered(name, year), 1)
        solved, bound = self.program.minimise(self.objective, effort)
        built = (build for build, on in self.chosen.items() if value(on) > 0.5)
        plan = self.outlook.candidates.plan_of(built) if solved else None
        return Proposal(plan, bound * self.unit)

    def _entered(self, name: str, by_year: float = np.inf) -> Linear:
        years = self.outlook.candidates.years[name]
        return total(self.chosen[Build(name, year)] for year in years if year <= by_year)

    def _in_service(self, period: int) -> dict[str, Linear]:
        candidates = self.outlook.candidates
        serving: dict[str, list[Linear]] = {name: [] for name in candidates.projects}
        for build, on in self.chosen.items():
            if candidates.serves(build, self.outlook.periods[period]):
                serving[build.project].append(on)
        return {name: total(terms) if terms else 0 for name, terms in serving.items()}

    def _keep_rules(self) -> None:
        candidates, program = self.outlook.candidates, self.program
        for name in (name for name, years in candidates.years.items() if len(years) > 1):
            program.at_most(self._entered(name), 1)
        in_order = [pair for f in candidates.families for pair in itertools.pairwise(f[::-1])]
        for name, needed in (*candidates.requirements, *in_order):
            for year in candidates.years[name]:
                program.at_most(self._entered(name, year), self._entered(needed, year))
        for first, second in candidates.exclusions:
            program.at_most(self._entered(first) + self._entered(second), 1)
        for budget in (self.outlook.study.settings.budget, self.question.budget):
            if budget is not None:
                shares = (candidates.outlay((b,)) / (budget or 1.0) for b in self.chosen)
                spent = total(s * on for s, on in zip(shares, self.chosen.values(), strict=True))
                program.at_most(spent, float(budget > 0))
        for plan in map(dict, self.question.other_than):
            entered = ((name, self._entered(name)) for name in candidates.projects)
            program.at_most(1, total(1 - on if name in plan else on for name, on in entered))

    def _costs(self, guards: Sequence[Guard]) -> list[Linear]:
        """By scenario."""
        outlook, question = self.outlook, self.question
        investment = total(outlook.candidates.cost[b] * on for b, on in self.chosen.items())
        if question.unserved:
            investment *= TIE_BREAK_MWH / typical_cost(outlook)
        terms = [[investment] for _ in outlook.probability]
        for state in states_asked(outlook, question):
            held = [guard for guard in guards if guard.state is state and question.secure]
            terms[state.future.scenario] += self._operate(state, held)
        return [total(of_scenario) for of_scenario in terms]

    def _operate(self, state: State, guards: Sequence[Guard]) -> list[Linear]:
        outlook, model, unserved = (
            self.outlook,
            self.models[state.future.period],
            self.question.unserved,
        )
        may_shed = unserved or not state.future.must_serve
        intact = model.dispatch(state, may_shed=may_shed)
        worst_mw = self.program.variable(0)
        self.program.at_most(total(intact.shed_mw), worst_mw)
        for guard in guards:
            if guard.redispatch:
                rating_mw, out = model.topology.emergency_mw, frozenset([guard.branch])
                after = model.operate(state, rating_mw, may_shed=may_shed, out=out)
                self.program.at_most(total(after.shed_mw), worst_mw)
            else:
                model.withstand(state, intact, guard.branch)
        risks = [self._risk(risk, intact) for risk in self.question.risks if risk.state is state]
        if unserved:
            return [max(state.hours, 1.0) * worst_mw, *risks]
        damage = _priced(outlook.damage.last_slope.tolist(), intact.shed_mw)
        return [state.hours * (intact.generation_per_h + damage), *risks]

    def _risk(self, risk: Risk, intact: Operation) -> Linear:
        """What the outage adds to that which the intact network sheds."""
        model = self.models[risk.state.future.period]
        rating_mw = model.topology.system.network.outage_rating_mw
        after = model.operate(
            risk.state,
            rating_mw if risk.branches else model.topology.system.network.rating_mw,
            may_shed=True,
            out=risk.branches,
            units_out=risk.units,
        )
        prices, top = risk_prices(risk, unserved=self.question.unserved)
        added_mw = self.program.variable(0)
        self.program.at_most(
            _priced(prices, after.shed_mw) - _priced(prices, intact.shed_mw), added_mw
        )
        return risk.state.hours * risk.probability * top * added_mw

    def _objective(self, costs: list[Linear]) -> Linear:
        aim = self.question.aim
        above = [cost - least for cost, least in zip(costs, aim.yardstick.tolist(), strict=True)]
        sums = [_priced(row, above) for row in (aim.weights / self.unit).tolist()]
        if len(sums) == 1:
            return sums[0]
        largest = self.program.variable(0)
        for one in sums:
            self.program.at_most(one, largest)
        return largest


def risk_prices(risk: Risk, *, unserved: bool) -> tuple[list[float], float]:
    """By load as a share of the highest, and the highest."""
    prices = np.ones(len(risk.damage_per_mwh)) if unserved else np.array(risk.damage_per_mwh)
    top = float(prices.max())
    return (prices / (top or 1.0)).tolist(), top


def _priced(prices: Sequence[float], amounts: Sequence[Linear]) -> Linear:
    return total(price * amount for price, amount in zip(prices, amounts, strict=True) if price)
