"""Sharing a tie pro rata: the largest shed fraction as small as it can be, then the next.

All tied buses are held to one fraction of their load, starting from zero. Each time that proves
infeasible, the proof says how much higher the fraction must be. The last proof is met with nothing
to spare, so every variable in it is stuck where it is. Those are fixed, and the rest start again.
"""

from typing import Any, NamedTuple

import numpy as np

from planner.compiled import Flags, Floats, Indices, routine
from planner.operation.moves import HARD, INFEASIBLE, SOLVED
from planner.operation.program import ZERO, Program, fix, violation
from planner.operation.simplex import optimise


class Tie(NamedTuple):
    """By variable of the program."""

    load_mw: Floats  # what the fraction applies to; zero for a variable that is not in the tie
    stuck: Flags


def new_tie(program: Program) -> Tie:
    return Tie(np.zeros(len(program.value)), np.zeros(len(program.value), np.bool_))


@routine
def share_pro_rata(program: Program, limits: Any, tie: Tie, columns: Indices) -> int:
    """Settle `columns`, whose `tie.load_mw` is set. The program must have no costs."""
    while _drop_settled(program, tie, columns):
        fraction, attempts = 0.0, 0
        while True:
            for column in columns:
                if tie.load_mw[column] > 0.0:
                    program.upper[column] = fraction * tie.load_mw[column]
            outcome, row = optimise(program, limits)
            if outcome == SOLVED:
                break
            attempts += 1
            relief_mw = _read_proof(program, tie, row) if outcome == INFEASIBLE else 0.0
            if relief_mw == 0.0 or attempts > 50 + len(program.value):
                return HARD
            fraction += abs(violation(program, row)) / relief_mw
        for variable in range(len(tie.stuck)):
            if tie.stuck[variable] and fraction > 0.0:
                fix(program, variable)
    return SOLVED


@routine
def _drop_settled(program: Program, tie: Tie, columns: Indices) -> bool:
    """Take out of the tie what can no longer move. True if anything is left."""
    left = False
    for column in columns:
        if program.lower[column] >= program.upper[column]:
            tie.load_mw[column] = 0.0
        left |= tie.load_mw[column] > 0.0
    return left


@routine
def _read_proof(program: Program, tie: Tie, row: int) -> float:
    """Mark the variables of an infeasible row. Returns what it gains per unit of fraction."""
    for variable in range(len(tie.stuck)):
        tie.stuck[variable] = False
    must_rise = violation(program, row) > 0.0
    tie.stuck[program.basic[row]] = True
    relief_mw = 0.0 if must_rise else tie.load_mw[program.basic[row]]
    for position in range(len(program.nonbasic)):
        variable, effect = program.nonbasic[position], program.tableau[row, position]
        if abs(effect) > ZERO:
            tie.stuck[variable] = True
            if (effect > 0.0) == must_rise:
                relief_mw += abs(effect) * tie.load_mw[variable]
    return relief_mw
