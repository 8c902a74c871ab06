"""DC flows and islands of one topology, by sparse elimination.

Work and memory grow with the number of links, not with the square of the network. The last node
of each island to be eliminated is its root: it has angle zero and takes up any imbalance.
"""

from typing import NamedTuple

import numpy as np

from planner.compiled import Floats, Indices, Ints, indices, routine, signed
from planner.compiled.arrays import clear
from planner.network.elimination import Pattern

_CANCELLATION = 1e-6  # series capacitors can cancel a pivot; below this share it is not trusted


class Grid(NamedTuple):
    """The branches in service and their factors. Each task works on its own."""

    pattern: Pattern
    from_node: Indices
    to_node: Indices
    shift_rad: Floats
    shifters: Indices  # the branches that have a shift
    susceptance: Floats  # MW per radian; zero for a branch that is out or not built
    rating_mw: Floats
    link_share: Floats  # the part of a node's injection that each link passes on
    inverse_pivot: Floats  # zero at a root
    root: Indices  # names the island of each node
    roots: Indices  # one for each island
    islands: Ints  # one number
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
        shifters=indices(np.flatnonzero(shift_rad)),
        susceptance=np.zeros(branches),
        rating_mw=np.zeros(branches),
        link_share=np.zeros(len(pattern.link_node)),
        inverse_pivot=np.zeros(nodes),
        root=np.zeros(nodes, np.uint32),
        roots=np.zeros(nodes, np.uint32),
        islands=np.zeros(1, np.int64),
        injection_mw=np.zeros(nodes),
        angle_rad=np.zeros(nodes),
        flow_mw=np.zeros(branches),
    )


@routine
def factorise(grid: Grid) -> bool:
    """Prepare for solves after `susceptance` has changed. False if they would be inaccurate."""
    start, closing, weight = grid.pattern.link_start, grid.pattern.mesh_link, grid.link_share
    susceptance, inverse_pivot = grid.susceptance, grid.inverse_pivot
    clear(weight)
    for branch, link in enumerate(grid.pattern.branch_link):
        weight[link] += susceptance[branch]
    accurate, mesh = True, np.uint64(0)
    for branch, link in enumerate(grid.pattern.branch_link):  # parallel ones can cancel too
        accurate &= abs(weight[link]) >= _CANCELLATION * abs(susceptance[branch])
    for node in range(len(inverse_pivot)):
        star = weight[start[node] : start[node + 1]]
        pivot = size = 0.0
        for link in range(len(star)):
            pivot += star[link]
            size += abs(star[link])
        accurate &= abs(pivot) >= _CANCELLATION * size
        inverse = inverse_pivot[node] = 1.0 / pivot if pivot != 0.0 else 0.0
        for link in range(len(star)):
            share = star[link] = star[link] * inverse
            for other in star[link + 1 :]:
                weight[closing[mesh]] += share * other
                mesh += np.uint64(1)
    _find_islands(grid)
    return accurate


@routine
def _find_islands(grid: Grid) -> None:
    start, later, share, root = (
        grid.pattern.link_start,
        grid.pattern.link_node,
        grid.link_share,
        grid.root,
    )
    count = 0
    for node in range(len(root) - 1, -1, -1):
        for link in range(start[node], start[node + 1]):
            if share[link] != 0.0:
                root[node] = root[later[link]]
                break
        else:
            root[node] = grid.roots[count] = node
            count += 1
    grid.islands[0] = count


@routine
def solve_angles(grid: Grid) -> None:
    """From `injection_mw` to `angle_rad`. Link by link: loops within a node would be too short."""
    earlier, later, share = grid.pattern.link_owner, grid.pattern.link_node, grid.link_share
    injection, angle, inverse_pivot = grid.injection_mw, grid.angle_rad, grid.inverse_pivot
    for link in range(len(share)):
        injection[later[link]] += share[link] * injection[earlier[link]]
    for node in range(len(angle)):
        angle[node] = injection[node] * inverse_pivot[node]
    for link in range(len(share) - 1, -1, -1):
        angle[earlier[link]] += share[link] * angle[later[link]]


@routine
def solve_flows(grid: Grid) -> None:
    """From `injection_mw` to `flow_mw`."""
    for shifter in grid.shifters:
        push_through(grid, signed(shifter), grid.shift_rad[shifter])
    solve_angles(grid)
    read_flows(grid, grid.flow_mw)
    for shifter in grid.shifters:
        grid.flow_mw[shifter] -= grid.susceptance[shifter] * grid.shift_rad[shifter]


@routine
def read_flows(grid: Grid, flow_mw: Floats) -> None:
    """Those that `angle_rad` alone drives."""
    angle, start, end, susceptance = grid.angle_rad, grid.from_node, grid.to_node, grid.susceptance
    for branch in range(len(flow_mw)):
        flow_mw[branch] = susceptance[branch] * (angle[start[branch]] - angle[end[branch]])


@routine
def push_through(grid: Grid, branch: int, amount: float) -> None:
    """Add opposite injections at a branch's ends, in proportion to its susceptance.

    The equations are symmetric, so solving for these alone leaves in `angle_rad` the shift
    factors of the branch times `amount`: how its flow answers one more MW at each node.
    """
    grid.injection_mw[grid.from_node[branch]] += grid.susceptance[branch] * amount
    grid.injection_mw[grid.to_node[branch]] -= grid.susceptance[branch] * amount
