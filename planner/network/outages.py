"""Everything that can go wrong in a study, as one table."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from planner.compiled import Flags, Floats, Ints
from planner.study.study import Study

HOURS_IN_A_YEAR_OF_RATES = 8760.0


class Outage(NamedTuple):
    """One way in which one component can be out."""

    sheet: str
    element: str
    row: int
    kind: str  # "unit", "permanent" or "transient"
    rate_per_h: float  # while the component is up
    mean_h: float
    lives_as: str | None = None  # the element whose random clock it shares


@dataclass(frozen=True)
class Outages:
    """The outages of a component exclude each other, and stand next to each other."""

    rows: tuple[Outage, ...]
    component_start: Ints
    unit: Ints  # -1 unless it takes out a unit
    branch: Ints  # -1 unless it takes out a branch
    shunt: Ints
    transient: Flags
    rate_per_h: Floats
    mean_h: Floats

    @property
    def component(self) -> Ints:
        sizes = np.diff(self.component_start)
        return np.repeat(np.arange(len(sizes)), sizes)

    @property
    def probability(self) -> Floats:
        """The long-run share of time spent in each outage."""
        odds = self.rate_per_h * self.mean_h
        return odds / (1.0 + np.bincount(self.component, odds)[self.component])

    def striking(self, has_unit: Flags, has_branch: Flags, has_shunt: Flags) -> Flags:
        """By outage: whether it takes out any of these elements."""
        return (
            np.isin(self.unit, np.flatnonzero(has_unit))
            | np.isin(self.branch, np.flatnonzero(has_branch))
            | np.isin(self.shunt, np.flatnonzero(has_shunt))
        )


def list_outages(study: Study) -> Outages:
    rows = tuple(outage for outage in _candidates(study) if outage.rate_per_h > 0)
    components = [(row.sheet, row.row) for row in rows]
    starts = [n for n, key in enumerate(components) if n == 0 or key != components[n - 1]]
    return Outages(
        rows,
        component_start=np.array([*starts, len(rows)], dtype=np.int64),
        unit=_rows_of("generators", rows),
        branch=_rows_of("branches", rows),
        shunt=_rows_of("shunts", rows),
        transient=np.array([row.kind == "transient" for row in rows], dtype=bool),
        rate_per_h=np.array([row.rate_per_h for row in rows], dtype=float),
        mean_h=np.array([row.mean_h for row in rows], dtype=float),
    )


def _rows_of(sheet: str, outages: tuple[Outage, ...]) -> Ints:
    return np.array([row.row if row.sheet == sheet else -1 for row in outages], dtype=np.int64)


def _candidates(study: Study) -> Iterator[Outage]:
    settings = study.settings
    for row, unit in enumerate(study.generators):
        if unit.mttf_h and unit.mttr_h:
            yield Outage("generators", unit.unit, row, "unit", 1 / unit.mttf_h, unit.mttr_h)
    if settings.network == "none":
        return
    for row, branch in enumerate(study.branches):
        outage = partial(Outage, "branches", branch.branch, row, lives_as=branch.replaces)
        if branch.repair_h:
            rate = branch.failures_per_year / HOURS_IN_A_YEAR_OF_RATES
            yield outage("permanent", rate, branch.repair_h)
        if settings.transients:
            rate = branch.transient_per_year / HOURS_IN_A_YEAR_OF_RATES
            mean_h = settings.transient_duration_min / 60
            yield outage("transient", rate, mean_h)
    for row, shunt in enumerate(study.shunts if settings.network == "ac" else ()):
        if shunt.repair_h:
            rate = shunt.failures_per_year / HOURS_IN_A_YEAR_OF_RATES
            yield Outage("shunts", shunt.shunt, row, "permanent", rate, shunt.repair_h)
