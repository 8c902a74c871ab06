"""What units offer under each dispatch condition and hydrological series."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from planner.compiled import Floats
from planner.study.study import Study
from planner.study.topics.appraisal.sheets import ANY, UnitCondition


class Situation(NamedTuple):
    block: str
    condition: str
    series: str
    probability: float  # within its block


def situations(study: Study, block: str) -> list[Situation]:
    """Those that can happen in a load block. Rows that name the block replace the general ones."""
    rows = [row for row in study.conditions if row.block == block]
    rows = rows or [row for row in study.conditions if row.block == ANY]
    conditions = _shares({row.condition: row.probability for row in rows})
    varied = any(row.series for row in study.unit_conditions)
    series = _shares({row.series: row.probability for row in study.series if varied})
    return [
        Situation(block, condition, name, share * chance)
        for condition, share in conditions.items()
        for name, chance in series.items()
    ]


def offers(study: Study, steps: Sequence[Situation]) -> tuple[Floats, Floats]:
    """By situation and unit: the share of its capacity that it offers, and its cost per MWh."""
    position = {unit.unit: n for n, unit in enumerate(study.generators)}
    share = np.ones((len(steps), len(position)))
    cost_per_mwh = share * [unit.cost_per_mwh for unit in study.generators]
    for row in sorted(study.unit_conditions, key=_keys_named):
        applies = [_applies(row, step) for step in steps]
        if row.available_pct is not None:
            share[applies, position[row.unit]] = row.available_pct / 100
        if row.cost_per_mwh is not None:
            cost_per_mwh[applies, position[row.unit]] = row.cost_per_mwh
    return share, cost_per_mwh


def _shares(weights: Mapping[str, float]) -> dict[str, float]:
    total = math.fsum(weights.values())
    return {name: weight / total for name, weight in weights.items() if weight} or {ANY: 1.0}


def _keys_named(row: UnitCondition) -> int:
    return sum(map(bool, (row.condition, row.series, row.block, row.year)))


def _applies(row: UnitCondition, step: Situation) -> bool:
    pairs = (row.block, step.block), (row.condition, step.condition), (row.series, step.series)
    return all(named in (ANY, actual) for named, actual in pairs)
