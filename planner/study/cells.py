"""Turns one filled cell into the value that its column declares, or says why it cannot."""

import datetime
import math
import numbers
import re
from decimal import Decimal
from typing import Any, TypeGuard

from planner.language import Text
from planner.study.columns import Choice, Column, Name, Names, Number, Numbers, ProfileName, Words
from planner.study.labels import keyword, label, listed, natural_order, tidy
from planner.study.names import in_english, meant
from planner.study.notation import Notation
from planner.study.sheets import LOAD_PROFILE
from planner.study.source import Percent, Unreadable, is_blank

_LARGEST = 10**18
_LONGEST_SHOWN = 60
_SPREADSHEET_ERROR = re.compile(
    r"#[¡¿]?(REF|DIV/0|VALUE|VALOR|NAME|NOMBRE|NUM|NULL|NULO|SPILL|DESBORDAMIENTO|CALC)[!?]"
    r"|#N/[AD]|#{3,}|Err:[0-9]{3}"
)


class CellFault(Exception):
    def __init__(self, problem: Text, remedy: Text) -> None:
        super().__init__(problem, remedy)
        self.problem, self.remedy = problem, remedy


def read_cell(cell: object, column: Column, notation: Notation) -> Any:
    kind = column.kind
    if isinstance(kind, Words) and kind.takes_date and isinstance(cell, datetime.date):
        return cell.isoformat()[:10]
    _refuse_unreadable(cell, column)
    if isinstance(kind, Numbers):
        return tuple(sorted(_number(item, column, kind, notation) for item in _items(cell)))
    if isinstance(kind, Number):
        return _number(cell, column, kind, notation)
    if isinstance(kind, Choice):
        return _choice(cell, column)
    if isinstance(kind, Names):
        return tuple(sorted({_name(item, column) for item in _items(cell)}, key=natural_order))
    if isinstance(kind, Name):
        return _name(cell, column)
    if isinstance(kind, ProfileName):
        return meant(cell, [LOAD_PROFILE]) or keyword(_name(cell, column))
    text = tidy(_written(cell))
    return in_english(text.lower()) if isinstance(kind, Words) and kind.lower_case else text


def spreadsheet_error(code: str) -> Unreadable:
    return Unreadable(
        Text("The cell holds the error {code}.", code=code),
        Text("Repair its formula, or type the value."),
    )


def shown(cell: object) -> str:
    """A cell as a message quotes it."""
    text = tidy(_written(cell))
    return text if len(text) <= _LONGEST_SHOWN else text[:_LONGEST_SHOWN] + "…"


def _written(cell: object) -> str:
    if isinstance(cell, Percent):
        return f"{cell.fraction * 100:.12g}%"
    return label(cell) if isinstance(cell, float) and abs(cell) < _LARGEST else str(cell)


def _refuse_unreadable(cell: object, column: Column) -> None:
    if isinstance(cell, str) and _SPREADSHEET_ERROR.fullmatch(cell.strip()):
        cell = spreadsheet_error(cell.strip())
    if isinstance(cell, Unreadable):
        raise CellFault(cell.problem, cell.remedy)
    if not isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        return
    problem = Text(
        "{column} holds the date or time {value}. Excel turns entries such as 6-10 into dates.",
        column=column.name,
        value=shown(cell),
    )
    if isinstance(column.kind, Number):
        raise CellFault(problem, Text("Format the cell as General and type the number again."))
    raise CellFault(problem, Text("Format the cell as Text and type the name again."))


def _items(cell: object) -> list[object]:
    if isinstance(cell, str):
        cell = cell.split(";")
    if isinstance(cell, list | tuple | set | frozenset | range):
        return [item for item in cell if not is_blank(item)]
    return [cell]


def _name(cell: object, column: Column) -> str:
    if not (isinstance(cell, str) or _is_number(cell)):
        raise CellFault(
            Text(
                '{column} is "{value}", which is not a name.', column=column.name, value=shown(cell)
            ),
            Text("Format the cell as Text and type the name again."),
        )
    return label(cell)


def _choice(cell: object, column: Column) -> object:
    choices = dict(column.choices)
    word = meant(cell, choices) or keyword(cell)
    remedy = Text("Choose one of: {choices}.", choices=listed(column.available_choices))
    if word not in choices:
        raise CellFault(
            Text('{column} cannot be "{value}".', column=column.name, value=shown(cell)), remedy
        )
    return choices[word]


def _number(cell: object, column: Column, kind: Number, notation: Notation) -> Any:
    for word, meaning in kind.words:
        if meant(cell, [word]) if isinstance(cell, str) else cell == meaning:
            return meaning
    values, percent = _magnitudes(cell, kind, notation)
    if not values or (percent and kind.unit != "%" and not kind.fraction):
        raise CellFault(
            Text(
                '{column} is "{value}", which is not a number.',
                column=column.name,
                value=shown(cell),
            )
            if not values
            else Text(
                "{column} is {value}, but it is not a percentage.",
                column=column.name,
                value=shown(cell),
            ),
            expected(kind),
        )
    if percent and kind.fraction:
        values = {value / 100 for value in values}
    value = _the_one_allowed(values, cell, column, kind)
    if not percent and 0 < abs(float(value)) < kind.doubtful_below:
        raise _doubtful_percentage(column, value)
    return int(value) if kind.whole else float(value) + 0.0  # adding 0.0 drops the sign of -0.0


def _magnitudes(cell: object, kind: Number, notation: Notation) -> tuple[set[Decimal], bool]:
    """The numbers that a cell may show, and whether a percent sign goes with them."""
    if isinstance(cell, Percent):
        return {value * 100 for value in _magnitudes(cell.fraction, kind, notation)[0]}, True
    if isinstance(cell, str):
        text = tidy(cell).strip("$€£ " if kind.unit.startswith("money") else " ")
        bare = text.removesuffix("%").rstrip()
        return notation.settle(bare, whole=kind.whole), bare != text
    if not _is_number(cell):
        return set(), False
    return {Decimal(int(cell) if isinstance(cell, numbers.Integral) else repr(float(cell)))}, False


def _is_number(cell: object) -> TypeGuard[float]:
    if isinstance(cell, numbers.Integral):
        return not isinstance(cell, bool)
    return isinstance(cell, numbers.Real) and math.isfinite(cell)


def _the_one_allowed(values: set[Decimal], cell: object, column: Column, kind: Number) -> Decimal:
    allowed = sorted(value for value in values if _allows(kind, value))
    if not allowed:
        raise CellFault(
            Text('{column} cannot be "{value}".', column=column.name, value=shown(cell)),
            expected(kind),
        )
    if len(allowed) > 1:
        raise CellFault(
            Text(
                '{column} is "{value}", and nothing tells whether that mark separates decimals or '
                "thousands.",
                column=column.name,
                value=shown(cell),
            ),
            Text(
                "Type it without the mark if it means thousands, or add a final 0 if it "
                "means decimals."
            ),
        )
    return allowed[0]


def _allows(kind: Number, value: Decimal) -> bool:
    number = float(value)
    return (
        abs(number) < _LARGEST
        and (kind.at_least is None or number >= kind.at_least)
        and (kind.above is None or number > kind.above)
        and (kind.at_most is None or number <= kind.at_most)
        and (not kind.whole or value == int(value))
    )


def _doubtful_percentage(column: Column, value: Decimal) -> CellFault:
    return CellFault(
        Text(
            "{column} is {value:g}, which could mean {value:g} % or {hundredfold:g} %.",
            column=column.name,
            value=float(value),
            hundredfold=float(value * 100),
        ),
        Text(
            "Type {hundredfold:g}% or {value:g}%, with the percent sign.",
            value=float(value),
            hundredfold=float(value * 100),
        ),
    )


def expected(kind: Number) -> Text:
    """What to type in a numeric column."""
    if isinstance(kind, Numbers):
        return Text("Type numbers separated by semicolons, each {rule}.", rule=number_rule(kind))
    if kind.words:
        words = listed(word for word, _ in kind.words)
        return Text("Type {rule}, or else: {words}.", rule=number_rule(kind), words=words)
    return Text("Type {rule}.", rule=number_rule(kind))


def number_rule(kind: Number) -> Text:
    """Such as "a whole number from 1 to 1024"."""
    noun = Text("a whole number") if kind.whole else Text("a number")
    if kind.at_least is not None and kind.at_most is not None:
        return Text(
            "{noun} from {low:g} to {high:g}", noun=noun, low=kind.at_least, high=kind.at_most
        )
    if kind.above is not None and kind.at_most is not None:
        return Text(
            "{noun} above {low:g} and up to {high:g}", noun=noun, low=kind.above, high=kind.at_most
        )
    if kind.at_least is not None:
        return Text("{noun} of {low:g} or more", noun=noun, low=kind.at_least)
    if kind.above is not None:
        return Text("{noun} above {low:g}", noun=noun, low=kind.above)
    return noun
