import pytest

import planner
from tests.economics.systems import bottleneck, rows, study_of

YEARS = rows("year load_scale", (2030, 1), (2035, 1.1), (2040, 1.2))
BENEFIT = "alternative year amount series"


@pytest.mark.parametrize(
    ("sheets", "settings", "message"),
    [
        ({}, {"discount_rate_pct": 0.115}, "could mean 0.115 % or 11.5 %"),
        ({"years": rows("year load_scale", (2030, 1), (2035, None))}, {}, "load_scale is blank"),
        ({"years": YEARS}, {"study_year": 2031}, "2031 is not a study year"),
        ({"years": YEARS, "growth": rows("year load_scale", (2035, 2))}, {}, "no row for 2040"),
        (
            {
                "years": YEARS,
                "projects": rows("project annual_cost in_service_year", ("P", 1, 2060)),
            },
            {},
            "not in service within the horizon, 2030 to 2059",
        ),
        (
            {
                "projects": rows(
                    "project annual_cost in_service_year retirement_year", ("P", 1, 2030, 2030)
                )
            },
            {},
            "It retires in 2030",
        ),
        ({"benefits": rows(BENEFIT, ("Q", 2030, 1, None))}, {}, '"Q" is not an alternative'),
        (
            {"benefits": rows(BENEFIT, ("P", 2030, 1, None), ("P", 2030, 1, "dry"))},
            {},
            "not those of the study",
        ),
        ({"series": rows("series probability", ("a", 0.5), ("b", 0.4))}, {}, "add up to 0.9"),
        ({"rationing": rows("up_to_pct cost_per_mwh", (5, 300))}, {}, "past the last step"),
        ({}, {"unserved_pricing": "stepped"}, "has no steps"),
        ({"interfaces": rows("interface limit_mw", ("I", 5))}, {}, "either an area"),
        (
            {
                "series": [{"series": "a"}],
                "conditions": [{"condition": "dry"}],
                "unit_conditions": rows(
                    "unit series condition cost_per_mwh",
                    ("dear", "a", None, 1),
                    ("dear", None, "dry", 2),
                ),
            },
            {},
            r"both apply to dry \+ a",
        ),
    ],
)
def test_faults_are_refused_in_plain_words(sheets, settings, message):
    with pytest.raises(planner.StudyError, match=message):
        study_of(bottleneck(**sheets), **settings)


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"years": YEARS[::-1]}, "2035 comes after 2040"),
        (
            {"benefits": rows(BENEFIT, ("P", 2030, 1, None), ("P", 2033, 1, None))},
            "gap between 2030 and 2033",
        ),
    ],
)
def test_doubtful_years_are_warned_of(sheets, message):
    findings = study_of(bottleneck(**sheets)).findings
    assert any(message in f.statement("en") for f in findings if f.severity == "warning")
