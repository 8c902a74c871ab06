"""Whole analyses on AC flows."""

import pytest

import planner
from planner.study.build import study_from_rows
from tests.engine import assert_within_error, example, line, unit
from tests.operation.ac.test_remedy import AMPLE, feeder, most_mw

FAILS = {"failures_per_year": 2, "repair_h": 20}
OUT = 40 / 8800


def test_the_msdt_loses_bus_6_with_its_cable_which_dc_cannot_see():
    result = planner.assess(example("msdt", network="ac", branch_loading="series")).to_dict()
    cable_out = 0.33 * 35 / (8760 + 0.33 * 35)
    eens = result["buses"]["6"]["eens_mwh"]  # SLSQP sheds 135.11 MW; double outages add a little
    assert_within_error(eens, 8760 * cable_out * 135.11, exact_error=3)
    [cable] = [state for state in result["ac"]["single_outages"] if state["out"] == ["6-10"]]
    assert (cable["dc_shed_mw"], cable["ac_shed_at"], cable["disagree"]) == (0, ["6"], True)


def weak_feeder():
    """With one circuit out, a bank or a third circuit can keep the voltage up."""
    circuits = [line(name, "A", "B", x_pu=0.5, **FAILS) for name in "LM"]
    return feeder(100, 0.5) | {
        "branches": [*circuits, line("N", "A", "B", x_pu=0.5, **FAILS, project="line")],
        "shunts": [
            {
                "shunt": "C",
                "bus": "B",
                "q_mvar": 20,
                "switchable": "yes",
                **FAILS,
                "project": "bank",
            }
        ],
        "generators": [
            unit("G", "A", 1000, **AMPLE),
            unit("SC", "B", 0, qmin_mvar=-5, qmax_mvar=18, project="condenser"),
        ],
        "projects": [
            {"project": name, "annual_cost": cost}
            for name, cost in {"line": 900_000, "bank": 50_000, "condenser": 200_000}.items()
        ],
    }


def test_a_capacitor_bank_competes_with_a_line_and_a_condenser():
    study = study_from_rows(weak_feeder(), network="ac", voll_per_mwh=1000, simulated_years=4000)
    result = planner.rank(study).to_dict()
    ranking = {row["alternative"]: row for row in result["ranking"]}
    assert list(ranking) == ["bank", "condenser", "line", "base"]
    one_out_mwh = 8760 * 2 * OUT * (1 - OUT) * (100 - most_mw(0.5))
    assert_within_error(ranking["bank"]["saving"], 1000 * one_out_mwh * (1 - OUT), exact_error=200)


def test_results_do_not_depend_on_the_number_of_workers():
    first, second = (
        planner.assess(example("msdt", network="ac", precision_pct=5, workers=workers)).to_dict()
        for workers in (1, 3)
    )
    assert first["ac"]["troubled_states"]
    assert all(first[key] == second[key] for key in ("system", "buses", "ac"))


def test_a_study_without_reactive_data_is_told_what_ac_needs():
    sheets = feeder(100, 0.1, generators=[unit("G", "A", 200, qmin_mvar=0, qmax_mvar=None)])
    with pytest.raises(
        planner.StudyError, match=r"cell E2\): These units lack .*: G\. AC flows need"
    ):
        study_from_rows(sheets, network="ac")
    with pytest.raises(planner.StudyError, match="AC flows need qmin_mvar"):
        planner.screen(study_from_rows(sheets))
    sheets["generators"][0]["qmax_mvar"] = 0
    with pytest.raises(planner.StudyError, match="none can hold a voltage"):
        study_from_rows(sheets, network="ac")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            {"branches": [line("L", "A", "B", tap_min=0.9)]},
            "tap_min is filled, but tap_max is blank",
        ),
        ({"branches": [line("L", "A", "B", tap_min=1.1, tap_max=1.2)]}, "not between tap_min"),
        ({"shunts": [{"shunt": "C", "bus": "B", "q_mvar": 1, "failures_per_year": 1}]}, "repair_h"),
        ({"buses": [{"bus": "A", "vmin_pu": 1.06}, {"bus": "B", "peak_mw": 1}]}, "above vmax_pu"),
        ({"settings": [{"key": "outage_vmax_pu", "value": 0.9}]}, "above outage_vmax_pu"),
        (
            {"branches": [line("L", "A", "B"), line("M", "A", "B", replaces="L")]},
            "project is blank",
        ),
    ],
)
def test_faulty_reactive_data_is_refused_by_its_cell(change, words):
    with pytest.raises(planner.StudyError, match=rf"cell [A-Z]\d\): .*{words}"):
        study_from_rows(feeder(100, 0.1) | change)
