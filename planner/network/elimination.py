"""The order in which DC flow eliminates nodes, worked out once for all outage states.

Eliminating a node replaces the star of links around it by a mesh among its neighbours. An outage
only sets a link's weight to zero, so one pattern of links serves every state.
"""

import heapq
from collections.abc import Sequence
from itertools import combinations, compress
from typing import NamedTuple

import numpy as np

from planner.compiled import Indices, indices


class Pattern(NamedTuple):
    """Nodes are numbered in order of elimination; a link joins a node to a later one."""

    link_start: Indices  # the links of node n are link_start[n] to link_start[n + 1]
    link_owner: Indices  # the earlier node of each link
    link_node: Indices  # the later one
    mesh_link: Indices  # for each pair of a node's links, in order, the link that closes them
    branch_link: Indices


def plan_elimination(
    buses: int, from_bus: Indices, to_bus: Indices, existing: Sequence[bool] = ()
) -> tuple[Indices, Pattern]:
    """Return the node of each bus, and the pattern of links.

    Only `existing` branches decide the order, so a new candidate changes no digit of other cells.
    """
    ends = list(zip(from_bus.tolist(), to_bus.tolist(), strict=True))
    order = _fewest_neighbours_first(buses, list(compress(ends, existing)))
    node = {bus: position for position, bus in enumerate(order)}
    later = _stars(buses, [(node[a], node[b]) for a, b in ends])
    links = [(first, second) for first, star in enumerate(later) for second in star]
    link = {pair: position for position, pair in enumerate(links)}
    pattern = Pattern(
        link_start=indices(np.cumsum([0, *map(len, later)])),
        link_owner=indices([first for first, _ in links]),
        link_node=indices([second for _, second in links]),
        mesh_link=indices([link[pair] for star in later for pair in combinations(star, 2)]),
        branch_link=indices([link[min(node[a], node[b]), max(node[a], node[b])] for a, b in ends]),
    )
    return indices([node[bus] for bus in range(buses)]), pattern


def _stars(nodes: int, ends: list[tuple[int, int]]) -> list[list[int]]:
    """The neighbours that each node has when its turn comes."""
    later: list[set[int]] = [set() for _ in range(nodes)]
    for first, second in map(sorted, ends):
        later[first].add(second)
    for star in filter(None, later):
        later[min(star)] |= star - {min(star)}
    return [sorted(star) for star in later]


def _fewest_neighbours_first(buses: int, ends: list[tuple[int, int]]) -> list[int]:
    """The buses in minimum-degree order."""
    neighbours: list[set[int]] = [set() for _ in range(buses)]
    for first, second in ends:
        neighbours[first].add(second)
        neighbours[second].add(first)
    queue = sorted((len(star), bus) for bus, star in enumerate(neighbours))
    stars: dict[int, set[int]] = {}
    while queue:
        degree, bus = heapq.heappop(queue)
        if bus in stars or degree != len(neighbours[bus]):
            continue
        stars[bus] = neighbours[bus]
        for other in stars[bus]:
            neighbours[other] |= stars[bus]
            neighbours[other] -= {bus, other}
            heapq.heappush(queue, (len(neighbours[other]), other))
    return list(stars)
