"""Engineering units, circuits and the other ways of typing, against hand calculation."""

import math
import random

import pytest

from planner.study.build import study_from_rows
from planner.study.findings import StudyError
from planner.study.sheets import SHEETS
from tests.study.small import changed, only_error, only_finding, small_rows, table

OHMS = {"x_pu": None, "x_ohm_per_km": 0.4, "length_km": 121}
NAMEPLATE = {"x_pu": None, "rating_mw": None, "sn_mva": 50, "vk_pct": 13, "vkr_pct": 5}


def at_220_kv(row=0, /, **cells):
    """The base impedance is 484 ohms."""
    rows = changed("branches", row, **cells)
    for bus in rows["buses"]:
        bus["vn_kv"] = 220
    return rows


def with_three_windings(**cells):
    rows = small_rows()
    rows["buses"] += [{"bus": "MV", "peak_mw": 5, "voll_per_mwh": 1}, {"bus": "LV"}]
    sizes = {"sn_hv_mva": 100, "sn_mv_mva": 100, "sn_lv_mva": 50}
    pairs = {"vk_hv_mv_pct": 10, "vk_mv_lv_pct": 8, "vk_hv_lv_pct": 12}
    ends = {"transformer": "T", "hv_bus": 1, "mv_bus": "MV", "lv_bus": "LV"}
    outages = {"failures_per_year": 0.1, "repair_h": 200}
    return rows | {"transformers_3w": [ends | sizes | pairs | outages | cells]}


def test_a_line_in_ohms_and_amperes():
    rows = at_220_kv(**OHMS, rating_mw=None, r_ohm_per_km=0.08, c_nf_per_km=9, max_i_ka=0.5)
    line = study_from_rows(rows, frequency_hz=60).branches[0]
    assert (line.x_pu, line.r_pu) == pytest.approx((0.1, 0.02))
    assert (line.b_pu, line.rating_mw) == pytest.approx((0.198703, 190.526), rel=1e-5)
    assert "worked out at 50 Hz" in only_finding(rows)


def test_a_sheet_needs_no_per_unit_columns():
    rows = at_220_kv()
    rows["branches"] = table(
        "branch from_bus to_bus std_type length_km", ("L", 1, 2, "490-al1/64-st1a 220.0", 100)
    )
    (line,) = study_from_rows(rows).branches
    assert (line.x_pu, line.rating_mw) == pytest.approx((28.5 / 484, math.sqrt(3) * 220 * 0.96))


def test_a_transformer_by_its_nameplate():
    row = study_from_rows(changed("branches", 0, **NAMEPLATE)).branches[0]
    assert (row.x_pu, row.r_pu, row.rating_mw) == pytest.approx((0.24, 0.1, 50))
    assert row.kind == "transformer"


def test_a_three_winding_transformer_is_a_star():
    windings = [
        row for row in study_from_rows(with_three_windings()).branches if row.to_bus == "T#star"
    ]
    # On 100 MVA the pairs have 0.10, 0.16 and 0.24 pu, and half their sum is 0.25.
    assert [(row.from_bus, row.x_pu, row.rating_mw, row.failures_per_year) for row in windings] == [
        ("1", pytest.approx(0.09), 100, 0.1),
        ("LV", pytest.approx(0.15), 50, 0),
        ("MV", pytest.approx(0.01), 100, 0),
    ]


def test_a_tertiary_with_load_gets_a_warning():
    rows = with_three_windings()
    rows["buses"][-1] |= {"peak_mw": 1, "voll_per_mwh": 1}
    assert "high-voltage winding only" in only_finding(rows)


def test_one_row_with_two_circuits_is_two_rows():
    rows = small_rows()
    rows["branches"][:1] = [rows["branches"][0] | {"branch": name} for name in ("L1#1", "L1#2")]
    assert study_from_rows(changed("branches", 0, circuits=2)) == study_from_rows(rows)


def test_circuits_replace_circuits_one_by_one():
    rows = changed("branches", 2, replaces="L1", circuits=2)
    rows["branches"][0]["circuits"] = 2
    assert [row.replaces for row in study_from_rows(rows).branches[-2:]] == ["L1#1", "L1#2"]
    rows["branches"][2]["circuits"] = 1
    assert "Name one of them: L1#1, L1#2" in only_error(rows)


def test_a_bus_out_of_service_takes_its_branches_along():
    study = study_from_rows(changed("buses", 2, in_service="no"))
    assert [row.branch for row in study.branches] == ["L1"]
    assert "30.5 MW of load, which counts neither" in str(study.findings)


def test_a_unit_out_of_service_is_left_out():
    rows = changed("generators", 1, status=0)
    assert [unit.unit for unit in study_from_rows(rows).generators] == ["G1"]
    assert only_finding(rows).endswith(": G2.")


def test_load_by_power_factor():
    assert study_from_rows(changed("buses", 1, power_factor=0.8)).buses[
        1
    ].peak_mvar == pytest.approx(37.5)


@pytest.mark.parametrize(
    "cells",
    [
        {"mttf_h": None, "forced_outage_rate": "5%"},
        {"mttr_h": None, "FOR": 0.05},
        {"mttf_h": None, "failures_per_year": 8760 / 950},
        {"forced_outage_rate": 0.05, "failures_per_year": 9.22},
    ],
)
def test_any_two_outage_figures_give_the_times(cells):
    unit = study_from_rows(changed("generators", 0, **cells)).generators[0]
    assert (unit.mttf_h, unit.mttr_h) == pytest.approx((950, 50))


def test_a_branch_by_its_time_to_failure():
    rows = changed("branches", 0, failures_per_year=None, mttf_h=4380)
    assert study_from_rows(rows).branches[0].failures_per_year == 2


def test_capex_per_km_counts_every_circuit():
    rows = changed("branches", 2, length_km=40, circuits=2)
    rows["projects"][0] |= {"capex": None, "capex_per_km": 150_000}
    assert study_from_rows(rows).projects[0].capex == 12_000_000


def test_a_dc_link_needs_no_reactance():
    assert (
        study_from_rows(changed("branches", 0, kind="Enlace DC", x_pu=None)).branches[0].kind
        == "dc_link"
    )


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (at_220_kv(**OHMS | {"x_pu": 0.2}), "D2): x_pu is 0.2, but x_ohm_per_km makes it 0.1"),
        (at_220_kv(max_i_ka=1), "rating_mw is 100, but max_i_ka makes it 381"),
        (at_220_kv(**OHMS | {"length_km": None}, circuits=2), "x_ohm_per_km needs length_km"),
        (at_220_kv(x_pu=None, std_type="490-AL1/64 220.0"), 'Did you mean "490-AL1/64-ST1A 220.0"'),
        (at_220_kv(rating_mw=None, max_i_ka=800), "up to 20"),
        (changed("branches", 0, **NAMEPLATE | {"vkr_pct": 14}), "must be below it"),
        (changed("branches", 0, **NAMEPLATE | {"vk_pct": 0.13}), "could mean 0.13 % or 13 %"),
        (changed("branches", 0, x_pu=None, vk_pct=10), "vk_pct needs sn_mva"),
        (changed("branches", 0, x_pu=None, kind="line"), "x_pu is blank"),
        (changed("buses", 1, peak_mvar=5, power_factor=0.8), "power_factor makes it 37.5"),
        (changed("generators", 0, forced_outage_rate=0.2), "imply an unavailability of 5 %"),
        (changed("generators", 0, forced_outage_rate=5), "a number from 0 to 0.99"),
        (changed("generators", 0, failures_per_year=2), "but mttf_h makes it 9.22"),
        (changed("generators", 0, mttf_h=None, mttr_h=None, FOR=0.05), "needs mttr_h"),
        (changed("projects", 0, capex=None, capex_per_km=1e5), "capex_per_km needs length_km"),
        (with_three_windings(lv_bus="MV"), "Two windings are on the same bus"),
        (with_three_windings(lv_bus="Sur"), '"Sur" is not in the column bus'),
        (with_three_windings(repair_h=None), "sheet transformers_3w"),
    ],
)
def test_errors(rows, words):
    assert words in only_error(rows)


def test_a_line_between_voltage_levels_is_refused():
    rows = at_220_kv(**OHMS)
    rows["buses"][1]["vn_kv"] = 110
    assert "joins 220 kV to 110 kV" in only_error(rows)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (changed("generators", 0, mttf_h=None, FOR="40%"), "out 40 % of the time"),
        (changed("branches", 0, repair_h=4380), "out 33 % of the time"),
        (changed("buses", 0, vn_kv=220_000), "vn_kv is 220,000, outside the usual"),
        (changed("branches", 0, length_km=85_000), "length_km is 85,000"),
        (at_220_kv(x_pu=None, x_ohm_per_km=48, length_km=1), "x_ohm_per_km is 48"),
    ],
)
def test_implausible_values_get_a_warning(rows, words):
    assert words in only_finding(rows)


def test_lists_of_branches_follow_circuits_and_service():
    rows = changed("branches", 0, circuits=2)
    rows["branches"][1]["in_service"] = "no"
    rows["branches"][2]["replaces"] = "L2"
    rows["interfaces"] = table("interface limit_mw branches", ("I", 90, "L1;L2"))
    study = study_from_rows(rows)
    assert (study.interfaces[0].branches, study.branches[-1].replaces) == (("L1#1", "L1#2"), None)


def test_any_mix_of_cells_ends_in_a_finite_study_or_a_study_error():
    chance, outcomes = random.Random(5), set()
    cells = [
        None,
        None,
        0,
        1,
        2,
        0.05,
        12,
        220,
        1e-300,
        1e17,
        -1,
        "no",
        "x",
        "L1",
        "P",
        "line",
        "5%",
    ]
    for _ in range(150):
        rows = with_three_windings() | {"branches": at_220_kv(**OHMS)["branches"]}
        rows["buses"] = [bus | {"vn_kv": 220} for bus in rows["buses"]]
        rows["outage_classes"] = table(
            "outage_class kind failures_per_year repair_h", ("C", "line", 1, 9)
        )
        for sheet in chance.choices([*rows, "branches", "generators"], k=3):
            chance.choice(rows[sheet])[chance.choice(list(SHEETS[sheet].columns))] = chance.choice(
                cells
            )
        try:
            study = study_from_rows(rows, default_outages=chance.choice(["no", "cepel"]))
        except StudyError:
            outcomes.add("refused")
            continue
        outcomes.add("study")
        assert all(row.x_pu and math.isfinite(row.x_pu) and row.rating_mw for row in study.branches)
        assert all(row.repair_h for row in study.branches if row.failures_per_year)
        assert all(bool(unit.mttf_h) == bool(unit.mttr_h) for unit in study.generators)
    assert outcomes == {"study", "refused"}
