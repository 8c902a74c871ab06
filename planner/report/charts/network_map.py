"""Buses and branches, coloured and sized by risk."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, LogNorm
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from planner.language import Text
from planner.report import palette
from planner.report.charts.canvas import WIDTH_IN, Canvas
from planner.report.document import Content, Drawing
from planner.report.phrases import Words

_MOST_LABELLED = 40
_MOST_RELAXED = 300  # a larger network is laid out by a cruder, faster rule
_DECADES = 4
_RISK = LinearSegmentedColormap.from_list("risk", ["#FBE3A8", palette.ORANGE, "#5C1F00"])


@dataclass(frozen=True)
class NetworkMap(Drawing):
    """A branch of a project is dashed. Risks are on one logarithmic scale."""

    network: Content
    scale: Words = ""
    bus_risk: Mapping[str, float] = field(default_factory=dict)
    branch_risk: Mapping[str, float] = field(default_factory=dict)


def has_positions(network: Content) -> bool:
    return all(bus["x"] is not None and bus["y"] is not None for bus in network["buses"])


def paint(canvas: Canvas, drawing: NetworkMap) -> None:
    places = lay_out(drawing.network)
    canvas.figure.set_size_inches(WIDTH_IN, 5.2 if len(places) > 10 else 3.2)
    axes = canvas.figure.subplots()
    axes.set_axis_off()
    axes.set_aspect("equal", adjustable="datalim")
    top = max([*drawing.bus_risk.values(), *drawing.branch_risk.values()], default=0.0)
    _branches(axes, drawing, places, top)
    _buses(canvas, axes, drawing, places, top)
    if top:
        colours = ScalarMappable(LogNorm(top / 10**_DECADES, top), _RISK)
        key = canvas.figure.colorbar(colours, ax=axes, location="bottom", shrink=0.6, aspect=35)
        key.set_label(canvas.label(drawing.scale, 90))
        key.ax.xaxis.set_major_locator(LogLocator(numticks=_DECADES + 2))
        key.ax.xaxis.set_major_formatter(FuncFormatter(canvas.tick))
        key.ax.xaxis.set_minor_locator(NullLocator())
    if any(branch["project"] for branch in drawing.network["branches"]):
        sample = Line2D([], [], color=palette.INK, ls="--", lw=1.4)
        axes.legend([sample], [canvas.label(Text("New branch"))], loc="best")


def lay_out(network: Content) -> dict[str, np.ndarray]:
    if has_positions(network):
        return {bus["bus"]: np.array([bus["x"], bus["y"]]) for bus in network["buses"]}
    graph = nx.Graph()
    graph.add_nodes_from(bus["bus"] for bus in network["buses"])
    graph.add_edges_from((row["from_bus"], row["to_bus"]) for row in network["branches"])
    first, *others = (min(island) for island in nx.connected_components(graph))
    graph.add_edges_from((first, other) for other in others)  # keeps islands near; never drawn
    places = (
        nx.spectral_layout(graph) if len(graph) > _MOST_RELAXED else nx.kamada_kawai_layout(graph)
    )
    points = np.array(list(places.values()))
    along_the_page = np.linalg.eigh(points.T @ points)[1][:, ::-1]
    return dict(zip(places, points @ along_the_page, strict=True))


def _level(risk: float, top: float) -> float:
    """From 0 to 1 along the scale."""
    return max(1 + math.log10(risk / top) / _DECADES, 0.0) if risk else 0.0


def _branches(axes: Axes, drawing: NetworkMap, places: dict[str, np.ndarray], top: float) -> None:
    drawn: Counter[tuple[str, ...]] = Counter()
    for branch in drawing.network["branches"]:
        ends = tuple(sorted((branch["from_bus"], branch["to_bus"])))
        start, end = (places[bus] for bus in ends)
        bow = 0.09 * ((drawn[ends] + 1) // 2) * (-1) ** drawn[ends]  # parallel circuits fan out
        drawn[ends] += 1
        along = np.linspace(0, 1, 12 if bow else 2)[:, None]
        sideways = np.array([start[1] - end[1], end[0] - start[0]])
        path = start + along * (end - start) + 4 * bow * along * (1 - along) * sideways
        risk, new = drawing.branch_risk.get(branch["branch"], 0.0), bool(branch["project"])
        level, plain = _level(risk, top), (palette.INK, 1.4) if new else (palette.GREY, 0.5)
        colour, width = (_RISK(level), 1.2 + 3 * level) if risk else plain
        axes.plot(*path.T, color=colour, lw=width, ls="--" if new else "-", zorder=1 + bool(risk))


def _buses(
    canvas: Canvas, axes: Axes, drawing: NetworkMap, places: dict[str, np.ndarray], top: float
) -> None:
    risks = {bus: drawing.bus_risk.get(bus, 0.0) for bus in places}
    fills = [_RISK(_level(risk, top)) if risk else (1.0, 1.0, 1.0, 1.0) for risk in risks.values()]
    sizes = [min(36, 1500 / len(places)) + 70 * _level(risk, top) for risk in risks.values()]
    x, y = np.array(list(places.values())).T
    axes.scatter(x, y, s=sizes, c=fills, edgecolors=palette.INK, lw=0.5, zorder=3)
    riskiest = [bus for bus in sorted(risks, key=lambda bus: -risks[bus]) if risks[bus]]
    backing = {"boxstyle": "square,pad=0.05", "fc": "white", "ec": "none", "alpha": 0.7}
    for bus in places if len(places) <= _MOST_LABELLED else riskiest[:12]:
        name, where = canvas.label(bus, 16), tuple(places[bus])
        axes.annotate(name, where, (5, 5), textcoords="offset points", size=8, bbox=backing)
