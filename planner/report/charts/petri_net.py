"""The Petri net of a multi-state unit: places in a row, and a bar for each timed transition."""

from collections.abc import Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes

from planner.report import palette
from planner.report.charts.canvas import WIDTH_IN, Canvas
from planner.report.document import Drawing
from planner.report.phrases import Words

_PLACE_PT = 30


@dataclass(frozen=True)
class PetriNet(Drawing):
    """The token is in the first place. Moves to the right pass above the row."""

    places: Sequence[tuple[Words, Words]]  # a name and a capacity
    moves: Sequence[tuple[int, int, Words]]  # from, to and the mean time


def paint(canvas: Canvas, net: PetriNet) -> None:
    reach = max(abs(new - old) for old, new, _ in net.moves)
    canvas.figure.set_size_inches(WIDTH_IN, 1.0 + 0.9 * reach)
    axes = canvas.figure.subplots()
    axes.set(xlim=(-0.45, len(net.places) - 0.55), ylim=(-reach - 0.9, reach + 0.9))
    axes.set_axis_off()
    for place, (name, capacity) in enumerate(net.places):
        axes.plot(place, 0, "o", ms=_PLACE_PT, mfc=palette.PALE, mec=palette.INK)
        words = f"{canvas.label(name, 16)}\n{canvas.label(capacity)}"
        axes.annotate(words, (place, 0), (22, 0), textcoords="offset points", va="center", size=8)
    axes.plot(0, 0, "o", ms=7, color=palette.INK)
    for old, new, mean in net.moves:
        _transition(axes, old, new, canvas.label(mean))


def _transition(axes: Axes, old: int, new: int, mean: str) -> None:
    side, colour = (1, palette.ORANGE) if new > old else (-1, palette.INK)
    bar = ((old + new) / 2, new - old + 0.1 * side)
    axes.plot(*bar, marker="|", ms=16, mew=4, color=colour)
    axes.annotate(mean, bar, (0, 14 * side), textcoords="offset points", ha="center", va="center")
    clear_pt = _PLACE_PT / 2 + 1
    for start, end, gaps, bend in (
        ((old, 0), bar, (clear_pt, 3), "angleA=90,angleB=0"),
        (bar, (new, 0), (3, clear_pt), "angleA=0,angleB=90"),
    ):
        arrow = {
            "arrowstyle": "-|>",
            "color": colour,
            "lw": 0.8,
            "connectionstyle": f"angle3,{bend}",
        }
        axes.annotate("", end, start, arrowprops=arrow | {"shrinkA": gaps[0], "shrinkB": gaps[1]})
