"""A small meshed study with candidates, and ways to watch and to compare its runs."""

import signal
from contextlib import contextmanager

import numpy as np

from planner.reliability.runs.checkpoints import Checkpoints
from planner.reliability.runs.runner import Runner, using
from planner.study.build import study_from_rows
from tests.engine import line
from tests.oracles.random_studies import random_sheets

FAILING = {"failures_per_year": 3, "repair_h": 10, "transient_per_year": 2}


def sheets(seed=2, hours=0):
    found = random_sheets(np.random.default_rng(seed), 4, hours=hours)
    for unit in found["generators"]:
        unit |= {"pmax_mw": 3 * unit["pmax_mw"], "mttf_h": 4 * unit["mttf_h"]}
    found["branches"] += [
        line("New1", "B0", "B1", 60, project="P1", **FAILING),
        line("New2", "B1", "B3", 45, project="P2", **FAILING),
    ]
    found["projects"] = [
        {"project": "P1", "capex": 2e6, "life_years": 30},
        {"project": "P2", "capex": 3e6, "life_years": 30},
    ]
    found["alternatives"] = [{"alternative": "A1", "projects": "P1"}]
    found["scenarios"] = [
        {"scenario": "low", "probability": 0.7, "load_scale": 0.8},
        {"scenario": "high", "probability": 0.3, "load_scale": 1},
    ]
    return found


def study(rows=None, **settings):
    plain = {"simulated_years": 60, "workers": 1, "variance_reduction": "none"}
    return study_from_rows(rows or sheets(), **plain | settings)


def digits(result):
    """All of a result but the time taken."""
    content = result if isinstance(result, dict) else result.to_dict()
    return content | {"run": content["run"] | {"seconds": None}}


@contextmanager
def kept_in(folder):
    """Gives the checkpoints, which count the years, with what they said in `notes`."""
    notes = []
    checkpoints = Checkpoints(folder, lambda note: notes.append(str(note)))
    checkpoints.notes = notes
    with using(Runner(checkpoints=checkpoints)):
        try:
            yield checkpoints
        finally:
            checkpoints.close()


def ctrl_c_when(runner, is_time):
    """An observer that does, once, what the command does at Ctrl-C."""

    def observe(progress):
        if not runner.stopping and is_time(progress):
            runner.stopping = True
            signal.default_int_handler(signal.SIGINT, None)

    return observe
