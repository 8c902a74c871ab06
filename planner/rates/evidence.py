"""What a log shows of one element, and the estimates that follow, for exponential times."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass
from typing import NamedTuple, Self

from scipy.special import gammaincinv

from planner.language import Text
from planner.rates.outage_log import Entry
from planner.study.log import Log
from planner.study.sheets import YEAR_H

MOMENTARY = dt.timedelta(minutes=3)  # a forced outage up to this long is a transient

_TAIL = 0.025  # on each side of a 95 % interval
_HOUR = dt.timedelta(hours=1)


class Period(NamedTuple):
    start: dt.datetime
    end: dt.datetime


class Interval(NamedTuple):
    value: float
    low: float
    high: float


@dataclass
class Evidence:
    years: float = 0.0  # in service
    failures: int = 0
    transients: int = 0
    repairs: int = 0  # that ended within the period
    repair_h: float = 0.0  # in all

    @classmethod
    def pooled(cls, members: Iterable[Self]) -> Self:
        return cls(*map(sum, zip(*map(astuple, members), strict=True)))

    def rate(self, exposure: float) -> Interval:
        """Garwood's exact interval for a count of events."""
        low = gammaincinv(self.failures, _TAIL) if self.failures else 0.0
        high = gammaincinv(self.failures + 1, 1 - _TAIL)
        return Interval(self.failures / exposure, float(low) / exposure, float(high) / exposure)

    def repair(self) -> Interval | None:
        """A repair that is still going on adds its hours, and is not counted as done."""
        if not self.repairs:
            return None
        high, low = (
            self.repair_h / float(gammaincinv(self.repairs, p)) for p in (_TAIL, 1 - _TAIL)
        )
        return Interval(self.repair_h / self.repairs, low, high)


def weigh(entries: Sequence[Entry], period: Period, log: Log) -> Evidence:
    """Of one element. It can fail only while in service, so records that overlap are one outage."""
    evidence, out = Evidence(), dt.timedelta()
    for group in _overlapping(entries, period, log):
        start, end = group[0].start, max(entry.end or dt.datetime.max for entry in group)
        out += min(end, period.end) - max(start, period.start)
        if not group[0].forced:
            continue
        repaired = max(entry.end or dt.datetime.max for entry in group if entry.forced)
        if repaired - start <= MOMENTARY:
            evidence.transients += start >= period.start
        else:
            evidence.failures += start >= period.start
            evidence.repairs += period.start < repaired <= period.end
            lasted = min(repaired, period.end) - max(start, period.start)
            evidence.repair_h += max(lasted / _HOUR, 0.0)
    evidence.years = (period.end - period.start - out) / _HOUR / YEAR_H
    return evidence


def _overlapping(entries: Sequence[Entry], period: Period, log: Log) -> list[list[Entry]]:
    groups: list[list[Entry]] = []
    reach = dt.datetime.min
    for entry in sorted(entries, key=lambda entry: (entry.start, not entry.forced)):
        if entry.start >= period.end or (entry.end or period.end) < period.start:
            log.note(entry.place, Text("This record lies outside the period, and is not counted."))
            continue
        if entry.end is None:
            log.warning(
                entry.place,
                Text("This outage has no end, so it lasts to the end of the period."),
                Text("Check that this is what you mean."),
            )
        if entry.start <= reach and (entry.start < reach or groups[-1][-1].forced):
            first = (groups[-1][0].place.row or 0) + 1
            log.warning(
                entry.place,
                Text(
                    "This record overlaps or continues that of row {row}, so the two count as one"
                    " outage.",
                    row=first,
                ),
            )
            groups[-1].append(entry)
        else:
            groups.append([entry])
        reach = max(reach, entry.end or dt.datetime.max)
    return groups
