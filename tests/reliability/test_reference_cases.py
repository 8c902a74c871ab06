"""The test systems against their exact or published indices; docs/validation.md has the sources."""

from dataclasses import replace

import numpy as np
import pytest

import planner
from tests.engine import CASES, assert_within_error, example, read_rows

MRTS_EENS_MWH = 1420.5
PLAIN = {"variance_reduction": "none"}


def system_of(study):
    return planner.assess(study).to_dict()["system"]


def test_rbts_hourly():
    found = system_of(example("rbts", simulated_years=5000))
    assert_within_error(found["eens_mwh"], 132.694)
    assert_within_error(found["lole_h"], 11.0857)


def test_rbts_at_peak_by_bus():
    study = example("rbts", load="peak", shedding="priority", simulated_years=10_000)
    found = planner.assess(study).to_dict()
    assert_within_error(found["system"]["eens_mwh"], 1051.27)
    assert_within_error(found["system"]["eflc_per_year"], 4.16658)
    assert_within_error(found["buses"]["3"]["eens_mwh"], 851.02)
    assert_within_error(found["buses"]["6"]["eens_mwh"], 200.02)


def test_rts79_with_no_network_on_dc_and_with_emergency_ratings():
    alone = system_of(example("rts79", network="none", simulated_years=15_000, **PLAIN))
    study = example("rts79", simulated_years=15_000, **PLAIN)
    uprated = tuple(replace(row, rating_mw=row.emergency_rating_mw) for row in study.branches)
    on_dc, relieved = system_of(study), system_of(replace(study, branches=uprated))
    assert_within_error(alone["eens_mwh"], 1176.3)
    assert_within_error(alone["lole_h"], 9.39418)
    assert_within_error(on_dc["eens_mwh"], 1299.7)
    assert_within_error(relieved["eens_mwh"], 1179.0)
    # The units live through the same outages in all three, so the gaps are far sharper.
    assert on_dc["eens_mwh"]["value"] - alone["eens_mwh"]["value"] == pytest.approx(123.4, rel=0.1)
    assert 0 < relieved["eens_mwh"]["value"] - alone["eens_mwh"]["value"] < 10


@pytest.mark.parametrize("case", ["soto-sp1", "soto-sp2"])
@pytest.mark.parametrize(
    ("shedding", "rule"), [("minimum", "proportional"), ("priority", "priority_1_2_3")]
)
def test_three_bus_systems_by_bus(case, shedding, rule):
    study = planner.load_study(CASES / case / "study", shedding=shedding, simulated_years=30_000)
    result = planner.assess(study).to_dict()
    found = result["buses"] | {"SYSTEM": result["system"]}
    rows = read_rows(CASES / case / "exact_by_sharing_rule.csv")
    exact = {row["bus"]: row for row in rows if row["sharing_rule"] == rule}
    assert exact.keys() == found.keys()
    for place, row in exact.items():
        assert_within_error(found[place]["plc"], float(row["lolp"]))
        assert_within_error(found[place]["edns_mw"], 100 * float(row["epns_pu"]))
        assert_within_error(found[place]["eflc_per_year"], float(row["lolf_per_year"]))
        assert found[place]["eic"] is found[place]["iear_per_kwh"] is None


def test_peru_has_the_eens_of_state_sampling_with_a_plain_linear_program():
    study = example("peru", simulated_years=100, variance_reduction="none", workers=1)
    found = planner.assess(study).to_dict()["system"]
    assert_within_error(found["eens_mwh"], 23_100, exact_error=800)
    assert_within_error(found["plc"], 0.0314, exact_error=0.0009)


def test_mrts_by_event_and_by_state():
    by_event, by_state = (system_of(example("mrts", damage_pricing=p)) for p in ("event", "state"))
    assert_within_error(by_event["eic"], 6_210_000, exact_error=49_000)
    assert_within_error(by_state["eic"], 6_150_338)
    assert_within_error(by_event["eens_mwh"], MRTS_EENS_MWH)
    assert_within_error(by_event["plc"], 0.0032088)
    assert_within_error(by_event["eflc_per_year"], 3.2341)


def test_intervals_cover_the_exact_mrts_value_over_seeds():
    """At a loose precision, where stopping too soon would hurt most."""
    study = example("mrts", precision_pct=10, **PLAIN)
    studies = (replace(study, settings=replace(study.settings, seed=seed)) for seed in range(40))
    found = [system_of(seeded) for seeded in studies]
    eens = [system["eens_mwh"] for system in found]
    assert sum(abs(e["value"] - MRTS_EENS_MWH) <= 1.96 * e["stderr"] for e in eens) >= 34
    for index in ("iear_per_kwh", "eflc_per_year"):
        values, errors = zip(*(system[index].values() for system in found), strict=True)
        assert np.std(values) / np.mean(errors) == pytest.approx(1, abs=0.3)
