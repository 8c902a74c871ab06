"""Estimates against the years simulated."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from planner.language import Text
from planner.report import palette
from planner.report.charts.canvas import WIDTH_IN, Canvas, margins_of, values_of
from planner.report.document import Panel, Traces

_LINES = ((palette.INK, "-"), (palette.ORANGE, "--"), (palette.BLUE, "-."), (palette.MUTED, ":"))


def paint(canvas: Canvas, traces: Traces) -> None:
    canvas.figure.set_size_inches(WIDTH_IN, 2.3)
    grid = canvas.figure.subplots(1, len(traces.panels), squeeze=False)
    for axes, panel in zip(grid[0], traces.panels, strict=True):
        _panel(canvas, axes, traces.years, panel)


def _panel(canvas: Canvas, axes: Axes, years: Sequence[int], panel: Panel) -> None:
    handles = []
    for line, (colour, dashes) in zip(panel.lines, _LINES, strict=False):
        values, margins = values_of(line.amounts), margins_of(line.amounts)
        handles += axes.plot(years, values, color=colour, ls=dashes, lw=1.2)
        low = np.maximum(values - margins, 0)
        axes.fill_between(years, low, values + margins, color=palette.SKY, alpha=0.35, lw=0)
    if years[-1] >= 100 * years[0]:
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(LogLocator(numticks=4))
        axes.xaxis.set_major_formatter(FuncFormatter(canvas.tick))
        axes.xaxis.set_minor_formatter(NullFormatter())
    else:
        canvas.number_ticks(axes.xaxis, most=3)
    canvas.number_ticks(axes.yaxis, most=5)
    if panel.top:
        axes.set_ylim(-0.04 * panel.top, 1.04 * panel.top)
    axes.set_title(canvas.label(panel.title, 40))
    axes.set_xlabel(canvas.label(Text("Simulated years")))
    axes.grid(axis="y")
    if len(handles) > 1:
        names = canvas.labels([line.name for line in panel.lines], 16)
        axes.legend(handles, names, fontsize=8, labelspacing=0.2).set_in_layout(False)
