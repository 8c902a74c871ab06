"""Each reference value beside ours. docs/validation.md says where the references come from."""

import csv
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import planner
from benchmarks import cases
from benchmarks.cases import CASES

load = partial(cases.load, variance_reduction="none")


def compared(name: str, found: dict[str, float], exact: float, error: float = 0.0) -> Sequence[str]:
    digits = max(1 - math.floor(math.log10(found["stderr"])), 0)
    value, stderr = (f"{round(found[key], digits):,.{digits}f}" for key in ("value", "stderr"))
    gap = (found["value"] - exact) / math.hypot(found["stderr"], error)
    reference = f"{exact:,.10g}" + (f" ± {error:,.10g}" if error else "")
    return name, reference, f"{value} ± {stderr}", f"{gap:+.1f} standard errors"


def system(study: planner.Study) -> dict[str, dict[str, float]]:
    return planner.assess(study).to_dict()["system"]


def rows_of(case: str, file: str) -> list[dict[str, str]]:
    return list(csv.DictReader((CASES / case / file).read_text(encoding="utf-8").splitlines()))


def indices() -> Iterator[Sequence[str]]:
    fine = {"precision_pct": 1}
    rts79 = load("rts79", **fine)
    uprated = tuple(replace(row, rating_mw=row.emergency_rating_mw) for row in rts79.branches)
    for name, study, exact in [
        ("RBTS hourly", load("rbts", **fine), 132.69),
        ("RBTS at peak", load("rbts", load="peak", **fine), 1051.27),
        ("RTS-79 hourly, no network", load("rts79", network="none", **fine), 1176.3),
        ("RTS-79 hourly, DC", rts79, 1299.7),
        ("RTS-79 hourly, DC, emergency ratings", replace(rts79, branches=uprated), 1179.0),
        ("MRTS", load("mrts", **fine), 1420.5),
    ]:
        yield compared(f"{name}: EENS, MWh", system(study)["eens_mwh"], exact)
    yield compared("MRTS: EIC by event", system(load("mrts", **fine))["eic"], 6_210_000, 49_000)


def shared_shortfalls() -> Iterator[Sequence[str]]:
    for shedding, rule in (("minimum", "proportional"), ("priority", "priority_1_2_3")):
        study = load("soto-sp1", shedding=shedding, simulated_years=100_000)
        buses = planner.assess(study).to_dict()["buses"]
        for row in rows_of("soto-sp1", "exact_by_sharing_rule.csv"):
            if row["sharing_rule"] == rule and row["bus"] in buses and float(row["epns_pu"]):
                name = f"SP-1, `shedding = {shedding}`: EDNS at bus {row['bus']}, MW"
                yield compared(name, buses[row["bus"]]["edns_mw"], 100 * float(row["epns_pu"]))


def matrix(case: str, *, sampled: bool) -> Iterator[Sequence[str]]:
    exact = {(row["alternative"], row["scenario"]): row for row in rows_of(case, "dc_matrix.csv")}
    cells = planner.rank(load(case, damage_pricing="state")).to_dict()["cells"]
    pairs = [(cell, exact[cell["alternative"], cell["scenario"]]) for cell in cells]
    name = f"{case.upper()}, worst of {len(cells)} cells"
    for term in ("investment", "operating", "restriction", "losses"):
        gap = max(abs(ours[term] / float(row[term]) - 1) for ours, row in pairs if float(row[term]))
        yield f"{name}: `{term}`", "7 digits", "", f"{gap:.0e} of the value"
    for index, column in {"eens_mwh": "eens_mwh", "eic": "eic_state"}.items() if sampled else ():
        found = [(ours[index], float(row[column])) for ours, row in pairs]
        worst = max(found, key=lambda pair: abs(pair[0]["value"] - pair[1]) / pair[0]["stderr"])
        yield compared(f"{name}: `{index}`", *worst)


def table() -> Iterator[Sequence[str]]:
    yield "Case", "Reference", "Ours", "Gap"
    yield from indices()
    yield from shared_shortfalls()
    yield from matrix("mrts", sampled=True)
    yield from matrix("msdt", sampled=False)
