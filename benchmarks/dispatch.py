"""A year of hourly dispatch costs on RTS-79, beside one warm HiGHS program an hour."""

import time
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from benchmarks.cases import load
from benchmarks.hourly_lp import HourlyProgram
from planner.economics.running_costs import running_costs
from planner.network.system import compile_system, select_cell
from planner.reliability.damage import price_loads
from planner.reliability.subject import prepare

TURNS = 3
_SHED_PER_MWH = 1e4  # dearer than any unit, so that the baseline sheds nothing


def baseline() -> Callable[[], float]:
    study = load("rts79")
    program = HourlyProgram(study)
    costs = [unit.cost_per_mwh for unit in study.generators] + [_SHED_PER_MWH] * len(study.buses)
    program.highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), np.array(costs))
    return lambda: sum(program.shed_mw(fraction) for fraction in study.profiles["load"])


def ours(**settings: object) -> Callable[[], float]:
    """Timed from the cell on, so finding what the intact network sheds is left out."""
    study = load("rts79", losses="no", **settings)
    system = compile_system(study)
    cell = select_cell(system, study.alternative(), study.scenario())
    subject = prepare(cell, price_loads(system))

    def run() -> float:
        found = running_costs(cell, subject)
        return found.operating + found.redispatch

    run()  # compiles, if need be
    return run


def table() -> Iterator[Sequence[str]]:
    contenders = {
        "One warm HiGHS program an hour": baseline(),
        "planner": ours(),
        "planner, with security = n-1": ours(security="n-1"),
    }
    seconds, total = dict.fromkeys(contenders, np.inf), {}
    for _ in range(TURNS):
        for name, run in contenders.items():
            started = time.process_time()
            total[name] = run()
            seconds[name] = min(seconds[name], time.process_time() - started)
    slowest = next(iter(seconds.values()))
    yield "Run", "Seconds", "Times as fast", "Cost of the year"
    for name, taken in seconds.items():
        yield name, f"{taken:.3f}", f"{slowest / taken:,.0f}", f"{total[name]:,.0f}"
