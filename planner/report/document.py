"""What a report is made of. An analysis fills these in; the PDF, the workbook and the terminal
draw them, and know nothing of any analysis.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any

from planner.language import Locale, Text
from planner.report.digits import Amount
from planner.report.phrases import Joined, Words

Content = Mapping[str, Any]  # results.json, or a part of it
Value = Words | Amount | None


class Kind(Enum):
    WORDS = auto()
    GIVEN = auto()  # an input or a count, shown as it is
    YEAR = auto()  # of the calendar
    INDEX = auto()
    YEARLY = auto()  # money a year
    MONEY = auto()
    RATIO = auto()
    PERCENT = auto()
    LOADING = auto()  # a percentage whose tenths matter
    VOLTAGE = auto()
    CHANCE = auto()  # a probability found by resampling


@dataclass(frozen=True)
class Column:
    title: Words
    kind: Kind = Kind.WORDS
    unit: Words | None = None  # money gets its own
    shaded: bool = False  # part of the workbook's heat map

    def unit_in(self, currency: Words) -> Words | None:
        if self.kind is Kind.YEARLY:
            return Text("{currency}/year", currency=currency)
        return currency if self.kind is Kind.MONEY else self.unit


@dataclass(frozen=True)
class Table:
    title: Text
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]
    note: Text | None = None
    marked: Sequence[int] = ()  # rows to stand out

    def values(self, position: int) -> list[Value]:
        return [row[position] for row in self.rows]


def first_rows(table: Table, most: int = 15, *, in_workbook: bool = True) -> Table:
    """For the PDF."""
    if len(table.rows) <= most:
        return table
    cut = Text(
        "The first {most} of {count:,} rows; the workbook has them all.",
        most=most,
        count=len(table.rows),
    )
    if not in_workbook:
        cut = Text("The first {most} of {count:,} rows.", most=most, count=len(table.rows))
    return replace(table, rows=table.rows[:most], note=Joined([table.note, cut]))


@dataclass(frozen=True)
class Series:
    name: Words
    amounts: Sequence[Amount]


class Drawing:
    """The data of a chart. `report.charts` has a painter for each kind."""


@dataclass(frozen=True)
class Bars(Drawing):
    """One group of bars for each label, with 95 % intervals."""

    labels: Sequence[Words]
    series: Sequence[Series]
    axis: Text
    label_axis: Words | None = None


@dataclass(frozen=True)
class Stacks(Drawing):
    """Yearly sums of either sign, stacked from zero, and a mark at their total."""

    labels: Sequence[Words]
    parts: Sequence[Series]
    total: Series


@dataclass(frozen=True)
class HeatMap(Drawing):
    """Yearly sums from zero up. Each series is a row."""

    columns: Sequence[Words]
    rows: Sequence[Series]


@dataclass(frozen=True)
class Panel:
    title: Text
    lines: Sequence[Series]
    top: float | None = None  # of an axis that starts at zero


@dataclass(frozen=True)
class Traces(Drawing):
    """Estimates against the years simulated, in panels side by side."""

    years: Sequence[int]
    panels: Sequence[Panel]


@dataclass(frozen=True)
class CashFlow(Drawing):
    years: Sequence[int]
    benefits: Series
    costs: Series


@dataclass(frozen=True)
class Swing:
    """An assumption at its lower and its higher setting, and the sum that each gives."""

    name: Words
    settings: Sequence[Words]
    amounts: Sequence[Amount]


@dataclass(frozen=True)
class Tornado(Drawing):
    centre: Amount
    swings: Sequence[Swing]


@dataclass(frozen=True)
class Chart:
    title: Text
    drawing: Drawing
    note: Text | None = None


@dataclass(frozen=True)
class Point:
    topic: Text
    statement: Text


@dataclass(frozen=True)
class Points:
    """Statements, each beside its topic."""

    points: Sequence[Point]
    numbered: bool = False


Block = Words | Table | Chart | Points  # words are a paragraph


@dataclass(frozen=True)
class Section:
    title: Text
    blocks: Sequence[Block]


@dataclass(frozen=True)
class KeyFigure:
    label: Text
    figure: Text
    detail: Text | None = None


@dataclass(frozen=True)
class Opening:
    """The answer in plain words: the first page, the summary sheet and the printed summary."""

    headline: Text
    points: Sequence[Point]
    figures: Sequence[KeyFigure] = ()
    chart: Chart | None = None  # drawn only if the page has room, so it must add nothing new


@dataclass(frozen=True)
class Sheet:
    name: Text  # at most 31 characters in every language
    table: Table
    frozen_columns: int = 1


@dataclass(frozen=True)
class Report:
    title: Text
    content: Content
    opening: Opening
    sections: Sequence[Section]  # of the PDF
    sheets: Sequence[Sheet]  # of the workbook

    @property
    def language(self) -> str:
        return language_of(self.content)

    @property
    def study(self) -> str:
        return self.content["study"]["name"]

    @property
    def currency(self) -> str:
        return self.content["study"]["currency"]

    @property
    def warnings(self) -> list[str]:
        return self.content["warnings"]

    @property
    def stamp(self) -> Text:
        """Tells the files of one run from those of another."""
        run = self.content["run"]
        if not run["simulated_years"]:
            inputs = run["inputs_hash"][:12]
            return Text(
                "planner {version} · inputs {inputs}", version=run["version"], inputs=inputs
            )
        return Text(
            "planner {version} · inputs {inputs} · seed {seed} · {years:,} simulated years",
            version=run["version"],
            inputs=run["inputs_hash"][:12],
            seed=str(run["seed"]),
            years=run["simulated_years"],
        )


def language_of(content: Content) -> str:
    settings = content["run"]["settings"]
    return Locale(settings["language"], settings["number_format"])


def yes_or_no(answer: bool) -> Text:
    return Text("yes") if answer else Text("no")
