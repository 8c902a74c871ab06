"""Buses and branches, coloured and sized by risk, with the projects over them.

The axes are in points, so that marks and names can keep clear of each other.
"""

import math
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap, LogNorm
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from planner.compiled import Floats
from planner.language import Text
from planner.report import palette
from planner.report.charts.canvas import WIDTH_IN, Canvas
from planner.report.charts.labels import Labeller
from planner.report.charts.layout import lay_out, placed
from planner.report.document import Content, Drawing
from planner.report.phrases import Words

_WIDTH = 72 * WIDTH_IN
_EDGE = np.array([30.0, 16.0])
_KEY_HEIGHT, _LEGEND_HEIGHT = 42.0, 18.0
_MOST_DECADES = 4
_ALL_NAMED = 80  # buses. A larger network names only the riskiest
_RISKIEST, _MOST_PROJECTS_NAMED = 10, 12
_LONGEST_GROUP = 30  # characters, for the projects of one corridor
_FEW = 300  # buses. With more, a name may cover those that have no risk
_RISK = LinearSegmentedColormap.from_list("risk", palette.RISK)
_STROKES: dict[str, dict[str, Any]] = {
    "existing": {"color": palette.GREY, "lw": 0.6, "zorder": 1},
    "retired": {"color": palette.MUTED, "lw": 1.0, "ls": ":", "zorder": 1},
    "candidate": {"color": palette.BLUE, "lw": 1.3, "ls": "--", "zorder": 3},
    "chosen": {"color": palette.INK, "lw": 2.8, "zorder": 4},
}


@dataclass(frozen=True)
class NetworkMap(Drawing):
    """Risks are on one logarithmic scale. Projects that are neither chosen nor candidates are
    left out, but keep their room, so that maps of one network can be compared.
    """

    network: Content
    chosen: Collection[str] = ()
    chosen_name: Words = ""
    candidates: Collection[str] = ()
    scale: Words = ""
    bus_risk: Mapping[str, float] = field(default_factory=dict)
    branch_risk: Mapping[str, float] = field(default_factory=dict)

    def role(self, row: Content) -> str | None:
        if row["project"] is None:
            return "retired" if {*row["retired_by"]} & {*self.chosen} else "existing"
        if row["project"] in self.chosen:
            return "chosen"
        return "candidate" if row["project"] in self.candidates else None


def paint(canvas: Canvas, drawing: NetworkMap) -> None:
    risks = [risk for risk in (*drawing.bus_risk.values(), *drawing.branch_risk.values()) if risk]
    scale = _scale(risks) if risks else None
    points, height = _fitted(drawing.network, large=bool(risks or drawing.candidates))
    below = _KEY_HEIGHT * bool(scale)
    whole = below + height + _LEGEND_HEIGHT * bool(drawing.chosen or drawing.candidates)
    canvas.figure.set_layout_engine("none")
    canvas.figure.set_size_inches(WIDTH_IN, whole / 72)
    axes = canvas.figure.add_axes((0, below / whole, 1, height / whole))
    axes.set(xlim=(0, _WIDTH), ylim=(0, height))
    axes.set_axis_off()
    sheet = _Sheet(canvas, axes, drawing, points, scale)
    sheet.branches()
    sheet.buses()
    sheet.sites()
    sheet.names()
    sheet.legend()
    if scale:
        bar = canvas.figure.add_axes((0.25, (below - 12) / whole, 0.5, 6 / whole))
        canvas.figure.colorbar(ScalarMappable(scale, _RISK), bar, orientation="horizontal")
        bar.set_xlabel(canvas.label(drawing.scale, 110), labelpad=2)
        bar.xaxis.set_major_locator(LogLocator(numticks=_MOST_DECADES + 2))
        bar.xaxis.set_major_formatter(FuncFormatter(canvas.tick))
        bar.xaxis.set_minor_locator(NullLocator())


def _scale(risks: list[float]) -> LogNorm:
    decades = min(max(math.log10(max(risks) / min(risks)), 2), _MOST_DECADES)
    return LogNorm(max(risks) / 10**decades, max(risks), clip=True)


def _fitted(network: Content, *, large: bool) -> tuple[Floats, float]:
    """The buses in points, and the height. Real coordinates keep their proportions."""
    points = lay_out(network)
    points, span = points - points.min(axis=0), np.ptp(points, axis=0).clip(min=1e-12)
    tallest = min(95 + 36 * math.sqrt(len(points)), 370 if large else 280)
    zoom = (np.array([_WIDTH, tallest]) - 2 * _EDGE) / span
    zoom = np.minimum(zoom, zoom.min() * (1.0 if placed(network).any() else 1.6))
    height = max(span[1] * zoom[1] + 2 * _EDGE[1], 70.0)
    return points * zoom + (np.array([_WIDTH, height]) - span * zoom) / 2, height


class _Sheet:
    def __init__(
        self, canvas: Canvas, axes: Axes, drawing: NetworkMap, points: Floats, scale: LogNorm | None
    ) -> None:
        self.canvas, self.axes, self.drawing, self.scale = canvas, axes, drawing, scale
        self.points = points
        self.number = {bus["bus"]: n for n, bus in enumerate(drawing.network["buses"])}
        self.risks = np.array([drawing.bus_risk.get(bus, 0.0) for bus in self.number])
        least = min(3.0, 26 / math.sqrt(len(points)))
        levels = np.array([self.level(risk) for risk in self.risks])
        self.radii = least + min(4.5, 3 * least) * levels**2 + 0.4 * (self.risks > 0)
        self.paths: dict[str, list[Floats]] = {role: [] for role in _STROKES}
        self.anchors: dict[str, Floats] = {}  # by project
        self.corridors: dict[str, tuple[int, ...]] = {}  # the buses at each anchor
        self.roles: set[str] = set()

    def level(self, risk: float) -> float:
        return float(self.scale(risk)) if self.scale and risk else 0.0

    def branches(self) -> None:
        drawn: Counter[tuple[int, ...]] = Counter()
        for row in sorted(self.drawing.network["branches"], key=lambda row: bool(row["project"])):
            if not (role := self.drawing.role(row)):
                continue
            ends = tuple(sorted((self.number[row["from_bus"]], self.number[row["to_bus"]])))
            path = _arc(self.points[ends[0]], self.points[ends[1]], drawn[ends])
            drawn[ends] += 1
            self.paths[role].append(path)
            self.roles.add(role)
            if row["project"]:
                self.anchors.setdefault(row["project"], path[len(path) // 2])
                self.corridors.setdefault(row["project"], ends)
            if risk := self.drawing.branch_risk.get(row["branch"]):
                level = self.level(risk)
                width = 1.2 + 2.6 * level + 3 * (role == "chosen")
                self.axes.plot(*path.T, color=_RISK(level), lw=width, zorder=2)
        for role, paths in self.paths.items():
            plain = [path[[0, -1]] if _is_straight(path) else path for path in paths]
            self.axes.add_collection(LineCollection(plain, **_STROKES[role]), autolim=False)

    def buses(self) -> None:
        order = np.argsort(self.risks, kind="stable")
        fills = [_RISK(self.level(risk)) if risk else (1, 1, 1, 1) for risk in self.risks[order]]
        few = len(order) <= _FEW
        rim = {"edgecolors": palette.INK if few else palette.MUTED, "lw": 0.5 if few else 0.2}
        sizes = (2 * self.radii[order]) ** 2
        self.axes.scatter(*self.points[order].T, s=sizes, c=fills, zorder=5, **rim)  # type: ignore[arg-type, misc]

    def sites(self) -> None:
        """A square around a bus, for what is built there."""
        for row in self.drawing.network["sites"]:
            if role := self.drawing.role(row):
                n, stroke = self.number[row["bus"]], _STROKES[role]
                size, width = 2 * self.radii[n] + 6, 0.7 * stroke["lw"]
                look = {"mfc": "none", "mec": stroke["color"], "mew": width, "zorder": 6}
                self.axes.plot(*self.points[n], "s", ms=size, **look)
                self.radii[n] = size / 2
                self.anchors.setdefault(row["project"], self.points[n])
                self.corridors.setdefault(row["project"], (n,))
                self.roles.add(role)

    def names(self) -> None:
        count, chosen = len(self.points), self.drawing.chosen
        riskiest = [n for n in np.argsort(-self.risks, kind="stable") if self.risks[n]][:_RISKIEST]
        guarded = np.arange(count) if count <= _FEW else np.array(riskiest, dtype=int)
        ink = [path for role, paths in self.paths.items() for path in paths * _weight(role)]
        marks = np.column_stack([self.points, self.radii])[guarded]
        labeller = Labeller(self.axes, marks, np.concatenate([self.points, *ink]))
        buses = self.canvas.labels(list(self.number), 18)
        short = dict(zip(self.anchors, self.canvas.labels(list(self.anchors), 26), strict=True))

        def name_buses(numbers: Collection[int], *, insist: bool) -> None:
            for n in numbers:
                labeller.place(buses[n], self.points[n], self.radii[n], insist=insist)

        def name_projects(projects: list[str], colour: str) -> None:
            together: dict[tuple[int, ...], list[str]] = {}
            for project in projects:
                together.setdefault(self.corridors[project], []).append(project)
            for group in together.values() if len(together) <= _MOST_PROJECTS_NAMED else ():
                name = ", ".join(short[project] for project in group)
                if len(name) > _LONGEST_GROUP:
                    name = f"{short[group[0]]} (+{len(group) - 1})"
                at, radius = self.anchors[group[-1]], 2.5 if count <= _FEW else 7.0
                if count > _FEW:  # where one branch is too short to be found
                    self.axes.plot(*at, "o", ms=2 * radius, mfc="none", mec=colour, zorder=7)
                labeller.place(name, at, radius, insist=True, colour=colour)

        name_projects([project for project in self.anchors if project in chosen], palette.INK)
        name_buses(riskiest, insist=True)
        if count <= _ALL_NAMED:
            name_buses([n for n in range(count) if n not in riskiest], insist=count <= 30)
        name_projects([project for project in self.anchors if project not in chosen], palette.BLUE)

    def legend(self) -> None:
        names = {
            "existing": Text("Existing branch"),
            "retired": Text("Replaced or retired"),
            "candidate": Text("Other candidates") if self.drawing.chosen else Text("Candidates"),
            "chosen": self.drawing.chosen_name,
        }
        if not self.anchors:
            return
        shown = [role for role in names if role in self.roles]
        handles = [Line2D([], [], **_STROKES[role]) for role in shown]
        labels = [self.canvas.label(names[role], 32) for role in shown]
        if any(map(self.drawing.role, self.drawing.network["sites"])):
            handles.append(Line2D([], [], ls="", marker="s", mfc="none", mec=palette.INK))
            labels.append(self.canvas.label(Text("Works at a bus")))
        self.canvas.figure.legend(
            handles, labels, loc="upper center", ncols=5, columnspacing=1.2, borderaxespad=0
        )


def _weight(role: str) -> int:
    """How bad it is for a name to hide a branch."""
    return {"chosen": 6, "candidate": 2}.get(role, 1)


def _arc(start: Floats, end: Floats, earlier: int) -> Floats:
    """Parallel circuits fan out to either side."""
    length = float(np.linalg.norm(end - start))
    bow = ((earlier + 1) // 2) * (-1) ** earlier * min(0.16, 6 / (length or 1.0))
    along = np.linspace(0, 1, 2 * max(int(length / 8), 3) + 1)[:, None]
    sideways = np.array([start[1] - end[1], end[0] - start[0]])
    return start + along * (end - start) + 4 * bow * along * (1 - along) * sideways


def _is_straight(path: Floats) -> bool:
    return bool(np.abs(path[len(path) // 2] - path[[0, -1]].mean(axis=0)).max() < 0.05)
