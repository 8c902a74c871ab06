"""Numbers typed as text, with a point or a comma as the decimal mark."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

_PLAIN_SIGNS = str.maketrans({"\N{MINUS SIGN}": "-", "\N{RIGHT SINGLE QUOTATION MARK}": "'"})
_PATTERNS = {
    mark: re.compile(
        rf"""[+-]?
        (
            (\d+ | [1-9]\d?\d? (?P<gap>[{other} ']) \d\d\d ((?P=gap)\d\d\d)*) ([{mark}]\d*)?
            | [{mark}]\d+
        )
        ([eE][+-]?\d\d?\d?)?""",
        re.ASCII | re.VERBOSE,
    )
    for mark, other in (".,", ",.")
}


@dataclass(frozen=True)
class Notation:
    """What a file shows about its decimal mark. It settles `1,234` and `1.234`."""

    marks: frozenset[str] = frozenset()  # seen in numbers that have only one reading
    comma_separated: bool = False  # such a file has decimal points unless it shows otherwise

    def settle(self, text: str, *, whole: bool) -> set[Decimal]:
        """The values that `text` may have in this file: none, one or two."""
        by_mark = readings(text)
        if len(set(by_mark.values())) == 2:
            if len(self.marks) == 1:
                return {by_mark[mark] for mark in self.marks}
            if self.comma_separated and not self.marks and not whole and "." in text:
                return {by_mark["."]}
        return set(by_mark.values())


def readings(text: str) -> dict[str, Decimal]:
    """The value of `text` under each decimal mark that makes it a number."""
    text = text.translate(_PLAIN_SIGNS)
    values = {}
    for mark, pattern in _PATTERNS.items():
        if match := pattern.fullmatch(text):
            digits = text.replace(match["gap"], "") if match["gap"] else text
            values[mark] = Decimal(digits.replace(",", "."))
    return values


def marks_shown(cells: Iterable[object]) -> frozenset[str]:
    """The decimal marks that the unambiguous numbers among these cells use."""
    texts = {cell.strip(" %") for cell in cells if isinstance(cell, str)}
    return frozenset(
        mark for text in texts if len(by_mark := readings(text)) == 1 for mark in by_mark
    )
