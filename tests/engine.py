"""Shorthand for the engine's tests."""

import csv
from pathlib import Path

import numpy as np

from planner.files.load import load_study
from planner.network.system import compile_system, select_cell
from planner.operation.dc import DcEvaluator
from planner.operation.evaluator import list_states
from planner.reliability.damage import price_loads

ROOT = Path(__file__).parents[1]
CASES = ROOT / "tests" / "cases"


def example(name, **settings):
    return load_study(ROOT / "studies" / f"{name}.xlsx", **settings)


def read_rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def assert_within_error(estimate, exact, *, exact_error=0.0):
    allowed = 4 * np.hypot(estimate["stderr"], exact_error) + 1e-6 * abs(exact)
    assert abs(estimate["value"] - exact) <= allowed, f"{estimate} against {exact}"


def evaluator_of(study, scenario=None):
    system = compile_system(study)
    cell = select_cell(system, study.alternative(), study.scenario(scenario))
    return DcEvaluator(cell, price_loads(system).weights)


def states_of(evaluator, outs, first_step=0, steps=1):
    """Each of `outs` maps the elements that are out to their kind of outage."""
    number = {(o.element, o.kind): n for n, o in enumerate(evaluator.cell.system.outages.rows)}
    return list_states([[number[item] for item in out.items()] for out in outs], first_step, steps)


def shed_by_bus(evaluator, states):
    """By state, step within it, and bus."""
    system, shed = evaluator.cell.system, evaluator.curtail(states)
    table = np.zeros((len(states.steps), states.steps.max(), len(system.peak_mw)))
    state = np.repeat(np.arange(len(states.steps)), np.diff(shed.start))
    table[state, shed.step - states.first_step[state], system.load_buses[shed.load]] = shed.shed_mw
    return table


def shed_in(study, out):
    """The buses that shed in one state at constant load, with their MW."""
    evaluator = evaluator_of(study)
    shed_mw = shed_by_bus(evaluator, states_of(evaluator, [out]))[0, 0]
    return {bus.bus: mw for bus, mw in zip(study.buses, shed_mw, strict=True) if mw}


def line(name, from_bus, to_bus, rating_mw="unlimited", **columns):
    ends = {"from_bus": from_bus, "to_bus": to_bus}
    return {"branch": name, **ends, "x_pu": 0.1, "rating_mw": rating_mw, **columns}


def unit(name, bus, pmax_mw, **columns):
    return {"unit": name, "bus": bus, "pmax_mw": pmax_mw, **columns}


def bus(name, peak_mw=0, **columns):
    return {"bus": name, "peak_mw": peak_mw, **columns}
