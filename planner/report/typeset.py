"""A table's figures as they are printed: rounded, and in a unit that keeps them short."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Self

from planner.language import Text
from planner.report import digits
from planner.report.digits import Amount, place_of_digit, value_of
from planner.report.document import Kind, Table, Value
from planner.report.phrases import Numeral, Words

_FINEST_MONEY_PLACE = -6  # anything smaller is rounding noise


@dataclass(frozen=True)
class Scale:
    """How the sums of money that stand together are written."""

    unit: float
    finest: int

    @classmethod
    def of(cls, values: Iterable[Value], millions_from: float = 1e9) -> Self:
        largest = max(map(abs, numbers_in(values)), default=0.0)
        if largest >= millions_from:
            # With seven digits, 2,345.679 million has decimals that pass for thousands.
            return cls(digits.MILLION, min(place_of_digit(largest, 6), 6))
        finest = 0 if largest >= 1000 else place_of_digit(largest, 5)
        return cls(1.0, max(finest, _FINEST_MONEY_PLACE))

    def name(self, currency: str) -> Words:
        return currency if self.unit == 1 else Text("million {currency}", currency=currency)

    def split(self, amount: Amount) -> tuple[Text, Text | None]:
        return digits.split(amount, self.finest, self.unit)


def numbers_in(values: Iterable[Value]) -> list[float]:
    return [value_of(value) for value in values if isinstance(value, Mapping | int | float)]


def scales(table: Table) -> dict[Kind, Scale]:
    """All the columns of a kind share a scale, so that a row can be added up by eye."""
    return {
        kind: Scale.of(
            value
            for position, column in enumerate(table.columns)
            if column.kind is kind
            for value in table.values(position)
        )
        for kind in Kind
    }


def typeset(value: Value, kind: Kind, scale: Scale) -> tuple[Words, Text | None]:
    """What a cell shows, and its margin."""
    if value is None:
        return "–", None
    if isinstance(value, str | Text):
        return value, None
    number = value_of(value)
    match kind:
        case Kind.YEARLY | Kind.MONEY:
            return scale.split(value)
        case Kind.INDEX if isinstance(value, Mapping):
            return digits.split(value, digits.index_place(value))
        case Kind.INDEX:
            return digits.split(value, min(place_of_digit(number, 3), 0))
        case Kind.YEAR:
            return str(number), None
        case Kind.RATIO:
            return digits.split(value, digits.RATIO_PLACE)
        case Kind.PERCENT:
            return ("< 1" if 0 < number < 1 else digits.rounded(number, 0)), None
        case Kind.LOADING:
            return digits.rounded(number, -1), None
        case Kind.VOLTAGE:
            return digits.rounded(number, -3), None
        case Kind.CHANCE:
            return digits.chance(number), None
    return Numeral(number, "," if isinstance(number, int) else ",.6g"), None
