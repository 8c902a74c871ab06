"""The branch outages that a secure dispatch guards against, and how each shifts the flows."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from planner.compiled import Floats, Indices, Ints, indices
from planner.network.system import Cell, Network
from planner.operation.highs import SolverError

_MAYBE_A_BRIDGE = 1e-4  # the share of a transfer across a branch that finds another way


class Contingencies(NamedTuple):
    guarded: Indices  # branches
    factors: Floats  # by guarded branch and branch: the share of the lost flow that it takes up
    exempt: Indices  # their outage splits the AC network, or they are DC links between islands


def contingencies(cell: Cell, out: Sequence[int] = ()) -> Contingencies:
    """Of the cell's network without the branches `out`. None unless `security = n-1`."""
    network = cell.system.network
    standing = cell.has_branch.copy()
    standing[list(out)] = False
    if cell.system.study.settings.security == "none" or not standing.any():
        return Contingencies(indices([]), np.zeros((0, len(standing))), indices([]))
    susceptance = network.susceptance * standing
    island = _islands(network, susceptance)
    branches = np.flatnonzero(standing)
    factors = _transfer_factors(network, susceptance, island, branches)
    detour = 1 - factors[np.arange(len(branches)), branches]
    splits = island[network.from_node[branches]] != island[network.to_node[branches]]
    for position in np.flatnonzero(np.abs(detour) < _MAYBE_A_BRIDGE):
        without = np.where(np.arange(len(standing)) == branches[position], 0.0, susceptance)
        splits[position] = _islands(network, without).max() > island.max()
    guarded = branches[~splits]
    factors = factors[~splits] / detour[~splits, None]
    factors[np.arange(len(guarded)), guarded] = -1.0
    return Contingencies(indices(guarded), np.ascontiguousarray(factors), indices(branches[splits]))


def emergency_ratings_mw(cell: Cell) -> Floats:
    """A DC link keeps its flow after an outage elsewhere, so it needs no limit."""
    rows = cell.system.study.branches[: len(cell.has_branch)]
    rating_mw = np.array([row.emergency_rating_mw or row.rating_mw for row in rows], dtype=float)
    rating_mw[cell.system.network.links] = np.inf
    return rating_mw


def _incidence(network: Network) -> sparse.csr_array:
    """By branch and node: 1 where it starts and -1 where it ends."""
    count = len(network.from_node)
    ends = np.concatenate([network.from_node, network.to_node])
    entries = np.repeat([1.0, -1.0], count), (np.tile(np.arange(count), 2), ends)
    return sparse.csr_array(entries, shape=(count, len(network.bus_node)))


def _islands(network: Network, susceptance: Floats) -> Ints:
    touches = abs(_incidence(network)[np.flatnonzero(susceptance)])
    return connected_components(touches.T @ touches, directed=False)[1]


def _transfer_factors(network: Network, susceptance: Floats, island: Ints, across: Ints) -> Floats:
    """The flow of every branch when 1 MW is sent between the ends of each of `across`."""
    free = np.setdiff1d(np.arange(len(island)), np.unique(island, return_index=True)[1])
    if not len(free):
        return np.zeros((len(across), len(susceptance)))
    incidence = _incidence(network)[:, free]
    flow_per_rad = sparse.diags_array(susceptance) @ incidence
    try:
        equations = splu((incidence.T @ flow_per_rad).tocsc())
    except RuntimeError as error:
        raise SolverError("the reactances of a loop cancel") from error
    return (flow_per_rad @ equations.solve(incidence[across].T.toarray())).T
