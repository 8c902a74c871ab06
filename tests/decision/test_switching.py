"""What would change a ranking. The sums are worked out in `tests/report/cases.py`."""

import pytest

from tests.engine import assert_within_error, line
from tests.report.cases import congested, radial, ranked


def switches(sheets, **settings):
    rows = ranked(sheets, **{"simulated_years": 100} | settings).content["switching"]
    return {row["parameter"]: [(s["value"], s["to"]) for s in row["switches"]] for row in rows}


def exact(value):
    return pytest.approx({"value": value, "stderr": 0}, rel=1e-6)


def test_a_line_stops_paying_where_its_cost_meets_its_saving():
    assert switches(congested(1_000_000)) == {
        "capex_factor": [(exact(3.504), "base")],
        "generation_cost_factor": [(exact(1 / 3.504), "base")],
        "discount_rate_pct": [],  # its yearly cost is given
    }


def test_the_rate_at_which_the_annuity_meets_the_saving():
    """Repaid in one year, 3,000,000 costs 3,504,000 at 16.8 %."""
    sheets = congested(0) | {"projects": [{"project": "P", "capex": 3e6, "life_years": 1}]}
    assert switches(sheets)["discount_rate_pct"] == [(exact(16.8), "base")]


def test_the_winner_alone_loses_to_the_runner_up():
    """Q saves 876,000 for 100,000, so P must cost 3,504,000 - 776,000 to tie with it."""
    sheets = congested(1_000_000)
    sheets["branches"].append(line("N", "A", "B", 30, project="Q") | {"x_pu": 0.6})
    sheets["projects"].append({"project": "Q", "annual_cost": 100_000})
    found = switches(sheets)
    assert found["winner_cost_factor"] == [(exact(2.728), "Q")]
    assert found["capex_factor"] == [(exact((3.504 - 0.876) / 0.9), "Q")]


def test_a_probability_counts_unless_the_criterion_ignores_it():
    sheets = congested(1_000_000, ("low", 0.8, 0.6), ("high", 0.2, 1))
    assert switches(sheets)["scenario_probability"] == [(exact(1 / 3.504), "P")]
    worst = switches(sheets, criterion="max_regret")
    assert "scenario_probability" not in worst
    assert worst["capex_factor"] == [(exact(3.504 / 2), "base")]  # both regrets are then equal


def test_a_sampled_switch_has_the_error_of_the_saving():
    """P costs 200,000 and saves 995,450 ± 22,400, an error of 2.25 %."""
    found = switches(radial(P=200_000), simulated_years=2000, variance_reduction="none")
    for parameter, value in (("capex_factor", 4.977), ("interruption_cost_factor", 1 / 4.977)):
        ((switch, to),) = found[parameter]
        assert to == "base"
        assert_within_error(switch, value)
        assert switch["stderr"] == pytest.approx(0.0225 * value, rel=0.25)
