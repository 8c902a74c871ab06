"""Groups of bars with their intervals."""

import numpy as np

from planner.report import palette
from planner.report.charts.canvas import Canvas, margins_of, values_of
from planner.report.document import Bars


def paint(canvas: Canvas, bars: Bars) -> None:
    count = len(bars.series)
    axes = canvas.rows(bars.labels, row_in=0.12 + 0.07 * count, extra_in=0.45 + 0.15 * count)
    height = 0.76 / count
    colours = (palette.SKY, palette.ORANGE) if count > 1 else (palette.SKY,)
    handles = []
    for position, (series, colour) in enumerate(zip(bars.series, colours, strict=True)):
        style = {"color": colour, "hatch": "////" * position, "edgecolor": "white", "lw": 0}
        middle = np.arange(len(bars.labels)) + (position - (count - 1) / 2) * height
        values, margins = values_of(series.amounts), margins_of(series.amounts)
        handles.append(axes.barh(middle, values, height, **style))  # type: ignore[arg-type]
        whiskers = [np.minimum(margins, np.abs(values)), margins]
        axes.errorbar(values, middle, xerr=whiskers, fmt="none", ecolor="black", lw=0.7)
    canvas.value_axis(axes, bars.axis)
    if bars.label_axis:
        axes.set_ylabel(canvas.label(bars.label_axis))
    if count > 1:
        canvas.legend(handles, bars.series)
