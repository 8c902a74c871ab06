"""AC states as they fall, before the operator does anything.

Units hold their set points until they reach a reactive limit, and stay at that limit. What an
island lacks is made up in proportion to spare capacity, and a surplus in proportion to output.
"""

from typing import NamedTuple

import numpy as np

from planner.compiled import Flags, Floats, Indices, kernel, routine
from planner.compiled.arrays import clear
from planner.compiled.reference import by_reference
from planner.network.ac_flow import solve_circuit, start_from_dc
from planner.operation.ac.station import (
    Station,
    energise,
    enter,
    load_circuit,
    loading,
    output_mvar,
    scale_slack_shares,
    size_of,
)
from planner.operation.evaluator import LEAST_SHED_MW, States
from planner.operation.plant import balance_islands

# What becomes of a node.
SOLVED, IDLE, CUT_OFF, SHORT, DIVERGED = range(5)
_TOLERANCE_MVAR = 1e-6


class Schedule(NamedTuple):
    """The dispatch before any outage."""

    row: Indices  # by state
    unit_mw: Floats  # by row and unit
    link_mw: Floats  # by row and link, from its first end


class Flows(NamedTuple):
    """By state, and by node or branch. Figures are zero where nothing is SOLVED."""

    fate: np.ndarray
    vm_pu: Floats
    outside_pu: Floats  # how far the voltage is above its limits; negative if below
    at_reactive_limit: Flags
    loading_pct: Floats
    power: np.ndarray  # complex, and by end


def new_flows(states: int, nodes: int, branches: int) -> Flows:
    return Flows(
        fate=np.zeros((states, nodes), np.int8),
        vm_pu=np.zeros((states, nodes)),
        outside_pu=np.zeros((states, nodes)),
        at_reactive_limit=np.zeros((states, nodes), np.bool_),
        loading_pct=np.zeros((states, branches)),
        power=np.zeros((states, branches, 2), complex),
    )


@kernel
def flow_states(station: Station, schedule: Schedule, states: States, out: Flows) -> None:
    """Each at its first step."""
    station, schedule = by_reference(station), by_reference(schedule)
    states, out = by_reference(states), by_reference(out)
    circuit = station.circuit
    for state in range(len(states.steps)):
        enter(station, states, state)
        energise(station)
        _dispatch(station, schedule, schedule.row[state])
        _find_fates(station, out.fate[state])
        _inject(station)
        start_from_dc(circuit)
        while True:
            failed = solve_circuit(circuit)
            if failed >= 0:
                _give_up(station, failed, out.fate[state], DIVERGED)
            elif not _fix_at_limits(station, out.at_reactive_limit[state]):
                break
        _record(station, out, state)


@routine
def _dispatch(station: Station, schedule: Schedule, row: int) -> None:
    plant, program = station.plant, station.program
    for unit in range(len(plant.unit_mw)):
        if station.unit_up[unit] and plant.unit_mw[unit] > 0.0:
            program.value[plant.unit_supply[unit]] += schedule.unit_mw[row, unit]
    for link in range(len(plant.links)):
        end = program.link_ends[link]
        flow_mw = min(max(schedule.link_mw[row, link], program.lower[end]), program.upper[end])
        program.value[end], program.value[end + 1] = -flow_mw, flow_mw
    balance_islands(plant, station.circuit.grid, program)


@routine
def _find_fates(station: Station, fate: np.ndarray) -> None:
    program, circuit = station.program, station.circuit
    root, lacking_mw = circuit.grid.root, circuit.slack_mw  # borrowed
    clear(lacking_mw)
    for node in range(len(root)):
        lacking_mw[root[node]] += program.demand_mw[node]
        if not circuit.live[node]:
            fate[node] = CUT_OFF if program.demand_mw[node] > 0.0 else IDLE
    for supply in range(station.plant.supplies):
        lacking_mw[root[program.node[supply]]] -= program.value[supply]
    for node in range(len(root)):
        if circuit.live[node] and lacking_mw[node] > LEAST_SHED_MW:
            _give_up(station, node, fate, SHORT)


@routine
def _give_up(station: Station, island: int, fate: np.ndarray, reason: int) -> None:
    circuit = station.circuit
    for node in range(len(fate)):
        if circuit.grid.root[node] == island:
            fate[node], circuit.live[node], circuit.held[node] = reason, False, False
            circuit.vm_pu[node], circuit.angle_rad[node] = 1.0, 0.0


@routine
def _inject(station: Station) -> None:
    program, circuit = station.program, station.circuit
    load_circuit(station)
    clear(circuit.slack_share)
    for supply in range(station.plant.supplies):
        node = program.node[supply]
        circuit.injection[node] += program.value[supply]
        if supply < station.plant.supplies - 2 * len(station.plant.links):
            circuit.slack_share[node] += program.upper[supply] - program.value[supply]
    scale_slack_shares(circuit)
    for node in range(len(circuit.vm_pu)):
        circuit.vm_pu[node] = station.set_point_pu[node]


@routine
def _fix_at_limits(station: Station, at_limit: Flags) -> bool:
    """True if any node has stopped holding its voltage."""
    circuit, found = station.circuit, False
    for node in range(len(at_limit)):
        needed_mvar = output_mvar(circuit, node)
        given_mvar = min(max(needed_mvar, station.qmin_mvar[node]), station.qmax_mvar[node])
        if circuit.held[node] and abs(needed_mvar - given_mvar) > _TOLERANCE_MVAR:
            circuit.injection[node] += 1j * given_mvar
            circuit.held[node], at_limit[node], found = False, True, True
    return found


@routine
def _record(station: Station, out: Flows, state: int) -> None:
    circuit = station.circuit
    for node in range(len(circuit.vm_pu)):
        out.at_reactive_limit[state, node] &= circuit.live[node]
        if circuit.live[node]:
            vm_pu = out.vm_pu[state, node] = circuit.vm_pu[node]
            allowed_pu = min(max(vm_pu, station.vmin_pu[node]), station.vmax_pu[node])
            out.outside_pu[state, node] = vm_pu - allowed_pu
    for branch in range(len(circuit.tap)):
        mva = max(size_of(loading(station, branch, 0)), size_of(loading(station, branch, 1)))
        out.loading_pct[state, branch] = 100.0 * mva / circuit.grid.rating_mw[branch]
        for end in range(2):
            out.power[state, branch, end] = circuit.power[branch, end]
