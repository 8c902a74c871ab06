"""One quantity that was typed in two ways."""

import math

from planner.language import Text
from planner.study.log import Log
from planner.study.records import Record

_ROUNDING = 0.02  # two figures this close, as a share, are the same one rounded
_ROUNDED_TO_ZERO = 5e-5


def derive(record: Record, name: str, value: float, source: str, log: Log) -> None:
    """Fill the column `name` from the column `source`. If it is filled, the two must agree."""
    if not record.filled(name):
        record.values[name], record.places[name] = value, record.place(source)
    elif record.sound(name) and not math.isclose(
        record[name], value, rel_tol=_ROUNDING, abs_tol=_ROUNDED_TO_ZERO
    ):
        log.error(
            record.place(name),
            Text(
                "{column} is {typed:.6g}, but {source} makes it {derived:.6g}.",
                column=name,
                typed=record[name],
                source=source,
                derived=value,
            ),
            Text("Correct one of the two, or leave one blank."),
        )


def needs(record: Record, source: str, other: str, log: Log) -> bool:
    """Whether `other` holds a value above 0 for `source` to use. If not, that is an error."""
    if record.sound(other) and not record[other]:
        log.error(
            record.places.get(other, record.place(source)),
            Text("{source} needs {other}, which is blank or 0.", source=source, other=other),
            Text("Fill in {other}.", other=other),
        )
        record.faulty.add(other)
    return record.sound(other)
