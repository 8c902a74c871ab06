"""The inputs of a study in a few tables, whatever its size, for the reader of a report."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any, TypeVar

from planner.study.study import Study

_Row = TypeVar("_Row")


def inventory(study: Study) -> dict[str, Any]:
    """Of the existing system. A range is the lowest and the highest value that is given."""
    mixed = {share.bus for share in study.sector_mix}
    flat = (bus for bus in study.buses if bus.peak_mw > 0 and bus.bus not in mixed)
    sectors = {share.sector for share in study.sector_mix}
    return {
        "generation": list(_generation(study)),
        "storage": _storage(study),
        "transmission": list(_transmission(study)),
        "areas": list(_areas(study)),
        "load_blocks": [asdict(block) for block in study.load_blocks],
        "years": [asdict(year) for year in study.years],
        "damage": [asdict(point) for point in study.damage if point.sector in sectors],
        "voll_per_mwh": _range(bus.voll_per_mwh or study.settings.voll_per_mwh for bus in flat),
        "rationing": [asdict(step) for step in study.rationing],
    }


def _generation(study: Study) -> Iterator[dict[str, Any]]:
    existing = (unit for unit in study.generators if not (unit.option or unit.project))
    for kind, units in _grouped(existing, "type"):
        yield {
            "type": kind,
            "units": len(units),
            "capacity_mw": math.fsum(unit.pmax_mw for unit in units),
            **_ranges(units, "cost_per_mwh", "mttf_h", "mttr_h"),
        }


def _storage(study: Study) -> dict[str, Any] | None:
    if not (stores := [store for store in study.storage if not (store.option or store.project)]):
        return None
    return {
        "units": len(stores),
        "power_mw": math.fsum(store.power_mw for store in stores),
        "energy_mwh": math.fsum(store.energy_mwh for store in stores),
    }


def _transmission(study: Study) -> Iterator[dict[str, Any]]:
    for kind, branches in _grouped((row for row in study.branches if not row.project), "kind"):
        yield {
            "kind": kind,
            "branches": len(branches),
            **_ranges(branches, "rating_mw", "failures_per_year", "repair_h", "transient_per_year"),
        }


def _areas(study: Study) -> Iterator[dict[str, Any]]:
    for area, buses in _grouped(study.buses, "area"):
        peak_mw = math.fsum(bus.peak_mw for bus in buses)
        yield {"area": area, "buses": len(buses), "peak_mw": peak_mw}


def _grouped(rows: Iterable[_Row], column: str) -> list[tuple[str | None, list[_Row]]]:
    groups: dict[str | None, list[_Row]] = {}
    for row in rows:
        groups.setdefault(getattr(row, column) or None, []).append(row)
    return sorted(groups.items(), key=lambda group: (group[0] is None, group[0] or ""))


def _ranges(rows: list[_Row], *columns: str) -> dict[str, list[float] | None]:
    return {column: _range(getattr(row, column) for row in rows) for column in columns}


def _range(values: Iterable[float | None]) -> list[float] | None:
    given = [value for value in values if value is not None and math.isfinite(value)]
    return [min(given), max(given)] if given else None
