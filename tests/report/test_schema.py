"""The schema takes every kind of result, declares all their keys, and declares no others."""

import copy
import json

import numpy as np
import pytest
from jsonschema import Draft202012Validator

import planner
from planner.decision.appraisal.choice import Choice, changes_on_dropping
from tests.economics.systems import rows, study_of
from tests.engine import CASES, bus, line, unit
from tests.expansion.test_suggestions import SHEETS as BOTTLENECKS
from tests.report.cases import FAILS, radial
from tests.report.schema import SCHEMA, faults, undeclared, unmet
from tests.report.test_model import DROUGHT, FIRM, HORIZON, PRESENT

REACTIVE = {"qmin_mvar": -10, "qmax_mvar": 10}
RISK = {"lole_target_h": 3, "equal_risk": "yes", "chronology_years": 100, "compare_networks": "yes"}
DERATED = radial(P=1000) | {
    "unit_states": rows("unit state capacity_mw", ("G", "up", 100), ("G", "derated", 40)),
    "unit_transitions": rows(
        "unit from_state to_state mean_h", ("G", "up", "derated", 900), ("G", "derated", "up", 50)
    ),
}
STORED = {
    "buses": [bus("A"), bus("B", 70)],
    "generators": [unit("G", "A", 200)],
    "branches": [line(name, "A", "B", 60, **FAILS) for name in "LM"],
    "storage": rows(
        "unit bus power_mw energy_mwh project", ("S", "B", 5, 10, None), ("T", "B", 5, 10, "P")
    ),
    "projects": [{"project": "P", "annual_cost": 1000}],
    "profiles": rows("hour load", *((hour + 1, 0.5 + hour / 46) for hour in range(24))),
}
CLASSED = {
    "buses": [bus("A"), bus("B", 70)],
    "generators": [unit("G", "A", 200)],
    "branches": [line(name, "A", "B", 60) for name in "LM"],
    "outage_classes": [{"outage_class": "lines", "kind": "line", **FAILS}],
    "load_blocks": rows("block fraction_of_peak hours", ("day", 1, 4380), ("night", 0.5, 4380)),
    "damage": rows("sector duration_min cost_per_kw", ("homes", 1, 1), ("homes", 60, 5)),
    "sector_mix": rows("bus sector share_pct", ("B", "homes", 100)),
}
REACTOR = {  # without it, the unit cannot absorb the bank's 50 Mvar
    "buses": [bus("A", 20, shunt_mvar=50)],
    "generators": [unit("G", "A", 100, **REACTIVE)],
    "shunts": [{"shunt": "R", "bus": "A", "q_mvar": -50, **FAILS}],
    "projects": [{"project": "P", "annual_cost": 1000}],
}
REACTOR["generators"].append(unit("H", "A", 10, **REACTIVE, project="P"))
OVERLOADED = {key: CLASSED[key] for key in ("buses", "branches", "outage_classes")}
OVERLOADED["generators"] = [unit("G", "A", 200, **REACTIVE)]
OVERLOADED["buses"] = [*CLASSED["buses"], bus("C", 5)]
OVERLOADED["branches"] = [*CLASSED["branches"], line("N", "B", "C")]
BREAKDOWNS = {"split": "yes", "component_importance": "yes", "compare_networks": "yes"}
RUNS = {
    "multi-state": ("assess", DERATED, RISK),
    "storage": ("assess", STORED, {"chronology_years": 100}),
    "breakdowns": ("assess", CLASSED, BREAKDOWNS),
    "enumeration": ("assess", CLASSED, {"method": "enumeration"}),
    "no network": ("assess", DERATED, {"network": "none", "voll_per_mwh": None}),
    "ac": ("assess", REACTOR, {"network": "ac"}),
    "rank on ac": ("rank", REACTOR, {"network": "ac"}),
    "risk": ("rank", radial(P=1000), RISK),
    "present cost": ("rank", FIRM, PRESENT | DROUGHT | {"security": "n-1"}),
    "appraise": ("appraise", FIRM, HORIZON | DROUGHT | {"lole_target_h": 3}),
    "suggested": ("expand", BOTTLENECKS, {"plans": 2, "curve_points": 2}),
    "screen": ("screen", OVERLOADED, {}),
}


@pytest.fixture(scope="module")
def results(appraisal):
    found = {
        name: getattr(planner, analysis)(study_of(sheets, simulated_years=40, **settings)).to_dict()
        for name, (analysis, sheets, settings) in RUNS.items()
    }
    found["entered"] = planner.appraise(planner.load_study(CASES / "sochagota" / "filed")).to_dict()
    benefits = np.array([[0, 0], [10, 5], [7, 9], [13, 1.0]])  # C, a loser, decides who wins
    choice = Choice(benefits, np.zeros(4), np.array([0.5, 0.5]), "max_regret", 1)
    changes = changes_on_dropping(choice, ["base", "A", "B", "C"])
    found["series"] = appraisal.content | {"changes_on_dropping": changes}
    return json.loads(json.dumps(found, allow_nan=False))


def test_it_is_a_schema():
    Draft202012Validator.check_schema(SCHEMA)


@pytest.mark.parametrize("name", [*RUNS, "entered", "series"])
def test_a_result_fits_it_and_has_no_other_key(name, results):
    assert faults(results[name]) == []
    assert undeclared(results[name]) == set()


def test_every_key_that_it_declares_is_in_some_result(results):
    assert unmet(results.values()) == []


@pytest.mark.parametrize(
    ("name", "spoil"),
    [
        ("risk", lambda c: c["ranking"][0].pop("bcr")),
        ("risk", lambda c: c["cells"][0].update(total=5.0)),
        ("suggested", lambda c: c["ranking"][0].update(probability_best=2)),
        ("appraise", lambda c: c["alternatives"][0]["npv"].update(stderr=-1)),
        ("storage", lambda c: c["buses"]["B"].pop("eens_mwh")),
        ("screen", lambda c: c.update(command="rank")),
        ("screen", lambda c: c.update(format_version=2)),
    ],
)
def test_a_spoilt_result_does_not_fit(name, spoil, results):
    spoil(content := copy.deepcopy(results[name]))
    assert faults(content)


def test_a_key_of_a_later_release_is_allowed(results):
    content = copy.deepcopy(results["risk"])
    content["cells"][0]["later"] = 1
    assert (faults(content), undeclared(content)) == ([], {"/cells/later"})
