"""One linear program around an AC solution: the next move of every control, within its reach.

Each island's balance takes the losses as they stand, and the next solution corrects them. Loads of
equal weight then tie in a shortage just as they do on DC, and are shared by the study's rule.
"""

from typing import NamedTuple

from planner.compiled import Floats, routine, signed
from planner.compiled.arrays import clear
from planner.operation.ac.controls import ALL_OF_IT, LINK, SHED, within_bounds
from planner.operation.ac.tangent import Tangent
from planner.operation.aims import Aims
from planner.operation.moves import SOLVED
from planner.operation.pro_rata import Tie
from planner.operation.program import Program, add_row, hold_optimum, restart
from planner.operation.shedding import follow_aims
from planner.operation.simplex import optimise

FREE, REDISPATCH, SHEDDING = range(3)  # the remedies, in the order in which they are tried


class Step(NamedTuple):
    tangent: Tangent
    aims: Aims
    program: Program
    tie: Tie
    reach: Floats  # by column


@routine
def find_step(step: Step, remedy: int, kind: int) -> tuple[bool, int]:
    """Leave the new settings in the program's values. Returns whether any were found, and the
    limit that does most to keep violations standing, or -1."""
    program = step.program
    _bound_moves(step, remedy)
    restart(program)
    _balance(step, remedy)
    program.cost[len(program.node) - 1] = 1.0
    if optimise(program, step.tangent)[0] != SOLVED:
        return False, -1
    obstacle = _obstacle(step)
    hold_optimum(program)
    if remedy < SHEDDING:
        return True, obstacle
    plant, load_mw = step.tangent.station.plant, step.tangent.station.now.load_mw
    return follow_aims(step.aims, kind, program, step.tangent, step.tie, plant, load_mw), obstacle


@routine
def _bound_moves(step: Step, remedy: int) -> None:
    program, settings, kinds = step.program, step.tangent.settings, step.tangent.controls.kind
    for column in range(len(kinds)):
        kind, value = kinds[column], settings.value[column]
        frozen = (kind == SHED and remedy < SHEDDING) or (kind <= LINK and remedy == FREE)
        reach = 0.0 if frozen else step.reach[column]
        program.lower[column] = within_bounds(settings, column, value - reach)
        program.upper[column] = within_bounds(settings, column, value + reach)
        program.value[column] = value
    program.upper[len(kinds) - 1] = ALL_OF_IT if remedy == SHEDDING else 0.0


@routine
def _balance(step: Step, remedy: int) -> None:
    tangent, program, weight = step.tangent, step.program, step.tangent.weight
    circuit, controls = tangent.station.circuit, tangent.controls
    root = circuit.grid.root
    for island in range(len(root) if remedy > FREE else 0):
        if root[island] == island and circuit.live[island] and _has_room(program):
            for column in range(len(weight)):
                inside = controls.kind[column] <= SHED and root[controls.node[column]] == island
                weight[column] = 1.0 if inside else 0.0
            missing_mw = tangent.settings.missing_mw[island]
            weight[-1] = missing_mw / ALL_OF_IT
            tangent.row_limit[add_row(program, weight, missing_mw, missing_mw)] = -1
    for end in program.link_ends:
        if _has_room(program):
            clear(weight)
            weight[end] = weight[end + 1] = 1.0
            tangent.row_limit[add_row(program, weight, 0.0, 0.0)] = -1


@routine
def _has_room(program: Program) -> bool:
    return program.rows[0] < len(program.basic)


@routine
def _obstacle(step: Step) -> int:
    program, tangent, columns = step.program, step.tangent, len(step.program.node)
    obstacle, strongest = -1, 0.0
    for position in range(columns):
        row = signed(program.nonbasic[position]) - columns
        if row >= 0 and tangent.row_limit[row] >= 0:
            limit = tangent.row_limit[row]
            strength = abs(program.reduced_cost[position] * tangent.excess[limit])
            if strength > strongest:
                obstacle, strongest = limit, strength
    return obstacle
