"""Draws charts as SVG. Series differ in lightness and pattern as well as in hue.

A new kind of chart is a `Drawing`, a module here that paints it, and a line in `_PAINTERS`.
"""

import io
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib.style

from planner.report import fonts, palette
from planner.report.charts import (
    bars,
    cash_flow,
    frontier,
    gains,
    heat_map,
    network_map,
    petri_net,
    stacks,
    tornado,
    traces,
    year,
)
from planner.report.charts.canvas import Canvas
from planner.report.document import Bars, CashFlow, Chart, Drawing, HeatMap, Stacks, Tornado, Traces

_PAINTERS: dict[type[Drawing], Callable[[Canvas, Any], None]] = {
    Bars: bars.paint,
    CashFlow: cash_flow.paint,
    frontier.Frontier: frontier.paint,
    gains.Gains: gains.paint,
    HeatMap: heat_map.paint,
    network_map.NetworkMap: network_map.paint,
    petri_net.PetriNet: petri_net.paint,
    Stacks: stacks.paint,
    Tornado: tornado.paint,
    Traces: traces.paint,
    year.RiskMap: year.paint_risk,
    year.Year: year.paint_year,
}
_STYLE = {
    "font.family": [fonts.LIKE_BODY, fonts.FALLBACK],
    "font.size": 9,
    "axes.titlesize": 9,
    "text.parse_math": False,  # a name such as $x$ is not a formula
    "svg.fonttype": "none",  # Typst sets the text, so that it can be searched
    "svg.hashsalt": "planner",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": palette.GREY,
    "axes.linewidth": 0.5,
    "axes.axisbelow": True,
    "grid.color": palette.RULE,
    "grid.linewidth": 0.4,
    "hatch.linewidth": 0.5,
    "legend.frameon": False,
    "xtick.major.width": 0.5,
    "ytick.major.width": 0.5,
}


def draw(chart: Chart, language: str, currency: str) -> str:
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        canvas = Canvas(language, currency)
        _PAINTERS[type(chart.drawing)](canvas, chart.drawing)
        svg = io.StringIO()
        canvas.figure.savefig(svg, format="svg", dpi=200, metadata={"Date": None})
    return svg.getvalue().replace(f"'{fonts.LIKE_BODY}',", f"'{fonts.BODY}',")
