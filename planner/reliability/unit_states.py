"""Multi-state units: time in each state against theory, and what two states would have given."""

from dataclasses import replace
from typing import Any

import numpy as np

from planner.compiled import Floats
from planner.network.causes import unit_chains
from planner.network.outages import Outages
from planner.network.system import Cell, with_network
from planner.operation.evaluator import owners
from planner.reliability.accumulator import ENERGY, HOURS, SYSTEM
from planner.reliability.convolution import convolve
from planner.reliability.damage import Damage
from planner.reliability.estimate import Moments
from planner.reliability.histories import live_through
from planner.reliability.subject import Subject
from planner.reliability.transition import Transition
from planner.study.chains import Chain

_YEARS = 200


def describe_units(subject: Subject) -> dict[str, Any]:
    cell, system = subject.cell, subject.cell.system
    chains, units = unit_chains(system.study), system.study.generators
    present = [n for n, unit in enumerate(units) if unit.unit in chains and cell.has_unit[n]]
    if not present:
        return {}
    share = _time_in_outages(subject)
    rows = [
        {"unit": units[n].unit}
        | _describe(chains[units[n].unit], share[:, system.outages.unit == n])
        for n in present
    ]
    reductions = _reductions(cell, subject.damage)
    return {"multi_state": {"years": _YEARS, "units": rows, "reductions": reductions}}


def _time_in_outages(subject: Subject) -> Floats:
    """By year and outage, as a share of the year, in the histories that `transition` lives."""
    system = subject.cell.system
    method, count, parts = Transition(system, subject.damage), len(system.outages.rows), []
    for first in range(0, _YEARS, method.batch_years):
        years, spans, states, _ = live_through(
            method.clocks, first, min(method.batch_years, _YEARS - first)
        )
        span, hours = (
            owners(states.start),
            np.maximum(spans.end_h, 0) - np.maximum(spans.start_h, 0),
        )
        parts.append(
            np.bincount(spans.run[span] * count + states.outage, hours[span], years * count)
        )
    return np.concatenate(parts).reshape(_YEARS, count) / system.load.year_h


def _describe(chain: Chain, share_out: Floats) -> dict[str, Any]:
    simulated = Moments.of(np.column_stack([share_out, 1 - share_out.sum(axis=1)]))
    best_first = range(len(chain.states))[::-1]
    return {
        "efor": chain.efor,
        "states": [
            {
                "state": chain.states[n],
                "capacity_mw": chain.capacity_mw[n],
                "mean_stay_h": chain.stay_h[n],
                "probability": chain.probability[n],
                "simulated": simulated[n],
            }
            for n in best_first
        ],
        "transitions": [
            {"from_state": chain.states[old], "to_state": chain.states[new], "mean_h": 1 / rate}
            for old in best_first
            for new in best_first
            if (rate := chain.rate_per_h[old, new])
        ],
    }


def _reductions(whole: Cell, damage: Damage) -> list[dict[str, Any]]:
    """Exact, for the units alone on one node. Empty where convolution would not hold for them."""
    cell = with_network(whole, "none")
    system, outages = cell.system, cell.system.outages
    cell = replace(cell, has_outage=cell.has_outage & (outages.unit >= 0))
    profiled = system.load.unit_shape[outages.unit[cell.has_outage]].any()
    if system.load.hourly and profiled:
        return []
    rows = []
    for model, reduced in _two_state_models(outages).items():
        totals = convolve(replace(cell, system=replace(system, outages=reduced)), damage)
        lole_h, eens_mwh = totals.by_load[0, SYSTEM, [HOURS, ENERGY]]
        rows.append({"model": model, "lole_h": lole_h, "eens_mwh": eens_mwh})
    return rows


def _two_state_models(outages: Outages) -> dict[str, Outages]:
    """Each from the same probabilities. Their frequencies mean nothing."""
    left, none_left = outages.left, np.zeros_like(outages.left)
    return {
        "multi_state": outages,
        "derated_as_full": replace(outages, left=np.ceil(left)),
        "efor": replace(outages, left=none_left, probability=outages.probability * (1 - left)),
        "derated_as_down": replace(outages, left=np.floor(left)),
    }
