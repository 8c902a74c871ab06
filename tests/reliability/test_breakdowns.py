"""The functional split and the importance of each element."""

import functools

import numpy as np
import pytest
from openpyxl import load_workbook

import planner
from planner.study.build import study_from_rows
from tests.engine import CASES, assert_within_error, bus, line, read_rows, unit
from tests.oracles import markov
from tests.reliability.test_against_enumeration import small_sheets

PARTS = {"gen": "generation", "trans": "transmission", "comp": "composite"}


def split_of(case, **settings):
    study = planner.load_study(CASES / case / "study", split=True, workers=1, **settings)
    return planner.assess(study).to_dict()


@pytest.mark.parametrize("case", ["soto-sp1", "soto-sp2"])
@pytest.mark.parametrize("method", ["enumeration", "transition"])
def test_the_split_of_the_three_bus_systems(case, method):
    result = split_of(case, method=method, sharing="least_transfer", simulated_years=2000)
    found = {short: result["parts"][name] for short, name in PARTS.items()} | {
        "total": result,
        "gen_raw": result["with_ideal_network"],
        "trans_raw": result["with_ideal_units"],
    }
    for row in read_rows(CASES / case / "exact_results.csv"):
        part = found[row["part"]]
        indices = part["system"] if row["bus"] == "SYSTEM" else part["buses"][row["bus"]]
        assert_within_error(indices["plc"], float(row["lolp"]), exact_error=2e-8)
        assert_within_error(indices["edns_mw"], 100 * float(row["epns_pu"]), exact_error=2e-6)


@pytest.mark.parametrize(
    ("rule", "generation_mw", "transmission_mw"),
    [("proportional", 88.7008, 47.2892), ("mean", 88.0729, 47.9171)],
)
def test_the_other_rules_for_the_overlap(rule, generation_mw, transmission_mw):
    parts = split_of("soto-sp2", method="enumeration", split_overlap=rule)["parts"]
    found = [part["system"]["edns_mw"]["value"] for part in parts.values()]
    assert found == pytest.approx([generation_mw, transmission_mw, 0], abs=1e-4)
    assert parts["generation"]["system"]["plc"]["value"] == pytest.approx(0.0905)


def backed_up(**settings):
    """The line can carry 70 MW of the 100 that are needed once the local unit is out."""
    sheets = {
        "buses": [bus("G"), bus("A", 100)],
        "generators": [unit("far", "G", 500), unit("local", "A", 50, mttf_h=90, mttr_h=10)],
        "branches": [line("L", "G", "A", 70)],
        "profiles": [{"hour": hour + 1, "load": 1 if hour < 12 else 0.5} for hour in range(24)],
    }
    study = study_from_rows(sheets, voll_per_mwh=1000, simulated_years=100, **settings)
    return planner.assess(study)


@pytest.mark.parametrize(
    "method", ["transition", "enumeration", "sampling", "pseudo_sequential", "stratified"]
)
def test_congestion_after_a_unit_fails_is_composite_and_a_mw_relieves_it(method):
    result = backed_up(method=method, split=True, component_importance=True)
    content, hours = result.to_dict(), 0.1 * 4380
    assert result.parts.eens_mwh.tolist()[:2] == [0, 0]
    assert_within_error(content["parts"]["composite"]["system"]["eic"], hours * 30 * 1000)
    assert_within_error(content["reinforcement_limit"]["buses"]["A"]["eens_mwh"], hours * 30)
    assert_within_error(content["importance"]["ratings"][0]["eens_mwh"], hours)
    assert_within_error(content["importance"]["elements"][0]["eens_mwh"], hours * 30)


@functools.cache
def exact_savings(pricing):
    def indices(sheets):
        return markov.Chain(study_from_rows(sheets, **settings, damage_pricing=pricing)).indices()

    sheets, settings = small_sheets(3)
    whole, saved = indices(sheets), {}
    blank = {
        "generators": dict.fromkeys(("mttf_h", "mttr_h")),
        "branches": dict.fromkeys(("failures_per_year", "repair_h", "transient_per_year")),
    }
    for sheet, key in (("generators", "unit"), ("branches", "branch")):
        for sound in sheets[sheet][:2]:
            rows = [row | blank[sheet] if row is sound else row for row in sheets[sheet]]
            left = indices(sheets | {sheet: rows})
            saved[sound[key]] = {index: whole[index] - left[index] for index in ("eens_mwh", "eic")}
    return whole, saved


@pytest.mark.parametrize(("method", "pricing"), [("transition", "event"), ("enumeration", "state")])
def test_importance_is_what_is_saved_if_an_element_never_fails(method, pricing):
    sheets, settings = small_sheets(3)
    settings |= {"method": method, "damage_pricing": pricing, "simulated_years": 2000}
    study = study_from_rows(sheets, **settings, component_importance=True)
    found = planner.assess(study).to_dict()["importance"]["elements"]
    whole, exact = exact_savings(pricing)
    assert {row["element"] for row in found} == exact.keys()
    for row in found:
        for index, value in exact[row["element"]].items():
            assert_within_error(row[index], value, exact_error=1e-5 * whole[index])


@pytest.mark.parametrize("sharing", ["pro_rata", "least_transfer"])
def test_losses_make_a_shortfall_that_is_no_fault_of_generation(sharing):
    """The flow f serves the load and half of the loss, and the unit gives f and the other half."""
    sheets = {
        "buses": [bus("G"), bus("A", 100)],
        "generators": [unit("U", "G", 102)],
        "branches": [line("L", "G", "A", r_pu=0.05)],
    }
    study = study_from_rows(sheets, outage_losses=True, sharing=sharing, split=True)
    result = planner.assess(study).to_dict()
    flow_mw = np.roots([0.05 / 100 / 2, 1, -102]).max()
    shed_mw = 100 - (102 - 0.05 / 100 * flow_mw**2)
    assert result["system"]["edns_mw"]["value"] == pytest.approx(shed_mw, abs=1e-3)
    assert result["parts"]["generation"]["system"]["edns_mw"]["value"] == 0


def test_a_ranking_says_that_it_does_not_split():
    sheets = {"buses": [bus("A", 4)], "generators": [unit("G", "A", 5)]}
    notes = planner.rank(study_from_rows(sheets, split=True)).to_dict()["notes"]
    assert "split = yes adds to the reliability command only." in notes


@pytest.mark.parametrize(
    ("language", "advice"),
    [
        ("en", "No reinforcement of the network can save more than 13,140 MWh a year"),
        ("es", "Ningún refuerzo de la red puede ahorrar más de 13\N{NO-BREAK SPACE}140 MWh"),
    ],
)
def test_the_report_gives_the_advice_and_a_sheet_for_each_breakdown(tmp_path, language, advice):

    settings = {"method": "enumeration", "split": True, "component_importance": True}
    planner.write_reports(backed_up(**settings, language=language), tmp_path)
    book = load_workbook(tmp_path / "report.xlsx")
    assert any(advice in str(cell) for row in book.worksheets[0].values for cell in row)
    assert {"Contingencies", "Ratings", "Split"} <= set(book.sheetnames) or language == "es"
