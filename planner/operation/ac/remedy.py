"""Brings an AC state within its limits, by one linear program after another.

Every answer is confirmed by an AC flow. It is the least shedding near the point where the search
ends, which on AC flows need not be the least of all.
"""

from typing import NamedTuple

from planner.compiled import Floats, Ints, kernel, routine
from planner.compiled.reference import by_reference
from planner.network.ac_flow import solve_circuit, start_from_dc
from planner.network.flows import factorise
from planner.operation.ac.controls import (
    ALL_OF_IT,
    PER_MILLE,
    SHED,
    SUPPLY,
    TAP,
    VOLTAGE,
    apply_controls,
    bound_controls,
    take_up_slack,
    within_bounds,
)
from planner.operation.ac.station import energise, enter
from planner.operation.ac.step import FREE, REDISPATCH, SHEDDING, Step, find_step
from planner.operation.ac.tangent import measure
from planner.operation.evaluator import States
from planner.operation.plant import balance_islands

# How a state ends. Before these come FREE, REDISPATCH and SHEDDING.
NO_REMEDY_NEEDED, OPENED, UNRESOLVED = -1, 3, 4
MOST_OPENED = 3

_BOLD_MARGIN, _FINE_MARGIN = 4e-3, 2e-5
_BALANCE_MW = 1e-3
_SETTLED_MW = 2e-3
_TRIES_WITHOUT_SHEDDING = 4
_PATIENT_STEPS, _MOST_STEPS = 60, 120
_MOST_FUTILE_STEPS = 5
_MOST_HALVINGS = 12
_DEEPEST_SAG_PU = 0.12  # below the lowest voltage allowed
_FIRST_REACH_PER_MILLE = 25.0


class Search(NamedTuple):
    """Arrays are by column."""

    step: Step
    start: Floats  # the settings that the search starts from
    before: Floats  # those of the last solved circuit
    best: Floats  # those last found within limits
    last_move: Floats
    opened: Ints  # the limits that were lifted by opening branches, ended by -1


class Answers(NamedTuple):
    """By state."""

    ending: Ints
    shed_mw: Floats  # and by load
    opened: Ints  # and MOST_OPENED + 1: in an unresolved state, the last is the limit that stands


@kernel
def remedy_states(search: Search, states: States, kind: int, out: Answers) -> None:
    """Each at its first step. The circuit and the settings are left as the last state ends."""
    search, states, out = by_reference(search), by_reference(states), by_reference(out)
    tangent = search.step.tangent
    for state in range(len(states.steps)):
        enter(tangent.station, states, state)
        out.ending[state] = _resolve(search, kind)
        for position in range(len(search.opened)):
            out.opened[state, position] = search.opened[position]
        for column in range(len(search.best)):
            if tangent.controls.kind[column] == SHED:
                out.shed_mw[state, tangent.controls.element[column]] += search.best[column]


@routine
def _resolve(search: Search, kind: int) -> int:
    """What no control can cure is switched out. What that cannot cure either loses all load."""
    tangent = search.step.tangent
    for position in range(len(search.opened)):
        search.opened[position] = -1
    for attempt in range(MOST_OPENED + 1):
        energise(tangent.station)
        bound_controls(tangent.station, tangent.controls, tangent.settings, search.step.aims.cap)
        ending, obstacle = _search(search, kind, _start(search, 0.0))
        if ending == UNRESOLVED:
            ending, other = _search(search, kind, _start(search, 0.9))
            obstacle = obstacle if obstacle >= 0 else other
        if ending != UNRESOLVED:
            return OPENED if attempt else ending
        search.opened[attempt] = obstacle if obstacle >= 0 else _strangest_voltage(search)
        if attempt < MOST_OPENED:
            _open(search, search.opened[attempt])
    _copy(tangent.settings.upper, search.best)
    return UNRESOLVED


@routine
def _strangest_voltage(search: Search) -> int:
    circuit, strangest, furthest = search.step.tangent.station.circuit, 0, 0.0
    for node in range(len(circuit.vm_pu)):
        if circuit.live[node] and abs(circuit.vm_pu[node] - 1.0) > furthest:
            strangest, furthest = node, abs(circuit.vm_pu[node] - 1.0)
    return strangest


@routine
def _open(search: Search, limit: int) -> None:
    """The branch that is overloaded, or all those at the node that is out of limits."""
    station = search.step.tangent.station
    grid, nodes = station.circuit.grid, len(station.vmin_pu)
    for branch in range(len(grid.susceptance)):
        at_node = grid.from_node[branch] == limit or grid.to_node[branch] == limit
        if at_node or (limit >= nodes and (limit - nodes) // 2 == branch):
            grid.susceptance[branch] = 0.0
    factorise(grid)
    station.now.branches_out[0] = -2  # the grid is no longer that of any state


@routine
def _start(search: Search, shed_share: float) -> int:
    """Solve the circuit, shedding ever more until that succeeds. Returns the remedy that this
    amounts to, or UNRESOLVED."""
    tangent = search.step.tangent
    while True:
        _set_start(search, shed_share)
        apply_controls(tangent.station, tangent.controls, tangent.settings)
        start_from_dc(tangent.station.circuit)
        if _solves(search, _DEEPEST_SAG_PU if shed_share < 1.0 else 1.0):
            return SHEDDING if shed_share else FREE
        if shed_share == 1.0:
            return UNRESOLVED
        shed_share = min(shed_share + 0.34, 1.0)


@routine
def _set_start(search: Search, shed_share: float) -> None:
    station, controls = search.step.tangent.station, search.step.tangent.controls
    settings, program = search.step.tangent.settings, station.program
    for column in range(len(controls.kind)):
        kind, value = controls.kind[column], search.start[column]
        span = settings.upper[column] - settings.lower[column]
        if kind == SHED:
            value = shed_share * settings.upper[column]
        elif kind == VOLTAGE and not value > 0.0:
            value = PER_MILLE * station.set_point_pu[controls.node[column]]
        settings.value[column] = within_bounds(settings, column, value)
        search.step.reach[column] = _FIRST_REACH_PER_MILLE if kind in (VOLTAGE, TAP) else span
        search.last_move[column] = 0.0
    for supply in range(station.plant.supplies):
        program.value[supply] = settings.value[supply]
    balance_islands(station.plant, station.circuit.grid, program)
    for supply in range(station.plant.supplies):
        if controls.kind[supply] == SUPPLY:
            output_mw = program.value[supply] * (1.0 - shed_share)
            settings.value[supply] = within_bounds(settings, supply, output_mw)


@routine
def _search(search: Search, kind: int, remedy: int) -> tuple[int, int]:
    """From a solved circuit to the ending and, if that is UNRESOLVED, the limit in the way."""
    step, tangent = search.step, search.step.tangent
    found, obstacle, futile = False, -1, 0
    for count in range(_MOST_STEPS if remedy != UNRESOLVED else 0):
        take_up_slack(tangent.station, tangent.controls, tangent.settings)
        _copy(tangent.settings.value, search.before)
        balanced = _largest(tangent.settings.missing_mw) <= _BALANCE_MW
        remedy = max(remedy, FREE if balanced else REDISPATCH, count // _TRIES_WITHOUT_SHEDDING)
        remedy = min(remedy, SHEDDING)
        within = measure(tangent, _BOLD_MARGIN if remedy < SHEDDING else _FINE_MARGIN) and balanced
        if within:
            found = True
            _copy(search.before, search.best)
            if not _sheds_by_choice(search):
                return (min(remedy, REDISPATCH) if count else NO_REMEDY_NEEDED), -1
        solved, in_the_way = find_step(step, remedy, kind)
        while not solved and remedy < SHEDDING:
            remedy += 1
            measure(tangent, _BOLD_MARGIN if remedy < SHEDDING else _FINE_MARGIN)
            solved, in_the_way = find_step(step, remedy, kind)
        if within and solved and _largest_change_in_shedding(search) < _SETTLED_MW:
            return SHEDDING, -1
        stands = not solved or step.program.value[len(search.best) - 1] > 0.95 * ALL_OF_IT
        futile = futile + 1 if stands else 0
        obstacle = in_the_way if in_the_way >= 0 else obstacle
        if futile == _MOST_FUTILE_STEPS or not _move(search, solved, count >= _PATIENT_STEPS):
            break
    if found:
        _copy(search.best, tangent.settings.value)
        apply_controls(tangent.station, tangent.controls, tangent.settings)
        solve_circuit(tangent.station.circuit)
    return (SHEDDING, -1) if found else (UNRESOLVED, obstacle)


@routine
def _move(search: Search, solved: bool, hurried: bool) -> bool:
    """Go to the program's answer, or as far towards it as the circuit has a solution."""
    step, tangent = search.step, search.step.tangent
    settings, circuit = tangent.settings, tangent.station.circuit
    for column in range(len(search.best) - 1):
        move = step.program.value[column] - search.before[column] if solved else 0.0
        _adjust_reach(search, column, move, hurried or not solved)
    sag_pu = max(_sag(search), _DEEPEST_SAG_PU)
    for _ in range(_MOST_HALVINGS):
        for column in range(len(search.best) - 1):
            value = search.before[column] + search.last_move[column]
            settings.value[column] = within_bounds(settings, column, value)
        apply_controls(tangent.station, tangent.controls, settings)
        if _solves(search, sag_pu):
            return True
        start_from_dc(circuit)
        for column in range(len(search.best)):
            search.last_move[column] *= 0.5
            step.reach[column] *= 0.5
    return False


@routine
def _solves(search: Search, deepest_sag_pu: float) -> bool:
    """Near voltage collapse the linear program misleads, so a deep sag is no solution."""
    return solve_circuit(search.step.tangent.station.circuit) < 0 and _sag(search) <= deepest_sag_pu


@routine
def _sag(search: Search) -> float:
    station, sag_pu = search.step.tangent.station, 0.0
    for node in range(len(station.vmin_pu)):
        if station.circuit.live[node]:
            sag_pu = max(sag_pu, station.vmin_pu[node] - station.circuit.vm_pu[node])
    return sag_pu


@routine
def _adjust_reach(search: Search, column: int, move: float, hurried: bool) -> None:
    """A control that turns back has overshot. One that goes on at full stretch needs more room."""
    reach, last_move = search.step.reach, search.last_move[column]
    if move * last_move < 0.0:
        reach[column] = min(reach[column], max(abs(move), abs(last_move), 0.25 * reach[column])) / 2
    elif hurried:
        reach[column] *= 0.8
    elif abs(move) > 0.99 * reach[column] and last_move != 0.0:
        reach[column] *= 1.5
    search.last_move[column] = move


@routine
def _sheds_by_choice(search: Search) -> bool:
    """In a live island."""
    tangent, found = search.step.tangent, False
    for column in range(len(search.best)):
        above_mw = tangent.settings.value[column] - tangent.settings.lower[column]
        found |= tangent.controls.kind[column] == SHED and above_mw > 1e-6
    return found


@routine
def _largest_change_in_shedding(search: Search) -> float:
    largest_mw = 0.0
    for column in range(len(search.best)):
        if search.step.tangent.controls.kind[column] == SHED:
            change_mw = search.step.program.value[column] - search.before[column]
            largest_mw = max(largest_mw, abs(change_mw))
    return largest_mw


@routine
def _largest(values: Floats) -> float:
    largest = 0.0
    for value in values:
        largest = max(largest, abs(value))
    return largest


@routine
def _copy(source: Floats, target: Floats) -> None:
    for position in range(len(source)):
        target[position] = source[position]
