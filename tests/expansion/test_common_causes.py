"""Candidates that share a cause of outage with what exists."""

from planner.expansion.expand import expand
from planner.study.build import study_from_rows
from tests.engine import bus, line, unit

SETTINGS = {"voll_per_mwh": 1000, "simulated_years": 100, "curve_points": 0}
TOWN = {"buses": [bus("A"), bus("B", 50)], "generators": [unit("G", "A", 100)]}
GROUP = {"group": "shared", "failures_per_year": 1, "repair_h": 10}


def best_plan(sheets):
    return expand(study_from_rows(TOWN | sheets, **SETTINGS)).to_dict()["plans"][0]["projects"]


def test_of_two_like_circuits_the_one_on_its_own_towers_is_built():
    sheets = {
        "branches": [
            line("L", "A", "B"),
            *(line(f"N{n}", "A", "B", project=f"P{n}") for n in "12"),
        ],
        "projects": [{"project": f"P{n}", "annual_cost": 10_000} for n in "12"],
        "outage_groups": [GROUP | {"members": "L;N1"}],
    }
    assert best_plan(sheets) == ["P2"]


def test_a_suggested_circuit_does_not_survive_its_own_substation():
    sheets = {
        "branches": [line("L", "A", "B", 100, length_km=10, failures_per_year=0.1, repair_h=1)],
        "unit_costs": [{"work": "line", "fixed_capex": 1e6, "life_years": 40}],
        "outage_groups": [GROUP | {"buses": "B"}],
    }
    assert best_plan(sheets) == []
