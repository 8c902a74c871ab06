"""Our AC states, set up again in pandapower."""

import copy
from dataclasses import replace

import numpy as np
import pandapower as pp

import planner
from planner.network.system import compile_system, select_cell
from planner.operation.ac.controls import PER_MILLE, SHED, SHUNT, SUPPLY, TAP, VOLTAGE
from planner.operation.ac.operator import Operator
from planner.operation.ac.station import describe_reactive, new_station
from planner.operation.ac.unremedied import Schedule, flow_states, new_flows
from planner.operation.aims import LASTING
from planner.operation.evaluator import list_states
from planner.operation.plant import describe_plant
from planner.reliability.damage import price_loads
from planner.screening.listing import everything_fails


def cell_of(study):
    study = everything_fails(replace(study, settings=replace(study.settings, network="ac")))
    return select_cell(compile_system(study), study.alternative(), study.scenario())


def single_outages(cell):
    return [[], *([n] for n in np.flatnonzero(cell.has_outage).tolist())]


def pro_rata_flows(cell, outages):
    """With no remedy, and every unit of an island at the same share of its capacity."""
    system = cell.system
    plant = describe_plant(cell, np.zeros(len(cell.has_unit)), 1)
    station = new_station(cell, plant, describe_reactive(cell))
    idle = Schedule(np.zeros(len(outages), np.uint32), 0 * plant.unit_mw[None], np.zeros((1, 0)))
    flows = new_flows(len(outages), len(system.peak_mw), len(cell.has_branch))
    flow_states(station, idle, list_states(outages, system.peak_step, 1), flows)
    return flows


def without(net, cell, outages):
    net = copy.copy(net)
    for table in ("bus", "gen", "load", "line", "trafo", "shunt"):
        net[table] = net[table].copy()
    for row in (cell.system.outages.rows[n] for n in outages):
        tables = {"generators": [net.gen], "branches": [net.line, net.trafo, net.shunt]}
        for table in tables.get(row.sheet, [net.shunt]):
            table.loc[table.name == row.element, "in_service"] = False
    net.gen["slack"] = False
    return net


def islands_of(net):
    graph = pp.topology.create_nxgraph(net)
    return [sorted(island) for island in pp.topology.connected_components(graph)]


def run(net, **options):
    pp.runpp(net, numba=False, calculate_voltage_angles=True, tolerance_mva=1e-9, **options)


def end_powers(net, study):
    """By branch of the study and end."""
    found = {}
    for table, ends in (("line", ("from", "to")), ("trafo", ("hv", "lv"))):
        result = net[f"res_{table}"].fillna(0.0)
        powers = [result[f"p_{end}_mw"] + 1j * result[f"q_{end}_mvar"] for end in ends]
        found |= dict(zip(net[table].name, zip(*powers, strict=True), strict=True))
    shunts = net.shunt.join(net.res_shunt.fillna(0.0), rsuffix="_drawn")
    for row in net.trafo.itertuples():  # its charging stands beside it, under its name
        beside = shunts[shunts.name == row.name].groupby("bus").q_mvar_drawn.sum()
        found[row.name] += 1j * beside.reindex([row.hv_bus, row.lv_bus], fill_value=0).to_numpy()
    return np.array([found.get(row.branch, (0, 0)) for row in study.branches])


def remedied_in_pandapower(cell, outages):
    """How our search ends, what it sheds, and pandapower's flow at its final settings."""
    system, study = cell.system, cell.system.study
    operator = Operator(cell, price_loads(system).weights)
    search = operator.new_search()
    answer = operator.remedy(list_states([outages], system.peak_step, 1), LASTING, search)
    net, bus_at = (
        without(planner.to_pandapower(study), cell, outages),
        np.argsort(system.network.bus_node),
    )
    circuit = search.step.tangent.station.circuit
    for row, closed in zip(study.branches, circuit.grid.susceptance, strict=True):
        for table in () if closed else (net.line, net.trafo):
            table.loc[table.name == row.branch, "in_service"] = False
    net.bus["in_service"] = circuit.live[system.network.bus_node]
    net.gen["p_mw"] = 0.0
    for kind, node, element, value in zip(*operator.controls[:3], search.best, strict=True):
        _set_control(net, study, kind, bus_at[node], element, value)
    for island in islands_of(net):
        units = net.gen[net.gen.bus.isin(island) & net.gen.in_service]
        net.gen.loc[units.max_p_mw.idxmax(), "slack"] = True
    run(net)
    return answer.ending[0], answer.shed_mw[0], net


def _set_control(net, study, kind, bus, element, value):
    units = (net.gen.bus == bus) & net.gen.in_service
    if kind == SUPPLY and value:
        net.gen.loc[units, "p_mw"] = value * net.gen.max_p_mw[units] / net.gen.max_p_mw[units].sum()
    elif kind == SHED:
        net.load.loc[net.load.bus == bus, "scaling"] -= value / study.buses[bus].peak_mw
    elif kind == VOLTAGE and value:
        net.gen.loc[units, "vm_pu"] = value / PER_MILLE
    elif kind == SHUNT:
        net.shunt.loc[net.shunt.name == study.shunts[element].shunt, "q_mvar"] = -value
    elif kind == TAP:
        moved = net.trafo.name == study.branches[element].branch
        net.trafo.loc[moved, "vn_hv_kv"] = net.bus.vn_kv[bus] * value / PER_MILLE
