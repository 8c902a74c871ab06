"""A name for everything that a row's tallies depend on.

Every sheet, column and setting counts unless it is listed here, so a new one is safe as it stands.
"""

import dataclasses
import functools
import hashlib
import importlib.metadata
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from planner.network.system import Cell
from planner.operation.dc import DcEvaluator
from planner.reliability.importance import TiltedTransition
from planner.reliability.runs.batch import Lane
from planner.reliability.subject import Subject
from planner.reliability.transition import AntitheticTransition, Transition
from planner.study.settings import COSMETIC, Settings
from planner.study.sheets import Branch, Unit
from planner.study.study import Study
from planner.version import __version__

# The simulation never reads these, or finds their effect in the cell that it is given.
HARMLESS_SHEETS = (
    *("projects", "alternatives", "build_years", "unit_costs", "benefits"),
    *("scenarios", "years", "growth", "rationing"),
)
HARMLESS_SETTINGS = (
    *COSMETIC,
    *("currency", "precision_pct", "max_years", "simulated_years"),
    *("generate_scenarios", "options_per_scenario", "load_growth_pct", "scenario_seed"),
    *("criterion", "discount_rate_pct", "reinvestment_rate_pct", "residual_value", "bcr_threshold"),
    *("rank_on", "base_year", "study_year", "horizon_years", "tail"),
    *("restriction", "restriction_states", "sensitivity_pct", "sensitivity_load_pct"),
    *("bus_unserved_limit_pct", "scarcity_price_per_mwh", "drought_probability_pct"),
    *("chronology_years", "lole_target_h", "eens_target_mwh", "new_entry_per_mw_year"),
    *("equal_risk", "screen_states"),
    *("plans", "budget", "serve_all_load", "time_limit_s", "gap_pct", "solver", "curve_points"),
    *("load_levels", "search_plans", "search_years", "suggestions", "uprate_pct"),
)
_DEFAULTS = Settings()
_LIBRARIES = ("highspy", "numba", "numpy", "pandapower", "scipy")

_Candidate = TypeVar("_Candidate", Branch, Unit)


@functools.cache
def engine() -> dict[str, str]:
    """The version of all that computes. That of planner includes a digest of its code."""
    package = Path(__file__).parents[2]
    files = sorted(package.rglob("*.py"), key=Path.as_posix)
    code = _digest(file.read_bytes().replace(b"\r\n", b"\n") for file in files)
    libraries = {name: importlib.metadata.version(name) for name in _LIBRARIES}
    return {"planner": f"{__version__}+{code[:12]}", **libraries}


def lane_keys(lanes: Sequence[Lane]) -> list[str]:
    method, names = lanes[0].subjects[0].method, _Names()
    shared = [repr(engine()), type(method).__name__, method.technique, str(method.batch_years)]

    def parts(lane: Lane) -> Iterable[str | bytes]:
        apart = all(map(ignores_other_projects, lane.subjects))
        assert method.chosen_for
        yield from (*shared, names.of_cell(method.chosen_for, apart=apart))
        yield from (type(breakdown).__name__ for breakdown in lane.breakdowns)
        for subject in lane.subjects:
            yield from (names.of_cell(subject.cell, apart=apart), str(subject.traced))
            yield from (array.tobytes() for array in subject.damage)

    return [_digest(parts(lane)) for lane in lanes]


def ignores_other_projects(subject: Subject) -> bool:
    """Whether the branches and units of projects that it lacks leave even its rounding alone."""
    return (
        type(subject.method) in (Transition, AntitheticTransition, TiltedTransition)
        and type(subject.evaluator) is DcEvaluator
        and not (subject.energy or subject.traced)
    )


class _Names:
    """Cells share most of their data, so each part is digested once. They must outlive this."""

    def __init__(self) -> None:
        self._studies: dict[object, str] = {}
        self._profiles: dict[int, str] = {}

    def of_cell(self, cell: Cell, *, apart: bool) -> str:
        study, built = cell.system.study, cell.alternative.projects
        if (known := (id(study), apart and built)) not in self._studies:
            self._studies[known] = _essence(_as_built(study, built) if apart else study).inputs_hash
        return _digest(
            [
                self._studies[known],
                self._of_profiles(study.profiles),
                repr(dataclasses.replace(cell.alternative, alternative="")),
                repr(dataclasses.replace(cell.scenario, scenario="")),
                cell.system.network.bus_node.tobytes(),  # the order of the sums in a flow
            ]
        )

    def _of_profiles(self, profiles: Mapping[str, Sequence[float]]) -> str:
        if id(profiles) not in self._profiles:
            columns = ((name, np.array(profiles[name], float).tobytes()) for name in profiles)
            self._profiles[id(profiles)] = _digest(part for pair in columns for part in pair)
        return self._profiles[id(profiles)]


def _essence(study: Study) -> Study:
    """Without what is harmless, and without the profiles, which are slow to digest as text."""
    defaults = {name: getattr(_DEFAULTS, name) for name in HARMLESS_SETTINGS}
    emptied: dict[str, Any] = dict.fromkeys(HARMLESS_SHEETS, ())
    settings = dataclasses.replace(study.settings, **defaults)
    return dataclasses.replace(study, **emptied, profiles={}, settings=settings)


def _as_built(study: Study, built: Sequence[str]) -> Study:
    """Without other projects. A branch stays if another takes its clock, and a unit with a profile
    stays because that can set the length of the year."""
    standing = {None, *built}
    replaced = {row.replaces for row in study.branches if row.project in standing}

    def own(row: _Candidate) -> _Candidate:
        retired_by = tuple(name for name in row.retired_by if name in standing)
        return dataclasses.replace(row, retired_by=retired_by) if row.retired_by else row

    branches = (row for row in study.branches if row.project in standing or row.branch in replaced)
    units = (row for row in study.generators if row.project in standing or row.profile)
    return dataclasses.replace(
        study, branches=tuple(map(own, branches)), generators=tuple(map(own, units))
    )


def _digest(parts: Iterable[str | bytes]) -> str:
    digests = (hashlib.sha256(p.encode() if isinstance(p, str) else p).digest() for p in parts)
    return hashlib.sha256(b"".join(digests)).hexdigest()
