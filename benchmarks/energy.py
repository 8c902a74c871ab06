"""RTS-GMLC with its renewables and battery, beside one warm HiGHS program an hour.

The baseline is spared the battery, the DC link and every outage. The schedule of the battery is
made once, so it is timed apart from the years.
"""

import multiprocessing
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np

import planner
from benchmarks.cases import load
from benchmarks.hourly_lp import HourlyProgram
from benchmarks.peers import high_water_mib

YEARS = 500


def baseline_s(study: planner.Study) -> float:
    """For one year."""
    lines = tuple(row for row in study.branches if row.kind != "dc_link")
    program, units = HourlyProgram(replace(study, branches=lines)), study.generators
    program.highs.changeColBounds(program.highs.getNumCol() - 1, 0, 0)  # a reference angle
    profiled = np.flatnonzero([unit.profile for unit in units]).astype(np.int32)
    offers = [units[n].pmax_mw * np.array(study.profiles[units[n].profile or ""]) for n in profiled]
    loads = [study.profiles[bus.profile or "load1"] for bus in study.buses]
    started = time.process_time()
    for offered_mw, shares in zip(np.array(offers).T.copy(), np.array(loads).T, strict=True):
        program.highs.changeColsBounds(len(profiled), profiled, 0 * offered_mw, offered_mw)
        program.shed_mw(shares)
    return time.process_time() - started


def ours_s(study: planner.Study, years: int) -> float:
    started = time.process_time()
    planner.assess(replace(study, settings=replace(study.settings, simulated_years=years)))
    return time.process_time() - started


def measure() -> tuple[float, float, float, float]:
    planner.assess(load("rbts", simulated_years=2, variance_reduction="none"))  # loads the kernels
    study = load("gmlc", workers=1)
    baseline = baseline_s(study)  # first, as HiGHS fixes its number of threads at its first run
    setup_s = ours_s(study, 2)
    year_s = (ours_s(study, YEARS + 2) - setup_s) / YEARS
    return baseline, setup_s, year_s, high_water_mib()


def table() -> Iterator[Sequence[str]]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
        baseline, setup_s, year_s, peak_mib = fresh.submit(measure).result()
    yield "RTS-GMLC hourly, DC", "Seconds a year", "Times the baseline", "Set-up, s", "Peak MiB"
    yield "One warm HiGHS program an hour", f"{baseline:.3g}", "1", "", ""
    ratio = f"{baseline / year_s:,.0f}"
    yield "With renewables and storage", f"{year_s:.3g}", ratio, f"{setup_s:.1f}", f"{peak_mib:.0f}"
