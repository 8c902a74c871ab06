"""DC flows and islands of one topology, by sparse elimination.

Work and memory grow with the number of links, not with the square of the network. The last node
of each island to be eliminated is its root: it has angle zero and takes up any imbalance.
"""

from typing import NamedTuple

import numpy as np

from planner.compiled import Floats, Indices, routine
from planner.network.elimination import Pattern

_CANCELLATION = 1e-6  # series capacitors can cancel a pivot; below this share it is not trusted


class Grid(NamedTuple):
    """The branches in service and their factors. Each task works on its own."""

    pattern: Pattern
    from_node: Indices
    to_node: Indices
    shift_rad: Floats
    susceptance: Floats  # MW per radian; zero for a branch that is out or not built
    rating_mw: Floats
    link_share: Floats  # the part of a node's injection that each link passes on
    inverse_pivot: Floats  # zero at a root
    root: Indices  # names the island of each node
    injection_mw: Floats  # used up by a solve, which leaves each island's surplus at its root
    angle_rad: Floats
    flow_mw: Floats


def new_grid(pattern: Pattern, from_node: Indices, to_node: Indices, shift_rad: Floats) -> Grid:
    nodes, branches = len(pattern.link_start) - 1, len(from_node)
    return Grid(
        pattern,
        from_node,
        to_node,
        shift_rad,
        susceptance=np.zeros(branches),
        rating_mw=np.zeros(branches),
        link_share=np.zeros(len(pattern.link_node)),
        inverse_pivot=np.zeros(nodes),
        root=np.zeros(nodes, np.uint32),
        injection_mw=np.zeros(nodes),
        angle_rad=np.zeros(nodes),
        flow_mw=np.zeros(branches),
    )


@routine
def factorise(grid: Grid) -> bool:
    """Prepare for solves after `susceptance` has changed. False if they would be inaccurate."""
    pattern, weight = grid.pattern, grid.link_share
    clear(weight)
    for branch in range(len(grid.susceptance)):
        weight[pattern.branch_link[branch]] += grid.susceptance[branch]
    accurate, mesh = True, 0
    for node in range(len(grid.root)):
        first, last = pattern.link_start[node], pattern.link_start[node + 1]
        pivot = size = 0.0
        for link in range(first, last):
            pivot += weight[link]
            size += abs(weight[link])
        accurate &= abs(pivot) >= _CANCELLATION * size
        inverse = 1.0 / pivot if pivot != 0.0 else 0.0
        grid.inverse_pivot[node] = inverse
        for link in range(first, last):
            weight[link] *= inverse
            for other in range(link + 1, last):
                weight[pattern.mesh_link[mesh]] += weight[link] * weight[other]
                mesh += 1
    _find_islands(grid)
    return accurate


@routine
def _find_islands(grid: Grid) -> None:
    pattern = grid.pattern
    for node in range(len(grid.root) - 1, -1, -1):
        grid.root[node] = node
        for link in range(pattern.link_start[node], pattern.link_start[node + 1]):
            if grid.link_share[link] != 0.0:
                grid.root[node] = grid.root[pattern.link_node[link]]


@routine
def solve_angles(grid: Grid) -> None:
    """From `injection_mw` to `angle_rad`."""
    start, later = grid.pattern.link_start, grid.pattern.link_node
    injection, angle = grid.injection_mw, grid.angle_rad
    for node in range(len(angle)):
        passed_on = injection[node]
        for link in range(start[node], start[node + 1]):
            injection[later[link]] += grid.link_share[link] * passed_on
    for node in range(len(angle) - 1, -1, -1):
        total = injection[node] * grid.inverse_pivot[node]
        for link in range(start[node], start[node + 1]):
            total += grid.link_share[link] * angle[later[link]]
        angle[node] = total


@routine
def solve_flows(grid: Grid) -> None:
    """From `injection_mw` to `flow_mw`."""
    for branch in range(len(grid.flow_mw)):
        if grid.shift_rad[branch] != 0.0:
            push_through(grid, branch, grid.shift_rad[branch])
    solve_angles(grid)
    for branch in range(len(grid.flow_mw)):
        across = grid.angle_rad[grid.from_node[branch]] - grid.angle_rad[grid.to_node[branch]]
        grid.flow_mw[branch] = grid.susceptance[branch] * (across - grid.shift_rad[branch])


@routine
def push_through(grid: Grid, branch: int, amount: float) -> None:
    """Add opposite injections at a branch's ends, in proportion to its susceptance.

    The equations are symmetric, so solving for these alone leaves in `angle_rad` the shift
    factors of the branch times `amount`: how its flow answers one more MW at each node.
    """
    grid.injection_mw[grid.from_node[branch]] += grid.susceptance[branch] * amount
    grid.injection_mw[grid.to_node[branch]] -= grid.susceptance[branch] * amount


@routine
def clear(values: Floats) -> None:
    for position in range(len(values)):
        values[position] = 0.0
