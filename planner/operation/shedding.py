"""Follows the aims of curtailment in the compiled simplex, within limits of any kind."""

from typing import Any

from planner.compiled import Floats, routine
from planner.compiled.arrays import clear
from planner.operation.aims import Aims
from planner.operation.moves import SOLVED
from planner.operation.plant import Plant
from planner.operation.pro_rata import Tie, share_pro_rata
from planner.operation.program import Program, hold_optimum
from planner.operation.simplex import hold_faint_moves, optimise


@routine
def follow_aims(
    aims: Aims, kind: int, program: Program, limits: Any, tie: Tie, plant: Plant, load_mw: Floats
) -> bool:
    """False if one of them could not be solved."""
    for aim in range(len(aims.start) - 1):
        first, last = aims.start[aim], aims.start[aim + 1]
        clear(program.cost)
        if aim < aims.sums:
            for position in range(first, last):
                program.cost[aims.column[position]] = aims.weight[kind, position]
            if optimise(program, limits)[0] != SOLVED:
                return False
            hold_optimum(program)
            if aim == aims.sums - 1:
                hold_faint_moves(program)
        else:
            clear(tie.load_mw)
            for column in aims.column[first:last]:
                tie.load_mw[column] = load_mw[load_of(plant, column)]
                if program.lower[column] < program.upper[column]:
                    program.lower[column] = 0.0  # a tie is shared afresh, from nothing
            if share_pro_rata(program, limits, tie, aims.column[first:last]) != SOLVED:
                return False
    return True


@routine
def load_of(plant: Plant, column: int) -> int:
    """The load that a column sheds."""
    return (column - plant.supplies) % len(plant.peak_mw)
