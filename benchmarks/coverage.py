"""How often the 95 % intervals hold the exact value, with the stopping rule deciding the years."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import planner
from benchmarks.cases import load

SEEDS = range(1, 101)
INDICES = ("eens_mwh", "eflc_per_year", "plc", "eic")
EXACT = {  # in the order of INDICES; EIC is by state
    "msdt": (9.245, 0.04501, 1.343e-5, 29_112),
    "mrts": (1420.5, 3.2341, 0.0032088, 6_150_338),
    "rbts": (1051.27, 4.16658, None, None),  # at peak
}
SAMPLED_WAYS = (
    ("transition", "none"),
    ("transition", "importance"),
    ("transition", "control_variate"),
    ("transition", "antithetic"),
    ("sampling", "none"),
    ("sampling", "importance"),
    ("sampling", "control_variate"),
    ("sampling", "antithetic"),
    ("sampling", "low_orders"),
    ("pseudo_sequential", "none"),
    ("pseudo_sequential", "control_variate"),
    ("stratified", "none"),
)


def row(case: str, method: str, technique: str, precision_pct: float) -> Sequence[str]:
    way = {"method": method, "variance_reduction": technique, "precision_pct": precision_pct}
    if technique == "low_orders":
        way["enumeration_order"] = 2  # any deeper, and the error is below the reference's digits
    study = load(case, load="peak", damage_pricing="state", workers=1, **way)
    seeded = (replace(study, settings=replace(study.settings, seed=seed)) for seed in SEEDS)
    found = [planner.assess(each).to_dict()["system"] for each in seeded]

    def covered(index: str, exact: float) -> str:
        return str(sum(abs(r[index]["value"] - exact) <= 1.96 * r[index]["stderr"] for r in found))

    counts = (
        covered(i, exact) if exact else "" for i, exact in zip(INDICES, EXACT[case], strict=True)
    )
    return case.upper(), f"`{method}`", f"`{technique}`", f"{precision_pct:g}", *counts


def table() -> Iterator[Sequence[str]]:
    yield "Case, at peak", "Method", "Technique", "`precision_pct`", *(f"`{i}`" for i in INDICES)
    yield row("msdt", "transition", "auto", 2)
    yield row("mrts", "transition", "auto", 2)
    for method, technique in SAMPLED_WAYS:
        yield row("rbts", method, technique, 5)
