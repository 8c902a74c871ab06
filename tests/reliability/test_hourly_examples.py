"""The examples with hourly series, against published and exact indices."""

from dataclasses import replace

import pytest

import planner
from tests.engine import ROOT, assert_within_error

REDUCED = {"wind": 810 / 2507.9, "pv": 250 / 1554.5, "rtpv": 250 / 1161.4}


def test_rts_gmlc_with_reduced_renewables_has_its_published_indices():
    """E. Preston's case: only thermal units fail, and there is no storage and no network."""
    study = planner.load_study(ROOT / "studies" / "gmlc", network="none")
    units = [
        replace(unit, pmax_mw=unit.pmax_mw * REDUCED.get(unit.type, 1), mttf_h=None)
        if unit.profile
        else unit
        for unit in study.generators
        if unit.type != "storage"
    ]
    settings = replace(study.settings, method="convolution")
    case = replace(study, generators=tuple(units), storage=(), settings=settings)
    found = planner.assess(case).to_dict()["system"]
    assert found["lole_h"]["value"] == pytest.approx(0.2365, rel=0.002)
    assert found["eens_mwh"]["value"] == pytest.approx(36.85, rel=0.002)


def test_chile_has_the_lolp_of_state_sampling_with_a_plain_linear_program():
    study = planner.load_study(ROOT / "studies" / "chile", simulated_years=200, workers=1)
    found = planner.assess(study).to_dict()["system"]
    assert_within_error(found["plc"], 0.00138, exact_error=0.00012)
