"""DC flows as a linear function of the injections."""

from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from planner.compiled import Floats, Ints
from planner.network.system import Network
from planner.operation.highs import SolverError


class ShiftFactors(NamedTuple):
    island: Ints  # by node
    per_mw: Floats  # by branch and node, for injections that balance each island
    unloaded_mw: Floats  # what phase shifters drive by themselves


def shift_factors(network: Network, susceptance: Floats) -> ShiftFactors:
    at = np.eye(int(network.bus_node.max()) + 1)
    incidence = at[network.from_node] - at[network.to_node]
    touches = np.abs(incidence[susceptance != 0])
    island = connected_components(touches.T @ touches, directed=False)[1]
    free = np.setdiff1d(np.arange(len(at)), np.unique(island, return_index=True)[1])
    flow_per_rad, per_mw = susceptance[:, None] * incidence[:, free], np.zeros(incidence.shape)
    try:
        per_mw[:, free] = np.linalg.solve(incidence[:, free].T @ flow_per_rad, flow_per_rad.T).T
    except np.linalg.LinAlgError as error:
        raise SolverError("the reactances of a loop cancel") from error
    pushed_mw = susceptance * network.shift_rad
    return ShiftFactors(island, per_mw, per_mw @ (incidence.T @ pushed_mw) - pushed_mw)
