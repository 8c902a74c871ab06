"""States at the peak, described one by one: those behind the indices, and the N-1 list."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from planner.network.system import Cell, compile_system, select_cell
from planner.operation.ac.unremedied import CUT_OFF, SOLVED, Flows
from planner.operation.evaluator import list_states
from planner.reliability.ac_findings import compare_with_dc
from planner.reliability.damage import price_loads
from planner.screening.orders import Orders
from planner.screening.problems import PROBLEMS, Marks, Screener, mark
from planner.study.study import Study

_MOST_MULTIPLE_OUTAGES = 300
_ELEMENTS = {"generators": "unit", "branches": "branch", "shunts": "shunt"}


def states_with_problems(screener: Screener, orders: Orders, order: int) -> list[dict[str, Any]]:
    """Likeliest first: all with one outage or none, and the likeliest of the others."""
    found: list[dict[str, Any]] = []
    for size in range(order + 1):
        outages, probability = orders.listed(size)
        likeliest = np.argsort(-probability, kind="stable")
        most = len(found) + (_MOST_MULTIPLE_OUTAGES if size > 1 else len(outages))
        states = _described(screener, outages[likeliest].tolist())
        for state, chance in zip(states, probability[likeliest], strict=True):
            found += [state | {"probability": chance}] if state["problems"] else []
            if len(found) == most:
                break
    return sorted(found, key=lambda state: -state["probability"])


def single_outages(cell: Cell) -> list[dict[str, Any]]:
    """The intact state, then every element out alone, whether or not it has outage data."""
    system = compile_system(everything_fails(cell.system.study))
    cell = select_cell(system, cell.alternative, cell.scenario)
    singles = np.flatnonzero(cell.has_outage).tolist()
    kinds = [None, *(_ELEMENTS[system.outages.rows[n].sheet] for n in singles)]
    states = _described(Screener(cell), [[], *([outage] for outage in singles)])
    remedies = compare_with_dc(cell, price_loads(system).weights)
    return [
        state | {"kind": kind, "passes": set(state["problems"]) <= {"reactive"}} | remedy
        for state, kind, remedy in zip(states, kinds, remedies, strict=True)
    ]


def everything_fails(study: Study) -> Study:
    """Each element in one way, and on its own."""
    fails: dict[str, Any] = {"failures_per_year": 1.0, "repair_h": 1.0}
    minor: dict[str, Any] = {"major_per_year": None}
    return replace(
        study,
        generators=tuple(replace(row, **minor, mttf_h=1.0, mttr_h=1.0) for row in study.generators),
        branches=tuple(
            replace(row, **fails, **minor, transient_per_year=0.0) for row in study.branches
        ),
        shunts=tuple(replace(row, **fails) for row in study.shunts),
        unit_states=(),
        outage_groups=(),
        maintenance=(),
    )


def _described(screener: Screener, outages: Sequence[list[int]]) -> Iterator[dict[str, Any]]:
    system, remaining = screener.cell.system, iter(outages)
    for flows in screener.flows(list_states(outages, system.peak_step, 1)):
        marks = mark(flows)
        for state in range(len(flows.fate)):
            out = [system.outages.rows[n].element for n in next(remaining)]
            one = Flows._make(column[state] for column in flows)
            yield {"out": out} | _describe(system.study, one, Marks._make(m[state] for m in marks))


def _describe(study: Study, flows: Flows, marks: Marks) -> dict[str, Any]:
    def buses(chosen: np.ndarray) -> dict[str, float]:
        return {study.buses[bus].bus: flows.vm_pu[bus] for bus in np.flatnonzero(chosen)}

    solved_pu = flows.vm_pu[flows.fate == SOLVED]
    return {
        "problems": [problem for problem, has in zip(PROBLEMS, marks.system, strict=False) if has],
        "overloads": {
            study.branches[n].branch: flows.loading_pct[n] for n in np.flatnonzero(marks.overloaded)
        },
        "voltages": buses(marks.at_bus[0] | marks.at_bus[1]),
        "reactive_limits": list(buses(flows.at_reactive_limit)),
        "isolated": list(buses(flows.fate == CUT_OFF)),
        "short_of_generation": marks.system[-1],
        "highest_loading_pct": flows.loading_pct.max(initial=0.0) if len(solved_pu) else None,
        "lowest_voltage_pu": solved_pu.min() if len(solved_pu) else None,
    }
