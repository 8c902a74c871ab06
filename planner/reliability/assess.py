"""The reliability of one system."""

import time
from typing import TYPE_CHECKING, Any

from planner.network.system import Cell, compile_system, select_cell
from planner.reliability.accumulator import COST, ENERGY, SYSTEM
from planner.reliability.precision import (
    doubts,
    frequency_bound,
    intact_shortfall,
    is_precise,
    thinly_sampled_buses,
)
from planner.reliability.result import Result, bus_indices, convergence_point, describe_run, table
from planner.reliability.simulation import Observer, Outcome, prepare_subjects, simulate, unobserved
from planner.reliability.tally import Tally
from planner.study.study import Study

if TYPE_CHECKING:
    import pandas as pd

_LISTED_OUTAGES = 20  # for each of EENS and EIC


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


def assess(
    study: Study,
    alternative: object = None,
    scenario: object = None,
    observer: Observer = unobserved,
) -> ReliabilityResult:
    started = time.perf_counter()
    built, future = study.alternative(alternative), study.scenario(scenario)
    system = compile_system(study)
    cell = select_cell(system, built, future)
    [[subject]] = prepare_subjects([[cell]], observer)
    convergence = []

    def is_enough(so_far: Outcome) -> bool:
        convergence.append(convergence_point(so_far.rows[0].expected, priced=study.priced))
        return is_precise(subject, so_far.rows[0].expected)

    outcome = simulate([[subject]], is_enough, observer, trace_outages=True)
    tally = outcome.rows[0].expected
    warnings = intact_shortfall(subject) | doubts(subject, tally)
    notes = thinly_sampled_buses(subject, tally)
    unseen = cell.has_outage.any() and not tally.years_with_loss
    return ReliabilityResult(
        {
            **describe_run("reliability", system, outcome, warnings.values(), started, notes),
            "alternative": built.alternative,
            "projects": built.projects,
            "scenario": future.scenario,
            "options": future.options,
            "load_scale": future.load_scale,
            "system": tally.indices(SYSTEM, year_h=system.load.year_h, priced=study.priced),
            "eflc_upper_bound_per_year": frequency_bound(tally.years) if unseen else None,
            "buses": bus_indices(system, tally),
            "outages": _main_outages(cell, tally),
            "convergence": convergence,
        }
    )


def _main_outages(cell: Cell, tally: Tally) -> list[dict[str, Any]]:
    """Those whose contribution stands out from the sampling error, largest EENS first."""
    outages, saved, priced = cell.system.outages, tally.avoidable, cell.system.study.priced
    chosen: set[int] = set()
    for quantity in (ENERGY, COST):
        estimates = {n: saved[n, quantity] for n, has in enumerate(cell.has_outage) if has}
        clear = [n for n, found in estimates.items() if found.value > 2 * found.stderr]
        chosen.update(sorted(clear, key=lambda n: -saved.mean[n, quantity])[:_LISTED_OUTAGES])

    def share_pct(outage: int, quantity: int) -> float | None:
        whole = tally.system(quantity).value
        return 100 * saved[outage, quantity].value / whole if whole else None

    probability = outages.probability
    return [
        {
            "element": outages.rows[n].element,
            "kind": outages.rows[n].kind,
            "probability": probability[n],
            "eens_mwh": saved[n, ENERGY],
            "eens_share_pct": share_pct(n, ENERGY),
            "eic": saved[n, COST] if priced else None,
            "eic_share_pct": share_pct(n, COST),
        }
        for n in sorted(chosen, key=lambda n: (-saved.mean[n, ENERGY], n))
    ]
