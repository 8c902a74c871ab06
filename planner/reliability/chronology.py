"""`chronology_years`: how years differ, what interruptions look like, and when they come.

The years are plain ones, whatever the method and the variance reduction, since a weighted year is
not one that could happen.
"""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from planner.compiled import Floats, Ints
from planner.language import Text
from planner.network.load import month_starts
from planner.operation.evaluator import at_step, starts_of
from planner.reliability.accumulator import COST, ENERGY, HOURS, SYSTEM, accumulate
from planner.reliability.estimate import Estimate, Moments
from planner.reliability.histories import History, live_through, merge_repeats
from planner.reliability.replay import replay
from planner.reliability.shortfalls import Events, list_events, list_shortfalls
from planner.reliability.simulation import Observer, Progress
from planner.reliability.subject import Subject
from planner.reliability.transition import Transition
from planner.reliability.trials import Futures
from planner.reliability.workers import in_order

PERCENTILES = (50, 90, 95, 99)
TAIL_PCT = 5
_MOST_YEARS_AT_A_TIME = 100
_RESAMPLES = 100
_Piece = tuple[Subject, range]  # some years, and the system that lives them


class _Batch(NamedTuple):
    by_year: Floats  # the accumulator's quantities
    days: Ints  # by year: those with a loss
    events: Events  # that start within their year
    hours: Floats  # with a loss, by month and hour of the day


class PlainYears:
    """Each year is lived in one future, weather year and level of load, drawn by its chance.

    The draw depends on the chances alone, so all alternatives meet the same years.
    """

    def __init__(self, futures: Futures, years: int, observer: Observer) -> None:
        first = next(iter(futures))
        self.system, self.method = first.cell.system, Transition(first.cell.system, first.damage)
        settings, batches = self.system.study.settings, []
        self.pieces = list(_pieces(futures, years, self.method.batch_years, settings.seed))
        for batch in in_order(self._read, self.pieces, settings.workers):
            batches.append(batch)
            observer(Progress(Text("Following plain years"), len(batches) / len(self.pieces)))
        self.by_year = np.concatenate([batch.by_year for batch in batches])
        self.days = np.concatenate([batch.days for batch in batches]).astype(float)
        events = zip(*(batch.events for batch in batches), strict=True)
        self.events = Events._make(map(np.concatenate, events))
        self.hours = np.sum([batch.hours for batch in batches], axis=0) / years

    def spread(self, *, priced: bool) -> dict[str, Any]:
        energy = self.by_year[:, ENERGY]
        yearly = {"eens_mwh": energy, "lole_h": self.by_year[:, HOURS], "lole_days": self.days}
        yearly |= {"eic": self.by_year[:, COST]} if priced else {}
        return {
            "years": len(energy),
            "share_without_loss": _mean((energy == 0).astype(float)),
            "tail_pct": TAIL_PCT,
            "yearly": {name: _distribution(values) for name, values in yearly.items()},
        }

    def replay(self, year: int) -> dict[str, Any]:
        subject = next(subject for subject, years in self.pieces if year in years)
        return {"year": year + 1} | replay(subject, self._live(range(year, year + 1)))

    def _read(self, piece: _Piece) -> _Batch:
        return _read(piece[0], self._live(piece[1]))

    def _live(self, years: range) -> History:
        history = live_through(self.method.clocks, years.start, len(years))
        return history if self.system.load.hourly else _at_constant_load(history)


def describe_years(subject: Subject, observer: Observer) -> dict[str, Any]:
    system = subject.cell.system
    if not (years := system.study.settings.chronology_years):
        return {}
    lived = PlainYears({subject: 1.0}, years, observer)
    energy = lived.by_year[:, ENERGY]
    extremes = {"best": int(np.argmin(energy)), "worst": int(np.argmax(energy))}
    found = {
        **lived.spread(priced=system.study.priced),
        "events": _describe_events(lived.events),
        "lole_h_by_month_and_hour": lived.hours.tolist() if system.load.hourly else None,
        "replays": {name: lived.replay(year) for name, year in extremes.items()},
    }
    return {"chronology": found}


def _pieces(futures: Futures, years: int, batch_years: int, seed: int) -> Iterator[_Piece]:
    chance = {
        variant: probability * share
        for subject, probability in futures.items()
        for variant, share in subject.method.variants(subject).items()
    }
    weights = np.array(list(chance.values()))
    counts = np.random.default_rng(seed).multinomial(years, weights / weights.sum())
    size, edges = min(batch_years, _MOST_YEARS_AT_A_TIME), starts_of(counts).tolist()
    for subject, (first, last) in zip(chance, pairwise(edges), strict=True):
        for start in range(first, last, size):
            yield subject, range(start, min(start + size, last))


def _at_constant_load(history: History) -> History:
    merged = merge_repeats(history)
    return merged._replace(states=at_step(merged.states, 0))


def _read(subject: Subject, lived: History) -> _Batch:
    history, shed = subject.shed_in(lived)
    totals = accumulate(subject.cell, subject.damage, history, shed, trace_outages=False)
    lost = list_shortfalls(history, shed, hourly=subject.cell.system.load.hourly)
    events, counted = list_events(lost), lost.counted()
    year_and_day = np.unique(counted.year * 366 + counted.hour // 24)
    month_ends_h = month_starts(subject.cell.system.load.year_h)[1:-1]
    place = 24 * np.searchsorted(month_ends_h, counted.hour, side="right") + counted.hour % 24
    return _Batch(
        totals.by_load[:, SYSTEM].copy(),
        np.bincount(year_and_day // 366, minlength=history.years),
        Events._make(column[events.start_h >= 0] for column in events),
        np.bincount(place, counted.length_h, 12 * 24).astype(float).reshape(12, 24),
    )


def _mean(values: Floats) -> Estimate:
    return Moments.of(values[:, None])[0]


def _distribution(values: Floats) -> dict[str, Any]:
    """The errors of the percentiles and of the tail come from resampling the years."""
    worst = math.ceil(len(values) * TAIL_PCT / 100)

    def figures(sample: Floats) -> Floats:
        return np.append(_percentiles(sample), np.sort(sample)[-worst:].mean())

    names = [*(f"p{pct}" for pct in PERCENTILES), "tail_mean"]
    found = dict(zip(names, _resampled(figures, values), strict=True))
    return {"mean": _mean(values), **found, "max": values.max()}


def _percentiles(values: Floats) -> Floats:
    return np.percentile(values, PERCENTILES, method="inverted_cdf")


def _resampled(figures: Callable[[Floats], Floats], values: Floats) -> list[Estimate]:
    random = np.random.default_rng(0)
    again = np.array([figures(random.choice(values, len(values))) for _ in range(_RESAMPLES)])
    errors = (again - again[0]).std(axis=0, ddof=1)
    return [Estimate(*pair) for pair in zip(figures(values).tolist(), errors.tolist(), strict=True)]


def _describe_events(events: Events) -> dict[str, Any]:
    """Without errors: the events of one year are not independent."""
    found: dict[str, Any] = {"count": len(events.span)}
    for name in ("duration_h", "peak_mw", "energy_mwh") if len(events.span) else ():
        values = getattr(events, name)
        shares = zip(PERCENTILES, _percentiles(values), strict=True)
        found[name] = {
            "mean": values.mean(),
            **{f"p{p}": v for p, v in shares},
            "max": values.max(),
        }
    return found
