"""Years, secure dispatch and benefits."""

from dataclasses import dataclass

from planner.study.topics.appraisal import sheets
from planner.study.topics.appraisal.columns import BusAppraisal, ProjectAppraisal, UnitAppraisal
from planner.study.topics.appraisal.settings import AppraisalSettings
from planner.study.topics.appraisal.sheets import SHEETS

__all__ = [
    "SHEETS",
    "AppraisalRows",
    "AppraisalSettings",
    "BusAppraisal",
    "ProjectAppraisal",
    "UnitAppraisal",
]


@dataclass(frozen=True, kw_only=True)
class AppraisalRows:
    """Part of a `Study`: a tuple of rows for each of `SHEETS`, under the sheet's name."""

    years: tuple[sheets.Year, ...]
    growth: tuple[sheets.Growth, ...]
    conditions: tuple[sheets.Condition, ...]  # probabilities as typed
    series: tuple[sheets.Series, ...]  # probabilities as typed
    unit_conditions: tuple[sheets.UnitCondition, ...]
    interfaces: tuple[sheets.Interface, ...]
    rationing: tuple[sheets.RationingStep, ...]
    benefits: tuple[sheets.Benefit, ...]
