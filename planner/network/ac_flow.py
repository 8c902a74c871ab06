"""AC power flow by Newton's method, with a slack shared within each island.

Branches are pi sections with the tap on the from side. Powers are complex, in MW and Mvar.
"""

from typing import NamedTuple

import numpy as np

from planner.compiled import Complexes, Flags, Floats, routine, signed
from planner.network.flows import Grid, solve_flows
from planner.network.jacobian import Jacobian, eliminate, new_jacobian, solve

ANGLE, FROM_VOLTAGE, TO_VOLTAGE = range(3)
_TOLERANCE_MVA = 1e-7
_MOST_ITERATIONS = 20
_LONGEST_STEP = 0.5  # in radians, or in the logarithm of a voltage
_COLLAPSED_PU = 0.1


class Circuit(NamedTuple):
    """One state's equations and their solution."""

    grid: Grid  # says which branches are closed, and names the islands
    series: Complexes  # by branch: the conjugate of its admittance, in MVA at 1 pu
    charging_mvar: Floats  # at each end, at 1 pu
    tap: Floats
    live: Flags  # by node, like all below
    held: Flags  # its units hold its voltage
    shunt_mvar: Floats
    injection: Complexes  # without the slack, and without the Mvar of a node that is held
    slack_share: Floats  # adds up to 1 in each live island
    vm_pu: Floats
    angle_rad: Floats
    slack_mw: Floats  # at each root
    drawn: Complexes  # by the branches and shunts
    power: Complexes  # by branch and end: what enters it
    slope: Complexes  # of `power`, by ANGLE across the branch and by the logarithm of each voltage
    jacobian: Jacobian


def new_circuit(grid: Grid, series: Complexes, charging_mvar: Floats, tap: Floats) -> Circuit:
    nodes, branches = len(grid.root), len(series)
    return Circuit(
        grid,
        series,
        charging_mvar,
        tap.copy(),
        live=np.zeros(nodes, np.bool_),
        held=np.zeros(nodes, np.bool_),
        shunt_mvar=np.zeros(nodes),
        injection=np.zeros(nodes, complex),
        slack_share=np.zeros(nodes),
        vm_pu=np.ones(nodes),
        angle_rad=np.zeros(nodes),
        slack_mw=np.zeros(nodes),
        drawn=np.zeros(nodes, complex),
        power=np.zeros((branches, 2), complex),
        slope=np.zeros((branches, 2, 3), complex),
        jacobian=new_jacobian(grid.pattern, grid.root),
    )


@routine
def carries(circuit: Circuit, branch: int) -> bool:
    return circuit.grid.susceptance[branch] != 0.0 and circuit.live[circuit.grid.from_node[branch]]


@routine
def start_from_dc(circuit: Circuit) -> None:
    """Angles from a DC flow, and 1 pu wherever the voltage is not held."""
    grid = circuit.grid
    for node in range(len(grid.root)):
        grid.injection_mw[node] = circuit.injection[node].real
    solve_flows(grid)
    for node in range(len(grid.root)):
        circuit.angle_rad[node] = grid.angle_rad[node]
        if not circuit.held[node]:
            circuit.vm_pu[node] = 1.0


@routine
def solve_circuit(circuit: Circuit) -> int:
    """Returns -1, with the Jacobian factorised at the solution; or else the root of an island in
    which no solution was found."""
    jacobian, worst = circuit.jacobian, 0
    for node in range(len(circuit.slack_mw)):
        circuit.slack_mw[node] = 0.0
    for _ in range(_MOST_ITERATIONS):
        _find_powers(circuit)
        worst, mismatch_mva = _find_mismatch(circuit)
        _assemble(circuit)
        eliminate(jacobian)
        if mismatch_mva < _TOLERANCE_MVA:
            return -1
        solve(jacobian)
        collapsed = _advance(circuit)
        if collapsed >= 0:
            worst = collapsed
            break
    return signed(jacobian.root[worst])


@routine
def _find_powers(circuit: Circuit) -> None:
    grid, vm_pu, power, slope = circuit.grid, circuit.vm_pu, circuit.power, circuit.slope
    for node in range(len(vm_pu)):
        circuit.drawn[node] = complex(0.0, -circuit.shunt_mvar[node] * vm_pu[node] ** 2)
    for branch in range(len(power)):
        if not carries(circuit, branch):
            power[branch, 0] = power[branch, 1] = 0.0
            continue
        start, end = grid.from_node[branch], grid.to_node[branch]
        near_pu, far_pu = vm_pu[start] / circuit.tap[branch], vm_pu[end]
        across = circuit.angle_rad[start] - circuit.angle_rad[end] - grid.shift_rad[branch]
        turn, mutual = complex(np.cos(across), np.sin(across)), circuit.series[branch]
        own = mutual - complex(0.0, circuit.charging_mvar[branch])
        near, far = own * near_pu**2, own * far_pu**2
        ahead, back = (
            mutual * (near_pu * far_pu) * turn,
            mutual * (near_pu * far_pu) * turn.conjugate(),
        )
        power[branch, 0], power[branch, 1] = near - ahead, far - back
        slope[branch, 0, ANGLE], slope[branch, 1, ANGLE] = -1j * ahead, 1j * back
        slope[branch, 0, FROM_VOLTAGE], slope[branch, 1, FROM_VOLTAGE] = 2.0 * near - ahead, -back
        slope[branch, 0, TO_VOLTAGE], slope[branch, 1, TO_VOLTAGE] = -ahead, 2.0 * far - back
        circuit.drawn[start] += power[branch, 0]
        circuit.drawn[end] += power[branch, 1]


@routine
def _find_mismatch(circuit: Circuit) -> tuple[int, float]:
    """Leaves it in the Jacobian's vector. Returns the worst node, and its mismatch."""
    jacobian, worst, worst_mva = circuit.jacobian, 0, 0.0
    for node in range(len(circuit.vm_pu)):
        slack_mw = circuit.slack_share[node] * circuit.slack_mw[jacobian.root[node]]
        missing = equations(circuit, node, circuit.injection[node] + slack_mw - circuit.drawn[node])
        jacobian.vector[node] = missing
        size_mva = abs(missing.real) + abs(missing.imag)
        if size_mva > worst_mva or np.isnan(size_mva):
            worst, worst_mva = node, size_mva
    return worst, worst_mva


@routine
def equations(circuit: Circuit, node: int, power: complex) -> complex:
    """The parts of a power that a node must balance."""
    if not circuit.live[node]:
        return 0j
    return complex(power.real, 0.0) if circuit.held[node] else power


@routine
def _assemble(circuit: Circuit) -> None:
    grid, jacobian = circuit.grid, circuit.jacobian
    own, later, earlier = jacobian.own, jacobian.to_later, jacobian.to_earlier
    for link in range(len(later)):
        later[link, 0] = later[link, 1] = earlier[link, 0] = earlier[link, 1] = 0.0
    for node in range(len(own)):
        live, shunt = circuit.live[node], -2j * circuit.shunt_mvar[node] * circuit.vm_pu[node] ** 2
        own[node, 0] = 0.0 if live else 1.0
        own[node, 1] = shunt if live and not circuit.held[node] else 1j
        jacobian.slack[node] = circuit.slack_share[node] if live else 1.0
    for branch in range(len(circuit.power)):
        if carries(circuit, branch):
            ends = signed(grid.from_node[branch]), signed(grid.to_node[branch])
            for end in range(2):
                node, other = ends[end], ends[1 - end]
                blocks, link = later if node < other else earlier, grid.pattern.branch_link[branch]
                turning = equations(
                    circuit, node, circuit.slope[branch, end, ANGLE] * (1 - 2 * end)
                )
                own[node, 0] += turning
                own[node, 1] += equations(circuit, node, circuit.slope[branch, end, 1 + end])
                if grid.root[other] != other:
                    blocks[link, 0] -= turning
                blocks[link, 1] += equations(circuit, node, circuit.slope[branch, end, 2 - end])


@routine
def _advance(circuit: Circuit) -> int:
    """Take Newton's step, shortened if it is wild. Returns a node that has collapsed, or -1."""
    step, root, longest = circuit.jacobian.vector, circuit.grid.root, _LONGEST_STEP
    for node in range(len(step)):
        longest = max(longest, abs(step[node].imag), abs(step[node].real) * (root[node] != node))
    share, collapsed = _LONGEST_STEP / longest, -1
    for node in range(len(step)):
        if root[node] == node:
            circuit.slack_mw[node] += share * step[node].real
        else:
            circuit.angle_rad[node] += share * step[node].real
        circuit.vm_pu[node] *= 1.0 + share * step[node].imag
        if circuit.live[node] and not circuit.vm_pu[node] > _COLLAPSED_PU:
            collapsed = node
    return collapsed
