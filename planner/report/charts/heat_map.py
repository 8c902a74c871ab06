"""A matrix of sums, shaded by size."""

import math

import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.patches import Rectangle

from planner.report import palette
from planner.report.charts.canvas import Canvas, values_of
from planner.report.digits import place_of_digit, value_of
from planner.report.document import HeatMap
from planner.report.typeset import Scale

_HEAT_ROW_IN = 0.21
_KEY_GAP_IN = 0.08
_MOST_NUMBERED_COLUMNS = 10
_MOST_LABELLED_COLUMNS = 36


def paint(canvas: Canvas, heat: HeatMap) -> None:
    labels, count = canvas.labels(heat.columns, 22), len(heat.columns)
    upright = count * max(map(len, labels)) > 70
    extra_in = 1.0 + (0.06 * max(map(len, labels)) if upright else 0)
    axes = canvas.rows([row.name for row in heat.rows], _HEAT_ROW_IN, extra_in)
    scale = Scale.of((a for row in heat.rows for a in row.amounts), millions_from=2e6)
    values = np.array([values_of(row.amounts) for row in heat.rows]) / scale.unit
    top = values.max() or 1.0
    mesh = axes.pcolormesh(
        np.arange(count + 1) - 0.5,
        np.arange(len(values) + 1) - 0.5,
        values,
        cmap=LinearSegmentedColormap.from_list("regret", palette.HEAT),
        vmin=0,
        vmax=top,
    )
    numbered = count <= _MOST_NUMBERED_COLUMNS
    for (row, column), value in np.ndenumerate(values):
        if not value:
            corner, width = (column - 0.5, row - 0.5), 1.0 if numbered else 0.5
            axes.add_patch(Rectangle(corner, 1, 1, fill=False, lw=width, clip_on=False))
        if numbered:
            amount = heat.rows[row].amounts[column]
            finest = max(place_of_digit(value_of(amount), 3), scale.finest)
            figure = canvas.label(Scale(scale.unit, finest).split(amount)[0])
            axes.text(column, row, figure, ha="center", va="center", size=8)
    step = math.ceil(count / _MOST_LABELLED_COLUMNS)
    axes.set_xticks(range(0, count, step), labels[::step], rotation=90 if upright else 0)
    axes.tick_params(top=not numbered, labeltop=True, bottom=False, labelbottom=False)
    axes.spines[:].set_visible(False)
    pad = _KEY_GAP_IN / (_HEAT_ROW_IN * len(heat.rows))
    key = canvas.figure.colorbar(mesh, location="bottom", shrink=0.7, aspect=49, pad=pad)
    key.set_label(canvas.label(canvas.yearly(scale), 80))
    canvas.number_ticks(key.ax.xaxis, most=4)
