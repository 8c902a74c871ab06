"""Every method and technique against exact values, and the promises that they all make."""

import functools
import json
from dataclasses import replace

import numpy as np
import pytest

import planner
from planner.study.build import study_from_rows
from tests.engine import CASES, assert_within_error, bus, example, line, read_rows, unit
from tests.oracles import markov
from tests.oracles.random_studies import DAMAGE, random_settings, random_sheets
from tests.reliability.test_against_enumeration import small_sheets

WAYS = [
    ("transition", "none"),
    ("transition", "importance"),
    ("transition", "control_variate"),
    ("transition", "antithetic"),
    ("sampling", "none"),
    ("sampling", "importance"),
    ("sampling", "antithetic"),
    ("sampling", "control_variate"),
    ("enumeration", "none"),
    ("enumeration", "low_orders"),
    ("pseudo_sequential", "none"),
    ("pseudo_sequential", "control_variate"),
    ("stratified", "none"),
]
every_way = pytest.mark.parametrize(("method", "technique"), WAYS)
loaded = functools.cache(example)


def using(study, **settings):
    return replace(study, settings=replace(study.settings, workers=1, **settings))


def assessed(study, **settings):
    return planner.assess(using(study, **settings)).to_dict()


@functools.cache
def small_case(seed, pricing):
    sheets, settings = small_sheets(seed)
    study = study_from_rows(sheets, **settings, damage_pricing=pricing)
    chain = markov.Chain(study)
    return study, [chain.indices(place) for place in (None, *range(len(study.buses)))]


@every_way
def test_every_index_of_every_bus_matches_the_markov_chain(method, technique):
    follows_events = method not in ("sampling", "enumeration")
    study, exact = small_case(3, "event" if follows_events else "state")
    order = 1 if technique == "low_orders" else None
    result = assessed(
        study,
        method=method,
        variance_reduction=technique,
        enumeration_order=order,
        simulated_years=2000,
    )
    assert result["run"]["variance_reduction"] == technique
    for found, indices in zip([result["system"], *result["buses"].values()], exact, strict=True):
        for index, value in indices.items():
            assert_within_error(found[index], value, exact_error=2e-5 * value)
    json.dumps(result, allow_nan=False)


@every_way
def test_hourly_load_starts_and_ends_interruptions(method, technique):
    """The unit is out a fifth of the time, and missed in the 6 hours a day of high load."""
    sheets = {
        "buses": [bus("A", 100)],
        "generators": [unit("G", "A", 60), unit("H", "A", 40, mttf_h=40, mttr_h=10)],
        "profiles": [{"hour": h + 1, "load": 0.9 if h < 4 or h > 21 else 0.5} for h in range(24)],
    }
    study = study_from_rows(sheets, network="none", voll_per_mwh=2000, simulated_years=200)
    found = assessed(study, method=method, variance_reduction=technique)["system"]
    assert_within_error(found["lole_h"], 365 * 6 * 0.2)
    assert_within_error(found["eic"], 365 * 6 * 0.2 * 30 * 2000)
    assert_within_error(found["eflc_per_year"], 365 * (0.2 + 6 * 0.8 / 40))


def test_windows_price_long_hourly_events_as_whole_years_do():
    """The warm-up of a window reaches back past the turn of the year."""
    days = [{"sector": "mills", "duration_min": 7200, "cost_per_kw": 20}]
    sheets = {
        "buses": [bus("A", 100)],
        "generators": [unit("G", "A", 60), unit("H", "A", 40, mttf_h=20_000, mttr_h=100)],
        "profiles": [{"hour": h + 1, "load": 0.9 if h < 12 else 0.7} for h in range(24)],
        "damage": DAMAGE + days,
        "sector_mix": [{"bus": "A", "sector": "mills", "share_pct": 100}],
    }
    study = study_from_rows(sheets, network="none")
    plain = assessed(study, variance_reduction="none", simulated_years=20_000)["system"]
    tilted = assessed(study, simulated_years=1000)["system"]
    assert_within_error(tilted["eens_mwh"], 8760 * 20 / 201)
    assert_within_error(tilted["eflc_per_year"], 8760 / 20_100)
    assert_within_error(tilted["eic"], plain["eic"]["value"], exact_error=plain["eic"]["stderr"])


@pytest.mark.parametrize(
    "method", ["transition", "enumeration", "sampling", "pseudo_sequential", "stratified"]
)
def test_the_test_systems(method):
    years = {"method": method, "max_years": 2000}
    mrts = assessed(loaded("mrts"), damage_pricing="state", **years)["system"]
    assert_within_error(mrts["eens_mwh"], 1420.5, exact_error=0.05)
    assert_within_error(mrts["eic"], 6_150_338, exact_error=100)
    at_peak = assessed(loaded("rbts"), load="peak", **years)["system"]
    assert_within_error(at_peak["eens_mwh"], 1051.27, exact_error=0.01)
    rts79 = assessed(loaded("rts79"), method=method, max_years=400)["system"]
    assert_within_error(rts79["eens_mwh"], 1299.7, exact_error=1)


def test_auto_pins_down_the_msdt():
    result = assessed(loaded("msdt"), damage_pricing="state")
    assert result["run"]["converged"]
    assert result["run"]["simulated_years"] <= 2000
    assert_within_error(result["system"]["eic"], 29_112)
    assert_within_error(result["system"]["eflc_per_year"], 0.04501)


@pytest.mark.parametrize(
    "settings",
    [{"method": "enumeration", "enumeration_order": 3}, {"simulated_years": 500}],
    ids=["enumeration", "auto"],
)
def test_the_msdt_matrix(settings):
    study = using(loaded("msdt"), damage_pricing="state", losses=False, **settings)
    study = replace(study, alternatives=study.alternatives[::5])
    rows = read_rows(CASES / "msdt" / "dc_matrix.csv")
    exact = {(row["alternative"], row["scenario"]): row for row in rows}
    for cell in planner.rank(study).to_dict()["cells"]:
        row = exact[cell["alternative"], cell["scenario"]]
        for index, column in (("eens_mwh", "eens_mwh"), ("eic", "eic_state")):
            value = float(row[column])
            assert_within_error(cell[index], value, exact_error=0.005 * value / 4)


def test_auto_covers_the_msdt_over_seeds():
    """A short run of `python -m benchmarks coverage`: fewer than 16 happens once in 400 times."""
    runs = (assessed(loaded("msdt"), damage_pricing="state", seed=seed) for seed in range(20))
    found = [run["system"]["eic"] for run in runs]
    assert sum(abs(eic["value"] - 29_139) <= 1.96 * eic["stderr"] for eic in found) >= 16


def two_feeders(*candidates):
    failing = {"failures_per_year": 2, "repair_h": 50}
    return {
        "buses": [bus("G"), bus("A", 100), bus("far")],
        "generators": [unit(name, "G", 60, mttf_h=2000, mttr_h=40) for name in "UVW"],
        "branches": [
            *(line(name, "G", "A", 70, **failing) for name in ("L1", "L2")),
            line("spur", "G", "far"),
            *(line(**(failing | {"project": row["name"]} | row)) for row in candidates),
        ],
        "projects": [{"project": row["name"], "annual_cost": 1000} for row in candidates],
    }


USELESS = {"name": "idle", "from_bus": "G", "to_bus": "far"}
THIRD = {"name": "L0", "from_bus": "G", "to_bus": "A", "rating_mw": 70}


def ranked_cells(sheets, **settings):
    study = study_from_rows(sheets, voll_per_mwh=1000, **({"simulated_years": 300} | settings))
    return {cell["alternative"]: cell for cell in planner.rank(study).to_dict()["cells"]}


@every_way
def test_cells_are_paired_and_blind_to_other_alternatives_and_to_workers(method, technique):
    way = {"method": method, "variance_reduction": technique}
    few = ranked_cells(two_feeders(USELESS), **way, workers=1)
    more = ranked_cells(two_feeders(USELESS, THIRD), **way, workers=3)
    for name in few:
        assert more[name]["eic"] == pytest.approx(few[name]["eic"], rel=1e-9)
    sampled_apart = technique == "low_orders" or method == "enumeration"
    assert few["idle"]["eic"]["value"] == pytest.approx(
        few["base"]["eic"]["value"], rel=1e-4 if sampled_apart else 1e-9
    )
    assert more["L0"]["eic"]["value"] < more["base"]["eic"]["value"]


@pytest.mark.parametrize("method", ["transition", "sampling"])
@pytest.mark.parametrize("repair_h", [50, 200])
def test_a_replacement_is_unbiased_whether_or_not_it_shares_the_old_rates(method, repair_h):
    sheets = two_feeders(THIRD | {"replaces": "L1", "repair_h": repair_h})
    cells = ranked_cells(sheets, method=method, simulated_years=2000)
    built = two_feeders()
    built["branches"][0]["repair_h"] = repair_h
    exact = markov.Chain(study_from_rows(built))
    eens_mwh = 8760 * exact.probability @ exact.shed_mw.sum(axis=1)
    assert_within_error(cells["L0"]["eens_mwh"], eens_mwh)
    if repair_h == 50:
        assert cells["L0"]["eic"] == pytest.approx(cells["base"]["eic"], rel=1e-9)


def test_enumeration_lists_its_states_and_bounds_what_it_left_out():
    sheets = {
        "buses": [bus("A", 100)],
        "generators": [unit(name, "A", 60, mttf_h=90, mttr_h=10) for name in "UV"],
    }
    result = assessed(study_from_rows(sheets), method="enumeration", enumeration_order=1)
    found = result["enumeration"]
    assert found["probability_left_out"] == pytest.approx(0.01)
    assert found["most_left_out"]["eens_mwh"] == pytest.approx(0.01 * 100 * 8760)
    assert found["contingencies"] == [
        {
            "out": [{"element": "U", "kind": "unit"}],
            "probability": pytest.approx(0.18),
            "frequency_per_year": pytest.approx(0.18 * 8760 / 9),
            "mean_duration_h": pytest.approx(9),
            "mean_shed_mw": pytest.approx(40),
            "eens_mwh": pytest.approx(0.18 * 40 * 8760),
        }
    ]
    assert not result["run"]["converged"]
    assert "leave out a probability of 0.01" in result["warnings"][0]
    by_floor = assessed(study_from_rows(sheets), method="enumeration", probability_floor=0.05)
    assert by_floor["system"] == result["system"]


def test_frequency_counts_an_outage_that_ends_a_loss():
    """With the weak line out, the strong one carries everything."""
    sheets = {
        "buses": [bus("G"), bus("A", 100)],
        "generators": [unit("U", "G", 200)],
        "branches": [
            line("strong", "G", "A", 200),
            line("weak", "G", "A", 30, failures_per_year=4, repair_h=100),
        ],
    }
    study = study_from_rows(sheets)
    exact = 4 / (1 + 400 / 8760)
    for method in ("enumeration", "sampling"):
        found = assessed(study, method=method, simulated_years=500)["system"]
        assert_within_error(found["eflc_per_year"], exact)


def test_convolution_gives_the_published_rts79():
    found = assessed(loaded("rts79"), method="convolution", network="none")["system"]
    assert found["eens_mwh"] == {"value": pytest.approx(1176.3, abs=0.05), "stderr": 0}
    assert found["lole_h"]["value"] == pytest.approx(9.39418, rel=1e-4)


@pytest.mark.parametrize("seed", range(8))
def test_convolution_shares_a_shortfall_as_the_solver_does(seed):
    rng = np.random.default_rng(seed)
    sheets = random_sheets(rng, 4, hours=6 * (seed % 2))
    for row in sheets["generators"]:
        row.update(pmax_mw=round(row["pmax_mw"] / 1.5, 1), profile=None)
    study = study_from_rows(sheets, **(random_settings(rng) | {"network": "none"}))
    table, states = (
        assessed(study, method=method, enumeration_order=9)
        for method in ("convolution", "enumeration")
    )
    for ours, theirs in zip(
        *([r["system"], *r["buses"].values()] for r in (table, states)), strict=True
    ):
        for index in ("eens_mwh", "lole_h", "eflc_per_year"):
            assert ours[index]["value"] == pytest.approx(theirs[index]["value"], rel=1e-4, abs=1e-9)


def test_sampling_says_when_it_has_missed_the_momentary_outages():
    result = assessed(loaded("msdt"), method="sampling", variance_reduction="none", max_years=300)
    assert any("frequency of interruptions is probably too low" in w for w in result["warnings"])


def test_a_method_without_events_says_how_it_prices_them():
    result = assessed(loaded("mrts"), method="enumeration", enumeration_order=2)
    assert any("EIC is approximate" in note for note in result["notes"])
    assert_within_error(result["system"]["eic"], 6_210_000, exact_error=49_000)


def test_hierarchical_strata_beat_as_many_plain_years_as_they_solve():
    study = loaded("rbts")
    strata = assessed(study, method="stratified", clustering="hierarchical", simulated_years=4000)
    plain = assessed(study, variance_reduction="none", simulated_years=1000)
    assert_within_error(strata["system"]["eens_mwh"], 132.694)
    assert strata["system"]["eens_mwh"]["stderr"] < 0.7 * plain["system"]["eens_mwh"]["stderr"]


def test_a_short_run_has_points_for_a_chart():
    result = assessed(loaded("msdt"))
    years = [point["years"] for point in result["convergence"]]
    assert len(years) >= 4
    assert years[-1] == result["run"]["simulated_years"]


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"method": "convolution"}, "cannot honour a network. Set method = transition"),
        ({"method": "stratified", "variance_reduction": "antithetic"}, "or method = transition"),
        ({"variance_reduction": "low_orders"}, "or method = sampling"),
        ({"variance_reduction": "control_variate", "split": True}, "variance_reduction = auto"),
        ({"sharing": "least_transfer", "network": "none"}, "Set network = dc"),
        ({"outage_losses": True}, "Set load = peak"),
        ({"method": "enumeration", "enumeration_order": 9}, "more than 3,000,000 states"),
    ],
)
def test_what_cannot_be_honoured_is_refused_with_a_way_out(settings, said):
    with pytest.raises(planner.StudyError, match=said):
        assessed(loaded("rts79"), **settings)
