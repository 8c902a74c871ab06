"""The limits of an AC state, linearised around a solved circuit, as the simplex asks for them.

There is one limit for each node, on its voltage or, if that is held, on its reactive output; then
one for each end of each branch. A limit that is broken at the solution is eased in proportion to
the last column, so that the program always has an answer.
"""

from typing import NamedTuple

import numpy as np

from planner.compiled import Complexes, Floats, Ints, routine, signed
from planner.compiled.arrays import clear
from planner.compiled.generic import implements
from planner.network.ac_flow import ANGLE, FROM_VOLTAGE, TO_VOLTAGE, carries, equations
from planner.network.jacobian import inner, solve, solve_transposed
from planner.operation.ac.controls import (
    ALL_OF_IT,
    PER_MILLE,
    TAP,
    VOLTAGE,
    Controls,
    Settings,
    injection_of,
)
from planner.operation.ac.station import Station, loading, output_mvar, own_charging_mvar, size_of
from planner.operation.limits import add_limit, violated_limit
from planner.operation.program import Program, add_row

_WIDEST = 1000.0  # a wider range counts as this wide
_TOLERANCE = 1e-5  # of the linear model, in MVA or thousandths


class Tangent(NamedTuple):
    station: Station
    controls: Controls
    settings: Settings
    value: Floats  # by limit, like the next five
    lower: Floats  # drawn in by a margin
    upper: Floats
    excess: Floats  # of `value` over those
    overshoot: Floats  # past the true limit, as a share of its range
    predicted: Floats
    row_limit: Ints  # by row of the program
    tap_change: Floats  # by branch, in its logarithm
    tap_weight: Floats
    direct: Complexes  # by node: a change in its injection, or the weight of one
    weight: Floats  # by column


def new_tangent(station: Station, controls: Controls, settings: Settings, rows: int) -> Tangent:
    nodes, branches = len(station.vmin_pu), len(station.circuit.tap)
    value, lower, upper, excess, overshoot, predicted = np.zeros((6, nodes + 2 * branches))
    return Tangent(
        *(station, controls, settings, value, lower, upper, excess, overshoot, predicted),
        row_limit=np.zeros(rows, np.int64),
        tap_change=np.zeros(branches),
        tap_weight=np.zeros(branches),
        direct=np.zeros(nodes, complex),
        weight=np.zeros(len(controls.kind)),
    )


@routine
def measure(tangent: Tangent, margin: float) -> bool:
    """Read every limit off the solved circuit. True if none is broken.

    The program aims inside each limit by `margin`, a share of its range, since the circuit will
    not do exactly as it predicts.
    """
    station, circuit, nodes = tangent.station, tangent.station.circuit, len(tangent.direct)
    within = True
    for limit in range(len(tangent.value)):
        value, lower, upper = 0.0, -np.inf, np.inf
        if limit >= nodes:
            branch, end = divmod(limit - nodes, 2)
            value, upper = size_of(loading(station, branch, end)), circuit.grid.rating_mw[branch]
            lower = -upper
        elif circuit.held[limit]:
            value = output_mvar(circuit, limit)
            lower, upper = station.qmin_mvar[limit], station.qmax_mvar[limit]
        elif circuit.live[limit]:
            value = PER_MILLE * circuit.vm_pu[limit]
            lower, upper = PER_MILLE * station.vmin_pu[limit], PER_MILLE * station.vmax_pu[limit]
        span = min(upper - lower, _WIDEST)
        tangent.overshoot[limit] = max(value - upper, lower - value, 0.0) / span
        within &= lower <= value <= upper
        lower, upper = lower + margin * span, upper - margin * span
        tangent.value[limit], tangent.lower[limit], tangent.upper[limit] = value, lower, upper
        tangent.excess[limit] = value - min(max(value, lower), upper)
    return within


@implements(violated_limit, Tangent)
def _violated_limit(program: Program, tangent: Tangent) -> int:
    _predict(program, tangent)
    left = program.value[len(program.node) - 1] / ALL_OF_IT
    worst, worst_excess = -1, _TOLERANCE
    for limit in range(len(tangent.value)):
        value = tangent.predicted[limit] - left * tangent.excess[limit]
        tangent.predicted[limit] = value
        excess = max(value - tangent.upper[limit], tangent.lower[limit] - value)
        if excess > worst_excess:
            worst, worst_excess = limit, excess
    return worst


@routine
def _predict(program: Program, tangent: Tangent) -> None:
    station, circuit, nodes = tangent.station, tangent.station.circuit, len(tangent.direct)
    grid, change = circuit.grid, circuit.jacobian.vector
    _pose_changes(program, tangent)
    solve(circuit.jacobian)
    for node in range(nodes):
        by_shunt = -2.0 * circuit.shunt_mvar[node] * circuit.vm_pu[node] ** 2 * change[node].imag
        by_voltage = tangent.value[node] * change[node].imag
        in_output = by_shunt - tangent.direct[node].imag
        tangent.predicted[node] = tangent.value[node] + (
            in_output if circuit.held[node] else by_voltage
        )
        if grid.root[node] == node:
            change[node] = complex(0.0, change[node].imag)
    for branch in range(len(circuit.tap)):
        ends = signed(grid.from_node[branch]), signed(grid.to_node[branch])
        near, far = change[ends[0]] - 1j * tangent.tap_change[branch], change[ends[1]]
        for end in range(2):
            limit = nodes + 2 * branch + end
            tangent.predicted[limit] = tangent.value[limit]
            if carries(circuit, branch):
                slope = circuit.slope[branch, end]
                power = slope[ANGLE] * (near.real - far.real)
                power += slope[FROM_VOLTAGE] * near.imag + slope[TO_VOLTAGE] * far.imag
                tangent.predicted[ends[end]] += power.imag * circuit.held[ends[end]]
                power += 2j * own_charging_mvar(station, branch, end) * (far if end else near).imag
                tangent.predicted[limit] += inner(_direction(tangent, branch, end), power)


@routine
def _pose_changes(program: Program, tangent: Tangent) -> None:
    """What the program's values change, as a right-hand side for the Jacobian."""
    station, controls, circuit = tangent.station, tangent.controls, tangent.station.circuit
    vector, grid = circuit.jacobian.vector, circuit.grid
    for node in range(len(vector)):
        vector[node] = tangent.direct[node] = 0.0
    for column in range(len(program.node)):
        node, before = signed(controls.node[column]), tangent.settings.value[column]
        change = program.value[column] - before
        injected = change * injection_of(station, controls, column)
        tangent.direct[node] += injected
        vector[node] += equations(circuit, node, injected)
        if controls.kind[column] == VOLTAGE and circuit.held[node]:
            vector[node] += 1j * change / before
        if controls.kind[column] == TAP:
            branch = signed(controls.element[column])
            tangent.tap_change[branch] = change / before
            for end in range(2 if carries(circuit, branch) else 0):
                at = signed(grid.to_node[branch] if end else grid.from_node[branch])
                relieved = circuit.slope[branch, end, FROM_VOLTAGE] * (change / before)
                vector[at] += equations(circuit, at, relieved)


@routine
def _direction(tangent: Tangent, branch: int, end: int) -> complex:
    power = loading(tangent.station, branch, end)
    return power * (1.0 / max(size_of(power), 1e-9))


@implements(add_limit, Tangent)
def _add_limit(program: Program, tangent: Tangent, limit: int) -> int:
    circuit = tangent.station.circuit
    _pose_limit(tangent, limit)
    solve_transposed(circuit.jacobian)
    for column in range(len(program.node)):
        tangent.weight[column] = _sensitivity(tangent, column)
    tangent.weight[-1] = -tangent.excess[limit] / ALL_OF_IT
    tangent.row_limit[program.rows[0]] = limit
    now = tangent.predicted[limit]
    return add_row(program, tangent.weight, tangent.lower[limit] - now, tangent.upper[limit] - now)


@routine
def _pose_limit(tangent: Tangent, limit: int) -> None:
    """How a limit's value depends on the unknowns, as a right-hand side for the transpose."""
    station, circuit, nodes = tangent.station, tangent.station.circuit, len(tangent.direct)
    vector, grid = circuit.jacobian.vector, circuit.grid
    clear(tangent.tap_weight)
    for node in range(nodes):
        vector[node] = tangent.direct[node] = 0.0
    if limit >= nodes:
        branch, end = divmod(limit - nodes, 2)
        direction = _direction(tangent, branch, end)
        by_charging = 2.0 * direction.imag * own_charging_mvar(station, branch, end)
        _weigh_end(tangent, branch, end, direction, by_charging)
    elif circuit.held[limit]:
        tangent.direct[limit] = -1j
        vector[limit] = -2j * circuit.shunt_mvar[limit] * circuit.vm_pu[limit] ** 2
        for branch in range(len(circuit.tap)):
            at_end = grid.to_node[branch] == limit
            if (at_end or grid.from_node[branch] == limit) and carries(circuit, branch):
                _weigh_end(tangent, branch, signed(at_end), 1j, 0.0)
    else:
        vector[limit] = 1j * tangent.value[limit]
    for node in range(nodes):
        if grid.root[node] == node:
            vector[node] = complex(0.0, vector[node].imag)


@routine
def _weigh_end(tangent: Tangent, branch: int, end: int, along: complex, own: float) -> None:
    """Add the part of an end's power that lies `along`, and `own` times that end's voltage."""
    circuit = tangent.station.circuit
    slope, vector = circuit.slope[branch, end], circuit.jacobian.vector
    by_angle = inner(along, slope[ANGLE])
    by_near = inner(along, slope[FROM_VOLTAGE]) + own * (1 - end)
    by_far = inner(along, slope[TO_VOLTAGE]) + own * end
    vector[circuit.grid.from_node[branch]] += complex(by_angle, by_near)
    vector[circuit.grid.to_node[branch]] += complex(-by_angle, by_far)
    tangent.tap_weight[branch] -= by_near


@routine
def _sensitivity(tangent: Tangent, column: int) -> float:
    station, controls, circuit = tangent.station, tangent.controls, tangent.station.circuit
    vector, grid, node = circuit.jacobian.vector, circuit.grid, signed(controls.node[column])
    if controls.kind[column] == VOLTAGE and circuit.held[node]:
        return vector[node].imag / tangent.settings.value[column]
    if controls.kind[column] == TAP:
        branch = signed(controls.element[column])
        weight = tangent.tap_weight[branch]
        for end in range(2 if carries(circuit, branch) else 0):
            at = signed(grid.to_node[branch] if end else grid.from_node[branch])
            relieved = equations(circuit, at, circuit.slope[branch, end, FROM_VOLTAGE])
            weight += inner(vector[at], relieved)
        return weight / tangent.settings.value[column]
    injected = injection_of(station, controls, column)
    through_flow = inner(vector[node], equations(circuit, node, injected))
    return through_flow + inner(tangent.direct[node], injected)
