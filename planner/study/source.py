"""What a reader hands to the checks: grids of cells, with nothing interpreted yet.

A cell is None, text, a number, a boolean, a date, or one of the two classes below. A new file
format needs only to fill a `Source`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from planner.language import Text
from planner.study.labels import tidy


@dataclass(frozen=True)
class Percent:
    """A number formatted as a percentage: it holds 0.08 and shows 8 %."""

    fraction: float


@dataclass(frozen=True)
class Unreadable:
    """A cell that may look blank but is not. It is a fault wherever its value is needed."""

    problem: Text
    remedy: Text
    merged: bool = False  # covered by a merged cell


@dataclass(frozen=True)
class Table:
    """A sheet from its cell A1. Rows may differ in length."""

    title: str  # as the user sees it: the sheet's name or the file's
    sheet: str | None  # the known sheet that it stands for
    rows: Sequence[Sequence[object]] = ()
    separator: str | None = None  # of a CSV file
    fault: tuple[Text, Text] | None = None  # why it could not be read, and the remedy
    note: tuple[Text, Text] | None = None  # what the reader had to assume, and the remedy

    @property
    def stem(self) -> str:
        """The title without the ending of a CSV file."""
        return self.title.rpartition(".")[0] if self.separator else self.title


@dataclass(frozen=True)
class Source:
    name: str
    tables: Sequence[Table]
    folder: Path = Path()  # where to look for the files that it names


def is_blank(cell: object) -> bool:
    if isinstance(cell, str):
        return not cell or (not cell[0].isalnum() and not tidy(cell))
    return cell is None


def column_letters(position: int) -> str:
    """0 gives A, and 26 gives AA."""
    more, last = divmod(position, 26)
    return (column_letters(more - 1) if more else "") + chr(ord("A") + last)
