"""A linear or mixed-integer program in PuLP. What differs between PuLP 3 and 4 stays here."""

import itertools
import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import highspy
import pulp

from planner.language import Text
from planner.operation.highs import SolverError
from planner.study.findings import StudyError
from planner.study.labels import listed
from planner.study.settings import Settings

Linear = Any  # a number, or a variable or expression of PuLP
HIGHS = "HiGHS"
total: Callable[[Iterable[Linear]], Linear] = pulp.lpSum

_STATUS = highspy.HighsModelStatus
_INFEASIBLE = (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible)


class Outcome(NamedTuple):
    solved: bool  # the variables hold a solution
    bound: float  # no solution is lower; infinite if there is none


class Effort(NamedTuple):
    solver: str = HIGHS
    seconds: float | None = None
    gap: float = 0.0
    on_gap: Callable[[float], None] | None = None


class Program:
    def __init__(self) -> None:
        self._problem = pulp.LpProblem("expansion", pulp.LpMinimize)
        self._numbers = itertools.count()
        self._integer = False
        self._one = self.variable(1.0, 1.0)  # carries constants, which solvers treat unevenly

    def variable(self, least: float = -math.inf, most: float = math.inf) -> Linear:
        bounds = (float(bound) if math.isfinite(bound) else None for bound in (least, most))
        return self._problem.add_variable(self._name(), *bounds)

    def binary(self) -> Linear:
        self._integer = True
        return self._problem.add_variable(self._name(), 0, 1, pulp.LpInteger)

    def equal(self, left: Linear, right: Linear) -> None:
        self._problem += self._varying(left - right) == 0

    def at_most(self, left: Linear, right: Linear) -> None:
        self._problem += self._varying(left - right) <= 0

    def within(self, value: Linear, reach: Linear) -> None:
        self.at_most(value, reach)
        self.at_most(-reach, value)

    def minimise(self, objective: Linear, effort: Effort = Effort()) -> Outcome:  # noqa: B008
        """The objective is never negative."""
        objective = total([objective])
        constant = objective.constant
        self._problem.setObjective(objective - constant + self._one * constant)
        if effort.solver == HIGHS:
            return self._by_highs(effort)
        return self._by_another(effort)

    def _by_highs(self, effort: Effort) -> Outcome:
        options: dict[str, Any] = {}
        if self._integer and (on_gap := effort.on_gap):
            options["callbackTuple"] = (lambda _kind, _text, out, *_: on_gap(out.mip_gap), None)
            options["callbacksToActivate"] = [highspy.cb.HighsCallbackType.kCallbackMipInterrupt]
        self._problem.solve(
            pulp.HiGHS(msg=False, timeLimit=effort.seconds, gapRel=effort.gap, **options)
        )
        highs = self._problem.solverModel
        status, info = highs.getModelStatus(), highs.getInfo()
        if status in _INFEASIBLE:
            return Outcome(False, math.inf)
        if status not in (_STATUS.kOptimal, _STATUS.kTimeLimit):
            raise SolverError(f"the optimiser failed: {highs.modelStatusToString(status)}")
        if not self._integer:
            optimal = status == _STATUS.kOptimal
            return Outcome(optimal, info.objective_function_value if optimal else 0.0)
        solved = info.primal_solution_status == highspy.kSolutionStatusFeasible
        return Outcome(solved, max(info.mip_dual_bound, 0.0))

    def _by_another(self, effort: Effort) -> Outcome:
        """PuLP passes on no bound, so a run that is cut short proves nothing."""
        options = {"msg": False, "timeLimit": effort.seconds, "gapRel": effort.gap}
        try:
            answer = self._problem.solve(pulp.getSolver(effort.solver, **options))
        except (pulp.PulpSolverError, TypeError) as error:
            raise SolverError(f"{effort.solver} failed: {error}") from error
        if isinstance(answer, int):
            infeasible = answer == pulp.LpStatusInfeasible
            optimal = self._problem.sol_status == pulp.LpSolutionOptimal
            solved = optimal or self._problem.sol_status == pulp.LpSolutionIntegerFeasible
        else:
            infeasible = answer.status.name == "Infeasible"
            optimal, solved = answer.status.name in ("Optimal", "GapLimit"), answer.has_solution
        if infeasible:
            return Outcome(False, math.inf)
        return Outcome(solved, optimal * (1 - effort.gap) * value(self._problem.objective))

    def _varying(self, amount: Linear) -> Linear:
        return self._one * float(amount) if is_number(amount) else amount

    def _name(self) -> str:
        """Never a name of the study's, which a solver's file format might not take."""
        return f"v{next(self._numbers):07}"


def is_number(amount: Linear) -> bool:
    return isinstance(amount, int | float)


def value(amount: Linear) -> float:
    """A variable that nothing uses has none, and counts as 0."""
    return float(pulp.value(amount) or 0.0)


def solver_named(settings: Settings) -> str:
    """As PuLP spells it. Raises `StudyError` unless it is installed."""
    if settings.solver.casefold() == HIGHS.casefold():
        return HIGHS
    available = {name.casefold(): name for name in pulp.listSolvers(onlyAvailable=True)}
    if settings.solver.casefold() not in available:
        raise StudyError.of(
            Text('The solver "{name}" is not installed.', name=settings.solver),
            Text("Choose one of: {choices}.", choices=listed(available.values())),
            sheet="settings",
            language=settings.language,
        )
    return available[settings.solver.casefold()]
