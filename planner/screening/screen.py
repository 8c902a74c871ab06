"""The problem indices of one system, and the places and outages behind them."""

import time
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from planner.language import Text
from planner.network.diagram import diagram
from planner.network.equipment import equipment_in
from planner.network.system import Cell, compile_system, select_cell
from planner.operation.ac.needs import require_reactive_data
from planner.reliability.ac_findings import data_doubts
from planner.reliability.estimate import Estimate
from planner.reliability.result import Result, Run, describe, table
from planner.reliability.simulation import Observer, Progress, unobserved
from planner.screening.listing import single_outages, states_with_problems
from planner.screening.orders import Orders
from planner.screening.problems import BUS_PROBLEMS, PROBLEMS, Screener
from planner.screening.shares import Shares, find_shares, highest_listed_order
from planner.study.checks.commands import refuse_in
from planner.study.study import Study
from planner.study.years import snapshot

if TYPE_CHECKING:
    import pandas as pd


class ScreenResult(Result):
    """Where one alternative in one scenario is weak."""

    @property
    def problems(self) -> "pd.DataFrame":
        """The share of time with each problem, `over_the_year` and `at_peak`."""
        yearly, at_peak = self._content["problems"], self._content["problems_at_peak"]
        rows = ({"problem": p, "over_the_year": yearly[p], "at_peak": at_peak[p]} for p in yearly)
        return table(rows, "problem")

    @property
    def buses(self) -> "pd.DataFrame":
        """The buses that have problems, weakest first."""
        return table(self._content["weak_buses"], "bus")

    @property
    def branches(self) -> "pd.DataFrame":
        """The branches that are overloaded, most often first."""
        return table(self._content["weak_branches"], "branch")

    @property
    def single_outages(self) -> "pd.DataFrame":
        """The N-1 list."""
        rows = self._content["n_minus_1"]
        return table(({"element": row["out"][0]} | row for row in rows), "element")


def screen(
    study: Study,
    alternative: object = None,
    scenario: object = None,
    observer: Observer = unobserved,
) -> ScreenResult:
    started = time.perf_counter()
    refuse_in("screen", study)
    study = snapshot(study, scenario)
    built, future = study.alternative(alternative), study.scenario(scenario)
    require_reactive_data(study)
    observer(Progress(Text("Preparing (the first run after installing also compiles)")))
    # The dispatch has no use for the cost of losses, and the flows are AC whatever the setting.
    system = compile_system(
        replace(study, settings=replace(study.settings, network="ac", losses=False))
    )
    cell = select_cell(system, built, future)
    screener, orders, load = Screener(cell), Orders(cell), system.load

    def observe(states: int) -> None:
        observer(Progress(Text("Solving outage states"), states / study.settings.screen_states))

    peak_only = np.eye(1, len(load.step_h), system.peak_step)[0]
    yearly = at_peak = find_shares(screener, orders, peak_only, observe)
    if len(load.step_h) > 1:
        yearly = find_shares(screener, orders, load.step_h / load.year_h, observe)
    intact, *singles = single_outages(cell)
    converged = yearly.converged and at_peak.converged
    errors = (
        s.estimates[n].relative_error for s in (yearly, at_peak) for n in range(len(PROBLEMS))
    )
    run = Run("screening", "none", 0, converged, 100 * max(errors))
    warnings = [*data_doubts(study), *_warnings(study, intact, converged)]
    return ScreenResult(
        {
            **describe("screen", study, run, started, warnings, _notes(study), year_h=load.year_h),
            "alternative": built.alternative,
            "projects": built.projects,
            "scenario": future.scenario,
            "options": future.options,
            "load_scale": future.load_scale,
            "problems": dict(zip(PROBLEMS, yearly.estimates, strict=False)),
            "problems_at_peak": dict(zip(PROBLEMS, at_peak.estimates, strict=False)),
            "generation_shortage": yearly.estimates[len(PROBLEMS)],
            "sampling": _sampling(yearly),
            "sampling_at_peak": _sampling(at_peak),
            "intact": intact,
            "n_minus_1": singles,
            "states": states_with_problems(
                screener, orders, highest_listed_order(screener, orders)
            ),
            **_weak_places(cell, yearly, [intact, *singles]),
            "network": diagram(system.study, equipment_in(study, built, future).branches),
        }
    )


def _sampling(shares: Shares) -> dict[str, Any]:
    return {
        "listed_order": shares.listed_order if shares.listed_order >= 0 else None,
        "sampled_probability": shares.sampled_probability,
        "sampled_states": shares.sampled_states,
        "unseen_upper_bound": shares.unseen_bound,
    }


def _weak_places(cell: Cell, shares: Shares, states: list[dict[str, Any]]) -> dict[str, Any]:
    study, found = cell.system.study, iter(shares.estimates[len(PROBLEMS) + 1 :])
    buses: list[dict[str, Any]] = [{"bus": bus.bus} for bus in study.buses]
    for key in (*BUS_PROBLEMS, "at_risk"):
        for bus in buses:
            bus[key] = next(found)
    for bus in buses:
        bus |= _worst(states, "voltages", bus["bus"], normal=1.0, key="worst_voltage_pu")
    branches: list[dict[str, Any]] = [
        {"branch": row.branch, "from_bus": row.from_bus, "to_bus": row.to_bus, "overload": share}
        | _worst(states, "overloads", row.branch, normal=0.0, key="worst_loading_pct")
        for row, share in zip(study.branches, found, strict=True)
    ]
    return {
        "weak_buses": _ranked(buses, "at_risk", "reactive"),
        "weak_branches": _ranked(branches, "overload"),
    }


def _worst(
    states: list[dict[str, Any]], table: str, name: str, *, normal: float, key: str
) -> dict[str, Any]:
    """The value furthest from normal with at most one outage, and that outage."""
    found = [(state[table][name], state["out"]) for state in states if name in state[table]]
    value, out = max(found, key=lambda pair: abs(pair[0] - normal), default=(None, None))
    return {key: value, "worst_out": out}


def _ranked(rows: list[dict[str, Any]], *keys: str) -> list[dict[str, Any]]:
    def shares(row: dict[str, Estimate]) -> list[float]:
        return [-row[key].value for key in keys]

    weak = (row for row in rows if any(shares(row)) or row["worst_out"] is not None)
    return sorted(weak, key=shares)


def _warnings(study: Study, intact: dict[str, Any], converged: bool) -> Iterator[Text]:
    if not intact["passes"]:
        yield Text(
            "The network already breaks a limit at the peak with nothing out, so most outages fail "
            "too. Check the set points vm_pu, the shunts and the taps. For an overload, see the "
            "settings branch_loading and screen_margin_pct."
        )
    if not converged:
        yield Text(
            "Not converged: {states:,} sampled states do not establish a precision of "
            "{target:g} %. Raise screen_states to go on.",
            states=study.settings.screen_states,
            target=study.settings.precision_pct,
        )


def _notes(study: Study) -> Iterator[Text]:
    if study.settings.simulated_years or study.settings.method != "transition":
        yield Text("Screening chooses its own states: method and simulated_years do not apply.")
