import pytest

from tests.report.cases import appraised


def test_the_first_page_gives_the_verdict_and_what_would_change_it(appraisal):
    assert appraisal.headline.endswith("build P")
    assert appraisal.figures["Benefit-cost ratio"] == "1.75"
    assert "benefits of 35.0 million USD for costs of 20.0 million USD" in appraisal.pages[0]
    assert "turns to building nothing if" in appraisal.pages[0]
    assert "every project costs 75 % more" in appraisal.pages[0]
    assert "emissions" in appraisal.points["Not quantified"]


def test_the_workbook_has_every_year_and_the_reason_for_each_blank(appraisal):
    years = [row for row in appraisal.rows("By year") if row["Alternative"] == "P"]
    assert [row["Year"] for row in years] == list(range(2030, 2040))
    assert years[-1]["Net present value so far (USD)"] == pytest.approx(15_040_000)
    assert "no capex" in appraisal.rows("Missing figures")[0]["Reason"]


def test_a_ratio_under_the_threshold_is_not_recommended():
    found = appraised(bcr_threshold=2)
    assert found.headline.endswith("build nothing")
    assert "Its ratio, 1.75, falls short of 2." in found.points["Why"]
