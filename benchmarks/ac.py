"""AC states a second on one core, beside a loop of pandapower's `runpp` on the same states."""

import contextlib
import time
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

import numpy as np
import pandapower as pp

import planner
from benchmarks.cases import load
from benchmarks.peers import high_water_mib
from planner.network.system import Cell, compile_system, select_cell
from planner.operation.ac.operator import Operator
from planner.operation.aims import LASTING
from planner.operation.evaluator import list_states
from planner.reliability.damage import price_loads
from planner.screening.problems import Screener

PAIRS = 100


def best_of_three(work: Callable[[], object]) -> float:
    seconds = []
    for _ in range(3):
        started = time.process_time()
        work()
        seconds.append(time.process_time() - started)
    return min(seconds)


def runpp_loop(cell: Cell, outages: list[list[int]]) -> Callable[[], None]:
    net = planner.to_pandapower(cell.system.study)

    def loop() -> None:
        for state in outages:
            names = [cell.system.outages.rows[n].element for n in state]
            for elements in (net.gen, net.line, net.trafo):
                elements["in_service"] = ~elements.name.isin(names)
            net.gen["slack"] = net.gen.index == net.gen.max_p_mw[net.gen.in_service].idxmax()
            with contextlib.suppress(pp.LoadflowNotConverged):
                pp.runpp(net, enforce_q_lims=True)

    return loop


def row(case: str) -> Sequence[str]:
    study = load(case, network="ac", load="peak", transients=False)
    cell = select_cell(compile_system(study), study.alternative(), study.scenario())
    singles = np.flatnonzero(cell.has_outage).tolist()
    pairs = np.random.default_rng(1).choice(list(combinations(singles, 2)), PAIRS, replace=False)
    outages = [[n] for n in singles] + pairs.tolist()
    states, screener = list_states(outages, 0, 1), Screener(cell)
    operator = Operator(cell, price_loads(cell.system).weights)
    theirs = best_of_three(runpp_loop(cell, outages))
    ours = (
        best_of_three(lambda: list(screener.flows(states))),
        best_of_three(lambda: operator.remedy(states, LASTING)),
    )
    each = (f"{1000 * s / len(outages):.3f} ms, {theirs / s:,.0f} times" for s in ours)
    return case, str(len(outages)), f"{1000 * theirs / len(outages):.1f} ms", *each


def table() -> Iterator[Sequence[str]]:
    yield "Study", "States", "`runpp`, one flow", "Ours, one flow", "Ours, remedied in full"
    yield from map(row, ("rts79", "msdt", "mrts"))


def published_table() -> Iterator[Sequence[str]]:
    """The rankings on the thesis's own cost terms."""
    yield "Study", "`branch_loading`", "Order", "Mean regret, k$ a year", "Seconds", "Peak MiB"
    for case in ("msdt", "mrts"):
        for loading in ("series", "terminals"):
            settings = {"branch_loading": loading, "damage_pricing": "state", "restriction": "no"}
            result = planner.rank(load(case, network="ac", **settings)).to_dict()
            ranking = result["ranking"]
            order = ", ".join(
                "".join(r["projects"]).removeprefix("line") or "none" for r in ranking
            )
            regrets = "; ".join(f"{r['mean_regret']['value'] / 1000:,.0f}" for r in ranking)
            seconds = f"{result['run']['seconds']:.0f}"
            yield case, loading, order, regrets, seconds, f"{high_water_mib():,.0f}"
