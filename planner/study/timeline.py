"""Numbers the hours of profiles that come with time stamps."""

import datetime as dt
import itertools
from dataclasses import replace

from planner.language import Text
from planner.study.cells import shown
from planner.study.labels import label
from planner.study.layout import Layout, Row
from planner.study.log import Log
from planner.study.moments import ORDERS, Order, read_moment
from planner.study.sheets import SHORTEST_YEAR_H, TIME
from planner.study.source import is_blank

Stamps = dict[int, dt.datetime]  # by row
Step = tuple[int, dt.datetime, dt.datetime]  # a row, the stamp before it, and its own

_HOUR = dt.timedelta(hours=1)
_CLOCK_CHANGE_MONTHS = (2, 3, 4, 5, 8, 9, 10, 11)
_CLOCK_CHANGE_HOURS = (23, 0, 1, 2, 3, 4)


def with_numbered_hours(layout: Layout, log: Log) -> Layout:
    """The layout with 1, 2, 3 and so on under `hour`. After a fault, it has no rows."""
    name = _stamped_column(layout)
    if name is None:
        return layout
    stamps = _best_reading(layout, name, log)
    if stamps is None or not _check_steps(layout, name, stamps, log):
        return replace(layout, body={}, complete=False)
    position = layout.positions[name]
    positions = {key: at for key, at in layout.positions.items() if key != TIME}
    body: dict[int, Row] = {
        row: [*layout.body[row][:position], hour, *layout.body[row][position + 1 :]]
        for hour, row in enumerate(sorted(stamps, key=stamps.__getitem__), start=1)
    }
    return replace(layout, positions=positions | {"hour": position}, body=body)


def _stamped_column(layout: Layout) -> str | None:
    """Hours that are numbered through the year need no stamps."""
    hours = [cell for row in layout.body if not is_blank(cell := layout.cell(row, "hour"))]
    if hours and any(read_moment(hours[0], order) for order in ORDERS):
        return "hour"
    numbered = all(label(hour).isdigit() for hour in hours)
    if hours and numbered and len(set(map(label, hours))) == len(hours):
        return None
    return TIME if layout.has_values(TIME) else None


def _best_reading(layout: Layout, name: str, log: Log) -> Stamps | None:
    """Day and month are in the order that makes the hours follow each other."""
    readings = [{row: _stamp(layout, row, name, order) for row in layout.body} for order in ORDERS]
    whole = [
        {row: stamp for row, stamp in reading.items() if stamp}
        for reading in readings
        if all(reading.values())
    ]
    whole = [stamps for stamps in whole if len({not s.tzinfo for s in stamps.values()}) == 1]
    if whole:
        return min(whole, key=lambda stamps: len(_odd_steps(stamps)))
    best = max(readings, key=lambda reading: sum(map(bool, reading.values())))
    for row in [row for row, stamp in best.items() if not stamp] or [min(best)]:
        log.error(
            layout.place(row, name),
            Text(
                '"{value}" is not a date and time like the others.',
                value=shown(layout.cell(row, name) or ""),
            ),
            Text("Type every one in the same way, such as 2030-01-31 18:00."),
        )
    return None


def _stamp(layout: Layout, row: int, name: str, order: Order) -> dt.datetime | None:
    """A column of days may have the hour of the day beside it."""
    stamp, hour = read_moment(layout.cell(row, name), order), layout.cell(row, "hour")
    if stamp is None or name == "hour" or is_blank(hour) or stamp.time() != dt.time():
        return stamp
    clock = f"{label(hour)}:00" if label(hour).isdigit() else label(hour)
    return read_moment(f"{stamp.date()} {clock}", order)


def _odd_steps(stamps: Stamps) -> list[Step]:
    rows = sorted(stamps, key=stamps.__getitem__)
    steps = ((row, stamps[before], stamps[row]) for before, row in itertools.pairwise(rows))
    return [(row, before, stamp) for row, before, stamp in steps if stamp - before != _HOUR]


def _check_steps(layout: Layout, name: str, stamps: Stamps, log: Log) -> bool:
    changes: dict[dt.timedelta, int] = {}  # the clock goes forward once and back once
    sound = True
    for row, before, stamp in _odd_steps(stamps):
        step, place = stamp - before, layout.place(row, name)
        if step == 25 * _HOUR and f"{before + 12 * _HOUR:%m-%d}" == "02-29":
            log.note(place, Text("The profiles leave out 29 February."))
        elif _may_be_clock_change(step, stamp) and changes.setdefault(step, row) == row:
            log.note(
                place,
                Text(
                    "The step at {stamp} is taken for a change of the clock.", stamp=_written(stamp)
                ),
            )
        else:
            sound = False
            log.error(
                place,
                Text(
                    "{stamp} comes {hours:g} h after the time before it.",
                    stamp=_written(stamp),
                    hours=step / _HOUR,
                ),
                Text(
                    "Give one row for each hour: fill in gaps, delete repeats and average shorter"
                    " steps."
                ),
            )
    if sound and len(changes) == 1 and len(stamps) >= SHORTEST_YEAR_H:
        log.warning(
            layout.place(min(changes.values()), name),
            Text("The clock changes only once in the year."),
            Text("Check that no hour is missing or repeated."),
        )
    return sound


def _may_be_clock_change(step: dt.timedelta, stamp: dt.datetime) -> bool:
    return (
        step in (0 * _HOUR, 2 * _HOUR)
        and stamp.tzinfo is None
        and stamp.month in _CLOCK_CHANGE_MONTHS
        and stamp.hour in _CLOCK_CHANGE_HOURS
    )


def _written(stamp: dt.datetime) -> str:
    return f"{stamp:%Y-%m-%d %H:%M}"
