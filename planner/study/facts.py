"""What every result records of its study."""

import math
from dataclasses import asdict
from typing import Any

from planner.study.inventory import inventory
from planner.study.study import Study


def key_facts(study: Study) -> dict[str, Any]:
    existing = [unit for unit in study.generators if unit.option is None and unit.project is None]
    return {
        "name": study.settings.name,
        "currency": study.settings.currency,
        "buses": len(study.buses),
        "units": len(existing),
        "branches": sum(branch.project is None for branch in study.branches),
        "peak_mw": math.fsum(bus.peak_mw for bus in study.buses),
        "capacity_mw": math.fsum(unit.pmax_mw for unit in existing),
        "bus_names": {bus.bus: bus.name for bus in study.buses if bus.name},
        "defaults": [asdict(use) | {"names": list(use.names)} for use in study.defaults],
        "default_settings": study.default_settings,
        "inventory": inventory(study),
        "logo_png": study.logo_png,
    }
