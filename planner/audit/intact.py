"""The existing network with everything in service and every bus at its peak, under DC flows."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.optimize import linprog
from scipy.sparse.csgraph import connected_components

from planner.network.equipment import equipment_in
from planner.study.study import Study
from planner.study.topics.grid import DC_LINK


@dataclass(frozen=True)
class Island:
    buses: list[str]
    load_mw: float
    capacity_mw: float


@dataclass(frozen=True)
class Dispatch:
    shed_mw: dict[str, float]  # by bus
    loading: dict[str, float]  # by branch, as a share of its rating


class IntactNetwork:
    def __init__(self, study: Study) -> None:
        equipment = equipment_in(study, study.alternative(), study.scenario())
        self._study, self._units, self._branches = study, equipment.units, equipment.branches
        self._position = {bus.bus: at for at, bus in enumerate(study.buses)}
        self._peak_mw = np.array([bus.peak_mw for bus in study.buses])
        self._feeds = self._at_buses([unit.bus for unit in self._units])
        self._leaves = self._at_buses([row.from_bus for row in self._branches])
        self._leaves -= self._at_buses([row.to_bus for row in self._branches])

    def _at_buses(self, buses: list[str]) -> sparse.csr_array:
        """By bus and element: 1 where the element is."""
        at = np.array([self._position[bus] for bus in buses], dtype=int)
        shape = len(self._position), len(buses)
        return sparse.csr_array((np.ones(len(at)), (at, np.arange(len(at)))), shape=shape)

    def islands(self) -> list[Island]:
        """The largest first."""
        count, island = connected_components(self._leaves @ self._leaves.T, directed=False)
        capacity_mw = self._feeds @ np.array([unit.pmax_mw for unit in self._units], dtype=float)
        members: list[list[str]] = [[] for _ in range(count)]
        for bus, at in self._position.items():
            members[island[at]].append(bus)
        totals = (np.bincount(island, mw, count).tolist() for mw in (self._peak_mw, capacity_mw))
        return sorted(map(Island, members, *totals), key=lambda found: -len(found.buses))

    def dispatch(self, *, within_ratings: bool) -> Dispatch | None:
        """Sheds least, then costs least. None if no flows fit the ratings, whatever is shed.

        Without ratings, units of equal cost are loaded so as to overload least.
        """
        buses, branches = len(self._position), len(self._branches)
        rating_mw = np.array([row.rating_mw for row in self._branches], dtype=float)
        limited = np.array([within_ratings or row.kind == DC_LINK for row in self._branches], bool)
        costs = np.array([unit.cost_per_mwh for unit in self._units], dtype=float)
        order = np.unique(costs, return_inverse=True)[1] / max(len(costs), 1)  # from 0 to 1
        excess_weight = np.full(2 * branches, 1e-3 / max(len(costs), 1))
        bounds = [
            *((0, unit.pmax_mw) for unit in self._units),
            *((0, mw) for mw in self._peak_mw),  # shed
            *((-mw, mw) for mw in rating_mw),  # flow, up to the rating
            *((0, 0 if fixed else None) for fixed in np.tile(limited, 2)),  # and past it, each way
            *((None, None) for _ in range(buses)),  # angle
        ]
        weights = [
            order * (not within_ratings),
            np.full(buses, 2.0),
            np.zeros(branches),
            excess_weight,
            np.zeros(buses),
        ]
        matrix, target = self._equations()
        solution = linprog(np.concatenate(weights), A_eq=matrix, b_eq=target, bounds=bounds)
        if not solution.success:
            return None
        sizes = np.cumsum([len(costs), buses, branches, branches, branches])
        _, shed, flow, over, under, _ = np.split(solution.x, sizes)
        loading = np.abs(flow + over - under) / rating_mw
        return Dispatch(
            dict(zip(self._position, shed.tolist(), strict=True)),
            {
                row.branch: share
                for row, share in zip(self._branches, loading.tolist(), strict=True)
            },
        )

    def _equations(self) -> tuple[sparse.csr_array, np.ndarray]:
        """Each bus balances, and the flow of each AC branch follows the angles."""
        ac = [at for at, row in enumerate(self._branches) if row.kind != DC_LINK]
        rows, base_mva = [self._branches[at] for at in ac], self._study.settings.base_mva
        reactance = sparse.csr_array(
            ([row.x_pu * row.tap for row in rows], (range(len(ac)), ac)),
            shape=(len(ac), len(self._branches)),
        )
        leaves, shed = self._leaves, sparse.eye_array(len(self._position))
        matrix = sparse.block_array(
            [
                [self._feeds, shed, -leaves, -leaves, leaves, None],
                [None, None, reactance, reactance, -reactance, -leaves.T.tocsr()[ac]],
            ],
            format="csr",
        )
        shifts = [-base_mva * math.radians(row.shift_deg) for row in rows]
        return matrix, np.concatenate([self._peak_mw, shifts])
