"""Where to draw each bus: at its coordinates, or else so that distances follow the branches."""

import functools

import numpy as np
from scipy.sparse import coo_array, csgraph

from planner.compiled import Floats
from planner.report.document import Content

_PIVOTS = 120  # every bus keeps its distance to these, and to its neighbours
_ROUNDS = 200


def placed(network: Content) -> np.ndarray:
    """Which buses stand at their own coordinates: none, unless most have them."""
    given = np.array([None not in (bus["x"], bus["y"]) for bus in network["buses"]])
    spots = {(bus["x"], bus["y"]) for bus, has in zip(network["buses"], given, strict=True) if has}
    return given & (given.mean() > 0.5 and len(spots) > 1)


def lay_out(network: Content) -> Floats:
    """By bus, x and y."""
    number = {bus["bus"]: n for n, bus in enumerate(network["buses"])}
    ends = ((number[row["from_bus"]], number[row["to_bus"]]) for row in network["branches"])
    edges = tuple(sorted({pair for a, b in ends for pair in ((a, b), (b, a))}))
    if not (fixed := placed(network)).any():
        return _schematic(len(number), edges)
    points = np.array([(bus["x"], bus["y"]) for bus in network["buses"]], dtype=float)
    return _beside_neighbours(points, fixed, np.array(edges, dtype=int).reshape(-1, 2))


def _beside_neighbours(points: Floats, fixed: np.ndarray, edges: np.ndarray) -> Floats:
    reach = 0.04 * np.ptp(points[fixed], axis=0).max()
    known = fixed.copy()
    while not known.all():
        touching = edges[~known[edges[:, 0]] & known[edges[:, 1]]]
        for bus in np.unique(touching[:, 0]) if len(touching) else np.flatnonzero(~known)[:1]:
            near = touching[touching[:, 0] == bus, 1] if len(touching) else known
            turn = 2.4 * bus  # the golden angle, so that no two take the same side
            points[bus] = points[near].mean(axis=0) + reach * np.array([np.cos(turn), np.sin(turn)])
            known[bus] = True
    return points


@functools.lru_cache(maxsize=1)  # a report may draw one network several times
def _schematic(count: int, edges: tuple[tuple[int, int], ...]) -> Floats:
    """Classical scaling from a few pivots gives the outline, and stress majorisation the detail."""
    pairs = np.array(edges, dtype=int).reshape(-1, 2)
    pivots, hops = _pivots(count, pairs)
    squares = hops**2 - (hops**2).mean(axis=0)
    left, sizes, _ = np.linalg.svd(squares - squares.mean(axis=1)[:, None], full_matrices=False)
    points = _upright(left[:, :2] * np.sqrt(sizes[:2]))
    points *= hops.max() / (np.ptp(points) or 1.0)
    points += np.random.default_rng(0).normal(0, 0.1, points.shape)  # parts buses that are alike
    bus, pivot = np.nonzero(hops > 1)
    wanted = np.concatenate([hops[bus, pivot], np.ones(len(pairs))])
    stands_for = np.minimum(count / len(pivots), wanted**2 / 2).clip(min=1)  # the buses around it
    terms = np.concatenate([np.column_stack([bus, pivots[pivot]]), pairs])
    points = _relaxed(points, terms, wanted, stands_for / wanted**2)
    points -= points.mean(axis=0)
    return _upright(points @ np.linalg.eigh(points.T @ points)[1][:, ::-1])


def _pivots(count: int, pairs: np.ndarray) -> tuple[np.ndarray, Floats]:
    """Buses far from each other, and the branches between each bus and each of them."""
    graph = coo_array((np.ones(len(pairs)), pairs.T.astype(np.int32)), (count, count)).tocsr()
    pivots, rows, nearest = [], [], np.full(count, np.inf)
    for _ in range(min(count, _PIVOTS)):
        pivots.append(int(nearest.argmax()))
        rows.append(csgraph.shortest_path(graph, unweighted=True, indices=pivots[-1]))
        nearest = np.minimum(nearest, rows[-1])
    hops = np.array(rows).T
    apart = np.isinf(hops)  # islands keep clear of each other
    return np.array(pivots), np.where(apart, 0.7 * hops[~apart].max() + 2, hops)


def _relaxed(points: Floats, terms: np.ndarray, wanted: Floats, weight: Floats) -> Floats:
    """Each term pulls its first bus to the wanted distance from its second."""
    (moved, other), count = terms.T, len(points)
    pull = coo_array((weight, (moved, np.arange(len(moved)))), (count, len(moved))).tocsr()
    total, at = np.bincount(moved, weight, count), points[:, 0] + 1j * points[:, 1]
    for _ in range(_ROUNDS):
        gap = at[moved] - at[other]
        at += 0.8 * (pull @ (gap * (wanted / np.maximum(np.abs(gap), 1e-9) - 1))) / total
    return np.column_stack([at.real, at.imag])


def _upright(points: Floats) -> Floats:
    """The sign of an eigenvector is arbitrary. This puts the first bus at the lower left."""
    return points * np.where(points[0] > 0, -1, 1)
