"""Small studies with candidates."""

from dataclasses import replace

import numpy as np

from planner.files.load import load_study
from planner.study.build import study_from_rows
from planner.study.sheets import Alternative
from tests.engine import CASES, bus, line, unit
from tests.expansion.oracle import combinations

QUICK = {"workers": 1, "curve_points": 0, "variance_reduction": "none"}


def benchmark(name, **settings):
    return load_study(CASES / "tep" / name / "study", **(QUICK | settings))


def with_every_combination(study):
    names = ["base", *(f"C{n}" for n in range(1, 2 ** len(study.projects)))]
    pairs = zip(names, combinations(study), strict=True)
    return replace(
        study, alternatives=tuple(Alternative(alternative=n, projects=c) for n, c in pairs)
    )


def town(load_mw=150, *, sheets=None, **settings):
    """A plant feeds a town over one line of 100 MW. Candidates of 100 MW run beside it."""
    rows = {
        "buses": [bus("plant"), bus("town", load_mw)],
        "generators": [unit("G", "plant", 1000)],
        "branches": [
            line("old", "plant", "town", 100),
            *(line(f"new {name}", "plant", "town", 100, project=name) for name in "abc"),
        ],
        "projects": [project("a", 1e6), project("b", 2e6), project("c", 4e6)],
    }
    return study_from_rows(rows | (sheets or {}), **(QUICK | settings))


def project(name, capex, **columns):
    return {"project": name, "capex": capex, "life_years": 30, **columns}


def random_study(seed, **settings):
    """Five projects of every kind, on a network with islands, shifters and unlimited lines."""
    rng = np.random.default_rng(seed)
    count = int(rng.integers(3, 6))

    def branch(name, ends=None, **columns):
        first, second = rng.choice(count, 2, replace=False) if ends is None else ends
        rating_mw = float(rng.choice([30, 60, 90, 140]))
        row = line(name, f"B{first}", f"B{second}", rating_mw, x_pu=float(rng.uniform(0.05, 0.5)))
        oddity = [
            {"emergency_rating_mw": 1.3 * rating_mw},
            {"rating_mw": "unlimited"},
            {"shift_deg": float(rng.uniform(-4, 4)), "tap": 1.05},
            {"x_pu": -0.013},
            {"kind": "dc_link"},
            {},
        ][rng.choice(6, p=[0.2, 0.12, 0.12, 0.06, 0.1, 0.4])]
        return row | oddity | columns

    tree = [(n, rng.integers(n)) for n in range(1, count - int(rng.random() < 0.3))]
    branches = [branch(f"L{n}", ends) for n, ends in enumerate(tree)]
    branches += [branch(f"M{n}") for n in range(rng.integers(1, 4))]
    units = [unit("cheap", "B0", 300, cost_per_mwh=10)]
    units += [unit("dear", f"B{rng.integers(1, count)}", 60, cost_per_mwh=50, option="gas")]
    twin = branch("T1", project="P0")
    branches += [twin, twin | {"branch": "T2", "project": "P1"}, branch("N2", project="P2")]
    branches += [branch("N3", tree[0], project="P3", replaces="L0"), branch("N4", project="P4")]
    units += [unit("new", f"B{rng.integers(count)}", 50, cost_per_mwh=25, project="P4")]
    if rng.random() < 0.5:
        branches[len(tree)]["retired_by"] = "P2;P4"
    if rng.random() < 0.3:
        branches[-3]["retired_by"] = units[1]["retired_by"] = "P3"
    costs = rng.uniform(2e5, 3e6, 5).tolist()
    sheets = {
        "buses": [
            bus(f"B{n}", float(rng.choice([0, 30, 55])) if n > 1 else 40) for n in range(count)
        ],
        "generators": units,
        "branches": branches,
        "projects": [{"project": f"P{n}", "annual_cost": costs[max(n, 1)]} for n in range(5)],
        "scenarios": [
            {"scenario": "low", "probability": 0.7, "load_scale": 0.7},
            {"scenario": "high", "probability": 0.3, "load_scale": 1.2, "options": "gas"},
        ],
    }
    return study_from_rows(sheets, **(QUICK | {"losses": "no"} | settings))
