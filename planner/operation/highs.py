"""A posed program solved by HiGHS, for the states that the compiled simplex finds hard.

It is the plain formulation, with every angle and flow as a variable, and owes nothing to the
grid's factors. Each state gets a fresh model, so its answer cannot depend on earlier states.
"""

import highspy
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from planner.compiled import Floats, Indices
from planner.network.flows import Grid
from planner.operation.program import Program

_ZERO = 1e-8  # a smaller reduced cost or dual is rounding noise; costs are scaled to 1
_TOLERANCE = 1e-9
_MOST_NODES_WITHOUT_PRESOLVE = 500


class SolverError(RuntimeError):
    """A state has no solution, or none could be found."""


class HighsProgram:
    """The variables are the program's injections, then the flows, then the angles."""

    def __init__(self, program: Program, grid: Grid) -> None:
        self.columns, self.branches = len(program.node), len(grid.flow_mw)
        self.highs = highspy.Highs()
        self.highs.silent()
        self.highs.setOptionValue("solver", "simplex")
        self.presolves = len(grid.root) > _MOST_NODES_WITHOUT_PRESOLVE
        self.highs.setOptionValue("presolve", "on" if self.presolves else "off")
        self.highs.setOptionValue("dual_feasibility_tolerance", _TOLERANCE)
        in_service = grid.susceptance != 0.0
        self.reactance = np.abs(in_service / np.where(in_service, grid.susceptance, 1.0))
        flow_mw = np.where(in_service, grid.rating_mw, 0.0)
        angle = np.full(len(grid.root), np.inf)
        angle[_one_node_of_each_island(grid)] = 0.0
        lower = np.concatenate([program.lower[: self.columns], -flow_mw, -angle])
        upper = np.concatenate([program.upper[: self.columns], flow_mw, angle])
        self.highs.addVars(len(lower), lower, upper)
        matrix, target = _equations(program, grid)
        self._add_rows(matrix, target, target)
        ends, width = program.link_ends, len(lower)
        matched = _selection(ends, width) + _selection(ends + 1, width)
        self._add_rows(matched, np.zeros(len(ends)), np.zeros(len(ends)))
        self.values = np.zeros(width)
        self.fixed: list[int] = []

    @property
    def injection_mw(self) -> Floats:
        return self.values[: self.columns]

    @property
    def flow_mw(self) -> Floats:
        return self.values[self.columns : self.columns + self.branches]

    def minimise(self, variables: Indices | range, costs: Floats) -> None:
        count = self.highs.getNumCol()
        cost = np.zeros(count)
        cost[variables] = costs / (np.abs(costs).max(initial=0.0) or 1.0)
        self.highs.changeColsCost(count, np.arange(count, dtype=np.int32), cost)
        self.highs.run()
        for presolves in (self.presolves, not self.presolves):
            if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                self.highs.clearSolver()  # a warm start can strand it
                self.highs.setOptionValue("presolve", "on" if presolves else "off")
                self.highs.run()
        status = self.highs.getModelStatus()
        if status != highspy.HighsModelStatus.kOptimal:
            raise SolverError(self.highs.modelStatusToString(status))
        self.values = np.array(self.highs.getSolution().col_value)

    def hold_optimum(self) -> None:
        """Confine later solves to the optima of the last one."""
        self._fix(np.flatnonzero(np.abs(self.highs.getSolution().col_dual) > _ZERO))

    def minimise_transfer(self) -> None:
        """Confine later solves to those with the least sum of reactance times flow."""
        first, count = self.highs.getNumCol(), self.branches
        self.highs.addVars(2 * count, np.zeros(2 * count), np.full(2 * count, np.inf))
        flow, forward, backward = (
            _selection(start + np.arange(count), first + 2 * count)
            for start in (self.columns, first, first + count)
        )
        self._add_rows(flow - forward + backward, np.zeros(count), np.zeros(count))
        self.minimise(range(first, first + 2 * count), np.tile(self.reactance, 2))
        self.hold_optimum()

    def share_pro_rata(self, columns: Indices, load_mw: Floats) -> None:
        """Make the largest of `columns` over `load_mw` as small as it can be, then the next."""
        free = ~np.isin(columns, self.fixed)
        columns, load_mw = columns[free], load_mw[free]
        if not len(columns):
            return
        level, first_row = self.highs.getNumCol(), self.highs.getNumRow()
        self.highs.addVar(0.0, np.inf)  # the fraction, in MW of the largest load
        weight = load_mw / load_mw.max()
        under_level = sparse.hstack([_selection(columns, level), -weight[:, None]], format="csr")
        self._add_rows(under_level, np.full(len(columns), -np.inf), np.zeros(len(columns)))
        tied = np.ones(len(columns), np.bool_)
        while tied.any():
            self.minimise(range(level, level + 1), np.ones(1))
            duals = np.abs(self.highs.getSolution().row_dual[first_row:]) * weight
            stuck = tied & ((duals >= 1e-6 * duals.max()) | (self.values[level] <= _TOLERANCE))
            self._fix(columns[stuck])
            for row in np.flatnonzero(stuck):
                self.highs.changeRowBounds(first_row + int(row), -np.inf, np.inf)
            tied &= ~stuck

    def _fix(self, variables: np.ndarray) -> None:
        at = self.values[variables]
        self.fixed += variables.tolist()
        self.highs.changeColsBounds(len(variables), variables.astype(np.int32), at, at)

    def _add_rows(self, matrix: sparse.csr_array, lower: Floats, upper: Floats) -> None:
        self.highs.addRows(
            len(lower), lower, upper, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
        )


def _one_node_of_each_island(grid: Grid) -> np.ndarray:
    """Not `grid.root`, which comes from the factors."""
    live, nodes = grid.susceptance != 0.0, len(grid.root)
    ends = (grid.from_node[live], grid.to_node[live])
    links = sparse.coo_array((np.ones(live.sum()), ends), shape=(nodes, nodes))
    return np.unique(connected_components(links, directed=False)[1], return_index=True)[1]


def _equations(program: Program, grid: Grid) -> tuple[sparse.csr_array, Floats]:
    """Balance at each node, then the flow of each branch in service."""
    nodes, live = len(grid.root), np.flatnonzero(grid.susceptance)
    leaving = _selection(grid.from_node, nodes) - _selection(grid.to_node, nodes)
    susceptance = grid.susceptance[live]
    # Angles are scaled so that their coefficients lie around 1 whatever the base power.
    scale = np.median(np.abs(susceptance)) if len(live) else 1.0
    driven = sparse.diags_array(susceptance / scale) @ leaving[live]
    matrix = sparse.block_array(
        [
            [_selection(program.node, nodes).T, -leaving.T, sparse.csr_array((nodes, nodes))],
            [None, _selection(live, len(grid.flow_mw)), -driven],
        ],
        format="csr",
    )
    return matrix, np.concatenate([program.demand_mw, -susceptance * grid.shift_rad[live]])


def _selection(columns: np.ndarray, width: int) -> sparse.csr_array:
    """One row for each of `columns`, with a 1 in that column."""
    count = len(columns)
    return sparse.csr_array((np.ones(count), (np.arange(count), columns)), shape=(count, width))
