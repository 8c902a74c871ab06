"""`method = stratified`: screen many years cheaply, and solve a few of each kind in full.

A year's features are what the existing system would shed on one node, and the energy and cost
that its outages of the network put at risk. Each batch of years is clustered on them and sampled
by Neyman's allocation. The strata serve every cell, so the cells stay paired.
"""

import math

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.cluster.vq import vq

from planner.compiled import Floats, Ints
from planner.language import Text
from planner.reliability.accumulator import COST, ENERGY, SYSTEM, YearTotals
from planner.reliability.histories import History, keep_spans, live_through, whole_runs
from planner.reliability.single_node import on_one_node
from planner.reliability.subject import Live, Subject
from planner.reliability.tilt import cut_sums, index_cuts
from planner.reliability.transition import Transition

_SOLVED_SHARE = 0.2
_LEAST_SHARE = 0.05  # of a stratum: the features know nothing of what an alternative changes
_MOST_STRATA = 7
_SWITCHES_IN_A_BATCH = 500_000
_LEAST_YEARS, _MOST_YEARS = 50, 1000  # in a batch


class Stratified(Transition):
    coverage, whole_batches = _LEAST_SHARE, True

    def __init__(self, existing: Subject) -> None:
        cell, rare = existing.cell, existing.rare
        system, outages = cell.system, cell.system.outages
        super().__init__(system, existing.damage)
        self.settings, self.one_node = system.study.settings, on_one_node(existing)
        switches = 2 * self.load.year_h * (outages.probability / outages.mean_h)[cell.has_outage]
        years = _SWITCHES_IN_A_BATCH / (1 + math.fsum(switches))
        self.batch_years = int(np.clip(years // 50 * 50, _LEAST_YEARS, _MOST_YEARS))
        of_network = [n for n, cut in enumerate(rare.outages) if outages.unit[list(cut)].min() < 0]
        self.screened = {rare.outages[n] for n in of_network}
        per_h = {
            rare.outages[n]: rare.per_event[n] * (1 / outages.mean_h[list(rare.outages[n])]).sum()
            for n in of_network
        }
        self.at_risk = [
            index_cuts({cut: rate[quantity] for cut, rate in per_h.items()}, len(outages.rows))
            for quantity in (ENERGY, COST)
        ]
        self.notes = [
            Text(
                "Every simulated year is screened, and about {share:g} % of them are solved and "
                "priced in full. The errors allow for both stages.",
                share=100 * _SOLVED_SHARE,
            )
        ]

    def gain(self, subject: Subject) -> Floats:
        known = [cut in self.screened for cut in subject.rare.outages]
        return np.where(known, _SOLVED_SHARE, _LEAST_SHARE)

    def draw(self, first_year: int, years: int) -> Live:
        history = live_through(self.clocks, first_year, years)
        random = np.random.default_rng([self.settings.seed, first_year])
        features = self._screen(history)
        stratum = _cluster(features, self.settings.clustering)
        chosen = _allocate(stratum, features.sum(axis=1), random)
        spans, states = keep_spans(history, np.flatnonzero(np.isin(history.spans.run, chosen)))
        run = np.searchsorted(chosen, spans.run).astype(np.uint32)
        weights = whole_runs(np.arange(len(chosen), dtype=np.uint32), np.ones(len(chosen)))
        live = self.live(History(len(chosen), spans._replace(run=run), states, weights))

        def spread_out(subject: Subject) -> YearTotals:
            solved, seen = live(subject), subject.blank_totals(years).seen
            seen[chosen] = solved.seen
            by_load, by_outage = (_stand_ins(part, stratum, chosen) for part in solved[:2])
            return YearTotals(by_load, by_outage, seen)

        return spread_out

    def _screen(self, history: History) -> Floats:
        """By year. Each feature is a share of the whole: of the energy, or of the cost."""
        spans = history.spans
        counted_h = np.maximum(spans.end_h, 0) - np.maximum(spans.start_h, 0)
        energy, cost = (
            np.bincount(spans.run, counted_h * cut_sums(cuts, history.states), history.years)
            for cuts in self.at_risk
        )
        alone = self.live(history)(self.one_node).by_load[:, SYSTEM]
        both = np.array([[alone[:, ENERGY], energy], [alone[:, COST], cost]])
        both /= np.maximum(both.sum(axis=(1, 2), keepdims=True), 1e-300)
        return both.reshape(4, -1).T.round(12)


def _cluster(features: Floats, how: str) -> Ints:
    """Years in which the screening found nothing are a stratum of their own."""
    stratum, eventful = np.zeros(len(features), np.int64), features.any(axis=1)
    points = np.sqrt(features[eventful])  # else a few bad years take every cluster
    count = min(_MOST_STRATA - 1, len(np.unique(points, axis=0)), len(points) // 10)
    if count < 2:
        stratum[eventful] = 1
    elif how == "hierarchical":
        stratum[eventful] = fcluster(linkage(points, "average"), count, "maxclust")
    else:
        by_size = np.unique(points, axis=0)
        by_size = by_size[np.argsort(by_size.sum(axis=1), kind="stable")]
        stratum[eventful] = 1 + _k_means(
            points, by_size[np.linspace(0, len(by_size) - 1, count).astype(int)]
        )
    return np.unique(stratum, return_inverse=True)[1]


def _k_means(points: Floats, centres: Floats) -> Ints:
    """Lloyd's iteration. A centre that loses all its points is dropped."""
    for _ in range(20):
        nearest = vq(points, centres)[0]
        centres = np.array([points[nearest == n].mean(axis=0) for n in np.unique(nearest)])
    return nearest


def _allocate(stratum: Ints, score: Floats, random: np.random.Generator) -> Ints:
    """The years to solve, in order: from each stratum by its size times its spread."""
    members = [np.flatnonzero(stratum == n) for n in range(stratum.max() + 1)]
    size = np.array([len(years) for years in members])
    # The score is only a guess at the result, and a guess is off by more where it is large.
    need = size * [math.hypot(score[years].std(), score[years].mean() / 4) for years in members]
    need = need if need.any() else size
    wanted = np.maximum(_SOLVED_SHARE * len(stratum) * need / need.sum(), _LEAST_SHARE * size)
    counts = np.minimum(np.maximum(np.ceil(wanted), 2), size).astype(int)
    picks = (random.choice(y, n, replace=False) for y, n in zip(members, counts, strict=True))
    return np.sort(np.concatenate(list(picks)))


def _stand_ins(solved: Floats, stratum: Ints, chosen: Ints) -> Floats:
    """A value for every screened year, such that their plain mean is the stratified estimate and
    their plain variance is its true one, that of the screening included."""
    out = np.empty((len(stratum), *solved.shape[1:]))
    for number, size in enumerate(np.bincount(stratum)):
        own = stratum[chosen] == number
        count, mean = int(own.sum()), solved[own].mean(axis=0)
        stretch = math.sqrt(size * (size - 1) / (count * (count - 1))) if count > 1 else 1.0
        out[stratum == number] = mean
        out[chosen[own]] = mean + stretch * (solved[own] - mean)
    return out
