"""Projects that retire or uprate what exists, and DC links."""

import planner
from planner.study.build import study_from_rows
from tests.engine import assert_within_error, bus, line, shed_in, unit

FAILS = {"failures_per_year": 2, "repair_h": 10}
COSTS = [{"project": "P", "annual_cost": 1}]


def cells(branches, units=()):
    sheets = {
        "buses": [bus("A"), bus("B", 50), bus("C")],
        "generators": [unit("G", "A", 100, cost_per_mwh=10), *units],
        "branches": branches,
        "projects": COSTS,
    }
    study = study_from_rows(sheets, voll_per_mwh=1000, simulated_years=2000)
    return study, {cell["alternative"]: cell for cell in planner.rank(study).to_dict()["cells"]}


def test_an_uprated_line_keeps_its_outages_and_relieves_the_dear_unit():
    uprated = line("L+", "A", "B", 80, **FAILS, project="P", replaces="L")
    study, found = cells(
        [line("L", "A", "B", 40, **FAILS), uprated], [unit("H", "B", 10, cost_per_mwh=30)]
    )
    assert (found["base"]["restriction"], found["P"]["restriction"]) == (10 * 20 * 8760, 0)
    assert found["P"]["eens_mwh"] == found["base"]["eens_mwh"]
    assert list(planner.to_pandapower(study, "P").line.name) == ["L+"]


def test_looping_a_line_into_a_substation_puts_two_in_series():
    halves = [line(a + b, a, b, **FAILS, project="P") for a, b in ("AC", "CB")]
    _, found = cells([line("L", "A", "B", **FAILS, retired_by="P"), *halves])
    assert_within_error(found["P"]["plc"], 1 - (8760 / 8780) ** 2)


def test_a_project_can_build_one_unit_and_retire_another():
    units = [unit("old", "B", 10, retired_by="P"), unit("new", "B", 30, project="P")]
    _, found = cells([line("L", "A", "B", 15)], units)
    assert [found[name]["edns_mw"]["value"] for name in ("base", "P")] == [25, 5]


def test_a_dc_link_carries_its_rating_whatever_the_reactance_beside_it():
    sheets = {
        "buses": [bus("A"), bus("B", 100)],
        "generators": [unit("G", "A", 200)],
        "branches": [
            line("L", "A", "B", 20, **FAILS),
            line("D", "B", "A", 70, kind="dc_link", **FAILS),
        ],
    }
    study = study_from_rows(sheets)
    outs = ({}, {"L": "permanent"}, {"D": "permanent"})
    assert [shed_in(study, out) for out in outs] == [{"B": 10}, {"B": 30}, {"B": 80}]
