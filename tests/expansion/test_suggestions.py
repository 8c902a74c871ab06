import pytest

from planner.expansion.expand import expand
from planner.expansion.suggestions import suggest
from planner.reliability.simulation import unobserved
from planner.study.build import study_from_rows
from planner.study.findings import StudyError
from tests.engine import bus, line, unit
from tests.expansion.studies import QUICK

LINE = {"work": "line", "fixed_capex": 1e6, "capex_per_km": 1e5, "life_years": 30}
UPRATE = {"work": "uprate", "capex_per_mw": 2e4, "life_years": 20}
SHEETS = {
    "buses": [
        bus("dam", x=0, y=0),
        bus("city", 260, x=4, y=0),
        bus("mill", 10, x=4, y=3),
        bus("farm", 20, x=6, y=3),
    ],
    "generators": [
        unit("hydro", "dam", 400, cost_per_mwh=5),
        unit("oil", "city", 300, cost_per_mwh=90),
    ],
    "branches": [
        line("tight", "dam", "city", 100, length_km=40),
        line("wide", "dam", "mill", 500, length_km=50),
        line("back", "mill", "city", 500, length_km=30),
        line("spur", "city", "farm", 50, length_km=36),
    ],
    "unit_costs": [LINE, UPRATE],
}


def study(**sheets):
    return study_from_rows(SHEETS | sheets, **QUICK)


def test_bottlenecks_and_radial_loads_get_costed_candidates():
    found, warnings = suggest(study(), unobserved)
    assert {s.project.project: (s.work, s.project.capex) for s in found} == {
        "suggested uprate of tight": ("uprate", 50 * 2e4),
        "suggested circuit 1 by tight": ("parallel", 1e6 + 40 * 1e5),
        "suggested circuit 2 by tight": ("parallel", 1e6 + 40 * 1e5),
        "suggested circuit 1 by spur": ("second_feed", 1e6 + 36 * 1e5),
        "suggested line mill to farm": ("second_feed", 1e6 + 20 * 1e5),
    }
    assert found[-1].branch.x_pu == pytest.approx(0.1 * 20 / 36)
    assert all(suggestion.project.suggested for suggestion in found)
    assert warnings == []


def test_the_plan_of_suggestions_is_marked_as_such():
    content = expand(study()).to_dict()
    assert all("tight" in name for name in content["plans"][0]["projects"])
    assert any("suggested projects" in warning for warning in content["warnings"])


def test_work_that_has_no_unit_cost_is_named():
    found, warnings = suggest(study(unit_costs=[LINE | {"vn_kv": 500}, UPRATE]), unobserved)
    assert [suggestion.work for suggestion in found] == ["uprate"]
    assert "tight" in str(warnings[0])


def test_without_candidates_or_unit_costs_the_study_is_refused():
    with pytest.raises(StudyError, match="sheet unit_costs"):
        expand(study(unit_costs=[]))


def test_a_network_that_needs_nothing_gets_nothing():
    sheets = {"buses": SHEETS["buses"][:3], "branches": SHEETS["branches"][1:3]}
    (plan,) = expand(study(**sheets)).to_dict()["plans"]
    assert (plan["projects"], plan["capex"]) == ([], 0)


def test_the_settings_limit_the_suggestions_and_size_an_uprate():
    sheets = SHEETS | {
        "buses": [*SHEETS["buses"], bus("hut", 1)],
        "branches": [*SHEETS["branches"], line("path", "mill", "hut", 50, length_km=5)],
    }
    found, _ = suggest(study_from_rows(sheets, suggestions=1, uprate_pct=20, **QUICK), unobserved)
    assert {s.beside.branch for s in found} == {"tight", "spur"}
    assert [s.branch.rating_mw for s in found if s.work == "uprate"] == [120]
