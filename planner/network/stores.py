"""The units whose energy is limited: storage, and those with a budget."""

from dataclasses import dataclass

import numpy as np

from planner.compiled import Flags, Floats, Ints
from planner.network.load import month_starts
from planner.network.system import Cell


@dataclass(frozen=True)
class Stores:
    """A budget is a store that cannot charge, and is filled when its month or year begins."""

    unit: Ints
    charges: Flags
    efficiency: Floats  # of the round trip, all taken on charging
    power_mw: Floats  # by hour and store
    full_mwh: Floats  # by hour and store: its size, or the budget of that period
    refilled: Flags  # by hour and store: a new budget begins
    ample: Flags  # by hour and store: a budget that lasts even at full power


def stores_of(cell: Cell) -> Stores | None:
    system, study = cell.system, cell.system.study
    storage = {row.unit: row for row in study.storage}
    budgets: dict[str, dict[int, float]] = {}
    for row in study.energy_budgets:
        budgets.setdefault(row.unit, {})[row.month] = row.energy_mwh
    limited = [row.unit in storage or row.unit in budgets for row in study.generators]
    unit = np.flatnonzero(np.array(limited, bool) & cell.has_unit & (system.unit_mw > 0))
    if not len(unit):
        return None
    names = [study.generators[n].unit for n in unit]
    power_mw = system.load.shapes[system.load.unit_shape[unit]].T * system.unit_mw[unit]
    full_mwh, refilled = np.zeros(power_mw.shape), np.zeros(power_mw.shape, bool)
    ample = refilled.copy()
    for store, name in enumerate(names):
        if name in storage:
            full_mwh[:, store] = storage[name].energy_mwh
            continue
        for hours, budget_mwh in _periods(budgets[name], len(power_mw)):
            most_mwh = power_mw[hours, store].sum()
            full_mwh[hours, store] = min(budget_mwh, most_mwh)
            ample[hours, store] = budget_mwh >= most_mwh
            refilled[hours.start, store] = True
    return Stores(
        unit,
        charges=np.array([name in storage for name in names]),
        efficiency=np.array(
            [storage[name].efficiency_pct / 100 if name in storage else 1.0 for name in names]
        ),
        power_mw=power_mw,
        full_mwh=full_mwh,
        refilled=refilled,
        ample=ample,
    )


def _periods(by_month: dict[int, float], year_h: int) -> list[tuple[slice, float]]:
    """Month 0 is the whole year. A month without a row has no limit."""
    if 0 in by_month:
        return [(slice(0, year_h), by_month[0])]
    start = month_starts(year_h)
    return [(slice(start[n], start[n + 1]), by_month.get(n + 1, np.inf)) for n in range(12)]
