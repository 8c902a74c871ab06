"""`network = areas` and the comparison of networks, against hand calculation."""

import pytest

import planner
from planner.study.build import study_from_rows
from tests.engine import assert_within_error, bus, line, shed_in, unit

FAILS = {"failures_per_year": 8.76, "repair_h": 1000 / 99}  # out 1 % of the time


def two_areas(**more):
    """The weak tie would take half of any DC flow. Bus c hangs on one line within the south."""
    return {
        "buses": [bus("a", area="N"), bus("b", 80, area="S"), bus("c", 20, area="S")],
        "generators": [unit("cheap", "a", 200, cost_per_mwh=10)],
        "branches": [
            line("strong", "a", "b", 90, **FAILS),
            line("weak", "a", "b", 60, **FAILS),
            line("inner", "b", "c", **FAILS),
        ],
    } | more


def test_ties_carry_their_ratings_and_inner_branches_do_not_count():
    study = study_from_rows(two_areas(), network="areas")
    assert shed_in(study, {"inner": "permanent"}) == {}
    assert shed_in(study, {"strong": "permanent"}) == pytest.approx({"b": 32, "c": 8})


@pytest.mark.parametrize("method", ["transition", "enumeration"])
def test_each_model_of_the_network_has_its_exact_eens(method):
    study = study_from_rows(
        two_areas(), compare_networks="yes", method=method, simulated_years=300, workers=1
    )
    node, areas, full = planner.assess(study).to_dict()["networks"]
    ties_mw = 0.0099 * (40 + 10) + 0.0001 * 100
    without_c_mw = 20 + 0.0099 * 20 + 0.0001 * 80
    assert node["eens_mwh"]["value"] == 0
    assert_within_error(areas["eens_mwh"], 8760 * ties_mw)
    assert_within_error(full["eens_mwh"], 8760 * (0.99 * ties_mw + 0.01 * without_c_mw))
    sizes = [(row["nodes"], row["branches"]) for row in (node, areas, full)]
    assert sizes == [(1, 0), (2, 2), (3, 3)]


def test_the_comparison_lives_through_the_outages_of_a_run_on_areas():
    settings = {"simulated_years": 20, "variance_reduction": "none", "workers": 1}
    compared = planner.assess(study_from_rows(two_areas(), compare_networks="yes", **settings))
    alone = planner.assess(study_from_rows(two_areas(), network="areas", **settings))
    eens = alone.to_dict()["system"]["eens_mwh"]
    assert eens["value"] > 0
    assert compared.to_dict()["networks"][1]["eens_mwh"] == pytest.approx(eens)


def test_a_tie_restricts_the_dispatch_between_areas():
    rows = two_areas(projects=[{"project": "P", "annual_cost": 1}])
    rows["generators"].append(unit("dear", "c", 200, cost_per_mwh=30))
    rows["branches"][1] |= {"project": "P", "r_pu": 0.01}
    study = study_from_rows(rows, network="areas", voll_per_mwh=1000, simulated_years=2)
    base, built = planner.rank(study).to_dict()["cells"]
    assert base["restriction"] == pytest.approx(10 * 20 * 8760)
    assert (built["restriction"], built["losses"]) == (0, 0)


@pytest.mark.parametrize(
    ("rows", "settings", "words"),
    [
        ({"buses": [bus("a", area="N"), bus("b", 80), bus("c", area="S")]}, {}, "have none: b"),
        ({}, {"security": "n-1"}, "security = n-1 cannot honour a network of areas"),
        (
            {"interfaces": [{"interface": "I", "branches": "inner", "limit_mw": 5}]},
            {},
            "no flow to limit: inner",
        ),
    ],
)
def test_what_areas_cannot_model_is_refused(rows, settings, words):
    with pytest.raises(planner.StudyError, match=words):
        study_from_rows(two_areas(**rows), network="areas", **settings)
