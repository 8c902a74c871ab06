"""What the operator can move in an AC state, as the columns of a linear program.

The columns are the supplies and the shedding of the DC program, then the voltage set points, the
switchable shunts, the adjustable taps, and last the share of the violations that is left standing.
"""

from typing import NamedTuple

import numpy as np

from planner.compiled import Floats, Indices, Ints, indices, routine
from planner.compiled.arrays import clear
from planner.network.system import Cell
from planner.operation.ac.station import Reactive, Station, load_circuit, scale_slack_shares
from planner.operation.plant import Plant

SUPPLY, LINK, SHED, VOLTAGE, SHUNT, TAP, LEFT_STANDING = range(7)
PER_MILLE = 1000.0  # voltages and taps are in thousandths, which act about as strongly as MW do
ALL_OF_IT = 100.0  # of the last column


class Controls(NamedTuple):
    """By column."""

    kind: Ints
    node: Indices
    element: Indices  # the load, shunt or branch
    least: Floats  # of a tap
    most: Floats


class Settings(NamedTuple):
    """By column: where each control stands, and its bounds in this state."""

    value: Floats
    lower: Floats
    upper: Floats
    missing_mw: Floats  # by root: slack that no unit could take up


def describe_controls(cell: Cell, plant: Plant, reactive: Reactive) -> Controls:
    study, loads = cell.system.study, len(plant.peak_mw)
    generating = plant.supplies - 2 * len(plant.links)
    columns: list[tuple[int, int, int, float, float]] = [
        (SUPPLY if n < generating else LINK, node, 0, 0, 0)
        if n < plant.supplies
        else (SHED, node, (n - plant.supplies) % loads, 0, 0)
        for n, node in enumerate(plant.column_node)
    ]
    regulating = reactive.unit_qmax_mvar > reactive.unit_qmin_mvar
    columns += [(VOLTAGE, node, 0, 0, 0) for node in np.unique(reactive.unit_node[regulating])]
    for n, shunt in enumerate(study.shunts):
        if shunt.switchable and cell.has_shunt[n]:
            columns.append((SHUNT, reactive.shunt_node[n], n, 0, 0))
    for n, row in enumerate(study.branches):
        if study.settings.tap_control and row.tap_min and row.tap_max and cell.has_branch[n]:
            columns.append((TAP, cell.system.network.from_node[n], n, row.tap_min, row.tap_max))
    kind, node, element, least, most = zip(*columns, (LEFT_STANDING, 0, 0, 0, 0), strict=True)
    bounds = PER_MILLE * np.array([least, most], float)
    return Controls(np.array(kind, np.int64), indices(node), indices(element), *bounds)


def as_typed(controls: Controls, reactive: Reactive) -> Floats:
    """Shunts and taps as the study gives them. NaN stands for a node's own set point."""
    value = np.where(controls.kind == VOLTAGE, np.nan, 0.0)
    for kind, typed in ((SHUNT, reactive.shunt_mvar), (TAP, PER_MILLE * reactive.tap)):
        value[controls.kind == kind] = typed[controls.element[controls.kind == kind]]
    return value


def new_settings(controls: Controls, nodes: int) -> Settings:
    value, lower, upper = np.zeros((3, len(controls.kind)))
    return Settings(value, lower, upper, np.zeros(nodes))


@routine
def bound_controls(station: Station, controls: Controls, settings: Settings, cap: float) -> None:
    """`cap` is the share of a load that its first column may shed."""
    program, circuit = station.program, station.circuit
    for column in range(len(controls.kind)):
        kind, node, element = controls.kind[column], controls.node[column], controls.element[column]
        lower = upper = 0.0
        if kind <= LINK and circuit.live[node]:
            lower, upper = program.lower[column], program.upper[column]
        elif kind == SHED:
            within_cap = column < station.plant.supplies + len(station.now.load_mw)
            upper = (cap if within_cap else 1.0 - cap) * station.now.load_mw[element]
            lower = 0.0 if circuit.live[node] else upper
        elif kind == VOLTAGE and circuit.held[node]:
            lower, upper = PER_MILLE * station.vmin_pu[node], PER_MILLE * station.vmax_pu[node]
        elif kind == SHUNT and station.shunt_up[element]:
            size_mvar = station.reactive.shunt_mvar[element]
            lower, upper = min(size_mvar, 0.0), max(size_mvar, 0.0)
        elif kind == TAP:
            lower, upper = controls.least[column], controls.most[column]
        settings.lower[column], settings.upper[column] = lower, upper


@routine
def within_bounds(settings: Settings, column: int, value: float) -> float:
    return min(max(value, settings.lower[column]), settings.upper[column])


@routine
def injection_of(station: Station, controls: Controls, column: int) -> complex:
    """Per unit of a control. Load is shed at its own power factor."""
    kind, node = controls.kind[column], controls.node[column]
    if kind == SHED and station.program.demand_mw[node] > 0.0:
        return complex(1.0, station.demand_mvar[node] / station.program.demand_mw[node])
    if kind == SHUNT:
        return complex(0.0, station.circuit.vm_pu[node] ** 2)
    return 1.0 + 0j if kind <= SHED else 0j


@routine
def apply_controls(station: Station, controls: Controls, settings: Settings) -> None:
    circuit = station.circuit
    load_circuit(station)
    clear(circuit.slack_share)
    for column in range(len(controls.kind)):
        kind, node, element = controls.kind[column], controls.node[column], controls.element[column]
        value = settings.value[column]
        if kind <= SHED:
            circuit.injection[node] += value * injection_of(station, controls, column)
        elif kind == VOLTAGE and circuit.held[node]:
            circuit.vm_pu[node] = value / PER_MILLE
        elif kind == SHUNT and station.shunt_up[element]:
            circuit.shunt_mvar[node] += value - station.reactive.shunt_mvar[element]
        elif kind == TAP:
            circuit.tap[element] = value / PER_MILLE
        if kind == SUPPLY:
            circuit.slack_share[node] += min(value, settings.upper[column] - value)
    scale_slack_shares(circuit)


@routine
def take_up_slack(station: Station, controls: Controls, settings: Settings) -> None:
    """Add the slack of a solved circuit to the supplies, as far as they can take it."""
    circuit, root = station.circuit, station.circuit.grid.root
    for node in range(len(root)):
        settings.missing_mw[node] = circuit.slack_mw[node]
    for column in range(station.plant.supplies):
        node, before_mw = controls.node[column], settings.value[column]
        if controls.kind[column] == SUPPLY:
            wanted_mw = before_mw + circuit.slack_share[node] * circuit.slack_mw[root[node]]
            settings.value[column] = within_bounds(settings, column, wanted_mw)
            settings.missing_mw[root[node]] -= settings.value[column] - before_mw
