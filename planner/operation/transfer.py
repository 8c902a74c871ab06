"""DC curtailment with `sharing = least_transfer` or `outage_losses = yes`.

Both need the flows themselves to be optimised, so their states go to HiGHS, and are remembered.
"""

import functools

import numpy as np

from planner.compiled import Floats, indices
from planner.network.system import Cell
from planner.operation.dc import DcEvaluator, follow_aims, shed_by_load
from planner.operation.evaluator import (
    Curtailments,
    Evaluator,
    States,
    list_states,
    owners,
    starts_of,
)
from planner.operation.highs import HighsProgram, SolverError
from planner.operation.work import Work

_REMEMBERED = 200_000
_SETTLED_MW = 1e-4
_UNDAMPED_ROUNDS, _MOST_ROUNDS = 10, 100


def dc_evaluator(cell: Cell, damage_per_mw: Floats) -> Evaluator:
    settings = cell.system.study.settings
    plain = settings.sharing == "pro_rata" and not settings.outage_losses
    return (DcEvaluator if plain else TransferEvaluator)(cell, damage_per_mw)


class TransferEvaluator(DcEvaluator):
    def __init__(self, cell: Cell, damage_per_mw: Floats) -> None:
        super().__init__(cell, damage_per_mw)
        self.settings = cell.system.study.settings
        self._shed_mw = functools.lru_cache(_REMEMBERED)(self._solve)

    def curtail(self, states: States) -> Curtailments:
        state, step = self._may_shed(states)
        shed_mw = np.zeros((len(state), len(self.plant.peak_mw)))
        for row, (number, at) in enumerate(zip(state.tolist(), step.tolist(), strict=True)):
            out = states.outage[states.start[number] : states.start[number + 1]]
            shed_mw[row] = self._shed_mw(tuple(out[self.cell.has_outage[out]].tolist()), at)
        rows, load = np.nonzero(shed_mw)
        start = starts_of(np.bincount(state[rows], minlength=len(states.steps)))
        return Curtailments(start, indices(step[rows]), indices(load), shed_mw[rows, load])

    def operate(self, work: Work, kind: int) -> Floats:
        if not self.settings.outage_losses:
            return shed_by_load(work, follow_aims(work, kind, HighsProgram.minimise_transfer))
        demand_mw, loss_mw = work.program.demand_mw.copy(), np.zeros(len(work.grid.root))
        last_mw = np.full(len(work.shed_mw), np.inf)
        for done in range(_MOST_ROUNDS):
            work.program.demand_mw[:] = demand_mw + loss_mw
            highs = self._least_flows(work, kind)
            shed_mw, change_mw = shed_by_load(work, highs), self._losses(work, highs) - loss_mw
            # Equally good dispatches can take turns for ever, while the shedding stays the same.
            steady = done > 1 and np.abs(shed_mw - last_mw).max() < _SETTLED_MW
            if steady or np.abs(change_mw).max() < _SETTLED_MW:
                return shed_mw
            loss_mw, last_mw = loss_mw + change_mw / max(done - _UNDAMPED_ROUNDS, 1), shed_mw
        raise SolverError("the losses do not settle")

    def _least_flows(self, work: Work, kind: int) -> HighsProgram:
        if self.settings.sharing == "least_transfer":
            return follow_aims(work, kind, HighsProgram.minimise_transfer)
        highs = follow_aims(work, kind)
        highs.minimise_transfer()
        return highs

    def _losses(self, work: Work, highs: HighsProgram) -> Floats:
        """By node: half of the loss of each branch that meets there."""
        half_mw, grid = self.cell.system.network.loss_per_mw2 * highs.flow_mw**2 / 2, work.grid
        ends = np.concatenate([grid.from_node, grid.to_node])
        return np.bincount(ends, np.tile(half_mw, 2), len(grid.root)).astype(float)

    def _may_shed(self, states: States) -> tuple[np.ndarray, np.ndarray]:
        """States and steps. A sharing rule moves a shortfall, but losses can make one."""
        if self.settings.outage_losses:
            start = starts_of(states.steps)
            state = owners(start)
            return state, states.first_step[state] + np.arange(len(state)) - start[state]
        shed = super().curtail(states)
        state, step = np.unique([owners(shed.start), shed.step], axis=1)
        return state, step

    def _solve(self, outages: tuple[int, ...], step: int) -> Floats:
        return self.shed_by_highs(self.new_work(), list_states([outages], step, 1), 0, step)
