"""Time and memory against the network, the years and the cells.

Each row has a process of its own, one core and no variance reduction. Times are of the processor,
for a whole analysis with its set-up, but without reading the study or writing reports.
"""

import multiprocessing
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import planner
from benchmarks import hourly_lp
from benchmarks.cases import (
    from_pandapower,
    load,
    msdt_in_futures,
    with_ratings,
    with_rts_load,
    with_settings,
)
from benchmarks.peers import high_water_mib
from benchmarks.speed import rounded

PLAIN = {"workers": 1, "variance_reduction": "none"}
YEARS_OF_CELLS = 20_000
NETWORKS: dict[str, tuple[Callable[[], planner.Study], int, int]] = {  # years; baseline's hours
    "RTS-79, ratings at 60 %": (lambda: with_ratings(load("rts79"), 0.6), 20_000, 8736),
    "RTS-79, ratings at 50 %": (lambda: with_ratings(load("rts79"), 0.5), 10_000, 8736),
    "RTS-GMLC, with renewables and storage": (lambda: load("gmlc"), 5000, 8784),
    "Peru": (lambda: with_rts_load(load("peru")), 2000, 8736),
    "case1354pegase": (lambda: from_pandapower("case1354pegase"), 200, 1000),
    "case9241pegase": (lambda: from_pandapower("case9241pegase"), 10, 100),
}


def networks_table() -> Iterator[Sequence[str]]:
    yield (
        *("Case", "Buses", "Years", "Seconds", "Years a second", "Baseline, seconds a year"),
        *("Times the baseline", "Peak MiB", "EENS, MWh a year"),
    )
    yield from _each_alone(network_row, NETWORKS)


def years_table() -> Iterator[Sequence[str]]:
    yield "RTS-79, years", "Seconds", "Peak MiB"
    yield from _each_alone(years_row, (1000, 10_000, 100_000))


def cells_table() -> Iterator[Sequence[str]]:
    yield "MSDT, cells", "Seconds, ranked together", "One by one", "Share", "Peak MiB"
    yield from _each_alone(cells_row, (1, 5, 35))


def network_row(name: str) -> Sequence[str]:
    make, years, hours = NETWORKS[name]
    study = with_settings(make(), simulated_years=years, **PLAIN)
    baseline_s = hourly_lp.seconds_a_year(study, hours)  # first: HiGHS fixes its threads just once
    seconds, result = _timed(planner.assess, study)
    eens = result.to_dict()["system"]["eens_mwh"]
    return (
        *(name, f"{len(study.buses):,}", f"{years:,}"),
        *map(rounded, (seconds, years / seconds, baseline_s, baseline_s * years / seconds)),
        *(_peak(), f"{eens['value']:,.0f} ± {eens['stderr']:,.0f}"),
    )


def years_row(years: int) -> Sequence[str]:
    seconds, _ = _timed(planner.assess, load("rts79", simulated_years=years, **PLAIN))
    return f"{years:,}", rounded(seconds), _peak()


def cells_row(scenarios: int) -> Sequence[str]:
    """One by one, the cells are spared their dispatch costs and the ranking."""
    study = msdt_in_futures(scenarios, simulated_years=YEARS_OF_CELLS, **PLAIN)
    together_s, peak = _timed(planner.rank, study)[0], _peak()
    apart_s = [
        _timed(planner.assess, study, alternative=built.alternative, scenario=future.scenario)[0]
        for built in study.alternatives
        for future in study.scenarios
    ]
    share = f"{together_s / sum(apart_s):.2f}"
    return str(len(apart_s)), rounded(together_s), rounded(sum(apart_s)), share, peak


def _each_alone(row: Callable[[Any], Sequence[str]], sizes: Iterable) -> Iterator[Sequence[str]]:
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn, _load_kernels, max_tasks_per_child=1) as pool:
        pool.submit(_peak).result()  # compiling, if need be, takes memory
        yield from pool.map(row, sizes)


def _load_kernels() -> None:
    planner.rank(load("msdt", simulated_years=2, **PLAIN))
    planner.assess(load("rts79", simulated_years=2, **PLAIN))


def _timed(analysis: Callable[..., Any], study: planner.Study, **cell: str) -> tuple[float, Any]:
    started = time.process_time()
    result = analysis(study, **cell)
    return time.process_time() - started, result


def _peak() -> str:
    mib = high_water_mib()
    return f"{mib:,.0f}" if mib else ""
