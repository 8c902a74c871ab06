"""What a report needs to draw a network."""

from collections.abc import Sequence
from typing import Any

from planner.study.sheets import Branch
from planner.study.study import Study


def diagram(study: Study, branches: Sequence[Branch]) -> dict[str, Any]:
    return {
        "buses": [{"bus": bus.bus, "x": bus.x, "y": bus.y} for bus in study.buses],
        "branches": [
            {key: getattr(row, key) for key in ("branch", "from_bus", "to_bus", "project")}
            for row in branches
        ],
    }
