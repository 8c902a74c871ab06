"""How far each assumption moves one sum."""

import numpy as np

from planner.language import Text
from planner.report import palette
from planner.report.charts.canvas import Canvas, values_of
from planner.report.digits import value_of
from planner.report.document import Series, Tornado
from planner.report.typeset import Scale

_ENDS = ((Text("Lower"), palette.SKY, ""), (Text("Higher"), palette.ORANGE, "////"))


def paint(canvas: Canvas, tornado: Tornado) -> None:
    swings = tornado.swings
    axes = canvas.rows([swing.name for swing in swings], row_in=0.34, extra_in=0.85)
    scale = Scale.of((a for swing in swings for a in swing.amounts), millions_from=2e6)
    centre, handles = value_of(tornado.centre) / scale.unit, []
    for end, (_, colour, hatch) in enumerate(_ENDS):
        moves = values_of([swing.amounts[end] for swing in swings]) / scale.unit - centre
        rows = np.arange(len(swings)) + (end - 0.5) * 0.4
        bars = axes.barh(rows, moves, 0.4, centre, color=colour, hatch=hatch, ec="white", lw=0)
        axes.bar_label(bars, [canvas.label(s.settings[end]) for s in swings], padding=3, size=8)
        handles.append(bars)
    axes.axvline(centre, color="black", lw=0.7)
    axes.use_sticky_edges = False
    axes.margins(x=0.14)
    canvas.value_axis(axes, scale.name(canvas.currency))
    canvas.legend(handles, [Series(name, []) for name, _, _ in _ENDS])
