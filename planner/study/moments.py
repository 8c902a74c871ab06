"""Dates and times, as cells or as text."""

import datetime as dt
import re
from typing import Literal

from planner.study.labels import tidy

Order = Literal["dmy", "mdy"]
ORDERS: tuple[Order, ...] = ("dmy", "mdy")

_ENGLISH = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTHS = {name: number for number, name in enumerate(_ENGLISH, start=1)}
_MONTHS |= {"ene": 1, "abr": 4, "ago": 8, "set": 9, "dic": 12}
_MOMENT = re.compile(
    r"""(?P<first>\d{4}|\d\d?) [-/.\ ] (?P<second>\d\d?|[a-z]{3,10}\.?)
    [-/.\ ] (?P<third>\d{4}|\d\d?)
    ( (t|,?\ ) (?P<h>\d\d?) : (?P<m>\d\d) (: (?P<s>\d\d) ([.,]\d+)?)?
      \ ? ((?P<half>[ap]) \.?\ ?m\.?)? \ ? (?P<zone>z|utc|[+-]\d\d(:?\d\d)?)? )?""",
    re.ASCII | re.VERBOSE,
)
_YEARS = range(1900, 2300)


def read_moment(cell: object, order: Order) -> dt.datetime | None:
    """To the second, or None if it is no date. `order` settles 01/02/2024.

    A time with a UTC offset keeps it.
    """
    if isinstance(cell, dt.date):
        moment = cell if isinstance(cell, dt.datetime) else dt.datetime.combine(cell, dt.time())
        if moment.year not in _YEARS:
            return None
        return (moment + dt.timedelta(seconds=0.5)).replace(microsecond=0)
    match = _MOMENT.fullmatch(tidy(cell).lower()) if isinstance(cell, str) else None
    try:
        return _day(match, order) + _time_of_day(match) if match else None
    except (ValueError, KeyError):
        return None


def _day(match: re.Match[str], order: Order) -> dt.datetime:
    first, second, third = match["first"], match["second"], match["third"]
    if len(first) == 4:
        year, month, day = first, second, third
    elif order == "dmy" or not second.isdigit():
        year, month, day = third, second, first
    else:
        year, month, day = third, first, second
    full_year = int(year) if len(year) == 4 else dt.datetime.strptime(year, "%y").year
    if full_year not in _YEARS:
        raise ValueError(year)
    number = int(month) if month.isdigit() else _MONTHS[month[:3]]
    zone = match["zone"] and match["zone"].replace("utc", "+00").replace("z", "+00")
    offset = dt.time.fromisoformat(f"00:00{zone}").tzinfo if zone else None
    return dt.datetime(full_year, number, int(day), tzinfo=offset)


def _time_of_day(match: re.Match[str]) -> dt.timedelta:
    """24:00 is the end of the day."""
    hour, minute, second = (int(match[part] or 0) for part in "hms")
    if hour > (12 if match["half"] else 24) or minute > 59 or second > 59:
        raise ValueError(match[0])
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    return dt.timedelta(hours=hour, minutes=minute, seconds=second)
