"""`load_uncertainty_pct`, against published indices and hand calculation."""

from dataclasses import replace

import pytest

import planner
from planner.study.build import study_from_rows
from tests.engine import assert_within_error, bus, example, unit


def test_rts79_has_its_published_lole():
    study = example("rts79", network="none", method="convolution")
    for deviation_pct, lole_h, eens_mwh in [(2, 10.019641, 1271), (5, 13.552301, 1842)]:
        settings = replace(study.settings, load_uncertainty_pct=deviation_pct)
        found = planner.assess(replace(study, settings=settings)).to_dict()["system"]
        assert found["eens_mwh"]["value"] == pytest.approx(eens_mwh, abs=0.5)
        # A bus that sheds less than a kilowatt is not counted.
        assert found["lole_h"]["value"] == pytest.approx(lole_h, rel=1e-3)


@pytest.mark.parametrize("method", ["transition", "sampling", "enumeration"])
def test_each_level_of_load_counts_for_its_probability(method):
    rows = {
        "buses": [bus("a", 100)],
        "generators": [unit("G", "a", 115, mttf_h=990, mttr_h=10)],
    }
    study = study_from_rows(
        rows, load_uncertainty_pct=10, method=method, simulated_years=100, workers=1
    )
    short_mw = 0.061 * 5 + 0.006 * 15
    eens = planner.assess(study).to_dict()["system"]["eens_mwh"]
    assert_within_error(eens, 8760 * (0.01 * 100 + 0.99 * short_mw))
