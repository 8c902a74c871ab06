"""Peak memory of whole runs, each in a process of its own. Linux only."""

import multiprocessing
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor

import planner
from benchmarks.cases import load
from benchmarks.peers import high_water_mib

RUNS = [
    ("assess", "rts79", 1_000),
    ("assess", "rts79", 10_000),
    ("assess", "rts79", 100_000),
    ("rank", "mrts", 5_000),
    ("rank", "mrts", 50_000),
]


def peak_mib(analysis: str, case: str, years: int) -> float | None:
    getattr(planner, analysis)(
        load(case, simulated_years=years, workers=1, variance_reduction="none")
    )
    return high_water_mib()


def table() -> Iterator[Sequence[str]]:
    yield "Analysis", "Study", "Simulated years", "Peak memory, MiB"
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn, max_tasks_per_child=1) as pool:
        pool.submit(peak_mib, "rank", "mrts", 2).result()  # compiles, if need be
        for analysis, case, years in RUNS:
            peak = pool.submit(peak_mib, analysis, case, years).result()
            yield analysis, case, f"{years:,}", f"{peak:,.0f}"
