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
    digits = 1 - math.floor(math.log10(found["stderr"]))
    value, stderr = (f"{round(found[k], digits):,.{max(digits, 0)}f}" for k in ("value", "stderr"))
    gap = (found["value"] - exact) / math.hypot(found["stderr"], error)
    reference = f"{exact:,.10g}" + (f" ± {error:,.10g}" if error else "")
    return name, reference, f"{value} ± {stderr}", f"{gap:+.1f} standard errors"


def matched(name: str, found: float, exact: float) -> Sequence[str]:
    """Of a figure that is not sampled, to the decimals of its reference."""
    reference = f"{exact:,.10g}"
    ours = f"{found:,.{len(reference.partition('.')[2])}f}"
    gap = "none" if ours == reference else f"{abs(found / exact - 1):.0e} of the value"
    return name, reference, ours, gap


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


def matrix(case: str, **settings: object) -> Iterator[Sequence[str]]:
    exact = {(row["alternative"], row["scenario"]): row for row in rows_of(case, "dc_matrix.csv")}
    cells = planner.rank(load(case, damage_pricing="state", **settings)).to_dict()["cells"]
    pairs = [(cell, exact[cell["alternative"], cell["scenario"]]) for cell in cells]
    name = f"{case.upper()}, worst of {len(cells)} cells"
    for term in ("investment", "operating", "restriction", "losses"):
        costs = [(ours[term], float(row[term])) for ours, row in pairs if float(row[term])]
        yield matched(f"{name}: `{term}`", *max(costs, key=lambda c: abs(c[0] / c[1] - 1)))
    for index, column in {"eens_mwh": "eens_mwh", "eic": "eic_state"}.items():
        found = [(ours[index], float(row[column])) for ours, row in pairs]
        worst = max(found, key=lambda pair: abs(pair[0]["value"] - pair[1]) / pair[0]["stderr"])
        yield compared(f"{name}: `{index}`", *worst)


def convolutions() -> Iterator[Sequence[str]]:
    for name, case, deviation_pct, lole_h, eens_mwh in [
        ("RTS-79, convolution", "rts79", None, 9.39418, 1176.3),
        ("RTS-79, convolution, load ± 2 %", "rts79", 2, 10.019641, 1271),
        ("RTS-79, convolution, load ± 5 %", "rts79", 5, 13.552301, 1842),
        ("Three derated units, convolution", "petri", None, 24.8418, 2083.9866),
    ]:
        study = load(case, network="none", method="convolution", load_uncertainty_pct=deviation_pct)
        found = system(study)
        yield matched(f"{name}: LOLE, h", found["lole_h"]["value"], lole_h)
        yield matched(f"{name}: EENS, MWh", found["eens_mwh"]["value"], eens_mwh)


def sochagota() -> Iterator[Sequence[str]]:
    def filed(**settings: object) -> dict[str, float]:
        study = planner.load_study(CASES / "sochagota" / "filed", **settings)
        return planner.appraise(study).alternatives.iloc[0].to_dict()

    short, whole = filed(horizon_years=8), filed()
    yield matched("Sochagota: benefits over 8 years, USD", short["pv_benefits"], 125_377_794)
    yield matched("Sochagota: benefits over 30 years, USD", whole["pv_benefits"], 222_076_942)
    yield matched("Sochagota: costs, USD", whole["pv_costs"], 19_031_174)
    yield matched("Sochagota: benefit-cost ratio", whole["bcr"], 11.67)
    cells = planner.rank(load("sochagota", simulated_years=2)).cells
    yield matched("Sochagota: restriction cost, USD", cells["restriction"].max(), 28_793_948)


def optima() -> Iterator[Sequence[str]]:
    garver, ieee24 = (load(f"tep/{n}", plans=1, curve_points=0) for n in ("garver6", "ieee24"))
    units = zip(garver.generators, (50, 165, 545), strict=True)
    fixed = replace(garver, generators=tuple(replace(unit, pmax_mw=mw) for unit, mw in units))
    for name, study, optimum in [
        ("Garver", garver, 110),
        ("Garver, fixed generation", fixed, 200),
        ("IEEE 24-bus", ieee24, 152),
    ]:
        capex = planner.expand(study).plans["capex"].iloc[0]
        yield matched(f"{name}: capex of the best plan", capex, optimum)


def table() -> Iterator[Sequence[str]]:
    yield "Case", "Reference", "Ours", "Gap"
    yield from indices()
    yield from shared_shortfalls()
    yield from matrix("mrts")
    yield from matrix("msdt", variance_reduction="auto")
    yield from convolutions()
    yield from sochagota()
    yield from optima()
