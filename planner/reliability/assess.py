"""The reliability of one system."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from planner.network.system import Cell, compile_system, select_cell
from planner.reliability.accumulator import COST, ENERGY, SYSTEM
from planner.reliability.chronology import describe_years
from planner.reliability.components import ComponentImportance
from planner.reliability.networks import NetworkComparison
from planner.reliability.precision import (
    doubts,
    frequency_bound,
    intact_shortfall,
    is_precise,
    thinly_sampled_buses,
)
from planner.reliability.result import Result, bus_indices, convergence_point, describe_run, table
from planner.reliability.runs.batch import Breakdown
from planner.reliability.simulation import (
    Observer,
    Outcome,
    follow_up,
    prepare_subjects,
    simulate,
    unobserved,
)
from planner.reliability.split import Split
from planner.reliability.standards import describe_standards
from planner.reliability.subject import Subject
from planner.reliability.tally import Tally
from planner.reliability.unit_states import describe_units
from planner.study.study import Study
from planner.study.years import snapshot

if TYPE_CHECKING:
    import pandas as pd

_LISTED_OUTAGES = 20  # for each of EENS and EIC
_BREAKDOWNS: dict[str, Callable[[Subject], Breakdown]] = {  # by the setting that asks for each
    "split": Split,
    "component_importance": ComponentImportance,
    "compare_networks": NetworkComparison,
}


class ReliabilityResult(Result):
    """The indices of one alternative in one scenario."""

    @property
    def system(self) -> "pd.DataFrame":
        """Each index of the system, with its `value` and `stderr`."""
        blank = {"value": None, "stderr": None}
        indices = self._content["system"].items()
        return table(({"index": name, **(found or blank)} for name, found in indices), "index")

    @property
    def buses(self) -> "pd.DataFrame":
        """The indices of each bus."""
        return table(({"bus": bus, **row} for bus, row in self._content["buses"].items()), "bus")

    @property
    def outages(self) -> "pd.DataFrame":
        """The outages that contribute most: what would be saved if each never happened."""
        return table(self._content["outages"], ["element", "kind"])

    @property
    def parts(self) -> "pd.DataFrame":
        """With `split = yes`: the system's indices due to generation, transmission and both."""
        parts = self._content.get("parts", {}).items()
        return table(({"part": name, **part["system"]} for name, part in parts), "part")

    @property
    def networks(self) -> "pd.DataFrame":
        """With `compare_networks = yes`: the system's indices under each model of the network."""
        return table(self._content.get("networks", ()), "network")

    @property
    def importance(self) -> "pd.DataFrame":
        """With `component_importance = yes`: what is saved if each element never fails."""
        return table(self._content.get("importance", {}).get("elements", ()), ["element", "sheet"])

    @property
    def ratings(self) -> "pd.DataFrame":
        """With `component_importance = yes`: what one more MW on each branch saves."""
        return table(self._content.get("importance", {}).get("ratings", ()), "branch")

    @property
    def unit_states(self) -> "pd.DataFrame":
        """The share of time in each state of the multi-state units, in theory and as simulated."""
        units = self._content.get("multi_state", {}).get("units", ())
        return table(
            ({"unit": u["unit"], **s} for u in units for s in u["states"]), ["unit", "state"]
        )

    @property
    def years(self) -> "pd.DataFrame":
        """With `chronology_years`: the mean, percentiles and tail of what one year loses."""
        yearly = self._content.get("chronology", {}).get("yearly", {})
        return table(({"index": name, **figures} for name, figures in yearly.items()), "index")

    @property
    def standards(self) -> "pd.DataFrame":
        """With a target: whether it is met, and the firm capacity or the peak that meets it."""
        return table(self._content.get("standards", {}).get("targets", ()), "index")

    @property
    def contingencies(self) -> "pd.DataFrame":
        """With `method = enumeration`: the states that add most to EENS."""
        rows = self._content.get("enumeration", {}).get("contingencies", ())
        return table((r | {"out": "; ".join(o["element"] for o in r["out"])} for r in rows), "out")


def assess(
    study: Study,
    alternative: object = None,
    scenario: object = None,
    observer: Observer = unobserved,
) -> ReliabilityResult:
    started, study = time.perf_counter(), snapshot(study, scenario)
    built, future = study.alternative(alternative), study.scenario(scenario)
    system = compile_system(study)
    cell = select_cell(system, built, future)
    [[subject]] = prepare_subjects([[cell]], observer)
    subject = replace(subject, traced=True)
    breakdowns = [
        kind(subject) for key, kind in _BREAKDOWNS.items() if getattr(study.settings, key)
    ]
    convergence: dict[int, dict[str, Any]] = {}  # by years

    def note_progress(so_far: Outcome) -> None:
        convergence[so_far.years] = convergence_point(so_far.rows[0].expected, priced=study.priced)

    outcome = simulate(
        [[subject]],
        lambda so_far: is_precise(subject, so_far.rows[0].expected),
        observer,
        breakdowns=breakdowns,
        on_mark=note_progress,
    )
    tally = outcome.rows[0].expected
    note_progress(outcome)
    further = subject.method.details(subject) | describe_units(subject)
    outcome, searched = follow_up(
        outcome,
        lambda: describe_years(subject, observer) | describe_standards(subject, outcome, observer),
    )
    further |= searched or {}
    for breakdown in breakdowns:
        further |= breakdown.describe(outcome.breakdowns)
    warnings = intact_shortfall(subject) | doubts(subject, tally)
    notes = thinly_sampled_buses(subject, tally)
    return ReliabilityResult(
        {
            **describe_run("reliability", system, outcome, warnings.values(), started, notes),
            "alternative": built.alternative,
            "projects": built.projects,
            "scenario": future.scenario,
            "options": future.options,
            "load_scale": future.load_scale,
            "system": tally.indices(SYSTEM, year_h=system.load.year_h, priced=study.priced),
            "can_fail": cell.has_outage.any(),
            "eflc_upper_bound_per_year": frequency_bound(subject, tally),
            "buses": bus_indices(system, tally),
            "outages": _main_outages(cell, tally),
            "convergence": [] if subject.method.exact else list(convergence.values()),
            **further,
        }
    )


def _main_outages(cell: Cell, tally: Tally) -> list[dict[str, Any]]:
    """Those whose contribution stands out from the sampling error, largest EENS first."""
    outages, saved, priced = cell.system.outages, tally.avoidable, cell.system.study.priced
    # What an outage costs is worked out as if it came at random, which maintenance does not.
    listed = np.flatnonzero(cell.has_outage & ~outages.planned).tolist()
    chosen: set[int] = set()
    for quantity in (ENERGY, COST):
        estimates = {n: saved[n, quantity] for n in listed if n < len(saved.mean)}
        clear = [n for n, found in estimates.items() if found.value > 2 * found.stderr]
        chosen.update(sorted(clear, key=lambda n: -saved.mean[n, quantity])[:_LISTED_OUTAGES])

    def share_pct(outage: int, quantity: int) -> float | None:
        whole = tally.system(quantity).value
        return 100 * saved[outage, quantity].value / whole if whole else None

    probability = outages.probability
    return [
        {
            **outages.rows[n].label,
            "probability": probability[n],
            "eens_mwh": saved[n, ENERGY],
            "eens_share_pct": share_pct(n, ENERGY),
            "eic": saved[n, COST] if priced else None,
            "eic_share_pct": share_pct(n, COST),
        }
        for n in sorted(chosen, key=lambda n: (-saved.mean[n, ENERGY], n))
    ]
