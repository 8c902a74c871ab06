import pytest

from planner import StudyError, assess
from planner.study.build import study_from_rows
from tests.reliability.systems import two_lines


@pytest.mark.parametrize(
    ("setting", "needed", "severity"),
    [
        ({"split_overlap": "mean"}, "split = yes", "note"),
        ({"enumeration_order": 2}, "method = enumeration", "warning"),
        ({"default_damage_factor": 2}, "default_damage", "warning"),
        ({"scenario_seed": 2}, "generate_scenarios", "note"),
        ({"outage_ratings": "emergency"}, "emergency_rating_mw", "note"),
        ({"drought_probability_pct": 10}, "firm_energy_mwh", "note"),
        ({"uprate_pct": 20}, "unit_costs", "note"),
    ],
)
def test_a_setting_says_what_it_lacks(setting, needed, severity):
    [key], [finding] = setting, study_from_rows(two_lines(), **setting).findings
    assert str(finding.problem) == f"{key} has no effect without {needed}."
    assert finding.severity == severity


def test_a_setting_that_has_what_it_needs_passes():
    settings = {"split_overlap": "mean", "split": True, "outage_ratings": "emergency"}
    assert not study_from_rows(two_lines(emergency_rating_mw=70), **settings).findings


def test_an_exact_run_says_that_it_simulates_no_years():
    found = assess(study_from_rows(two_lines(), method="enumeration", simulated_years=20))
    assert any("simulated_years is not used" in note for note in found.to_dict()["notes"])


def test_a_setting_given_in_both_languages_is_refused():
    with pytest.raises(StudyError, match="seed is given twice"):
        study_from_rows(two_lines(), seed=1, semilla=2)
