"""Numbers typed in another unit draw a warning, and large or small true ones do not."""

import pytest

from planner.study.build import study_from_rows
from tests.study.small import changed, only_error, only_finding


@pytest.mark.parametrize(
    ("rows", "cell", "remedy"),
    [
        (changed("branches", 1, x_pu=12), "branches, cell D3", "not in ohms or percent"),
        (changed("projects", 0, capex=5.27), "projects, cell B2", "not in thousands or millions"),
        (changed("buses", 1, peak_mw=50_000), "buses, cell B3", "not in kW"),
    ],
)
def test_another_unit_is_doubted_by_its_cell(rows, cell, remedy):
    finding = only_finding(rows)
    assert finding.startswith(f"Warning (sheet {cell})")
    assert remedy in finding


@pytest.mark.parametrize(
    "rows",
    [
        changed("branches", 1, x_pu=4, rating_mw=5),  # 0.2 rad at its rating
        changed("branches", 1, x_pu=4, rating_mw="unlimited"),
        changed("branches", 1, rating_mw=9999),
        changed("projects", 0, capex=0),
        changed("buses", 1, peak_mw=500),
    ],
)
def test_plausible_extremes_pass_in_silence(rows):
    assert study_from_rows(rows).findings == ()


def test_a_reactance_is_judged_on_the_base_of_the_study():
    rows = changed("branches", 1, x_pu=4)  # 100 MW takes 4 rad on 100 MVA, and 0.4 rad on 1,000
    assert "ohms" in only_finding(rows)
    assert study_from_rows(rows, base_mva=1000).findings == ()


@pytest.mark.parametrize("column", ["x_pu", "rating_mw"])
def test_a_blank_cell_stays_one_error(column):
    assert f"{column} is blank" in only_error(changed("branches", 1, **{"x_pu": 12, column: None}))
