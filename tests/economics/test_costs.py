import pandapower as pp
import pytest

import planner
from planner.economics.investment import annual_cost
from planner.study.build import study_from_rows
from planner.study.sheets import Project
from tests.economics.systems import dispatched
from tests.engine import bus, example, line, unit
from tests.oracles import plain_lp
from tests.oracles.random_studies import random_study


def costs_of(study, scenario=None):
    """Operating, restriction and loss costs."""
    found = dispatched(study, scenario=scenario)
    return found.operating, found.redispatch, found.losses


def two_buses(local_mw, **settings):
    sheets = {
        "buses": [bus("A"), bus("B", 100)],
        "generators": [
            unit("cheap", "A", 200, cost_per_mwh=10),
            unit("dear", "B", local_mw, cost_per_mwh=30),
        ],
        "branches": [line("L", "A", "B", 60, r_pu=0.05)],
    }
    return costs_of(study_from_rows(sheets, **settings))


@pytest.mark.parametrize(
    ("columns", "rate_pct", "expected"),
    [
        ({"capex": 5_270_000, "life_years": 30}, 10, 559_037.6),
        ({"capex": 1000, "life_years": 20, "om_pct": 3}, 0, 80),
        ({"capex": 1000, "life_years": 20, "om_pct": 3, "annual_cost": 7}, 10, 7),
    ],
)
def test_annual_cost(columns, rate_pct, expected):
    found = annual_cost(Project(project="P", **columns), rate_pct=rate_pct)
    assert found == pytest.approx(expected, abs=0.05)


def test_a_bottleneck_costs_the_dearer_units_margin():
    assert two_buses(50) == pytest.approx((8760 * 1000, 8760 * 40 * 20, 8760 * 1.8 * 10))


def test_both_dispatches_leave_out_what_the_network_must_shed():
    assert two_buses(25) == pytest.approx((8760 * 850, 8760 * 25 * 20, 8760 * 1.8 * 10))


def test_losses_and_the_network_can_be_left_out():
    assert two_buses(50, losses=False) == pytest.approx((8760 * 1000, 8760 * 800, 0))
    assert two_buses(50, network="none") == pytest.approx((8760 * 1000, 0, 0))


def test_equally_cheap_units_run_for_the_least_losses():
    """Flows of 75 and 25 MW, in inverse proportion to the resistances, lose 0.75 MW."""
    sheets = {
        "buses": [bus("A"), bus("B"), bus("C", 100)],
        "generators": [unit("G" + at, at, 100, cost_per_mwh=20) for at in "AB"],
        "branches": [line("AC", "A", "C", r_pu=0.01), line("BC", "B", "C", r_pu=0.03)],
    }
    assert dispatched(study_from_rows(sheets)).losses == pytest.approx(8760 * 0.75 * 20)


@pytest.mark.parametrize("seed", range(4))
def test_a_profile_costs_the_sum_of_its_hours(seed):
    study = random_study(seed, hours=4)
    found = dispatched(study)
    expected = 8760 / 4 * sum(plain_lp.dispatch(study, hour)[0] for hour in range(4))
    assert found.operating + found.redispatch == pytest.approx(expected, rel=1e-6)


def test_the_congested_mrts_costs_what_pandapowers_optimal_flow_does():
    study = example("mrts")
    net, found = planner.to_pandapower(study, scenario="S3"), dispatched(study, scenario="S3")
    pp.rundcopp(net)
    assert found.redispatch > 0
    assert found.operating + found.redispatch == pytest.approx(8760 * net.res_cost, rel=1e-6)
