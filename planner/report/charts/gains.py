"""What each choice gains or loses against building nothing, with its interval."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from planner.report import palette
from planner.report.charts.canvas import Canvas, margins_of, values_of
from planner.report.digits import Amount, place_of_digit
from planner.report.document import Drawing
from planner.report.phrases import Joined, Words
from planner.report.typeset import Scale

MOST_GAINS = 5  # bars on a first page


@dataclass(frozen=True)
class Gains(Drawing):
    labels: Sequence[Words]
    amounts: Sequence[Amount]
    marked: Sequence[bool]
    yearly: bool


def paint(canvas: Canvas, gains: Gains) -> None:
    axes = canvas.rows(gains.labels, row_in=0.21, extra_in=0.5)
    scale = Scale.of(gains.amounts, millions_from=1e6)
    values, margins = values_of(gains.amounts) / scale.unit, margins_of(gains.amounts) / scale.unit
    rows = np.arange(len(values))
    axes.barh(rows, values, 0.66, color=[palette.BLUE if m else palette.SKY for m in gains.marked])
    axes.errorbar(values, rows, xerr=margins, fmt="none", ecolor="black", lw=0.7)
    axes.axvline(0, color="black", lw=0.7)
    axes.use_sticky_edges = bool((values >= margins).all() or (values <= -margins).all())
    largest = scale.unit * max(np.abs(values).max(), margins.max())
    short = Scale(scale.unit, place_of_digit(largest, 3))
    figures = axes.secondary_yaxis("right")
    figures.set_yticks(rows, [canvas.label(Joined(short.split(a))) for a in gains.amounts])
    figures.tick_params(right=False)
    figures.spines[:].set_visible(False)
    axes.spines["left"].set_visible(False)
    canvas.value_axis(axes, canvas.yearly(scale) if gains.yearly else scale.name(canvas.currency))
