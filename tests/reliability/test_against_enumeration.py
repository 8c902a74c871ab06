"""Sampled indices against the exact solution of the whole Markov chain."""

import numpy as np
import pytest

import planner
from planner.study.build import study_from_rows
from tests.engine import assert_within_error, bus, unit
from tests.oracles import markov
from tests.oracles.random_studies import DAMAGE, random_settings, random_sheets


def small_sheets(seed):
    """Up to four elements can fail."""
    rng = np.random.default_rng(seed)
    sheets = random_sheets(rng, rng.integers(3, 5))
    for row in sheets["generators"][2:]:
        row.update(mttf_h=None, mttr_h=None)
    for row in sheets["branches"][2:]:
        row.update(failures_per_year=None, repair_h=None, transient_per_year=None)
    return sheets, random_settings(rng) | {"transient_duration_min": 20}


@pytest.mark.parametrize("seed", range(8))
def test_every_index_of_the_system_and_each_bus(seed):
    sheets, settings = small_sheets(seed)
    pricing = ("event", "state")[seed % 2]
    study = study_from_rows(sheets, **settings, damage_pricing=pricing, simulated_years=20_000)
    chain, result = markov.Chain(study), planner.assess(study).to_dict()
    places = [(None, result["system"]), *enumerate(result["buses"].values())]
    assert chain.indices()["eens_mwh"] > 0
    for place, found in places:
        for index, exact in chain.indices(place).items():
            assert_within_error(found[index], exact, exact_error=1e-5 * exact)


def test_an_outage_contributes_what_is_saved_if_it_never_happens():
    sheets, settings = small_sheets(3)
    study = study_from_rows(sheets, **settings, simulated_years=20_000)
    chain, listed = markov.Chain(study), planner.assess(study).to_dict()["outages"]
    shed_mw = chain.shed_mw.sum(axis=1)
    assert listed
    for row in listed:
        without = np.array([out.get(row["element"]) != row["kind"] for out in chain.out])
        left_mw = np.average(shed_mw[without], weights=chain.probability[without])
        assert_within_error(row["eens_mwh"], chain.indices()["eens_mwh"] - 8760 * left_mw)


def test_blocks_are_constant_load_studies_weighted_by_their_hours():
    sheets, settings = small_sheets(5)
    levels = {1.0: 0.25, 0.6: 0.75}
    exact = dict.fromkeys(("plc", "eens_mwh", "eflc_per_year", "eic"), 0.0)
    for fraction, share in levels.items():
        scaled = [row | {"peak_mw": row["peak_mw"] * fraction} for row in sheets["buses"]]
        chain = markov.Chain(study_from_rows(sheets | {"buses": scaled}, **settings))
        exact = {index: exact[index] + share * value for index, value in chain.indices().items()}
    blocks = [{"block": f, "fraction_of_peak": f, "hours": 24 * s} for f, s in levels.items()]
    study = study_from_rows(sheets | {"load_blocks": blocks}, **settings, simulated_years=20_000)
    found = planner.assess(study).to_dict()["system"]
    for index, value in exact.items():
        assert_within_error(found[index], value, exact_error=1e-5 * value)


def test_the_ends_of_a_year_do_not_bias_outages_that_last_months():
    sheets = {
        "buses": [bus("A", 10)],
        "generators": [unit("G", "A", 10, mttf_h=6000, mttr_h=3000)],
        "damage": DAMAGE,
        "sector_mix": [{"bus": "A", "sector": "mills", "share_pct": 100}],
    }
    study = study_from_rows(sheets, network="none", simulated_years=100_000)
    found = planner.assess(study).to_dict()["system"]
    assert_within_error(found["eflc_per_year"], 8760 / 9000)
    for index, exact in markov.Chain(study).indices().items():
        assert_within_error(found[index], exact)


def test_hourly_load_starts_and_ends_interruptions_too():
    """The unit is out a fifth of the time, and missed in the 6 hours a day of high load."""
    sheets = {
        "buses": [bus("A", 100)],
        "generators": [unit("G", "A", 60), unit("H", "A", 40, mttf_h=40, mttr_h=10)],
        "profiles": [{"hour": h + 1, "load": 0.9 if h < 4 or h > 21 else 0.5} for h in range(24)],
    }
    study = study_from_rows(sheets, network="none", voll_per_mwh=2000, simulated_years=3000)
    found = planner.assess(study).to_dict()["system"]
    assert_within_error(found["lole_h"], 365 * 6 * 0.2)
    assert_within_error(found["eens_mwh"], 365 * 6 * 0.2 * 30)
    assert_within_error(found["eflc_per_year"], 365 * (0.2 + 6 * 0.8 / 40))
    assert found["iear_per_kwh"] == {"value": pytest.approx(2), "stderr": 0}
