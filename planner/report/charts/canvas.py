"""A figure, and the axes, labels and numbers that all drawings share."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from planner.language import Text
from planner.report import fonts
from planner.report.digits import Amount, margin_of, value_of
from planner.report.document import Series
from planner.report.phrases import Numeral, Words, shortened, told_apart
from planner.report.typeset import Scale

WIDTH_IN = 6.7


def values_of(amounts: Sequence[Amount]) -> np.ndarray:
    return np.array([value_of(amount) for amount in amounts], dtype=float)


def margins_of(amounts: Sequence[Amount]) -> np.ndarray:
    return np.array([margin_of(amount) for amount in amounts])


class Canvas:
    def __init__(self, language: str, currency: str) -> None:
        self.language, self.currency = language, currency
        self.figure = Figure(layout="constrained")

    def rows(self, labels: Sequence[Words], row_in: float, extra_in: float) -> Axes:
        """Axes with one row for each label, the first on top."""
        self.figure.set_size_inches(WIDTH_IN, extra_in + row_in * len(labels))
        axes = self.figure.subplots()
        axes.set_yticks(range(len(labels)), self.labels(labels))
        axes.set_ylim(len(labels) - 0.5, -0.5)
        axes.tick_params(left=False)
        return axes

    def value_axis(self, axes: Axes, title: Words) -> None:
        axes.set_xlabel(self.label(title, 80))
        axes.grid(axis="x")
        self.number_ticks(axes.xaxis, most=6)

    def legend(self, handles: list, series: Sequence[Series]) -> None:
        names = self.labels([one.name for one in series])
        self.figure.legend(
            handles, names, loc="outside upper center", ncols=len(names), columnspacing=1.2
        )

    def number_ticks(self, axis: Axis, most: int) -> None:
        axis.set_major_locator(MaxNLocator(most, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(FuncFormatter(self.tick))

    def tick(self, number: float, _position: object) -> str:
        """Never with an exponent."""
        number = float(f"{round(number, 14):.12g}")
        decimals = len(np.format_float_positional(number).partition(".")[2])
        return Numeral(number, f",.{decimals}f").render(self.language)

    def yearly(self, scale: Scale) -> Text:
        return Text("{currency}/year", currency=scale.name(self.currency))

    def label(self, words: Words, length: int = 36) -> str:
        return shortened(fonts.printed(words, self.language), length)

    def labels(self, names: Sequence[Words], length: int = 36) -> list[str]:
        return told_apart([fonts.printed(name, self.language) for name in names], length)
