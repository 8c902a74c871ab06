"""Sums of either sign, stacked from zero."""

import numpy as np

from planner.report import palette
from planner.report.charts.canvas import Canvas, values_of
from planner.report.document import Stacks
from planner.report.typeset import Scale

_FILLS = (
    (palette.INK, ""),
    (palette.ORANGE, "////"),
    (palette.PALE, "...."),
    (palette.SKY, ""),
    (palette.MUTED, ""),
)


def paint(canvas: Canvas, stacks: Stacks) -> None:
    axes = canvas.rows(stacks.labels, row_in=0.28, extra_in=0.85)
    scale = Scale.of((a for part in stacks.parts for a in part.amounts), millions_from=2e6)
    rows = np.arange(len(stacks.labels))
    left, right = np.zeros(len(rows)), np.zeros(len(rows))
    handles: list = []
    for part, (colour, hatch) in zip(stacks.parts, _FILLS, strict=False):
        values = values_of(part.amounts) / scale.unit
        start = np.where(values < 0, left, right)
        style = {"color": colour, "hatch": hatch, "edgecolor": "black", "linewidth": 0.3}
        handles.append(axes.barh(rows, values, 0.66, start, **style))  # type: ignore[arg-type]
        left, right = left + np.minimum(values, 0), right + np.maximum(values, 0)
    totals = values_of(stacks.total.amounts) / scale.unit
    handles += axes.plot(totals, rows, "D", mfc="white", mec="black", ms=5)
    axes.use_sticky_edges = False
    axes.axvline(0, color="black", lw=0.7)
    canvas.value_axis(axes, canvas.yearly(scale))
    canvas.legend(handles, [*stacks.parts, stacks.total])
