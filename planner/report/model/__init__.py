"""The live sheets of a workbook: formulas over the simulated values, each with its result."""

from planner.report.document import Content
from planner.report.model import appraisal, ranking
from planner.report.model.cells import LiveSheet


def live_sheets(content: Content) -> list[LiveSheet]:
    """None for an analysis that weighs no money."""
    if "ranking" in content:
        return ranking.sheets(content)
    return appraisal.sheets(content) if content["command"] == "appraise" else []
