"""A year by its days, and the risk by month and hour."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.colors import LinearSegmentedColormap

from planner.language import Text
from planner.report import palette
from planner.report.charts.canvas import WIDTH_IN, Canvas, values_of
from planner.report.document import Drawing, Series
from planner.report.phrases import Words


@dataclass(frozen=True)
class Year(Drawing):
    """MW, by day."""

    capacity: Series
    load: Series
    shed: Series


@dataclass(frozen=True)
class RiskMap(Drawing):
    months: Sequence[Words]
    hours: Sequence[Sequence[float]]  # a year with loss of load, by month and hour of the day


def paint_year(canvas: Canvas, year: Year) -> None:
    canvas.figure.set_size_inches(WIDTH_IN, 2.3)
    axes, day = canvas.figure.subplots(), np.arange(1, len(year.load.amounts) + 1)
    handles = [
        *axes.step(day, values_of(year.capacity.amounts), where="mid", color=palette.SKY, lw=1.8),
        *axes.plot(day, values_of(year.load.amounts), color=palette.INK, lw=0.8),
        axes.fill_between(
            day, values_of(year.shed.amounts), step="mid", color=palette.ORANGE, lw=0
        ),
    ]
    axes.set(xlim=(0, len(day) + 1), ylim=(0, None), ylabel="MW")
    axes.set_xlabel(canvas.label(Text("Day of the year")))
    axes.grid(axis="y")
    canvas.number_ticks(axes.yaxis, most=5)
    canvas.legend(handles, [year.capacity, year.load, year.shed])


def paint_risk(canvas: Canvas, risk: RiskMap) -> None:
    axes, colours = canvas.rows(risk.months, 0.17, 0.7), ("risk", palette.HEAT)
    mesh = axes.pcolormesh(
        np.arange(25),
        np.arange(13) - 0.5,
        risk.hours,
        cmap=LinearSegmentedColormap.from_list(*colours),
        vmin=0,
    )
    axes.set_xticks(range(0, 25, 3))
    axes.set_xlabel(canvas.label(Text("Hour of the day")))
    key = canvas.figure.colorbar(mesh, aspect=25, label=canvas.label(Text("LOLE (h/year)")))
    canvas.number_ticks(key.ax.yaxis, most=4)
