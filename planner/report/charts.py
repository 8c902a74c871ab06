"""Draws charts as SVG. Series differ in lightness and pattern as well as in hue."""

import io
import math
import warnings
from collections.abc import Sequence

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from planner.language import Text
from planner.report import fonts, palette
from planner.report.digits import Amount, margin_of, place_of_digit, value_of
from planner.report.document import Bars, Chart, HeatMap, Panel, Series, Stacks, Traces
from planner.report.phrases import Numeral, Words, shortened
from planner.report.typeset import Scale

_WIDTH_IN = 6.7
_HEAT_ROW_IN = 0.21
_KEY_GAP_IN = 0.08
_MOST_NUMBERED_COLUMNS = 10
_MOST_LABELLED_COLUMNS = 36
_FILLS = (
    (palette.INK, ""),
    (palette.ORANGE, "////"),
    (palette.PALE, "...."),
    (palette.SKY, ""),
    (palette.GREY, "\\\\\\\\"),
)
_LINES = ((palette.INK, "-"), (palette.ORANGE, "--"), (palette.SKY, "-."), (palette.GREY, ":"))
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
        canvas = _Canvas(language, currency)
        match chart.drawing:
            case Bars():
                canvas.bars(chart.drawing)
            case Stacks():
                canvas.stacks(chart.drawing)
            case HeatMap():
                canvas.heat_map(chart.drawing)
            case Traces():
                canvas.traces(chart.drawing)
        svg = io.StringIO()
        canvas.figure.savefig(svg, format="svg", dpi=200, metadata={"Date": None})
    return svg.getvalue().replace(f"'{fonts.LIKE_BODY}',", f"'{fonts.BODY}',")


def _values(amounts: Sequence[Amount]) -> np.ndarray:
    return np.array([value_of(amount) for amount in amounts], dtype=float)


def _margins(amounts: Sequence[Amount]) -> np.ndarray:
    return np.array([margin_of(amount) for amount in amounts])


class _Canvas:
    def __init__(self, language: str, currency: str) -> None:
        self.language, self.currency = language, currency
        self.figure = Figure(layout="constrained")

    def bars(self, bars: Bars) -> None:
        count = len(bars.series)
        axes = self._rows(bars.labels, row_in=0.12 + 0.07 * count, extra_in=0.45 + 0.15 * count)
        height = 0.76 / count
        colours = (palette.SKY, palette.ORANGE) if count > 1 else (palette.SKY,)
        handles = []
        for position, (series, colour) in enumerate(zip(bars.series, colours, strict=True)):
            style = {"color": colour, "hatch": "////" * position, "edgecolor": "white", "lw": 0}
            middle = np.arange(len(bars.labels)) + (position - (count - 1) / 2) * height
            values, margins = _values(series.amounts), _margins(series.amounts)
            handles.append(axes.barh(middle, values, height, **style))  # type: ignore[arg-type]
            whiskers = [np.minimum(margins, np.abs(values)), margins]
            axes.errorbar(values, middle, xerr=whiskers, fmt="none", ecolor="black", lw=0.7)
        self._value_axis(axes, bars.axis)
        if bars.label_axis:
            axes.set_ylabel(self._label(bars.label_axis))
        if count > 1:
            self._legend(handles, bars.series)

    def stacks(self, stacks: Stacks) -> None:
        axes = self._rows(stacks.labels, row_in=0.28, extra_in=0.85)
        scale = Scale.of((a for part in stacks.parts for a in part.amounts), millions_from=2e6)
        rows = np.arange(len(stacks.labels))
        left, right = np.zeros(len(rows)), np.zeros(len(rows))
        handles: list = []
        for part, (colour, hatch) in zip(stacks.parts, _FILLS, strict=False):
            values = _values(part.amounts) / scale.unit
            start = np.where(values < 0, left, right)
            style = {"color": colour, "hatch": hatch, "edgecolor": "black", "linewidth": 0.3}
            handles.append(axes.barh(rows, values, 0.66, start, **style))  # type: ignore[arg-type]
            left, right = left + np.minimum(values, 0), right + np.maximum(values, 0)
        totals = _values(stacks.total.amounts) / scale.unit
        handles += axes.plot(totals, rows, "D", mfc="white", mec="black", ms=5)
        axes.axvline(0, color="black", lw=0.7)
        axes.use_sticky_edges = False
        self._value_axis(axes, self._yearly(scale))
        self._legend(handles, [*stacks.parts, stacks.total])

    def heat_map(self, heat: HeatMap) -> None:
        labels, count = [self._label(name, 22) for name in heat.columns], len(heat.columns)
        upright = count * max(map(len, labels)) > 70
        extra_in = 1.0 + (0.06 * max(map(len, labels)) if upright else 0)
        axes = self._rows([row.name for row in heat.rows], _HEAT_ROW_IN, extra_in)
        scale = Scale.of((a for row in heat.rows for a in row.amounts), millions_from=2e6)
        values = np.array([_values(row.amounts) for row in heat.rows]) / scale.unit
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
                figure = self._label(Scale(scale.unit, finest).split(amount)[0])
                axes.text(column, row, figure, ha="center", va="center", size=8)
        step = math.ceil(count / _MOST_LABELLED_COLUMNS)
        axes.set_xticks(range(0, count, step), labels[::step], rotation=90 if upright else 0)
        axes.tick_params(top=not numbered, labeltop=True, bottom=False, labelbottom=False)
        axes.spines[:].set_visible(False)
        pad = _KEY_GAP_IN / (_HEAT_ROW_IN * len(heat.rows))
        key = self.figure.colorbar(mesh, location="bottom", shrink=0.5, aspect=35, pad=pad)
        key.set_label(self._label(self._yearly(scale), 80))
        self._number_ticks(key.ax.xaxis, most=4)

    def traces(self, traces: Traces) -> None:
        self.figure.set_size_inches(_WIDTH_IN, 2.3)
        grid = self.figure.subplots(1, len(traces.panels), squeeze=False)
        for axes, panel in zip(grid[0], traces.panels, strict=True):
            self._panel(axes, traces.years, panel)

    def _panel(self, axes: Axes, years: Sequence[int], panel: Panel) -> None:
        handles = []
        for line, (colour, dashes) in zip(panel.lines, _LINES, strict=False):
            values, margins = _values(line.amounts), _margins(line.amounts)
            handles += axes.plot(years, values, color=colour, ls=dashes, lw=1.2)
            low = np.maximum(values - margins, 0)
            axes.fill_between(years, low, values + margins, color=palette.SKY, alpha=0.35, lw=0)
        if years[-1] > 20 * years[0]:
            axes.set_xscale("log")
            axes.xaxis.set_major_locator(LogLocator(numticks=4))
            axes.xaxis.set_major_formatter(FuncFormatter(self._tick))
            axes.xaxis.set_minor_formatter(NullFormatter())
        else:
            self._number_ticks(axes.xaxis, most=3)
        self._number_ticks(axes.yaxis, most=5)
        if panel.top:
            axes.set_ylim(-0.04 * panel.top, 1.04 * panel.top)
        axes.set_title(self._label(panel.title, 40))
        axes.set_xlabel(self._label(Text("Simulated years")))
        axes.grid(axis="y")
        if len(handles) > 1:
            names = [self._label(line.name, 16) for line in panel.lines]
            axes.legend(handles, names, fontsize=8, labelspacing=0.2).set_in_layout(False)

    def _rows(self, labels: Sequence[Words], row_in: float, extra_in: float) -> Axes:
        """Axes with one row for each label, the first on top."""
        self.figure.set_size_inches(_WIDTH_IN, extra_in + row_in * len(labels))
        axes = self.figure.subplots()
        axes.set_yticks(range(len(labels)), [self._label(label) for label in labels])
        axes.set_ylim(len(labels) - 0.5, -0.5)
        axes.tick_params(left=False)
        return axes

    def _value_axis(self, axes: Axes, title: Words) -> None:
        axes.set_xlabel(self._label(title, 80))
        axes.grid(axis="x")
        self._number_ticks(axes.xaxis, most=6)

    def _legend(self, handles: list, series: Sequence[Series]) -> None:
        names = [self._label(one.name) for one in series]
        self.figure.legend(
            handles, names, loc="outside upper center", ncols=len(names), columnspacing=1.2
        )

    def _number_ticks(self, axis: Axis, most: int) -> None:
        axis.set_major_locator(MaxNLocator(most, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(FuncFormatter(self._tick))

    def _tick(self, number: float, _position: object) -> str:
        spec = ",.0f" if abs(number) >= 1e6 else ",.8g"
        return Numeral(round(number, 14), spec).render(self.language)

    def _yearly(self, scale: Scale) -> Text:
        return Text("{currency}/year", currency=scale.name(self.currency))

    def _label(self, words: Words, length: int = 36) -> str:
        return shortened(fonts.printed(words, self.language), length)
