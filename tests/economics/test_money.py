import numpy as np
import pytest

from planner.economics import returns
from planner.economics.horizon import discount_factors, year_weights
from planner.economics.investment import charges, outlays
from planner.economics.market_power import lerner
from planner.economics.unserved import intact_cost, rationing_price
from planner.study.sheets import Project
from planner.study.topics.appraisal.sheets import RationingStep
from tests.economics.systems import rows, study_of, subject_of
from tests.engine import CASES, bus, read_rows, unit

YEARS = np.arange(2020, 2030)
STEPS = (1.5, 352.97), (5, 640.01), (10, 1122.36), (100, 2222.55)


@pytest.mark.parametrize(("tail", "after"), [("last", 60), ("mean5", 40)])
def test_years_are_interpolated_and_followed_by_the_tail(tail, after):
    found = year_weights([2021, 2027], YEARS, tail) @ [0, 60]
    assert found == pytest.approx([0, 0, 10, 20, 30, 40, 50, 60, after, after])


@pytest.mark.parametrize(
    ("columns", "residual", "expected"),
    [
        ({"life_years": 8}, False, 1000 / 1.1),
        ({"life_years": 20}, True, 1000 / 1.1 - 600 / 1.1**9),
        ({"life_years": 20, "retirement_year": 2025}, False, 1000 / 1.1),
        ({"life_years": 4.5, "retirement_year": 2024}, True, 1000 / 1.1),
    ],
)
def test_yearly_charges_are_worth_the_cash_paid(columns, residual, expected):
    project = Project(project="P", capex=1000, in_service_year=2022, **columns)
    discount = discount_factors(YEARS, rate_pct=10)
    due = charges(project, YEARS, rate_pct=10, residual=residual)
    paid = outlays(project, YEARS, rate_pct=10, residual=residual)
    assert [due @ discount, paid[1:] @ discount] == pytest.approx([expected] * 2, rel=3e-3)


def test_returns_of_a_hand_worked_flow():
    flows = np.array([0, -100, 60, 72.0])  # 60 / 1.2 + 72 / 1.44 = 100
    assert returns.irr_pct(flows) == pytest.approx(20)
    modified = returns.modified_irr_pct(flows, finance_pct=5, reinvest_pct=10)
    assert modified == pytest.approx(100 * (1.38**0.5 - 1))
    assert returns.payback_years(flows, rate_pct=0) == pytest.approx(1 + 40 / 72)
    assert "not paid back" in str(returns.payback_years(flows, rate_pct=25))


@pytest.mark.parametrize(
    ("flows", "reason"),
    [
        ([-100, 230, -132], "(10 %, 20 %)"),
        ([-100, 150, -100], "No rate"),
        ([-100, 0, -1], "more saved"),
        ([0, 5], "more paid"),
    ],
)
def test_a_rate_of_return_that_does_not_exist_has_a_reason(flows, reason):
    assert reason in str(returns.irr_pct(np.array(flows, dtype=float)))


def test_the_published_lerner_factor():
    found = lerner(np.array([70, 30, 31, 70.0]), np.array([55.48, 35.80, 48.42, 45.92]))
    assert found[:3] == pytest.approx((0.2886, 8.645, 4.967), rel=3e-4)
    assert found.price_factor == pytest.approx(1.0617, abs=5e-5)
    assert lerner(np.array([1000, 10.0]), np.array([10, 50.0])).price_factor is None


def test_the_published_rationing_costs():
    steps = [RationingStep(up_to_pct=share, cost_per_mwh=cost) for share, cost in STEPS]
    for row in read_rows(CASES / "sochagota" / "published_rationing.csv"):
        load_mw = [float(row[f"{block}_mw"]) for block in ("peak", "medium", "minimum")]
        lost_mwh = np.array([float(row["ens_without_mwh"]), float(row["ens_with_mwh"])])
        cost = lost_mwh * rationing_price(
            steps, 100 * lost_mwh / (365 * np.dot(load_mw, [6, 13, 5]))
        )
        assert cost == pytest.approx(
            [float(row["cost_without"]), float(row["cost_with"])], rel=0.01
        )


def test_intact_shortfalls_are_priced_by_their_own_lengths():
    """Each day, 10 MW are short for three hours, and 20 more for one of them."""
    shape = [0.8, *[0.5] * 21, 0.8, 1]
    sheets = {
        "buses": [bus("A", 100)],
        "generators": [unit("G", "A", 70)],
        "profiles": rows("hour load", *enumerate(shape, start=1)),
        "damage": rows("sector duration_min cost_per_kw", ("s", 60, 4), ("s", 180, 5)),
        "sector_mix": rows("bus sector share_pct", ("A", "s", 100)),
    }
    assert intact_cost(subject_of(study_of(sheets))) == pytest.approx([365 * (50_000 + 80_000)])
