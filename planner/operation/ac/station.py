"""A cell's reactive equipment and limits, and how one state and load step become a circuit."""

from typing import NamedTuple

import numpy as np

from planner.compiled import Flags, Floats, Indices, Ints, indices, routine
from planner.compiled.arrays import clear
from planner.network.ac_flow import Circuit, carries, new_circuit
from planner.network.jacobian import inner
from planner.network.system import Cell
from planner.operation.evaluator import States
from planner.operation.plant import Condition, Plant, enter_state, enter_step, new_workspace
from planner.operation.program import Program

INTACT, IN_OUTAGE = 0, 1


class Reactive(NamedTuple):
    """What does not change during a run. Sizes are zero for what the cell lacks."""

    vmin_pu: Floats  # by INTACT or IN_OUTAGE, and node
    vmax_pu: Floats
    peak_mvar: Floats  # by node
    node_shape: Indices
    fixed_shunt_mvar: Floats
    unit_node: Indices
    unit_qmin_mvar: Floats
    unit_qmax_mvar: Floats
    unit_vm_pu: Floats
    shunt_node: Indices
    shunt_mvar: Floats
    outage_shunt: Ints  # -1 unless it takes out a shunt of this cell
    has_outage: Flags
    tap: Floats
    in_series: bool  # loading leaves out a branch's own charging


class Station(NamedTuple):
    """One state on AC flows. `program` holds the supplies and the demand, as for DC flows."""

    plant: Plant
    reactive: Reactive
    now: Condition
    program: Program
    circuit: Circuit
    unit_up: Flags
    shunt_up: Flags
    demand_mvar: Floats  # by node, like all below
    vmin_pu: Floats
    vmax_pu: Floats
    qmin_mvar: Floats
    qmax_mvar: Floats
    set_point_pu: Floats
    needs_power: Flags  # by root
    has_power: Flags
    has_voltage: Flags


def describe_reactive(cell: Cell) -> Reactive:
    system, study = cell.system, cell.system.study
    settings, bus_node = study.settings, system.network.bus_node
    buses = [study.buses[position] for position in np.argsort(bus_node)]
    node = {bus.bus: position for position, bus in enumerate(buses)}
    vmin_pu = [settings.vmin_pu if bus.vmin_pu is None else bus.vmin_pu for bus in buses]
    vmax_pu = [bus.vmax_pu or settings.vmax_pu for bus in buses]

    def in_outage(column: str, intact_pu: list[float]) -> list[float]:
        own_pu = (getattr(bus, column) or getattr(settings, column) for bus in buses)
        return [own or intact for own, intact in zip(own_pu, intact_pu, strict=True)]

    units = study.generators
    return Reactive(
        vmin_pu=np.array([vmin_pu, in_outage("outage_vmin_pu", vmin_pu)], float),
        vmax_pu=np.array([vmax_pu, in_outage("outage_vmax_pu", vmax_pu)], float),
        peak_mvar=np.array([bus.peak_mvar for bus in buses], float) * cell.scenario.load_scale,
        node_shape=system.load.bus_shape[np.argsort(bus_node)],
        fixed_shunt_mvar=np.array([bus.shunt_mvar for bus in buses], float),
        unit_node=bus_node[system.unit_bus],
        unit_qmin_mvar=np.array([unit.qmin_mvar or 0.0 for unit in units]) * cell.has_unit,
        unit_qmax_mvar=np.array([unit.qmax_mvar or 0.0 for unit in units]) * cell.has_unit,
        unit_vm_pu=np.array([unit.vm_pu or 1.0 for unit in units]),
        shunt_node=indices([node[shunt.bus] for shunt in study.shunts]),
        shunt_mvar=np.array([shunt.q_mvar for shunt in study.shunts], float) * cell.has_shunt,
        outage_shunt=np.where(cell.has_outage, system.outages.shunt, -1),
        has_outage=cell.has_outage,
        tap=np.array([row.tap for row in study.branches], float),
        in_series=settings.branch_loading == "series",
    )


def new_station(cell: Cell, plant: Plant, reactive: Reactive) -> Station:
    study = cell.system.study
    now, grid, program = new_workspace(cell, plant)
    base_mva, nodes = study.settings.base_mva, len(grid.root)
    impedance = np.array([complex(row.r_pu, row.x_pu or 1.0) for row in study.branches], complex)
    charging_mvar = np.array([row.b_pu / 2 * base_mva for row in study.branches], float)
    circuit = new_circuit(grid, base_mva / impedance.conjugate(), charging_mvar, reactive.tap)
    unit_up, shunt_up = (np.ones(len(rows), np.bool_) for rows in (study.generators, study.shunts))
    by_node, by_root = np.zeros((6, nodes)), np.zeros((3, nodes), np.bool_)
    return Station(plant, reactive, now, program, circuit, unit_up, shunt_up, *by_node, *by_root)


@routine
def enter(station: Station, states: States, state: int) -> None:
    """Pose a state at its first step. Then `energise` it."""
    plant, reactive, now = station.plant, station.reactive, station.now
    enter_state(plant, now, station.circuit.grid, states, state, True)
    enter_step(plant, now, station.program, states.first_step[state])
    kind = _take_out(station, states, state)
    for node in range(len(station.vmin_pu)):
        station.vmin_pu[node] = reactive.vmin_pu[kind, node]
        station.vmax_pu[node] = reactive.vmax_pu[kind, node]
        factor = now.factor[reactive.node_shape[node]]
        station.demand_mvar[node] = reactive.peak_mvar[node] * factor
    _pool_units(station)
    for branch in range(len(reactive.tap)):
        station.circuit.tap[branch] = reactive.tap[branch]


@routine
def _take_out(station: Station, states: States, state: int) -> int:
    for unit in range(len(station.unit_up)):
        station.unit_up[unit] = True
    for shunt in range(len(station.shunt_up)):
        station.shunt_up[shunt] = True
    plant, kind = station.plant, INTACT
    for outage in states.outage[states.start[state] : states.start[state + 1]]:
        if station.reactive.has_outage[outage]:
            kind = IN_OUTAGE
        if plant.outage_unit[outage] >= 0 and plant.outage_left[outage] == 0.0:
            station.unit_up[plant.outage_unit[outage]] = False  # derated, it keeps its Mvar
        for member in range(plant.member_start[outage], plant.member_start[outage + 1]):
            if plant.member_unit[member] >= 0:
                station.unit_up[plant.member_unit[member]] = False
        if station.reactive.outage_shunt[outage] >= 0:
            station.shunt_up[station.reactive.outage_shunt[outage]] = False
    return kind


@routine
def _pool_units(station: Station) -> None:
    """The units at a node act as one. Their set points count by their reactive ranges."""
    reactive = station.reactive
    clear(station.qmin_mvar)
    clear(station.qmax_mvar)
    clear(station.set_point_pu)
    for unit in range(len(station.unit_up)):
        if station.unit_up[unit]:
            node = reactive.unit_node[unit]
            least_mvar, most_mvar = reactive.unit_qmin_mvar[unit], reactive.unit_qmax_mvar[unit]
            station.qmin_mvar[node] += least_mvar
            station.qmax_mvar[node] += most_mvar
            station.set_point_pu[node] += reactive.unit_vm_pu[unit] * (most_mvar - least_mvar)
    for node in range(len(station.set_point_pu)):
        range_mvar = station.qmax_mvar[node] - station.qmin_mvar[node]
        station.set_point_pu[node] = station.set_point_pu[node] / range_mvar if range_mvar else 1.0


@routine
def energise(station: Station) -> None:
    """An island is live if it has power, something to hold its voltage, and a use for both."""
    program, circuit, root = station.program, station.circuit, station.circuit.grid.root
    for node in range(len(root)):
        station.needs_power[node] = station.has_power[node] = station.has_voltage[node] = False
    for node in range(len(root)):
        station.needs_power[root[node]] |= program.demand_mw[node] > 0.0
        station.has_voltage[root[node]] |= station.qmax_mvar[node] > station.qmin_mvar[node]
    for supply in range(station.plant.supplies):
        station.has_power[root[program.node[supply]]] |= program.upper[supply] > 0.0
        station.needs_power[root[program.node[supply]]] |= program.lower[supply] < 0.0  # a link
    for node in range(len(root)):
        island = root[node]
        live = station.needs_power[island] and station.has_power[island]
        circuit.live[node] = live and station.has_voltage[island]
        circuit.held[node] = (
            circuit.live[node] and station.qmax_mvar[node] > station.qmin_mvar[node]
        )
    for end in program.link_ends:
        if not (circuit.live[program.node[end]] and circuit.live[program.node[end + 1]]):
            program.lower[end] = program.upper[end] = 0.0
            program.lower[end + 1] = program.upper[end + 1] = 0.0


@routine
def load_circuit(station: Station) -> None:
    """Demand, and every shunt at its full size. Supplies and shedding are added to this."""
    circuit, reactive = station.circuit, station.reactive
    for node in range(len(circuit.injection)):
        fixed_mvar = 0.0 if circuit.held[node] else station.qmin_mvar[node]
        net_mvar = fixed_mvar - station.demand_mvar[node]
        circuit.injection[node] = complex(-station.program.demand_mw[node], net_mvar)
        circuit.shunt_mvar[node] = reactive.fixed_shunt_mvar[node]
    for shunt in range(len(station.shunt_up)):
        if station.shunt_up[shunt]:
            circuit.shunt_mvar[reactive.shunt_node[shunt]] += reactive.shunt_mvar[shunt]


@routine
def scale_slack_shares(circuit: Circuit) -> None:
    """Make them add up to 1. Where no unit has a share, those that hold a voltage take it."""
    total, root = circuit.slack_mw, circuit.grid.root  # borrowed
    clear(total)
    for node in range(len(root)):
        circuit.slack_share[node] += 1e-9 * circuit.held[node]
        total[root[node]] += circuit.slack_share[node]
    for node in range(len(root)):
        circuit.slack_share[node] *= 1.0 / total[root[node]] if circuit.live[node] else 0.0


@routine
def output_mvar(circuit: Circuit, node: int) -> float:
    """Of the units that hold a node's voltage."""
    return circuit.drawn[node].imag - circuit.injection[node].imag


@routine
def own_charging_mvar(station: Station, branch: int, end: int) -> float:
    """What is left out of a branch's loading at one end."""
    circuit = station.circuit
    if not station.reactive.in_series:
        return 0.0
    near_pu = circuit.vm_pu[circuit.grid.from_node[branch]] / circuit.tap[branch]
    end_pu = circuit.vm_pu[circuit.grid.to_node[branch]] if end else near_pu
    return circuit.charging_mvar[branch] * end_pu**2


@routine
def loading(station: Station, branch: int, end: int) -> complex:
    """The power that counts against a branch's rating."""
    if not carries(station.circuit, branch):
        return 0j
    return station.circuit.power[branch, end] + 1j * own_charging_mvar(station, branch, end)


@routine
def size_of(power: complex) -> float:
    return np.sqrt(inner(power, power))
