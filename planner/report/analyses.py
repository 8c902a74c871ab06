"""Which report goes with which result. A new analysis adds its line here."""

from planner.report.appraisal import report as appraisal
from planner.report.document import Content, Report
from planner.report.expand import report as expand
from planner.report.rank import report as rank
from planner.report.reliability import report as reliability
from planner.report.screen import report as screen

_REPORTS = {
    "appraise": appraisal.report,
    "expand": expand.report,
    "rank": rank.report,
    "reliability": reliability.report,
    "screen": screen.report,
}


def compose(content: Content) -> Report:
    return _REPORTS[content["command"]](content)
