"""The expansion program beside its plain formulation, and the search beside every combination."""

import itertools
import math
import multiprocessing
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np

import planner
from benchmarks.cases import load
from benchmarks.peers import high_water_mib
from planner.compiled import Floats
from planner.expansion import proposals
from planner.expansion.bounds import Bounds, Topology
from planner.expansion.expand import expand
from planner.expansion.optimiser import Optimiser
from planner.expansion.outlook import Outlook
from planner.language import Text
from planner.reliability.simulation import unobserved
from planner.study.build import study_from_rows
from planner.study.sheets import Alternative

LIMIT_S = 400.0
# The ties of the three-area RTS-96: buses, reactance, rating and km.
TIES = [
    ("107", "203", 0.161, 175, 68),
    ("113", "215", 0.075, 500, 84),
    ("123", "217", 0.074, 500, 82),
    ("325", "121", 0.097, 500, 108),
    ("318", "223", 0.104, 500, 116),
    ("323", "325", 0.009, 722, 0),
]
GROWTH = 1.7  # of loads and units, on a network that has not grown
NEW_PLANTS = {"west": "122", "east": "218", "north": "316", "coast": "102", "hills": "307"}


def three_areas() -> planner.Study:
    """73 buses, two candidate circuits in each corridor, and five places for 600 MW of hydro."""
    rts = load("rts79")
    buses, units, corridors = [{"bus": "325", "peak_mw": 0.0}], [], list(TIES)
    for area in "123":
        buses += [{"bus": area + b.bus.zfill(2), "peak_mw": GROWTH * b.peak_mw} for b in rts.buses]
        units += [
            {
                "unit": area + unit.unit,
                "bus": area + unit.bus.zfill(2),
                "pmax_mw": GROWTH * unit.pmax_mw,
                "cost_per_mwh": unit.cost_per_mwh,
            }
            for unit in rts.generators
        ]
        corridors += [
            (area + b.from_bus.zfill(2), area + b.to_bus.zfill(2), b.x_pu, b.rating_mw, b.length_km)
            for b in rts.branches
        ]
    units += [{"unit": n, "bus": at, "pmax_mw": 600, "option": n} for n, at in NEW_PLANTS.items()]
    columns = ("from_bus", "to_bus", "x_pu", "rating_mw", "length_km")
    rows = [dict(zip(columns, corridor, strict=True)) for corridor in corridors]
    branches, projects = [row | {"branch": f"L{n}"} for n, row in enumerate(rows)], []
    for row, copy in itertools.product(
        {(r["from_bus"], r["to_bus"]): r for r in rows}.values(), "ab"
    ):
        name = f"{row['from_bus']}-{row['to_bus']}{copy}"
        per_km = 0.6e6 if row["rating_mw"] < 400 else 1e6
        capex = 5e6 + per_km * row["length_km"] if row["length_km"] else 25e6
        branches.append(row | {"branch": name, "project": name})
        projects.append({"project": name, "capex": capex, "life_years": 40})
    scenarios = [
        {"scenario": name, "options": name, "load_scale": 0.96 + 0.02 * n}
        for n, name in enumerate(NEW_PLANTS)
    ]
    blocks = [
        {"block": "peak", "fraction_of_peak": 1.0, "hours": 260},
        {"block": "rest", "fraction_of_peak": 0.6, "hours": 8500},
    ]
    sheets = {"buses": buses, "generators": units, "branches": branches, "projects": projects}
    sheets |= {"scenarios": scenarios, "load_blocks": blocks}
    return study_from_rows(sheets, voll_per_mwh=5000, losses="no", gap_pct=1)


CASES = {"24 buses": lambda: load("tep/ieee24"), "73 buses": three_areas}


class PlainTopology(Topology):
    """The textbook big M: any two angles are within half a turn of each other."""

    def bounds(self, rating_mw: Floats, load_mw: float, out: frozenset[int]) -> Bounds:
        return Bounds(rating_mw, np.abs(self.system.network.susceptance) * math.pi)


def optimise(case: str, plain: bool) -> Sequence[str]:
    study, before_mib = CASES[case](), high_water_mib()
    started, outlook = time.process_time(), Outlook(study)
    optimiser = Optimiser(outlook, unobserved)
    if plain:
        outlook.candidates.families = []
        optimiser.operator.topology = PlainTopology(outlook.system)
    best = proposals.optimum(optimiser, Text("Optimising"), time.monotonic() + LIMIT_S)
    return (
        f"{case}, {len(study.projects)} candidates",
        "plain" if plain else "tight",
        f"{outlook.candidates.capex(best.found.plan or ()):,.0f}",
        f"{100 * best.gap:.2f}",
        f"{time.process_time() - started:,.1f}",
        f"{high_water_mib():,.0f} ({before_mib:,.0f})",
    )


def table() -> Iterator[Sequence[str]]:
    yield "Case", "Formulation", "Capex", "Gap, %", "CPU, s", "Peak memory (before solving), MiB"
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn, max_tasks_per_child=1) as pool:
        for case, plain in itertools.product(CASES, (False, True)):
            yield pool.submit(optimise, case, plain).result()


def every_combination(study: planner.Study) -> planner.Study:
    names = [project.project for project in study.projects]
    plans = (c for size in range(len(names) + 1) for c in itertools.combinations(names, size))
    built = (Alternative(alternative=" + ".join(c) or "base", projects=c) for c in plans)
    return replace(study, alternatives=tuple(built))


def search_table() -> Iterator[Sequence[str]]:
    """The search is told nothing of the typed alternatives, and may not try every combination."""
    yield "Study", "Criterion", "Best of every combination", "Proposed", "Plans simulated"
    for case in ("msdt", "mrts"):
        study = load(case, workers=1)
        ranking = planner.rank(every_combination(study)).to_dict()["ranking"]
        for criterion in ("mean_regret", "max_regret"):
            best = min(ranking, key=lambda row: row[criterion]["value"])
            settings = replace(study.settings, criterion=criterion, plans=1, curve_points=0)
            untold = replace(study, settings=settings, alternatives=study.alternatives[:1])
            found = expand(untold, every_plan_up_to=0).to_dict()
            proposed = " + ".join(found["plans"][0]["projects"]) or "base"
            simulated = f"{found['search']['plans_simulated']} of {len(ranking)}"
            yield case, criterion, best["alternative"], proposed, simulated
