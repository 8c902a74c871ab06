"""Peak memory of whole runs, each in a process of its own. Linux and macOS only."""

import multiprocessing
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor

import planner
from benchmarks.cases import load

RUNS = [
    ("assess", "rts79", 1_000),
    ("assess", "rts79", 10_000),
    ("assess", "rts79", 100_000),
    ("rank", "mrts", 5_000),
    ("rank", "mrts", 50_000),
]


def peak_mib(analysis: str, case: str, years: int) -> float:
    import resource

    getattr(planner, analysis)(load(case, simulated_years=years, workers=1))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 2 ** (20 if sys.platform == "darwin" else 10)


def table() -> Iterator[Sequence[str]]:
    yield "Analysis", "Study", "Simulated years", "Peak memory, MiB"
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn, max_tasks_per_child=1) as pool:
        pool.submit(peak_mib, "rank", "mrts", 2).result()  # compiles, if need be
        for analysis, case, years in RUNS:
            peak = pool.submit(peak_mib, analysis, case, years).result()
            yield analysis, case, f"{years:,}", f"{peak:,.0f}"
