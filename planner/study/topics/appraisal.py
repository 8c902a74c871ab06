"""Years, secure dispatch and benefits."""

from dataclasses import dataclass
from typing import Annotated, Literal

from planner.study.columns import Choice, Number, Sheet


@dataclass(frozen=True, kw_only=True)
class BusAppraisal:
    """Columns of buses."""


@dataclass(frozen=True, kw_only=True)
class UnitAppraisal:
    """Columns of generators."""


@dataclass(frozen=True, kw_only=True)
class ProjectAppraisal:
    in_service_year: Annotated[int | None, Number("First year in service.", whole=True)] = None


@dataclass(frozen=True, kw_only=True)
class AppraisalSettings:
    security: Annotated[
        Literal["none", "n-1"], Choice("Security rule of the dispatch.", not_built=("n-1",))
    ] = "none"
    base_year: Annotated[int | None, Number("Year of the present values.", whole=True)] = None
    horizon_years: Annotated[int, Number("Years appraised.", whole=True, at_least=1)] = 30
    tail: Annotated[Literal["last", "mean5"], Choice("Benefits past the last study year.")] = "last"


@dataclass(frozen=True, kw_only=True)
class AppraisalRows:
    """Part of a `Study`: a tuple of rows for each of `SHEETS`, under the sheet's name."""


SHEETS: tuple[Sheet, ...] = ()
