"""A step of the dispatch solved by HiGHS, where the compiled simplex finds it hard."""

import numpy as np

from planner.compiled import Floats, Indices
from planner.operation.dispatch_steps import MOST_CORNERS, Solved, Work, pose
from planner.operation.highs import HighsProgram, SolverError
from planner.operation.least_losses import offer_corner
from planner.operation.security import broken_limit, mark_binding

_MOST_LIMITS = 100_000


class _GuardedProgram(HighsProgram):
    """A limit joins as a bounded variable that equals its sum of flows."""

    def __init__(self, work: Work) -> None:
        super().__init__(work.program, work.guard.grid)
        self.guard = work.guard
        self.flow_variable = self.columns + np.arange(self.branches, dtype=np.int32)
        self.flow_variable[work.guard.links] = work.program.link_ends + 1

    def minimise(self, variables: Indices | range, costs: Floats) -> None:
        for _ in range(_MOST_LIMITS):
            super().minimise(variables, costs)
            self.guard.flow_mw[:] = self.values[self.flow_variable]
            broken, least_mw, most_mw = broken_limit(self.guard)
            if not broken:
                return
            used = np.flatnonzero(self.guard.weight)
            terms = np.append(self.flow_variable[used], self.highs.getNumCol()).astype(np.int32)
            self.highs.addVar(least_mw, most_mw)
            self.highs.addRow(0.0, 0.0, len(terms), terms, np.append(self.guard.weight[used], -1.0))
        raise SolverError("the limits did not settle")


def dispatch_by_highs(work: Work, solved: Solved, row: int) -> None:
    step = int(solved.steps[row])
    pose(work, step, solved.shed_mw[row])
    highs, costs = _GuardedProgram(work), work.step_costs[step]
    for aim, weights in enumerate(work.aims[costs]):
        highs.minimise(range(highs.columns), weights)
        highs.hold_optimum()
        if aim == work.cost_aim and len(solved.price_per_mwh):
            mark_binding(work.guard, work.rating_mw, solved.binding[row])
            solved.price_per_mwh[row] = _prices(work, work.money_per_mwh[costs], highs.injection_mw)
    solved.value_mw[row] = highs.injection_mw
    solved.losses_mw[row] = _least_losses(work, highs) if work.with_losses else 0.0


def _prices(work: Work, money_per_mwh: Floats, value_mw: Floats) -> Floats:
    """Held variables spoil the duals, so these come from a program with money as its one aim."""
    highs = _GuardedProgram(work)
    if work.cost_aim > 1:
        for column in np.flatnonzero(work.aims[0, 1]):  # must-run output stays
            highs.highs.changeColBounds(int(column), value_mw[column], value_mw[column])
    highs.minimise(range(highs.columns), money_per_mwh)
    duals = np.array(highs.highs.getSolution().row_dual)
    return duals[work.program.node] * np.abs(money_per_mwh).max()


def _least_losses(work: Work, highs: HighsProgram) -> float:
    mix = work.mix
    mix.corners[0] = 0
    for _ in range(MOST_CORNERS):
        if offer_corner(mix, highs.flow_mw):
            return float(mix.point @ mix.point)
        highs.minimise(range(highs.columns, highs.columns + highs.branches), mix.scale * mix.point)
    raise SolverError("the least losses did not settle")
