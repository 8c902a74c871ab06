import pytest

from planner import StudyError, assess
from planner.network.outages import list_outages
from planner.report.assumptions import inputs
from planner.study.build import study_from_rows
from tests.oracles import radial


def confined(area, models=(), **settings):
    rows, own = radial.sheets(models)
    return study_from_rows(rows, study_area=area, **own, **settings)


@pytest.mark.parametrize(
    ("area", "failing"),
    [
        ("south", {"G2", "L1", "L2", "L3", "T", "M"}),
        ("north", {"G1", "L1", "L2", "T", "M"}),
        ("north; south", {"G1", "G2", "L1", "L2", "L3", "T", "M"}),
    ],
)
def test_only_the_area_and_its_ties_fail_and_maintenance_goes_on(area, failing):
    study = confined(area, ("states", "major", "repairs", "common_cause", "maintenance"))
    assert {row.element for row in list_outages(study).rows} == failing


def test_defaults_storage_and_common_causes_stop_at_the_border():
    rows, _ = radial.sheets()
    rows["generators"].append({"unit": "old", "bus": "A", "pmax_mw": 50, "type": "hydro"})
    rows["storage"] = [
        {"unit": "S", "bus": "C", "power_mw": 5, "energy_mwh": 5, "mttf_h": 99, "mttr_h": 1}
    ]
    rows["outage_groups"] = [
        {"group": name, "members": members, "failures_per_year": 1, "repair_h": 1}
        for name, members in (("beyond", "G2;L3"), ("across", "G2;L1"))
    ]
    study = study_from_rows(rows, study_area="north", default_outages="ieee_rts", load="peak")
    assert {row.element for row in list_outages(study).rows} == {"G1", "old", "L1", "L2", "across"}
    assert [use.names for use in study.defaults] == [("old",)]
    assert not [f for f in study.findings if "never fail" in f.statement("en")]


def test_the_results_state_it():
    content = assess(confined("south", method="enumeration")).to_dict()
    assert any("can fail: south." in str(point.statement) for point in inputs.points(content))
    assert any("Nothing fails outside the study area" in note for note in content["notes"])


def test_an_unknown_area_and_a_bus_without_one_are_refused_by_cell():
    rows, _ = radial.sheets()
    rows["settings"] = [{"key": "study_area", "value": "north;suoth"}]
    with pytest.raises(StudyError, match=r'settings.*B2.*area "suoth".*"south"'):
        study_from_rows(rows)
    rows["buses"][2]["area"] = None
    with pytest.raises(StudyError, match=r"buses.*C4.*study_area needs the area of every bus"):
        study_from_rows(rows)
