"""The flows with the least losses among equally cheap dispatches, by Wolfe's algorithm.

With each flow scaled by the root of its resistance, losses are a squared length, so the task is
to find the point of a polytope nearest the origin. A linear program supplies the corner that lies
furthest downhill; the point moves to the best mix of the corners kept. The distance downhill of
each new corner bounds the losses still to be saved, which is the test for stopping.
"""

from typing import NamedTuple

import numpy as np

from planner.compiled import Floats, Ints, kernel, routine
from planner.compiled.arrays import dot
from planner.compiled.reference import by_reference

_FLAT = 1e-13  # a corner this close to the plane of the others adds nothing


class Mix(NamedTuple):
    """Corners are kept as steps from the first one, which spares their products rounding."""

    scale: Floats  # by branch: the root of the loss per MW squared
    tolerance: float  # as a share of the losses
    point: Floats
    origin: Floats
    corner: Floats
    weight: Floats
    products: Floats  # of each pair of corners
    slope: Floats  # the product of each corner and the origin
    factor: Floats
    solution: Floats  # two right-hand sides; then the first holds the best weights on the plane
    corners: Ints  # one number: how many are kept; set it to zero to start again


def new_mix(loss_per_mw2: Floats, columns: int, tolerance: float) -> Mix:
    branches = len(loss_per_mw2)
    most = min(columns, branches) + 2
    return Mix(
        scale=np.sqrt(loss_per_mw2),
        tolerance=tolerance,
        point=np.zeros(branches),
        origin=np.zeros(branches),
        corner=np.empty((most, branches)),
        weight=np.zeros(most),
        products=np.empty((most, most)),
        slope=np.zeros(most),
        factor=np.empty((most, most)),
        solution=np.zeros((2, most)),
        corners=np.zeros(1, np.int64),
    )


@kernel
def offer_corner(mix: Mix, flow_mw: Floats) -> bool:
    """Mix in the flows of a dispatch. True if they show that `point` is already the best."""
    mix = by_reference(mix)
    new = mix.corners[0]
    downhill = 0.0
    for branch in range(len(flow_mw)):
        scaled = mix.scale[branch] * flow_mw[branch]
        if new == 0:
            mix.origin[branch] = scaled
        mix.corner[new, branch] = scaled - mix.origin[branch]
        downhill += 2.0 * mix.point[branch] * (mix.point[branch] - scaled)
    before = dot(mix.point, mix.point)
    if new > 0 and downhill <= mix.tolerance * before:
        return True
    for other in range(new + 1):
        product = dot(mix.corner[new], mix.corner[other])
        mix.products[new, other] = mix.products[other, new] = product
    mix.slope[new] = dot(mix.corner[new], mix.origin)
    mix.weight[new] = 0.0 if new else 1.0
    mix.corners[0] += 1
    while mix.corners[0] > 1 and _best_on_plane(mix) and not _move_towards_best(mix):
        pass
    _place_point(mix)
    full = mix.corners[0] == len(mix.weight)
    return new > 0 and (full or dot(mix.point, mix.point) >= before)  # rounding has the last word


@routine
def _best_on_plane(mix: Mix) -> bool:
    """The weights that add up to 1, of any sign, with the least losses. False if not unique."""
    count, factor, solution = mix.corners[0], mix.factor, mix.solution
    lift = 0.0  # added to every product, it changes no answer and makes the matrix definite
    for row in range(count):
        lift = max(lift, mix.products[row, row])
    for row in range(count):
        for column in range(row + 1):
            rest = mix.products[row, column] + lift
            rest -= dot(factor[row, :column], factor[column, :column])
            if column == row and rest <= _FLAT * lift:
                return False
            factor[row, column] = np.sqrt(rest) if column == row else rest / factor[column, column]
        solution[0, row], solution[1, row] = -mix.slope[row], 1.0
    free, unit = _substitute(factor, solution[0], count), _substitute(factor, solution[1], count)
    for row in range(count):
        solution[0, row] += solution[1, row] * (1.0 - free) / unit
    return True


@routine
def _substitute(factor: Floats, values: Floats, count: int) -> float:
    """Solve with a Cholesky factor in place. Returns the sum of the solution."""
    for row in range(count):
        values[row] = (values[row] - dot(factor[row, :row], values)) / factor[row, row]
    total = 0.0
    for row in range(count - 1, -1, -1):
        for later in range(row + 1, count):
            values[row] -= factor[later, row] * values[later]
        values[row] /= factor[row, row]
        total += values[row]
    return total


@routine
def _move_towards_best(mix: Mix) -> bool:
    """Go as far as the weights stay positive. True on arrival; else a corner has been dropped."""
    best, share, blocking = mix.solution[0], 1.0, -1
    for corner in range(mix.corners[0]):
        if best[corner] < 0.0:
            reach = mix.weight[corner] / (mix.weight[corner] - best[corner])
            if reach < share:
                share, blocking = reach, corner
    for corner in range(mix.corners[0]):
        mix.weight[corner] += share * (best[corner] - mix.weight[corner])
    if blocking >= 0:
        _drop(mix, blocking)
    return blocking < 0


@routine
def _drop(mix: Mix, corner: int) -> None:
    mix.corners[0] -= 1
    last = mix.corners[0]
    mix.weight[corner], mix.slope[corner] = mix.weight[last], mix.slope[last]
    for branch in range(len(mix.point)):
        mix.corner[corner, branch] = mix.corner[last, branch]
    for other in range(last):
        product = mix.products[last, last if other == corner else other]
        mix.products[corner, other] = mix.products[other, corner] = product


@routine
def _place_point(mix: Mix) -> None:
    for branch in range(len(mix.point)):
        mix.point[branch] = mix.origin[branch]
    for corner in range(mix.corners[0]):
        for branch in range(len(mix.point)):
            mix.point[branch] += mix.weight[corner] * mix.corner[corner, branch]
