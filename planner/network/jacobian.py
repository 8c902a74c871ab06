"""Sparse elimination of the AC flow's Jacobian, on the same pattern of links as the DC flow.

Each node has two equations, P and Q, and two unknowns, its angle and the logarithm of its voltage.
Either pair is held as one complex number, and a 2 by 2 block as its two complex columns. An
island's root keeps its angle: in its place stands the power that the island's slack takes up.
"""

from typing import NamedTuple

import numpy as np

from planner.compiled import Complexes, Indices, routine
from planner.network.elimination import Pattern

Block = tuple[complex, complex]
_SINGULAR = 1e-12


class Jacobian(NamedTuple):
    pattern: Pattern
    root: Indices
    own: Complexes  # by node; inverted by `eliminate`
    to_later: Complexes  # by link: how the earlier node's equations depend on the later node
    to_earlier: Complexes
    slack: Complexes  # by node: its share of the slack
    vector: Complexes  # a right-hand side; then the solution


def new_jacobian(pattern: Pattern, root: Indices) -> Jacobian:
    nodes, links = len(root), len(pattern.link_node)
    own, to_later, to_earlier = (np.zeros((size, 2), complex) for size in (nodes, links, links))
    slack, vector = np.zeros((2, nodes), complex)
    return Jacobian(pattern, root, own, to_later, to_earlier, slack, vector)


@routine
def _times(blocks: Complexes, at: int, pair: complex) -> complex:
    return blocks[at, 0] * pair.real + blocks[at, 1] * pair.imag


@routine
def _times_transposed(blocks: Complexes, at: int, pair: complex) -> complex:
    return complex(inner(blocks[at, 0], pair), inner(blocks[at, 1], pair))


@routine
def inner(first: complex, second: complex) -> float:
    return first.real * second.real + first.imag * second.imag


@routine
def _invert(blocks: Complexes, at: int) -> None:
    first, second = blocks[at, 0], blocks[at, 1]
    determinant = first.real * second.imag - second.real * first.imag
    scale = 1.0 / (determinant if determinant != 0.0 else _SINGULAR)
    blocks[at, 0] = complex(second.imag * scale, -first.imag * scale)
    blocks[at, 1] = complex(-second.real * scale, first.real * scale)


@routine
def eliminate(jacobian: Jacobian) -> None:
    """Factorise in place."""
    pattern, own, slack = jacobian.pattern, jacobian.own, jacobian.slack
    upper, lower, mesh = jacobian.to_later, jacobian.to_earlier, 0
    for node in range(len(own)):
        if jacobian.root[node] == node:
            own[node, 0] = -slack[node]
        _invert(own, node)
        first, last = pattern.link_start[node], pattern.link_start[node + 1]
        for link in range(first, last):
            scaled = _times(lower, link, own[node, 0])
            lower[link, 1] = _times(lower, link, own[node, 1])
            lower[link, 0] = scaled
        for link in range(first, last):
            later = pattern.link_node[link]
            slack[later] -= _times(lower, link, slack[node])
            for column in range(2):
                own[later, column] -= _times(lower, link, upper[link, column])
            for other in range(link + 1, last):
                closing, mesh = pattern.mesh_link[mesh], mesh + 1
                for column in range(2):
                    upper[closing, column] -= _times(lower, link, upper[other, column])
                    lower[closing, column] -= _times(lower, other, upper[link, column])


@routine
def solve(jacobian: Jacobian) -> None:
    """From changes in the injections to changes in the unknowns."""
    start, later, vector = jacobian.pattern.link_start, jacobian.pattern.link_node, jacobian.vector
    for node in range(len(vector)):
        for link in range(start[node], start[node + 1]):
            vector[later[link]] -= _times(jacobian.to_earlier, link, vector[node])
    for node in range(len(vector) - 1, -1, -1):
        rest = vector[node]
        if jacobian.root[node] != node:
            rest += jacobian.slack[node] * vector[jacobian.root[node]].real
        for link in range(start[node], start[node + 1]):
            rest -= _times(jacobian.to_later, link, vector[later[link]])
        vector[node] = _times(jacobian.own, node, rest)


@routine
def solve_transposed(jacobian: Jacobian) -> None:
    """From how a quantity depends on the unknowns to how it depends on the injections."""
    start, later, vector = jacobian.pattern.link_start, jacobian.pattern.link_node, jacobian.vector
    for node in range(len(vector)):
        vector[node] = _times_transposed(jacobian.own, node, vector[node])
        if jacobian.root[node] != node:
            vector[jacobian.root[node]] += inner(jacobian.slack[node], vector[node])
        for link in range(start[node], start[node + 1]):
            vector[later[link]] -= _times_transposed(jacobian.to_later, link, vector[node])
    for node in range(len(vector) - 1, -1, -1):
        for link in range(start[node], start[node + 1]):
            vector[node] -= _times_transposed(jacobian.to_earlier, link, vector[later[link]])
