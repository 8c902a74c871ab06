import math

import pytest

from planner.audit.audit import audit
from planner.audit.intact import IntactNetwork
from planner.study.build import study_from_rows
from tests.study.small import table


def triangle(rating_mw=50, local_mw=100, **direct):
    """Of 90 MW from bus 1 to bus 3, the direct line takes two thirds."""
    ends = (("direct", 1, 3), ("a", 1, 2), ("b", 2, 3))
    branches = table("branch from_bus to_bus x_pu rating_mw", *((*row, 0.1, 100) for row in ends))
    branches[0] |= {"rating_mw": rating_mw, **direct}
    return {
        "buses": table("bus peak_mw", (1, 0), (2, 0), (3, 90)),
        "generators": table(
            "unit bus pmax_mw cost_per_mwh", ("cheap", 1, 100, 10), ("dear", 3, local_mw, 50)
        ),
        "branches": branches,
    }


def said(rows):
    result = audit(study_from_rows(rows))
    return " ".join(map(str, result.lines)), " ".join(map(str, result.findings))


def test_an_overload_that_redispatch_cures_is_no_warning():
    lines, warnings = said(triangle())
    assert "(1): direct (120 %)" in lines
    assert ("can serve the peak" in lines, warnings) == (True, "")


def test_a_network_that_must_shed():
    assert "must shed 15.0 MW, for instance at: 3" in said(triangle(local_mw=0))[1]


def test_a_phase_shift_moves_the_flow():
    network = IntactNetwork(study_from_rows(triangle(shift_deg=math.degrees(0.03))))
    assert network.dispatch(within_ratings=False).loading["direct"] == pytest.approx((60 - 10) / 50)


def test_a_dc_link_is_never_overloaded():
    assert "No branch is overloaded" in said(triangle(10, kind="dc_link"))[0]


def test_islands_and_a_negative_reserve():
    rows = triangle(100, local_mw=0)
    rows["buses"].append({"bus": "Isla", "peak_mw": 25})
    lines, warnings = said(rows)
    assert "Islands of the existing network: 2." in lines
    assert "25.0 MW of load and 0.0 MW of units: Isla." in lines
    assert "fall 15.0 MW short" in warnings
