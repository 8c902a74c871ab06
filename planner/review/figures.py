"""Sets two results side by side, figure by figure. Rows are paired by name, not by position."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeGuard

from planner.language import Text
from planner.report.phrases import Joined, Numeral, Words, shortened

_NAMING = (
    "alternative",
    "scenario",
    "series",
    "project",
    "area",
    "bus",
    "branch",
    "unit",
    "element",
    "kind",
    "state",
    "network",
    "index",
    "parameter",
    "out",
    "year",
    "years",
)
_LONGEST_TEXT = 120


class _Absent:
    """Unlike null, which is a figure that is undefined."""


ABSENT = _Absent()


@dataclass(frozen=True)
class Pair:
    """Each side is a number, an estimate, text, null, or a part that the other side lacks."""

    keys: tuple[str, ...]  # from the top of results.json
    name: str  # the keys, with the names of the rows on the way
    old: Any
    new: Any

    @property
    def is_numeric(self) -> bool:
        return is_amount(self.old) and is_amount(self.new)

    def agrees(self, share: float, floor: float = 0.0) -> bool:
        """Within that share of the figure. An error is held to the same share of its estimate."""
        if not self.is_numeric:
            return type(self.old) is type(self.new) and self.old == self.new
        (old, old_error), (new, new_error) = parts(self.old), parts(self.new)
        allowed = max(share * max(abs(old), abs(new), old_error, new_error), floor)
        return abs(new - old) <= allowed and abs(new_error - old_error) <= allowed

    @property
    def errors_apart(self) -> float | None:
        """In standard errors of the difference of independent runs. None if both are exact."""
        if not self.is_numeric:
            return None
        (old, old_error), (new, new_error) = parts(self.old), parts(self.new)
        error = math.hypot(old_error, new_error)
        return abs(new - old) / error if error else None


def pairs(old: Any, new: Any, keys: tuple[str, ...] = (), name: str = "") -> Iterator[Pair]:
    if isinstance(old, Mapping) and isinstance(new, Mapping) and not is_amount(old):
        for key in {**old, **new}:
            inner = f"{name}.{key}" if name else key
            yield from pairs(old.get(key, ABSENT), new.get(key, ABSENT), (*keys, key), inner)
    elif isinstance(old, list) and isinstance(new, list):
        before, after = _by_name(old), _by_name(new)
        if before is None or after is None:
            before, after = ({f"#{n}": row for n, row in enumerate(r, 1)} for r in (old, new))
        shared = [row for row in before if row in after], [row for row in after if row in before]
        if shared[0] != shared[1]:
            yield Pair((*keys, "order"), name, *("; ".join(rows) for rows in shared))
        for row in before | after:
            yield from pairs(
                before.get(row, ABSENT), after.get(row, ABSENT), keys, f"{name}[{row}]"
            )
    else:
        yield Pair(keys, name, old, new)


def _by_name(rows: Sequence[Any]) -> dict[str, Any] | None:
    """None unless each row has a name of its own."""
    if not all(isinstance(row, Mapping) for row in rows):
        return None
    named = {", ".join(_names(row)): row for row in rows}
    return named if len(named) == len(rows) and "" not in named else None


def _names(row: Mapping[str, Any]) -> Iterator[str]:
    for value in (row.get(key) for key in _NAMING):
        if isinstance(value, list) and all(isinstance(item, str) for item in value):
            value = " + ".join(value)
        if isinstance(value, str | int) and value != "":
            yield str(value)


def _is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, int | float) and not isinstance(value, bool)


def is_amount(value: Any) -> bool:
    if isinstance(value, Mapping):
        return value.keys() == {"value", "stderr"} and all(map(_is_number, value.values()))
    return _is_number(value)


def parts(amount: Any) -> tuple[float, float]:
    """The value and its standard error."""
    return (amount["value"], amount["stderr"]) if isinstance(amount, Mapping) else (amount, 0.0)


def in_full(value: Any, digits: int = 15) -> Words:
    """One side of a pair, for a reader who wants to see where two figures part."""
    if is_amount(value):
        number, error = (Numeral(part, f",.{digits}g") for part in parts(value))
        with_error = Text("{value} (standard error {error})", value=number, error=error)
        return with_error if parts(value)[1] else number
    if value is ABSENT:
        return Text("no entry")
    if isinstance(value, Mapping | list):
        return Text("an entry")
    if isinstance(value, str):
        return Joined(['"', shortened(value, _LONGEST_TEXT), '"'], "")
    return {None: "null", True: "true", False: "false"}[value]
