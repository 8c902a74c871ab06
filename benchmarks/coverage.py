"""How often the 95 % intervals hold the exact value, with the stopping rule deciding the years."""

from collections.abc import Iterator, Sequence

import planner
from benchmarks.cases import load

SEEDS = range(1, 101)
EXACT_MRTS = {"eens_mwh": 1420.5, "eic": 6_150_338, "plc": 0.0032088, "eflc_per_year": 3.2341}


def table() -> Iterator[Sequence[str]]:
    yield "MRTS, `precision_pct`", *(f"`{index}`" for index in EXACT_MRTS)
    for precision_pct in (10, 2):
        settings = {"damage_pricing": "state", "precision_pct": precision_pct}
        studies = (load("mrts", seed=seed, **settings) for seed in SEEDS)
        found = [planner.assess(study).to_dict()["system"] for study in studies]
        covered = (
            sum(abs(run[index]["value"] - exact) <= 1.96 * run[index]["stderr"] for run in found)
            for index, exact in EXACT_MRTS.items()
        )
        yield str(precision_pct), *(f"{count} of {len(SEEDS)}" for count in covered)
