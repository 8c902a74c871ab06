"""What live sheets are made of.

A formula names cells by the keys of sheets and columns, and the workbook puts in their addresses:

    [@total]            in the formula's own row
    [cells.total]       the whole column
    [cells.total:3]     its fourth row
    [cells.total:3:5]   its fourth to sixth rows

The user's names never enter a formula, no formula looks a name up with wildcards, and none needs
to be entered as an array.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from planner.language import Text
from planner.report.document import Column, Content, Sheet, Table, Value, language_of
from planner.report.phrases import say

_LONGEST_LITERAL = 120  # Excel takes 255, and a quotation mark counts twice


@dataclass(frozen=True)
class Formula:
    text: str
    value: Value  # at the inputs of the run. The error of an estimate does not follow them
    name: str | None = None


@dataclass(frozen=True)
class Input:
    value: float | Text | None
    name: str
    least: float = 0.0
    most: float | None = None
    choices: Sequence[Text] = ()


Cell = Value | Formula | Input
Row = Mapping[str, Cell]


def stored(cell: Cell) -> Value:
    return cell.value if isinstance(cell, Formula | Input) else cell


@dataclass(frozen=True)
class LiveSheet:
    key: str
    name: Text
    title: Text
    columns: Mapping[str, Column]
    rows: Sequence[Row]  # a key that a row lacks is a blank
    note: Text | None = None
    frozen_columns: int = 1
    as_run: Collection[str] = ()  # columns that depend on the inputs, and do not follow them

    def as_stored(self) -> Sheet:
        rows = [[stored(row.get(key)) for key in self.columns] for row in self.rows]
        table = Table(self.title, list(self.columns.values()), rows, self.note)
        return Sheet(self.name, table, self.frozen_columns)


def block(column: str, position: int, size: int) -> str:
    """One of the equal runs of rows that make up a column."""
    return f"[{column}:{position * size}:{(position + 1) * size - 1}]"


def least_where(values: str, condition: str) -> str:
    """Excel 2016 has no MINIFS, which would also take a name for a pattern."""
    return f"SUMPRODUCT(MIN({values}+1E+99*(1-{condition})))"


def quoted(words: Text, content: Content) -> str:
    """A sentence of ours, as a formula holds it."""
    text, step = say(words, language_of(content)), _LONGEST_LITERAL
    pieces = (text[start : start + step] for start in range(0, len(text), step))
    return "&".join('"' + piece.replace('"', '""') + '"' for piece in pieces)


def yes_or_no_if(condition: str, answer: bool, content: Content) -> Formula:
    yes, no = Text("yes"), Text("no")
    text = f"IF({condition},{quoted(yes, content)},{quoted(no, content)})"
    return Formula(text, yes if answer else no)
