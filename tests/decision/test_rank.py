import functools
import json
import random

import numpy as np
import pytest

import planner
from planner.study.build import study_from_rows
from tests.engine import CASES, assert_within_error, bus, example, line, read_rows, unit

FAILS = {"failures_per_year": 2, "repair_h": 10}
UNAVAILABLE = 20 / 8780


@functools.cache
def ranked(case):
    return planner.rank(example(case, damage_pricing="state", variance_reduction="none")).to_dict()


def cells_beside_exact(case):
    rows = read_rows(CASES / case / "dc_matrix.csv")
    exact = {(row.pop("alternative"), row.pop("scenario")): row for row in rows}
    cells = ranked(case)["cells"]
    assert len(cells) == len(exact)
    for cell in cells:
        yield cell, {k: float(v) for k, v in exact[cell["alternative"], cell["scenario"]].items()}


def radial(projects, *, more=(), **settings):
    """50 MW hang on one line. Each project, with its annual cost, is a second one."""
    seconds = [line(name, "A", "B", **FAILS, project=name) for name in projects]
    sheets = {
        "buses": [bus("A"), bus("B", 50), bus("C")],
        "generators": [unit("G", "A", 100, cost_per_mwh=10)],
        "branches": [line("L", "A", "B", **FAILS), *seconds, *more],
        "projects": [{"project": name, "annual_cost": cost} for name, cost in projects.items()],
    }
    return sheets, {
        "voll_per_mwh": 1000,
        "simulated_years": 2000,
        "variance_reduction": "none",
    } | settings


def rank_rows(sheets, settings):
    result = planner.rank(study_from_rows(sheets, **settings)).to_dict()
    return result, {row["alternative"]: row for row in result["ranking"]}


@pytest.mark.parametrize("case", ["mrts", "msdt"])
def test_terms_that_are_not_sampled_match_to_the_digits_given(case):
    for cell, exact in cells_beside_exact(case):
        for term in ("investment", "operating", "restriction"):
            assert float(f"{cell[term]:.7g}") == exact[term]
        assert cell["losses"] == pytest.approx(exact["losses"], rel=1e-3)


def test_sampled_terms_of_the_mrts_match_enumeration():
    for cell, exact in cells_beside_exact("mrts"):
        for index in ("plc", "eflc_per_year", "eens_mwh"):
            assert_within_error(cell[index], exact[index])
        assert_within_error(cell["eic"], exact["eic_state"])
        terms = ("investment", "operating", "restriction", "losses")
        assert cell["total"]["value"] == pytest.approx(
            cell["eic"]["value"] + sum(map(cell.get, terms))
        )


def test_the_criteria_disagree_on_the_mrts_and_differences_are_sharp():
    result = ranked("mrts")
    assert (result["winners"]["mean_regret"], result["winners"]["max_regret"]) == (["A1"], ["A2"])
    first, second = result["ranking"][:2]
    assert_within_error(first["mean_regret"], 354_000, exact_error=300)
    assert_within_error(second["mean_regret"], 388_000, exact_error=300)
    assert second["mean_regret"]["stderr"] < result["cells"][0]["eic"]["stderr"] / 50
    assert not result["too_close_to_call"]
    json.dumps(result, allow_nan=False)


def test_without_losses_line_16_17_wins_the_mrts_on_both_counts():
    winners = planner.rank(example("mrts", losses=False, simulated_years=200)).to_dict()["winners"]
    assert winners["mean_regret"] == winners["max_regret"] == ["A2"]


def test_the_criterion_orders_the_ranking():
    result = planner.rank(example("mrts", criterion="max_regret", simulated_years=200))
    assert list(result.ranking.index[:2]) == ["A2", "A1"]
    assert result.ranking.max_regret.is_monotonic_increasing
    assert result.cells.loc[("A2", "S2"), "regret"] == 0
    assert result.buses.loc["base"].eic.sum() == pytest.approx(result.cells.loc["base"].eic.mean())


def test_the_msdt_ranking_says_that_its_risk_is_too_rare_to_sample():
    assert ranked("msdt")["ranking"][0]["alternative"] == "A5"
    assert any("too rare for this run" in warning for warning in ranked("msdt")["warnings"])
    assert not ranked("msdt")["every_cell_precise"]


def test_the_ratio_of_a_second_line_by_hand():
    result, rows = rank_rows(*radial({"second": 200_000}))
    saving = 50 * 8760 * 1000 * (UNAVAILABLE - UNAVAILABLE**2)
    assert_within_error(rows["second"]["bcr"], saving / 200_000)
    assert_within_error(rows["base"]["mean_regret"], saving - 200_000)
    assert (rows["second"]["robust"], rows["second"]["probability_best"]) == (True, 1)
    assert (rows["base"]["robust"], rows["base"]["bcr"]) == (False, None)
    assert result["contenders"] == ["second"]


def test_the_error_of_a_ratio_is_its_spread_over_seeds():
    ratios = [
        rank_rows(*radial({"second": 1e6}, simulated_years=730, seed=seed))[1]["second"]["bcr"]
        for seed in range(40)
    ]
    spread = np.std([ratio["value"] for ratio in ratios], ddof=1)
    assert spread / np.mean([ratio["stderr"] for ratio in ratios]) == pytest.approx(1, abs=0.4)


def test_a_line_that_just_pays_for_itself_is_too_close_to_call():
    saving = rank_rows(*radial({"second": 1}))[1]["second"]["saving"]
    result, rows = rank_rows(*radial({"second": saving["value"] - saving["stderr"]}))
    assert result["too_close_to_call"]
    assert result["contenders"] == ["second", "base"]
    assert rows["second"]["probability_best"] == pytest.approx(0.841, abs=0.04)


def test_exact_ties_share_the_probability_of_being_best():
    sheets, settings = radial({"second": 1000})
    sheets["alternatives"] = [{"alternative": name, "projects": "second"} for name in "XY"]
    result, rows = rank_rows(sheets, settings)
    assert [rows[name]["probability_best"] for name in ("X", "Y", "base")] == [0.5, 0.5, 0]
    assert result["too_close_to_call"]


@pytest.mark.parametrize("hourly", [False, True])
def test_an_irrelevant_line_has_a_benefit_of_exactly_zero(hourly):
    spur = line("spur", "B", "C", failures_per_year=90, repair_h=5, project="spur")
    sheets, settings = radial({}, more=[spur], simulated_years=200)
    sheets["projects"] = [{"project": "spur", "annual_cost": 5}]
    sheets["profiles"] = [{"hour": h + 1, "load": 0.3 + h / 7} for h in range(4 * hourly)]
    result, rows = rank_rows(sheets, settings)
    assert result["cells"][0]["eic"] == result["cells"][1]["eic"]
    assert rows["spur"]["bcr"] == {"value": 0, "stderr": 0}
    assert (rows["base"]["probability_best"], rows["base"]["robust"]) == (1, True)


def test_a_cell_is_the_same_alone_in_a_ranking_and_beside_more_alternatives():
    sheets, settings = radial({"second": 1000})
    alone = planner.assess(study_from_rows(sheets, **settings), "second").to_dict()["system"]
    crowded = rank_rows(*radial({"other": 5, "second": 1000}))[0]["cells"][2]
    assert alone["eic"] == rank_rows(sheets, settings)[0]["cells"][1]["eic"] == crowded["eic"]


def test_a_ranking_does_not_depend_on_row_order_or_workers():
    sheets, settings = radial({"second": 9e5, "other": 9e5}, simulated_years=None, precision_pct=1)
    sheets["scenarios"] = [{"scenario": f"S{n}", "load_scale": 1 + n / 10} for n in range(3)]
    shuffled = {name: random.Random(4).sample(rows, len(rows)) for name, rows in sheets.items()}
    first = rank_rows(sheets, settings | {"workers": 1})[0]
    second = rank_rows(shuffled, settings | {"workers": 3})[0]
    for key in ("cells", "ranking", "buses_by_alternative", "convergence"):
        assert first[key] == second[key]


def test_scenarios_scale_the_load_and_weigh_by_their_probability():
    sheets, settings = radial({"second": 1000})
    sheets["scenarios"] = [
        {"scenario": "flat", "probability": 0.75, "load_scale": 1},
        {"scenario": "high", "probability": 0.25, "load_scale": 1.8},
    ]
    result, rows = rank_rows(sheets, settings)
    flat, high = result["cells"][:2]
    assert high["eic"]["value"] == pytest.approx(1.8 * flat["eic"]["value"])
    assert rows["base"]["expected"]["operating"] == pytest.approx(1.2 * 50 * 8760 * 10)
    assert rows["base"]["expected"]["eic"]["stderr"] == pytest.approx(1.2 * flat["eic"]["stderr"])


def test_interruptions_without_a_price_are_refused():
    with pytest.raises(planner.StudyError, match="voll_per_mwh"):
        rank_rows(*radial({"second": 1000}, voll_per_mwh=None))


def test_a_network_that_cannot_shed_needs_no_price():
    sheets, settings = radial({"second": 1000}, voll_per_mwh=None, simulated_years=None)
    sheets["generators"].append(unit("local", "B", 50, cost_per_mwh=30))
    for row in sheets["branches"]:
        row["rating_mw"] = 30
    result, rows = rank_rows(sheets, settings)
    assert rows["second"]["bcr"] == {"value": pytest.approx(20 * 20 * 8760 / 1000), "stderr": 0}
    assert result["cells"][0]["eic"] is None
