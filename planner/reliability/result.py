"""What every analysis returns: the content of results.json, and its common parts."""

import copy
import time
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from planner.language import Text
from planner.network.system import System
from planner.reliability.accumulator import COST, ENERGY
from planner.reliability.estimate import Estimate
from planner.reliability.simulation import Outcome
from planner.reliability.tally import Tally
from planner.study.facts import key_facts
from planner.version import __version__

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1


class Result:
    def __init__(self, content: Mapping[str, Any]) -> None:
        self._content = _plain(content)

    def to_dict(self) -> dict[str, Any]:
        """The content of results.json."""
        return copy.deepcopy(self._content)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Read these before trusting the figures."""
        return tuple(self._content["warnings"])

    def __repr__(self) -> str:
        name, years = self._content["study"]["name"], self._content["run"]["simulated_years"]
        return f"<{type(self).__name__} of {name!r}: {years:,} simulated years>"


def table(rows: Iterable[Mapping[str, Any]], index: str | list[str]) -> "pd.DataFrame":
    """An estimate becomes two columns, such as `eic` and `eic_stderr`."""
    import pandas as pd

    frame = pd.DataFrame([_flat(row) for row in rows])
    return frame.set_index(index) if len(frame) else frame


def _flat(row: Mapping[str, Any]) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in row.items():
        if isinstance(value, dict) and "stderr" in value:
            flat |= {key: value["value"], f"{key}_stderr": value["stderr"]}
        elif not isinstance(value, dict):
            flat[key] = value
    return flat


def _plain(value: Any) -> Any:
    if isinstance(value, Estimate):
        return value.to_dict()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value


def describe_run(
    command: str,
    system: System,
    outcome: Outcome,
    warnings: Iterable[Text],
    started: float,
    notes: Iterable[Text] = (),
) -> dict[str, Any]:
    """The keys that all results share. `started` is a reading of `time.perf_counter`."""
    study = system.study
    settings, language = study.settings, study.settings.language
    texts = [*warnings, *_shortfall_in_precision(system, outcome)]
    found = {
        "warning": [text.render(language) for text in texts],
        "note": [text.render(language) for text in notes],
    }
    for finding in study.findings:
        found[finding.severity].append(finding.statement(language))
    return {
        "format_version": FORMAT_VERSION,
        "command": command,
        "run": {
            "method": settings.method,
            "variance_reduction": "none",
            "seed": settings.seed,
            "simulated_years": outcome.years,
            "seconds": round(time.perf_counter() - started, 3),
            "converged": outcome.converged,
            "precision_reached_pct": outcome.precision_pct,
            "version": __version__,
            "settings": settings.to_dict(),
            "inputs_hash": study.inputs_hash,
        },
        "study": {**key_facts(study), "year_h": system.load.year_h},
        "warnings": found["warning"],
        "notes": found["note"],
    }


def _shortfall_in_precision(system: System, outcome: Outcome) -> list[Text]:
    settings = system.study.settings
    if outcome.converged:
        return []
    if settings.simulated_years:
        return [
            Text(
                "Not converged: the {years:,} years set by simulated_years do not establish a "
                "precision of {target:g} %.",
                years=outcome.years,
                target=settings.precision_pct,
            )
        ]
    return [
        Text(
            "Not converged: the run reached max_years ({years:,}) before establishing a precision "
            "of {target:g} %. Raise max_years to go on.",
            years=outcome.years,
            target=settings.precision_pct,
        )
    ]


def convergence_point(tally: Tally, *, priced: bool) -> dict[str, Any]:
    eic = tally.system(COST) if priced else None
    return {"years": tally.years, "eens_mwh": tally.system(ENERGY), "eic": eic}


def bus_indices(system: System, tally: Tally) -> dict[str, Any]:
    load = {int(bus): position for position, bus in enumerate(system.load_buses)}
    year_h, priced = system.load.year_h, system.study.priced
    return {
        bus.bus: tally.indices(load.get(position), year_h=year_h, priced=priced)
        for position, bus in enumerate(system.study.buses)
    }
