import pytest

from planner import StudyError, assess, screen
from planner.study.build import study_from_rows
from tests.reliability.systems import cycling, two_lines

GROUP = {"group": "T", "members": "L1;L2", "failures_per_year": 1, "repair_h": 10}
WEIBULL = {"repair_distribution": "weibull", "repair_spread_pct": 50}
MODELS = {
    "maintenance": {"maintenance": [{"job": "M", "members": "G", "start_day": 1, "days": 7}]},
    "adverse weather": {
        "weather": [{"region": "R", "normal_h": 200, "adverse_h": 2, "adverse_failures_pct": 40}],
        "outage_groups": [GROUP | {"weather_region": "R"}],
    },
}


def only_error(rows, **settings):
    with pytest.raises(StudyError) as raised:
        study_from_rows(rows, **settings)
    [error] = [finding for finding in raised.value.findings if finding.severity == "error"]
    return error


@pytest.mark.parametrize(
    ("sheet", "row", "change", "place", "said"),
    [
        ("unit_transitions", 1, {"to_state": "full"}, ("unit_states", "B4"), "unreachable"),
        ("unit_transitions", 0, {"to_state": "wron"}, ("unit_transitions", "C2"), "not a state"),
        ("unit_transitions", 0, {"to_state": "full"}, ("unit_transitions", "C2"), "same state"),
        ("unit_transitions", 0, {"mean_h": 0}, ("unit_transitions", "D2"), "mean_h"),
        ("unit_states", 1, {"capacity_mw": 120}, ("unit_states", "C3"), "pmax_mw is 100"),
        ("outage_groups", 0, {"members": "L1;L9"}, ("outage_groups", "B2"), '"L9" is neither'),
        ("outage_groups", 0, {"members": None}, ("outage_groups", "B2"), "blank"),
        ("outage_groups", 0, {"repair_spread_pct": 50}, ("outage_groups", "E2"), "exponential"),
        ("outage_groups", 0, WEIBULL | {"repair_spread_pct": 2.5}, ("outage_groups", "F2"), "250"),
        ("branches", 0, {"major_per_year": 1}, ("branches", "H2"), "major_repair_h"),
        ("branches", 0, {"repair_distribution": "weibull"}, ("branches", "H2"), "spread"),
        ("generators", 0, WEIBULL, ("generators", "E2"), "unit_states"),
    ],
)
def test_a_fault_is_refused_by_cell(sheet, row, change, place, said):
    rows = two_lines() | cycling("G") | {"outage_groups": [dict(GROUP)]}
    rows[sheet][row] |= change
    error = only_error(rows)
    assert (error.sheet, error.cell) == place
    assert said in str(error.problem)


def test_members_on_two_lines_of_a_cell_are_told_their_separator():
    rows = two_lines() | {"outage_groups": [GROUP | {"members": "L1\nL2"}]}
    assert "semicolons" in str(only_error(rows).remedy)


def hourly(count):
    return two_lines() | {"profiles": [{"hour": h + 1, "load": 1} for h in range(count)]}


def test_a_truncated_year_is_the_first_warning_of_a_result():
    first, *others = assess(study_from_rows(hourly(4400), simulated_years=2)).warnings
    assert first.startswith("Sheet profiles, cell A4401: The profiles look like a truncated year")
    assert "first 4,360 hours are used again" in first
    assert others


def test_a_profile_that_ends_before_the_others_is_refused():
    rows = hourly(24)
    rows["generators"][0]["profile"] = "wind"
    rows["profiles"][:23] = [hour | {"wind": 0.5} for hour in rows["profiles"][:23]]
    error = only_error(rows)
    assert (error.sheet, error.cell) == ("profiles", "C25")


def test_a_row_a_month_is_doubted():
    [warning] = study_from_rows(hourly(12)).findings
    assert "not as months" in str(warning.problem)


def test_a_name_that_is_both_a_unit_and_a_branch_is_refused():
    rows = two_lines() | {"outage_groups": [GROUP]}
    rows["generators"][0]["unit"] = "L1"
    assert "unit:L1" in str(only_error(rows).remedy)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("setting", [{"method": "sampling"}, {"variance_reduction": "importance"}])
def test_what_has_no_calendar_refuses_by_name(model, setting):
    assert model in str(only_error(two_lines() | MODELS[model], **setting).problem)


def test_the_screen_refuses_multi_state_units():
    rows = two_lines() | cycling("G")
    rows["generators"][0] |= {"qmin_mvar": -50, "qmax_mvar": 50}
    with pytest.raises(StudyError, match="cannot honour the sheet unit_states"):
        screen(study_from_rows(rows))
