"""What every analysis returns: the content of results.json, and its common parts."""

import copy
import time
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from planner.language import Text
from planner.network.causes import outage_models
from planner.network.diagram import diagram
from planner.network.system import System
from planner.reliability import ac_findings
from planner.reliability.accumulator import COST, ENERGY
from planner.reliability.estimate import Estimate
from planner.reliability.simulation import Outcome
from planner.reliability.tally import Tally
from planner.study.checks.extras import unanswered
from planner.study.facts import key_facts
from planner.study.origin import Origin
from planner.study.study import Study
from planner.version import __version__

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1


class Result:
    def __init__(self, content: Mapping[str, Any]) -> None:
        self._content = _plain(content)
        self._origin: Origin | None = None  # for the record that goes with its reports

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


class Run(NamedTuple):
    method: str
    variance_reduction: str
    simulated_years: int  # zero if nothing is sampled
    converged: bool
    precision_pct: float | None
    interrupted: bool = False


def describe_run(
    command: str,
    system: System,
    outcome: Outcome,
    warnings: Iterable[Text],
    started: float,
    notes: Iterable[Text] = (),
) -> dict[str, Any]:
    """`describe`, for an analysis that simulates."""
    method, study = outcome.method, system.study
    years = 0 if method.exact else outcome.years
    run = Run(
        study.settings.method,
        method.technique,
        years,
        outcome.converged,
        outcome.precision_pct,
        outcome.interrupted,
    )
    warnings = [*warnings, *method.warnings, *_shortfall_in_precision(system, outcome)]
    notes = [*notes, *method.notes]
    if method.exact and study.settings.simulated_years:
        notes.append(Text("simulated_years is not used: this method samples nothing here."))
    more = {}
    if study.settings.network == "ac" and (first := outcome.first):
        more["ac"], doubts = ac_findings.findings(
            first.cell, first.damage.weights, outcome.troubles
        )
        warnings += doubts
    return describe(command, study, run, started, warnings, notes, year_h=system.load.year_h) | more


def describe(
    command: str,
    study: Study,
    run: Run,
    started: float,
    warnings: Iterable[Text],
    notes: Iterable[Text],
    *,
    year_h: int,
) -> dict[str, Any]:
    """The keys that all results share. `started` is a reading of `time.perf_counter`."""
    settings, language = study.settings, study.settings.language
    found = {
        "warning": [text.render(language) for text in warnings],
        "note": [text.render(language) for text in (*notes, *unanswered(command, study))],
    }
    for finding in study.findings:
        said = found[finding.severity]
        said.insert(0 if finding.foremost else len(said), finding.statement(language))
    return {
        "format_version": FORMAT_VERSION,
        "command": command,
        "run": {
            "method": run.method,
            "variance_reduction": run.variance_reduction,
            "seed": settings.seed,
            "simulated_years": run.simulated_years,
            "seconds": round(time.perf_counter() - started, 3),
            "converged": run.converged,
            "interrupted": run.interrupted,
            "precision_reached_pct": run.precision_pct,
            "version": __version__,
            "settings": settings.to_dict(),
            "inputs_hash": study.inputs_hash,
        },
        "study": {**key_facts(study), "year_h": year_h, "outage_models": outage_models(study)},
        "network": diagram(study, study.branches),
        "warnings": found["warning"],
        "notes": found["note"],
    }


def _shortfall_in_precision(system: System, outcome: Outcome) -> list[Text]:
    settings = system.study.settings
    if outcome.interrupted:
        return [_interruption(outcome)]
    if outcome.converged or outcome.method.exact:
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


def _interruption(outcome: Outcome) -> Text:
    left_out = Text(
        "Figures that take further runs, such as standards, are left out. Repeat the command to "
        "go on."
    )
    if outcome.method.exact:
        return Text("The run was interrupted. {left_out}", left_out=left_out)
    return Text(
        "Not converged: the run was interrupted after {years:,} years. {left_out}",
        years=outcome.years,
        left_out=left_out,
    )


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
