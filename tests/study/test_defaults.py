import pytest

from planner.report.assumptions.inputs import points
from planner.study.build import study_from_rows
from planner.study.facts import key_facts
from tests.study.small import only_error, only_finding, small_rows, table

CLASSES = "outage_class kind min_kv max_kv max_mw failures_per_year failures_per_km_year repair_h"
LINES = ("lines", "line", None, None, None, 2, None, 5)
LONG_LINES = ("220 kV", "línea", 200, 250, None, 0.1, 0.01, 12)


def unrated(*classes, kv=220, length_km=50):
    """L1 and G1 have no outage data."""
    rows = small_rows() | {"outage_classes": table(CLASSES, *classes)}
    rows["buses"] = [bus | {"vn_kv": kv} for bus in rows["buses"]]
    rows["branches"][0] |= {"failures_per_year": None, "repair_h": None, "length_km": length_km}
    rows["generators"][0] |= {"mttf_h": None, "mttr_h": None}
    return rows


def by_sector(sector):
    mix = table("bus sector share_pct", (2, sector, 100))
    return small_rows() | {"sector_mix": mix}


@pytest.mark.parametrize(
    ("kv", "length_km", "expected"), [(220, 50, (0.6, 12)), (110, 50, (2, 5)), (220, None, (2, 5))]
)
def test_the_most_specific_class_applies(kv, length_km, expected):
    first, second, _ = study_from_rows(
        unrated(LINES, LONG_LINES, kv=kv, length_km=length_km)
    ).branches
    assert (first.failures_per_year, first.repair_h) == pytest.approx(expected)
    assert (second.failures_per_year, second.repair_h) == (1, 10)


def test_a_class_of_units_completes_a_forced_outage_rate():
    rows = unrated(LINES, ("small", "unit", None, None, 100, 4, None, 30))
    assert study_from_rows(rows).generators[0].mttf_h == 2190
    rows["generators"][0]["forced_outage_rate"] = 0.1
    unit = study_from_rows(rows).generators[0]
    assert (unit.mttf_h, unit.mttr_h) == pytest.approx((270, 30))


def test_a_typed_zero_is_not_replaced():
    rows = unrated()
    rows["branches"][0]["failures_per_year"] = rows["generators"][0]["failures_per_year"] = 0
    study = study_from_rows(rows, default_outages="ieee_rts")
    assert (study.branches[0].failures_per_year, study.generators[0].mttf_h) == (0, None)
    assert (study.defaults, study.findings) == ((), ())


def test_a_row_that_no_class_fits_gets_a_warning():
    assert "never fail while others do: G1" in only_finding(unrated(LINES))


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (unrated(LINES, ("again", *LINES[1:])), 'fit "L1" equally well'),
        (unrated(LONG_LINES, length_km=None), "failures_per_km_year needs length_km"),
        (unrated((*LINES[:-1], None)), "failures_per_year needs repair_h"),
    ],
)
def test_faults_of_classes(rows, words):
    assert words in only_error(rows)


@pytest.mark.parametrize(
    ("source", "kv", "length_km", "published"),
    [
        ("ieee_rts", 138, 88.51, (0.51, 10)),  # its line 1-3
        ("ieee_rts", 230, 107.83, (0.52, 11)),  # its line 12-23
        ("cepel", 220, 100, (0.0669, 33)),
        ("peru", 500, 100, (0.9, 13.1)),
    ],
)
def test_published_rates_of_lines(source, kv, length_km, published):
    line = study_from_rows(unrated(kv=kv, length_km=length_km), default_outages=source).branches[0]
    assert (line.failures_per_year, line.repair_h) == pytest.approx(published, rel=0.01)


def test_own_classes_come_before_published_ones_and_a_report_names_both():
    study = study_from_rows(unrated(LINES), default_outages="ieee_rts")
    assert study.branches[0].failures_per_year == 2
    assert study.generators[0].mttf_h == pytest.approx(1960, rel=1e-5)  # the 76 MW unit
    content = {"study": key_facts(study) | {"year_h": 8760}, "run": {"settings": {}}}
    said = str(points(content)[1].statement)
    assert "sheet outage_classes: L1." in said
    assert "1979 and 1996): G1." in said


def test_default_damage_is_converted_by_the_factor():
    study = study_from_rows(
        by_sector("Residencial"), default_damage="canada_1987", default_damage_factor=2
    )
    assert [point.cost_per_kw for point in study.damage] == [0.002, 0.186, 0.964, 9.828, 31.38]
    assert study.defaults[0].factor == 2


def test_default_damage_is_never_taken_for_the_money_of_the_study():
    rows = by_sector("residential")
    assert "1987 Canadian dollars" in only_error(rows, default_damage="canada_1987")
    assert "2013 US dollars" in only_finding(rows, default_damage="us_2013")
