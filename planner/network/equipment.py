"""Which units, branches and shunts exist in one alternative and scenario."""

from collections.abc import Sequence
from typing import NamedTuple

from planner.study.sheets import Alternative, Branch, Scenario, Unit
from planner.study.study import Study
from planner.study.topics.grid import Shunt


class Equipment(NamedTuple):
    """Rows keep the order of the study."""

    units: Sequence[Unit]
    branches: Sequence[Branch]
    shunts: Sequence[Shunt]


def all_equipment(study: Study) -> Equipment:
    return Equipment(study.generators, study.branches, study.shunts)


def equipment_in(study: Study, alternative: Alternative, scenario: Scenario) -> Equipment:
    projects, options = {None, *alternative.projects}, {None, *scenario.options}

    def stands(row: Unit | Branch | Shunt) -> bool:
        return row.project in projects and projects.isdisjoint(row.retired_by)

    replaced = {row.replaces for row in study.branches if row.project in projects}
    return Equipment(
        [row for row in study.generators if stands(row) and row.option in options],
        [row for row in study.branches if stands(row) and row.branch not in replaced],
        [row for row in study.shunts if stands(row)],
    )
