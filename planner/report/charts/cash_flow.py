"""Benefits as bars and costs as a line, year by year."""

from matplotlib.ticker import MaxNLocator

from planner.report import palette
from planner.report.charts.canvas import WIDTH_IN, Canvas, margins_of, values_of
from planner.report.document import CashFlow
from planner.report.typeset import Scale


def paint(canvas: Canvas, flow: CashFlow) -> None:
    canvas.figure.set_size_inches(WIDTH_IN, 2.5)
    axes = canvas.figure.subplots()
    unit = (scale := Scale.of([*flow.benefits.amounts, *flow.costs.amounts], 2e6)).unit
    benefits, margins = values_of(flow.benefits.amounts), margins_of(flow.benefits.amounts)
    bars = axes.bar(flow.years, benefits / unit, color=palette.SKY)
    axes.errorbar(flow.years, benefits / unit, margins / unit, fmt="none", ecolor="black", lw=0.7)
    edges = [year - 0.5 for year in (*flow.years, flow.years[-1] + 1)]
    costs = values_of(flow.costs.amounts) / unit
    line = axes.stairs(costs, edges, baseline=None, color=palette.INK, lw=1.5)
    axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    axes.ticklabel_format(axis="x", useOffset=False)
    axes.set_ylabel(canvas.label(canvas.yearly(scale)))
    axes.grid(axis="y")
    canvas.number_ticks(axes.yaxis, most=5)
    canvas.legend([bars, line], [flow.benefits, flow.costs])
