"""What a report needs to draw a network."""

from collections.abc import Iterator, Sequence
from typing import Any

from planner.study.sheets import Branch, Unit
from planner.study.study import Study
from planner.study.topics.energy import Storage
from planner.study.topics.grid import Shunt


def diagram(study: Study, branches: Sequence[Branch]) -> dict[str, Any] | None:
    """None for a study without a network."""
    if not study.branches or study.settings.network == "none":
        return None
    replacing: dict[str | None, set[str]] = {}
    for row in study.branches:
        if row.replaces and row.project:
            replacing.setdefault(row.replaces, set()).add(row.project)
    return {
        "buses": [{"bus": bus.bus, "x": bus.x, "y": bus.y} for bus in study.buses],
        "branches": [
            {key: getattr(row, key) for key in ("branch", "from_bus", "to_bus", "project")}
            | {"retired_by": sorted({*row.retired_by, *replacing.get(row.branch, ())})}
            for row in branches
        ],
        "sites": list(_sites(study)),
    }


def _sites(study: Study) -> Iterator[dict[str, Any]]:
    """What projects build at a bus."""
    kinds: dict[str, Sequence[Unit | Storage | Shunt]]
    kinds = {"unit": study.generators, "storage": study.storage, "shunt": study.shunts}
    for kind, rows in kinds.items():
        for row in rows:
            if row.project:
                yield {"project": row.project, "bus": row.bus, "kind": kind}
