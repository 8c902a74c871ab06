"""One simulated year in detail: its days, its interruptions and its outages."""

from typing import Any

import numpy as np

from planner.compiled import Floats, Ints
from planner.network.system import Cell
from planner.operation.evaluator import owners, select_states
from planner.reliability.histories import History
from planner.reliability.shortfalls import Shortfalls, list_events, list_shortfalls
from planner.reliability.subject import Subject

_MOST_LOGGED = 1000  # of the interruptions, and of the outages


def replay(subject: Subject, history: History) -> dict[str, Any]:
    cell, (shedding, shed) = subject.cell, subject.shed_in(history)
    lost = list_shortfalls(shedding, shed, hourly=cell.system.load.hourly).counted()
    events, rows = list_events(lost), cell.system.outages.rows
    largest = np.sort(np.argsort(-events.energy_mwh, kind="stable")[:_MOST_LOGGED])
    interruptions = [
        {name: getattr(events, name)[n] for name in events._fields if name != "span"}
        | {"out": [rows[outage].label for outage in _out_in(cell, shedding, events.span[n])]}
        for n in largest
    ]
    outages = _outages(cell, history)
    return {
        "eens_mwh": float(events.energy_mwh.sum()),
        "days": _days(cell, history, lost),
        "interruption_count": len(events.span),
        "interruptions": interruptions,
        "outage_count": len(outages),
        "outages": outages[:_MOST_LOGGED],
    }


def _out_in(cell: Cell, history: History, span: int) -> Ints:
    states, state = history.states, history.spans.state[span]
    out = states.outage[states.start[state] : states.start[state + 1]].astype(np.int64)
    return out[cell.has_outage[out]]


def _outages(cell: Cell, history: History) -> list[dict[str, Any]]:
    """In the order in which they start, cut at the ends of the year."""
    spans = history.spans
    states = select_states(history.states, spans.state)
    span = owners(states.start)
    kept = cell.has_outage[states.outage] & (spans.end_h[span] > 0)
    order = np.lexsort((span[kept], states.outage[kept]))
    outage, span = states.outage[kept][order], span[kept][order]
    breaks = np.ones(len(span) + 1, np.bool_)
    breaks[1:-1] = (outage[1:] != outage[:-1]) | (np.diff(span) != 1)
    start_h = np.maximum(spans.start_h[span[breaks[:-1]]], 0.0)
    duration_h, outage = spans.end_h[span[breaks[1:]]] - start_h, outage[breaks[:-1]]
    return [
        cell.system.outages.rows[outage[n]].label
        | {"start_h": start_h[n], "duration_h": duration_h[n]}
        for n in np.argsort(start_h, kind="stable")
    ]


def _days(cell: Cell, history: History, lost: Shortfalls) -> dict[str, list[float]]:
    """Each day at its hardest hour: the one that sheds most, or else has the least to spare."""
    system, year_h = cell.system, cell.system.load.year_h
    load_mw = np.resize(system.load.total_mw(system.peak_mw * cell.scenario.load_scale), year_h)
    capacity_mw, shed_mw = _least_capacity_mw(cell, history), np.zeros(year_h)
    np.maximum.at(shed_mw, lost.hour, lost.shed_mw)
    order = np.lexsort((capacity_mw - load_mw, -shed_mw, np.arange(year_h) // 24))
    series = {"load_mw": load_mw, "capacity_mw": capacity_mw, "shed_mw": shed_mw}
    return {name: by_hour[order[::24]].round(3).tolist() for name, by_hour in series.items()}


def _least_capacity_mw(cell: Cell, history: History) -> Floats:
    """By hour: what the units in service could give, network and energy limits aside."""
    system, spans = cell.system, history.spans
    load, outages, least_mw = system.load, system.outages, np.full(system.load.year_h, np.inf)
    for span in np.flatnonzero(spans.end_h > 0).tolist():
        unit_mw = system.unit_mw * cell.has_unit
        for n in _out_in(cell, history, span).tolist():
            units = [outages.unit[n]] if outages.unit[n] >= 0 else list(outages.rows[n].units)
            unit_mw[units] *= outages.left[n]
        hours = slice(max(int(spans.start_h[span]), 0), int(np.ceil(spans.end_h[span])))
        shapes = load.shapes[:, hours if load.hourly else slice(1)]
        offered_mw = (np.bincount(load.unit_shape, unit_mw, len(shapes))[:, None] * shapes).sum(0)
        least_mw[hours] = np.minimum(least_mw[hours], offered_mw)
    return least_mw
