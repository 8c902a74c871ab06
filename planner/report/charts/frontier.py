"""What each budget buys, as a staircase."""

from collections.abc import Sequence
from dataclasses import dataclass

from planner.report import palette
from planner.report.charts.canvas import WIDTH_IN, Canvas, margins_of, values_of
from planner.report.digits import Amount
from planner.report.document import Drawing
from planner.report.phrases import Words


@dataclass(frozen=True)
class Frontier(Drawing):
    """Panels side by side over the same budgets, with one further point marked in each."""

    budgets: Sequence[float]
    budget_axis: Words
    panels: Sequence[tuple[Words, Sequence[Amount]]]
    marked_name: Words
    marked_budget: float
    marked: Sequence[Amount]  # by panel


def paint(canvas: Canvas, drawing: Frontier) -> None:
    canvas.figure.set_size_inches(WIDTH_IN, 2.7)
    grid = canvas.figure.subplots(1, len(drawing.panels), squeeze=False)[0]
    for axes, (title, amounts), level in zip(
        grid, drawing.panels, values_of(drawing.marked), strict=True
    ):
        values = values_of(amounts)
        axes.step(drawing.budgets, values, where="post", color=palette.GREY, lw=0.8)
        axes.errorbar(
            drawing.budgets, values, margins_of(amounts), fmt="o", color=palette.INK, ms=3, lw=0.6
        )
        mark = axes.scatter(drawing.marked_budget, level, s=70, c=palette.ORANGE, marker="D")
        canvas.number_ticks(axes.xaxis, most=4)
        canvas.number_ticks(axes.yaxis, most=5)
        axes.set_title(canvas.label(title, 45))
        axes.set_xlabel(canvas.label(drawing.budget_axis, 45))
        axes.grid(axis="y")
    canvas.figure.legend([mark], [canvas.label(drawing.marked_name)], loc="outside upper right")
