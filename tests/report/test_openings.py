"""What the first page says. The sums are worked out in `cases.py` and `conftest.py`."""

from tests.engine import bus, line, unit
from tests.report.cases import assessed, congested, estimate, radial, ranked


def test_a_clear_winner_is_recommended_with_its_reason(winner):
    assert winner.headline == "Recommendation: build P"
    assert "P has the lowest expected yearly cost" in winner.points["Why"]
    assert "building nothing, behind by 2.50 million USD a year" in winner.points["Why"]
    money = winner.points["Costs and savings"]
    assert "saves 3.50 million USD a year: all of it in network restrictions" in money
    assert "higher ratio" not in money
    assert winner.figures == {
        "Investment a year": "1.00 million USD",
        "Net saving a year": "2.50 million USD",
        "Benefit-cost ratio": "3.50",
        "Probability of being best": "> 99.9 %",
    }


def test_building_nothing_wins_when_the_line_does_not_pay(divided):
    assert divided.headline == "Recommendation: build nothing"
    money = divided.points["Costs and savings"]
    assert "The best candidate, P, costs 1.00 million USD a year" in money
    assert "the net loss is 299,000 USD a year" in money  # 1,000,000 - 0.2 * 3,504,000
    assert "The benefit-cost ratio is 0.70" in money


def test_criteria_that_disagree_are_each_named(divided):
    across = divided.points["Across the scenarios"]
    assert "worst scenario is high, where P would cost 2.50 million USD a year less" in across
    assert (
        "mean regret favours building nothing; worst regret favours P; "
        "worst weighted regret favours building nothing. This study ranks by mean regret"
    ) in across


def test_the_reason_follows_the_criterion():
    sheets = congested(1_000_000, ("low", 0.8, 0.6), ("high", 0.2, 1))
    report = ranked(sheets, criterion="max_regret", simulated_years=100)
    assert report.headline == "Recommendation: build P"
    assert "the lowest regret in its worst scenario" in report.points["Why"]
    assert "behind by 1.50 million USD" in report.points["Why"]  # 2,504,000 - 1,000,000
    assert "does not pay for itself" in report.points["Costs and savings"]


def test_an_alternative_that_is_cheapest_everywhere_is_robust():
    report = ranked(congested(1000, ("a", 0.5, 0.9), ("b", 0.5, 1)), simulated_years=100)
    across = report.points["Across the scenarios"]
    assert across.endswith("than P: it is robust. All three criteria put it first.")


def test_a_lead_within_the_error_recommends_nothing_and_is_not_robust(sampled):
    saving = sampled.content["ranking"][0]["saving"]
    sheets = radial(P=saving["value"] - saving["stderr"])  # ahead by one standard error
    sheets["scenarios"] = [{"scenario": "a"}, {"scenario": "b"}]
    report = ranked(sheets, variance_reduction="none")
    assert report.headline == "Too close to call between P and building nothing"
    assert "too small to settle" in report.points["Why"]
    assert "may or may not pay for itself" in report.points["Costs and savings"]
    assert "More years" in report.points["How sure"]
    assert "robust" not in report.points["Across the scenarios"]


def test_an_exact_tie_asks_for_no_more_years():
    sheets = congested(1000) | {"alternatives": [{"alternative": n, "projects": "P"} for n in "XY"]}
    report = ranked(sheets, simulated_years=100)
    assert report.headline == "Too close to call between X and Y"
    assert "50 % for X and 50 % for Y" in report.points["How sure"]
    assert "tie exactly" in report.points["How sure"]
    assert [row["Rank"] for row in report.rows("Ranking")] == [1, 1, 3]


def test_a_higher_ratio_that_loses_is_explained():
    """Q takes 1/7 of the flow, so 35 MW get through: it saves 5 * 20 * 8,760 = 876,000."""
    sheets = congested(1_000_000)
    sheets["branches"].append(line("N", "A", "B", 30, project="Q") | {"x_pu": 0.6})
    sheets["projects"].append({"project": "Q", "annual_cost": 100_000})
    report = ranked(sheets, simulated_years=100)
    assert report.headline == "Recommendation: build P"
    assert "Q has a higher ratio, 8.76," in report.points["Costs and savings"]


def test_a_change_within_its_error_is_given_no_direction(winner):
    report = winner.copy()
    leader, base = report.content["ranking"]
    base["expected"]["eic"], leader["expected"]["eic"] = estimate(9000, 50), estimate(8000, 50)
    leader["saving"] = estimate(3_505_000, 2000)
    money = report.points["Costs and savings"]
    assert "no clear change in interruptions (−1,000 ± 4,000 USD)" in money
    leader["saving"]["stderr"] = 200
    assert "1,000 ± 400 USD less in interruptions" in report.copy().points["Costs and savings"]


def test_sums_at_peak_load_all_year_say_so(winner):
    sheets = congested(1000) | {"profiles": [{"hour": 1, "load": 1}, {"hour": 2, "load": 0.5}]}
    assert "at its peak all year" in winner.points["Costs and savings"]
    assert "peak" not in ranked(sheets, simulated_years=10).points["Costs and savings"]


def test_a_run_that_did_not_converge_is_provisional():
    assert ranked(radial(P=1000), simulated_years=50).headline.startswith("Provisional")
    assert assessed(radial(), simulated_years=50).headline.endswith("(provisional)")


def test_a_study_without_candidates_recommends_nothing():
    report = ranked(radial(), simulated_years=50)
    assert report.headline == "Nothing to compare"
    assert "Nothing to compare" in report.pages[0]


def test_reliability_names_the_worst_bus_and_outage(one_line):
    where = one_line.points["Where and why"]
    assert "bus B (Norte)" in where
    assert "L (branch, permanent)" in where
    assert "about 100 % of the total" in where


def test_seeing_no_interruption_gives_a_bound_and_not_a_zero():
    sheets = {"buses": [bus("A", 5)], "generators": [unit("G", "A", 9, mttf_h=1e12, mttr_h=1)]}
    report = assessed(sheets, simulated_years=100, variance_reduction="none")
    assert report.headline == "No interruption was seen in 100 simulated years"
    assert "fewer than 0.030 interruptions a year" in report.pages[0]  # -ln(0.05) / 100


def test_an_unpriced_study_shows_no_cost():
    report = assessed(radial(), voll_per_mwh=None, simulated_years=100)
    assert "Interruptions have no price" in report.points["What to expect"]
    assert "USD/year" not in report.text
    assert {row["EIC (USD/year)"] for row in report.rows("Buses")} == {None}
