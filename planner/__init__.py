"""Transmission expansion planning: from an Excel workbook to a ranking by regret.

The names in `__all__` are the public API, with the members that docs/python.md lists. All else is
internal and may change: every submodule, and the fields and methods of a `Study`.
"""

import importlib
from typing import TYPE_CHECKING

from planner.version import __version__

if TYPE_CHECKING:
    from planner.api import (
        AppraisalResult,
        ClusterError,
        ExpandResult,
        RankResult,
        ReliabilityResult,
        ScreenResult,
        SolverError,
        Study,
        StudyError,
        appraise,
        assess,
        expand,
        import_study,
        load_study,
        rank,
        running,
        screen,
        to_pandapower,
        write_reports,
    )

__all__ = [
    "AppraisalResult",
    "ClusterError",
    "ExpandResult",
    "RankResult",
    "ReliabilityResult",
    "ScreenResult",
    "SolverError",
    "Study",
    "StudyError",
    "__version__",
    "appraise",
    "assess",
    "expand",
    "import_study",
    "load_study",
    "rank",
    "running",
    "screen",
    "to_pandapower",
    "write_reports",
]


def __getattr__(name: str) -> object:
    """The libraries behind the API take seconds to import, which `planner --help` must not."""
    if name in __all__:
        return getattr(importlib.import_module("planner.api"), name)
    raise AttributeError(f"module 'planner' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
