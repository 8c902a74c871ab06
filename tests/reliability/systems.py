"""Small systems with each model of outage, and a plain Markov solution to hold them against."""

import itertools

import numpy as np

from planner import assess
from planner.study.build import study_from_rows
from tests.engine import assert_within_error, bus, line, unit

# One way round only, so that the chain looks different backwards in time.
CYCLE_MW = {"full": 100, "worn": 60, "down": 0}
CYCLE_H = {("full", "worn"): 300, ("worn", "down"): 60, ("down", "full"): 20}


def cycling(*names):
    return {
        "unit_states": [
            {"unit": name, "state": state, "capacity_mw": mw}
            for name in names
            for state, mw in CYCLE_MW.items()
        ],
        "unit_transitions": [
            {"unit": name, "from_state": old, "to_state": new, "mean_h": hours}
            for name in names
            for (old, new), hours in CYCLE_H.items()
        ],
    }


def two_units(load_mw=130):
    units = [unit("G1", "A", 100), unit("G2", "A", 100)]
    return {"buses": [bus("A", load_mw)], "generators": units, **cycling("G1", "G2")}


def two_lines(**columns):
    """Either line can carry the 50 MW of load."""
    columns = {"failures_per_year": 8.76, "repair_h": 20} | columns
    return {
        "buses": [bus("A"), bus("B", 50)],
        "generators": [unit("G", "A", 100)],
        "branches": [line(name, "A", "B", 60, **columns) for name in ("L1", "L2")],
    }


def indices(rows, **settings):
    return assess(study_from_rows(rows, workers=1, **settings)).to_dict()["system"]


def markov(parts, moves, shed_mw):
    """`parts` lists the states of each part. `moves(state)` gives (part, new state, rate)."""
    states = list(itertools.product(*parts))
    rates = np.zeros((len(states), len(states)))
    for old, state in enumerate(states):
        for part, new, rate in moves(state):
            rates[old, states.index((*state[:part], new, *state[part + 1 :]))] += rate
    balance = np.vstack([(rates - np.diag(rates.sum(axis=1))).T, np.ones(len(states))])
    chance = np.linalg.lstsq(balance, np.eye(len(states) + 1)[-1], rcond=None)[0]
    shed = np.array([shed_mw(state) for state in states])
    return {
        "lole_h": 8760 * chance[shed > 0].sum(),
        "eens_mwh": 8760 * chance @ shed,
        "eflc_per_year": 8760 * (chance[shed == 0] @ rates[shed == 0][:, shed > 0]).sum(),
    }


def assert_matches(found, exact):
    for name, value in exact.items():
        assert_within_error(found[name], value)
        assert found[name]["stderr"] < 0.1 * value
