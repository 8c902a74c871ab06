"""What the readers of workbooks share: merged cells, percent formats and the limits of a sheet."""

import itertools
import re
from collections.abc import Callable, Iterable
from typing import Any

from planner.language import Text
from planner.study.source import Unreadable

Grid = list[list[Any]]
Position = tuple[int, int]  # row and column, from 0
Sheets = dict[str, Callable[[], Grid]]  # by title; each is read only if it is wanted

MERGED = Unreadable(
    Text("The cell is merged with another, so it has no value of its own."),
    Text("Unmerge the cells, and fill in each one."),
    merged=True,
)
NOT_CALCULATED = Unreadable(
    Text("The cell holds a formula with no stored value."),
    Text("Open the workbook in Excel or LibreOffice, recalculate it and save it."),
)

_LITERALS_IN_A_FORMAT = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')


def shows_percent(number_format: str) -> bool:
    """Whether it shows 0.08 as 8 %. A quoted % sign scales nothing."""
    return "%" in _LITERALS_IN_A_FORMAT.sub("", number_format)


def cover_merged(rows: Grid, ranges: Iterable[tuple[Position, Position]]) -> None:
    """`rows` is a rectangle, and each range has its first cell and its last."""
    height, width = len(rows), len(rows[0]) if rows else 0
    for (top, left), (bottom, right) in ranges:
        if top < height and left < width and rows[top][left] not in ("", MERGED):
            covered = itertools.product(
                range(top, min(bottom + 1, height)), range(left, min(right + 1, width))
            )
            for row, column in itertools.islice(covered, 1, None):
                rows[row][column] = MERGED
