"""What a second core gains, and what checkpoints cost and save. Both need an idle machine."""

import math
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import planner
from benchmarks.cases import load, with_settings

TURNS = 3
Analysis = Callable[[planner.Study], object]
RUNS: dict[str, tuple[Analysis, str, int, str]] = {
    "RTS-79, no variance reduction": (planner.assess, "rts79", 50_000, "none"),
    "RTS-79": (planner.assess, "rts79", 5_000, "auto"),
    "Ranking of the MRTS": (planner.rank, "mrts", 20_000, "auto"),
}


def seconds(analysis: Analysis, study: planner.Study, checkpoints: str | None = None) -> float:
    started = time.perf_counter()
    with planner.running(checkpoints=checkpoints):
        analysis(study)
    return time.perf_counter() - started


def warm_runs() -> Iterator[tuple[str, Analysis, planner.Study]]:
    for name, (analysis, case, years, technique) in RUNS.items():
        study = load(case, simulated_years=years, variance_reduction=technique, workers=1)
        analysis(with_settings(study, simulated_years=2))  # compiles, if need be
        yield f"{name}, {years:,} years", analysis, study


def cores_table() -> Iterator[Sequence[str]]:
    yield "Run", "Seconds on one core", "On two", "Ratio"
    for name, analysis, study in warm_runs():
        one = two = math.inf
        for _ in range(TURNS):
            one = min(one, seconds(analysis, study))
            two = min(two, seconds(analysis, with_settings(study, workers=2)))
        yield name, f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}"


def checkpoints_table() -> Iterator[Sequence[str]]:
    yield "Run", "Seconds without checkpoints", "With", "Repeated", "One alternative more", "MB"
    for name, analysis, study in warm_runs():
        without = kept = math.inf
        for _ in range(TURNS):
            without = min(without, seconds(analysis, study))
            with tempfile.TemporaryDirectory() as folder:
                kept = min(kept, seconds(analysis, study, folder))
                megabytes = sum(file.stat().st_size for file in Path(folder).iterdir()) / 1e6
                again = seconds(analysis, study, folder)
                more = seconds(analysis, _one_more(study), folder) if study.projects else None
        times = (f"{s:.2f}" if s else "" for s in (without, kept, again, more))
        yield name, *times, f"{megabytes:.1f}"


def _one_more(study: planner.Study) -> planner.Study:
    everything = tuple(row.project for row in study.projects)
    added = replace(study.alternatives[-1], alternative="all", projects=everything)
    return replace(study, alternatives=(*study.alternatives, added))
