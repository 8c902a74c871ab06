"""A cell as the compiled code sees it, and how one state and load step become a program.

The program's columns are the supplies, then each load's shedding within the cap, then, if there
is a cap, its shedding past it. A supply is a group of units that the problem cannot tell apart;
the last supplies are the two ends of each DC link.
"""

from typing import NamedTuple

import numpy as np

from planner.compiled import Flags, Floats, Indices, Ints, indices, routine
from planner.compiled.arrays import clear, copy
from planner.network.flows import Grid, factorise
from planner.network.system import Cell
from planner.operation.evaluator import States, starts_of
from planner.operation.program import Program, new_program

_UNLIMITED_LINK_MW = 1e6  # a column needs finite bounds
_BALANCE_MW = 1e-6


class Plant(NamedTuple):
    """What does not change during a run."""

    supplies: int
    column_node: Indices
    unit_supply: Indices
    unit_mw: Floats  # zero for a unit that the cell lacks
    unit_shape: Indices
    peak_mw: Floats  # by load
    drawn: Floats  # by load: 1, or 0 for a store's reserve, which can be shed but draws nothing
    load_shape: Indices
    shapes: Floats
    susceptance: Floats  # zero for a branch that the cell lacks
    rating_mw: Floats
    outage_rating_mw: Floats
    links: Indices  # the branches of this cell that are DC links
    outage_unit: Ints  # -1 unless it takes out a unit of this cell
    outage_branch: Ints
    outage_transient: Flags
    outage_left: Floats  # the share of the unit's capacity that remains
    member_start: Ints  # by outage: what else it takes out of this cell
    member_unit: Ints  # -1 if the member is a branch
    member_branch: Ints


class Condition(NamedTuple):
    """The state and load being worked on."""

    available_mw: Floats  # by unit, before its shape
    link_mw: Floats  # by link: what it can carry
    load_mw: Floats
    factor: Floats  # by shape
    branches_out: Ints  # those that the grid is factorised for, ended by -1
    accurate: Flags  # one flag: whether those factors can be trusted


def describe_plant(cell: Cell, unit_class: Floats, shed_segments: int) -> Plant:
    """Units at one node with the same `unit_class`, a number or a row, form one supply."""
    system = cell.system
    network, outages, loads = system.network, system.outages, system.load_buses
    keys = np.column_stack([network.bus_node[system.unit_bus], unit_class])
    supplies, supply = np.unique(keys[cell.has_unit], axis=0, return_inverse=True)
    unit_supply = np.zeros(len(keys), np.uint32)
    unit_supply[cell.has_unit] = supply.ravel()
    links = network.links[cell.has_branch[network.links]]
    link_ends = np.column_stack([network.from_node[links], network.to_node[links]]).ravel()
    member_start, member_unit, member_branch = _members(cell)
    return Plant(
        supplies=len(supplies) + len(link_ends),
        links=links,
        column_node=indices(
            [*supplies[:, 0], *link_ends, *np.tile(network.bus_node[loads], shed_segments)]
        ),
        unit_supply=unit_supply,
        unit_mw=system.unit_mw * cell.has_unit,
        unit_shape=system.load.unit_shape,
        peak_mw=system.peak_mw[loads] * cell.scenario.load_scale,
        drawn=np.ones(len(loads)),
        load_shape=system.load.bus_shape[loads],
        shapes=system.load.shapes,
        susceptance=network.susceptance * cell.has_branch,
        rating_mw=network.rating_mw,
        outage_rating_mw=network.outage_rating_mw,
        outage_unit=np.where(cell.has_outage, outages.unit, -1),
        outage_branch=np.where(cell.has_outage, outages.branch, -1),
        outage_transient=outages.transient & cell.has_outage,
        outage_left=outages.left,
        member_start=member_start,
        member_unit=member_unit,
        member_branch=member_branch,
    )


def _members(cell: Cell) -> tuple[Ints, Ints, Ints]:
    counts, members = np.zeros(len(cell.has_outage), np.int64), []
    branches = set(np.flatnonzero(cell.has_branch).tolist())
    for outage, row in cell.system.outages.shared.items():
        if cell.has_outage[outage]:
            own = [(unit, -1) for unit in row.units if cell.has_unit[unit]]
            own += [(-1, branch) for branch in row.branches if branch in branches]
            counts[outage] = len(own)
            members += own
    unit, branch = np.array(members, np.int64).reshape(-1, 2).T.copy()
    return starts_of(counts), unit, branch


def new_workspace(cell: Cell, plant: Plant, more_rows: int = 0) -> tuple[Condition, Grid, Program]:
    condition = Condition(
        available_mw=np.zeros(len(plant.unit_mw)),
        link_mw=np.zeros(len(plant.links)),
        load_mw=np.zeros(len(plant.peak_mw)),
        factor=np.ones(len(plant.shapes)),
        branches_out=np.full(len(plant.outage_branch) + len(plant.member_branch) + 1, -2, np.int64),
        accurate=np.zeros(1, np.bool_),
    )
    grid = cell.system.network.new_grid()
    link_ends = indices(range(plant.supplies - 2 * len(plant.links), plant.supplies, 2))
    return condition, grid, new_program(plant.column_node, link_ends, grid, more_rows)


@routine
def enter_state(
    plant: Plant, now: Condition, grid: Grid, states: States, state: int, transients: bool
) -> bool:
    """Take the state's units and branches out, leaving out its transient outages if asked.

    True if the branches differ from those of the last state.
    """
    copy(now.available_mw, plant.unit_mw)
    count, changed = 0, False
    for position in range(states.start[state], states.start[state + 1]):
        outage = states.outage[position]
        if plant.outage_unit[outage] >= 0:
            now.available_mw[plant.outage_unit[outage]] *= plant.outage_left[outage]
        elif plant.outage_branch[outage] >= 0 and (
            transients or not plant.outage_transient[outage]
        ):
            changed |= now.branches_out[count] != plant.outage_branch[outage]
            now.branches_out[count] = plant.outage_branch[outage]
            count += 1
        for member in range(plant.member_start[outage], plant.member_start[outage + 1]):
            if plant.member_unit[member] >= 0:
                now.available_mw[plant.member_unit[member]] = 0.0
            else:
                changed |= now.branches_out[count] != plant.member_branch[member]
                now.branches_out[count] = plant.member_branch[member]
                count += 1
    changed |= now.branches_out[count] != -1
    now.branches_out[count] = -1
    if changed:
        _switch_branches(plant, now, grid, count)
    return changed


@routine
def _switch_branches(plant: Plant, now: Condition, grid: Grid, count: int) -> None:
    rating_mw = plant.outage_rating_mw if count else plant.rating_mw
    copy(grid.susceptance, plant.susceptance)
    copy(grid.rating_mw, rating_mw)
    for link in range(len(plant.links)):
        now.link_mw[link] = min(rating_mw[plant.links[link]], _UNLIMITED_LINK_MW)
    for position in range(count):
        grid.susceptance[now.branches_out[position]] = 0.0
        for link in range(len(plant.links)):
            if plant.links[link] == now.branches_out[position]:
                now.link_mw[link] = 0.0
    now.accurate[0] = factorise(grid)


@routine
def enter_step(plant: Plant, now: Condition, program: Program, step: int) -> None:
    """Pose the load and the offers of a step, with no shedding allowed."""
    for shape in range(len(plant.shapes)):
        now.factor[shape] = plant.shapes[shape, step]
    enter_offers(plant, now, program, now.factor)
    enter_loads(plant, now, program, now.factor)


@routine
def enter_offers(plant: Plant, now: Condition, program: Program, by_shape: Floats) -> None:
    clear(program.lower)
    clear(program.upper)
    clear(program.value)
    upper, shape, supply = program.upper, plant.unit_shape, plant.unit_supply
    for unit, available_mw in enumerate(now.available_mw):
        offered_mw = available_mw * by_shape[shape[unit]]
        if offered_mw > 0.0:
            upper[supply[unit]] += offered_mw
    for link in range(len(plant.links)):
        for column in range(program.link_ends[link], program.link_ends[link] + 2):
            program.lower[column], program.upper[column] = -now.link_mw[link], now.link_mw[link]


@routine
def enter_loads(plant: Plant, now: Condition, program: Program, by_shape: Floats) -> None:
    clear(program.demand_mw)
    node, shape = program.node[plant.supplies :], plant.load_shape
    load_mw, demand_mw = now.load_mw, program.demand_mw
    for load, peak_mw in enumerate(plant.peak_mw):
        load_mw[load] = peak_mw * by_shape[shape[load]]
        demand_mw[node[load]] += load_mw[load] * plant.drawn[load]


@routine
def balance_islands(plant: Plant, grid: Grid, program: Program) -> bool:
    """Move the supplies' values until they meet each island's demand, or can do no more.

    They rise in proportion to their spare capacity and fall in proportion to their output, so
    from zero they all come to run at the same share of their capacity. False if an island is short.
    """
    missing_mw, room_mw = grid.injection_mw, grid.angle_rad  # borrowed, by island
    root, node, value, upper = grid.root, program.node, program.value, program.upper
    islands, generating = grid.roots[: grid.islands[0]], plant.supplies - 2 * len(plant.links)
    for island in islands:
        missing_mw[island] = room_mw[island] = 0.0
    _add_by_island(missing_mw, root, program.demand_mw)
    for supply in range(plant.supplies):
        missing_mw[root[node[supply]]] -= value[supply]
    for supply in range(generating):
        island = root[node[supply]]
        room_mw[island] += (
            upper[supply] - value[supply] if missing_mw[island] > 0 else value[supply]
        )
    enough, share = True, room_mw
    for island in islands:
        missing, room = missing_mw[island], room_mw[island]
        enough &= missing <= room + _BALANCE_MW
        share[island] = abs(missing) / room if room > abs(missing) else 1.0
    for supply in range(generating):
        island = root[node[supply]]
        target_mw = upper[supply] if missing_mw[island] > 0 else 0.0
        value[supply] += share[island] * (target_mw - value[supply])
    return enough


@routine
def _add_by_island(total: Floats, root: Indices, by_node: Floats) -> None:
    """The last node's island, which is usually most of the network, is kept out of memory."""
    main, in_main = root[-1], 0.0
    for node in range(len(root)):
        if root[node] == main:
            in_main += by_node[node]
        else:
            total[root[node]] += by_node[node]
    total[main] += in_main
