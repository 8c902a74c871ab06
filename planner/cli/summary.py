"""The few lines printed when an analysis ends: the opening of its report."""

from planner.cli import terminal
from planner.language import Text
from planner.report.analyses import compose
from planner.report.document import Content, Kind, Report, Table
from planner.report.phrases import Joined, shortened
from planner.report.typeset import scales, typeset

_MOST_ROWS = 12
_LONGEST_CELL = 40


def show(content: Content) -> None:
    report = compose(content)
    terminal.show()
    terminal.show(Joined([report.study, report.opening.headline], ": "), bold=True)
    for point in report.opening.points:
        terminal.show(Joined([point.topic, point.statement], ": "))
    tables = (b for section in report.sections for b in section.blocks if isinstance(b, Table))
    if table := next((table for table in tables if table.rows), None):
        terminal.show()
        lines = _lines(table, report)
        for line in lines:
            terminal.show(line, wrap=False)
        if any("±" in line for line in lines):
            terminal.show(Text("± is half a 95 % interval of the sampling error."))
    terminal.show()


def _lines(table: Table, report: Report) -> list[str]:
    scale, columns = scales(table), []
    for position, column in enumerate(table.columns):
        unit = column.unit_in(scale[column.kind].name(report.currency))
        figures = (
            typeset(value, column.kind, scale[column.kind]) for value in table.values(position)
        )
        cells = [terminal.plain(Joined(figure)) for figure in figures][:_MOST_ROWS]
        cells = [shortened(cell, _LONGEST_CELL) for cell in cells]
        width = max(map(len, cells))
        heading = _heading(terminal.plain(column.title), terminal.plain(unit or ""), width)
        width = max(width, *map(len, heading))
        pad = str.ljust if column.kind is Kind.WORDS else str.rjust
        columns.append([pad(text, width) for text in (*heading, "-" * width, *cells)])
    lines = ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
    return [line for line in lines if line] + ["..."] * (len(table.rows) > _MOST_ROWS)


def _heading(title: str, unit: str, width: int) -> list[str]:
    """Always three lines: a title too wide for its figures is broken near its middle."""
    spaces = [position for position, letter in enumerate(title) if letter == " "]
    if len(title) <= width or not spaces:
        return ["", title, unit]
    cut = min(spaces, key=lambda position: abs(2 * position - len(title)))
    return [title[:cut], title[cut + 1 :], unit]
