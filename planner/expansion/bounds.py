"""How far flows and angles can go under any plan: the big-M values of the disjunctions.

Angles are in radians times `base_mva`, so that a flow in MW is a difference of two over `x_pu`.
"""

from collections import defaultdict
from typing import NamedTuple

import networkx as nx
import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

from planner.compiled import Floats, Ints
from planner.language import Text
from planner.network.system import System
from planner.study.findings import StudyError
from planner.study.labels import listed


class Bounds(NamedTuple):
    """By branch, whatever else is built."""

    flow_mw: Floats  # while it is there
    mismatch_mw: Floats  # while it is not: the flow that the angles at its ends would give it


class Topology:
    """The branches of a study, and the projects that build or remove each."""

    def __init__(self, system: System) -> None:
        study, network = system.study, system.network
        self.system, self.rows = system, study.branches[: len(network.from_node)]
        self.nodes = int(network.bus_node.max()) + 1
        self.ends = list(zip(network.from_node.tolist(), network.to_node.tolist(), strict=True))
        self.susceptance = network.susceptance / study.settings.base_mva
        self.shift = network.shift_rad * study.settings.base_mva
        self.emergency_mw = np.array([r.emergency_rating_mw or r.rating_mw for r in self.rows])
        self.uprates: dict[str | None, list[int]] = defaultdict(list)  # by the branch replaced
        for position, row in enumerate(self.rows):
            self.uprates[row.replaces].append(position)
        self.removed_by = [
            tuple(dict.fromkeys([*row.retired_by, *self._uprating(row.branch)]))
            for row in self.rows
        ]

    def bounds(self, rating_mw: Floats, load_mw: float, out: frozenset[int]) -> Bounds:
        """The angles across a branch differ by no more than along any path that is always there."""
        flow_mw = self._finite(rating_mw, load_mw)
        stiffness = np.abs(self.susceptance)
        span = flow_mw / np.where(stiffness > 0, stiffness, np.inf) + np.abs(self.shift)
        lengths = np.full((self.nodes, self.nodes), np.inf)
        for members in self._lasting(out):
            ends = self.ends[members[0]]
            lengths[ends] = min(lengths[ends], span[members].max())
        distance = dijkstra(csgraph_from_dense(lengths, null_value=np.inf), directed=False)
        apart = np.array([distance[ends] for ends in self.ends])
        if np.isinf(apart).any():
            apart[np.isinf(apart)] = self._widest_spread(distance, span)
        mismatch_mw = stiffness * (apart + np.abs(self.shift))
        return Bounds(
            np.where(stiffness > 0, np.minimum(flow_mw, mismatch_mw), flow_mw), mismatch_mw
        )

    def lasting_parts(self, out: frozenset[int]) -> Ints:
        """By node: a label shared by those that every plan connects."""
        graph = nx.empty_graph(self.nodes)
        graph.add_edges_from(self.ends[members[0]] for members in self._lasting(out))
        part = np.zeros(self.nodes, np.int64)
        for label, nodes in enumerate(nx.connected_components(graph)):
            part[list(nodes)] = label
        return part

    def _uprating(self, name: str) -> list[str]:
        return [project for n in self.uprates[name] if (project := self.rows[n].project)]

    def _lasting(self, out: frozenset[int]) -> list[list[int]]:
        """Each existing AC branch with its uprates, if every plan has one of them."""
        found = []
        for position, row in enumerate(self.rows):
            uprates = self.uprates[row.branch]
            members, ends = [position, *uprates], set(self.ends[position])
            if (
                row.project is None
                and not row.retired_by
                and not any(self.removed_by[n] for n in uprates)
                and all(self.susceptance[n] and set(self.ends[n]) == ends for n in members)
                and out.isdisjoint(members)
            ):
                found.append(members)
        return found

    def _widest_spread(self, distance: Floats, span: Floats) -> float:
        """Of the angles of any island, at the ends of branches between the lasting parts.

        A path need cross each part only once. Islands can be turned to overlap.
        """
        part = np.isfinite(distance).argmax(axis=1)
        bridges: dict[frozenset[int], float] = defaultdict(float)
        gates = set()
        for ends, reach in zip(self.ends, span.tolist(), strict=True):
            if part[ends[0]] != part[ends[1]]:
                pair = frozenset(part[list(ends)].tolist())
                bridges[pair] = max(bridges[pair], reach)
                gates |= set(ends)
        groups = [[node for node in gates if part[node] == label] for label in set(part[[*gates]])]
        across = sum(distance[np.ix_(group, group)].max() for group in groups)
        return across + sum(sorted(bridges.values(), reverse=True)[: len(groups) - 1])

    def _finite(self, rating_mw: Floats, load_mw: float) -> Floats:
        """Power runs downhill, so no flow exceeds the load plus what can be driven round a loop:
        by phase shifters, series capacitors and DC links.
        """
        flow_mw, driving = rating_mw.astype(float), self.susceptance <= 0
        if np.isfinite(flow_mw).all():
            return flow_mw
        for _ in range(np.count_nonzero(np.isinf(flow_mw) & driving)):
            for branch in np.flatnonzero(np.isinf(flow_mw) & driving).tolist():
                flow_mw[branch] = load_mw + min(
                    sum(flow_mw[n] for n, at in enumerate(self.ends) if node in at and n != branch)
                    for node in self.ends[branch]
                )
        if unbounded := [self.rows[n].branch for n in np.flatnonzero(np.isinf(flow_mw) & driving)]:
            raise StudyError.of(
                Text(
                    "expand needs a flow limit for each DC link and series capacitor: {names}.",
                    names=listed(unbounded),
                ),
                Text("Type a number in rating_mw and emergency_rating_mw, in place of unlimited."),
                sheet="branches",
                language=self.system.study.settings.language,
            )
        shifted_mw = np.abs(self.susceptance * self.shift)
        most_mw = load_mw + flow_mw[driving].sum() + shifted_mw[~driving].sum() + shifted_mw
        return np.where(np.isinf(flow_mw), most_mw, flow_mw)
