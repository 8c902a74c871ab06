"""The compiled dispatch of one load step after another.

Its aims are met in strict order: the least shortfall, the most from must-run units, the least
cost, the least emissions and the least losses.
"""

from typing import NamedTuple

from planner.compiled import Flags, Floats, Indices, Ints, kernel, routine
from planner.compiled.arrays import clear, dot
from planner.compiled.reference import by_reference
from planner.network.flows import push_through, solve_angles
from planner.operation.evaluator import States
from planner.operation.least_losses import Mix, offer_corner
from planner.operation.moves import SOLVED
from planner.operation.plant import Condition, Plant, balance_islands, enter_state, enter_step
from planner.operation.program import Program, hold_optimum, restart
from planner.operation.security import Guard, mark_binding
from planner.operation.simplex import optimise

MOST_CORNERS = 20_000
_ROUNDING_MW = 1e-6  # of the curtailment that is handed in


class Work(NamedTuple):
    plant: Plant
    now: Condition
    guard: Guard
    program: Program
    mix: Mix
    state: States  # one
    aims: Floats  # by set of costs, aim and column
    cost_aim: int
    money_per_mwh: Floats  # by set of costs and column: the cost of output and of shortfall
    step_costs: Indices
    rating_mw: Floats
    with_losses: bool


class Solved(NamedTuple):
    """By step. `price_per_mwh` and `binding` have no rows unless they are wanted."""

    steps: Ints
    shed_mw: Floats  # by load: what the state sheds whatever the dispatch
    value_mw: Floats  # by column
    losses_mw: Floats  # NaN until the step is solved
    price_per_mwh: Floats  # by column: of one more MWh at its node
    binding: Flags  # by branch, then interface


@kernel
def dispatch_steps(work: Work, solved: Solved) -> None:
    """A step that is hard keeps its NaN."""
    work, solved = by_reference(work), by_reference(solved)
    for row in range(len(solved.steps)):
        pose(work, solved.steps[row], solved.shed_mw[row])
        if not (work.now.accurate[0] and _follow_aims(work, solved, row)):
            continue
        for column in range(len(work.program.node)):
            solved.value_mw[row, column] = work.program.value[column]
        if not work.with_losses or _least_losses(work):
            solved.losses_mw[row] = dot(work.mix.point, work.mix.point)


@kernel
def pose(work: Work, step: int, shed_mw: Floats) -> None:
    """Curtailment is rounded, so it gets that much play."""
    work = by_reference(work)
    plant, program = work.plant, work.program
    enter_state(plant, work.now, work.guard.grid, work.state, 0, True)
    enter_step(plant, work.now, program, step)
    for load in range(len(plant.peak_mw)):
        column = plant.supplies + load
        program.lower[column] = program.value[column] = max(shed_mw[load] - _ROUNDING_MW, 0.0)
        program.upper[column] = work.now.load_mw[load]


@routine
def _follow_aims(work: Work, solved: Solved, row: int) -> bool:
    program, costs = work.program, work.step_costs[solved.steps[row]]
    balance_islands(work.plant, work.guard.grid, program)
    restart(program)
    for aim in range(work.aims.shape[1]):
        for column in range(len(program.node)):
            program.cost[column] = work.aims[costs, aim, column]
        if not _minimise(work):
            return False
        hold_optimum(program)
        if aim == work.cost_aim and len(solved.price_per_mwh):
            _read_prices(program, work.money_per_mwh[costs], solved.price_per_mwh[row])
            mark_binding(work.guard, work.rating_mw, solved.binding[row])
    return True


@routine
def _read_prices(program: Program, money_per_mwh: Floats, price_per_mwh: Floats) -> None:
    """One more MW from a column is worth what the basic columns then save."""
    columns = len(program.node)
    clear(price_per_mwh)
    for row in range(program.rows[0]):
        if program.basic[row] < columns:
            money = price_per_mwh[program.basic[row]] = money_per_mwh[program.basic[row]]
            for position in range(columns):
                if program.nonbasic[position] < columns:
                    saved = -money * program.tableau[row, position]
                    price_per_mwh[program.nonbasic[position]] += saved


@routine
def _least_losses(work: Work) -> bool:
    grid, program, mix = work.guard.grid, work.program, work.mix
    mix.corners[0] = 0
    for _ in range(MOST_CORNERS):
        if offer_corner(mix, grid.flow_mw):
            return True
        clear(grid.injection_mw)
        for branch in range(len(mix.point)):
            push_through(grid, branch, mix.scale[branch] * mix.point[branch])
        solve_angles(grid)  # now the marginal losses at each node
        for column in range(len(program.node)):
            program.cost[column] = grid.angle_rad[program.node[column]]
        if not _minimise(work):
            break
    return False


@routine
def _minimise(work: Work) -> bool:
    program, largest = work.program, 1e-300
    for cost in program.cost:
        largest = max(largest, abs(cost))
    for column in range(len(program.node)):
        program.cost[column] /= largest
    return optimise(program, work.guard)[0] == SOLVED
