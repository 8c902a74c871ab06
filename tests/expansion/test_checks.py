import pytest

from planner.study.findings import StudyError
from tests.expansion.studies import project, town

A_AND_B = [{"alternative": "both", "projects": "a;b"}]


def projects(**rules):
    return [project(name, 1e6, **rules.get(name, {})) for name in "abc"]


@pytest.mark.parametrize(
    ("sheets", "settings", "message"),
    [
        (
            {"projects": projects(a={"requires": "b"}, b={"requires": "c"}, c={"excludes": "a"})},
            {},
            r'projects, cell E4\): The project "a" can never be built',
        ),
        ({"projects": projects(a={"requires": "z"})}, {}, r"projects, cell D2"),
        (
            {"projects": [*projects()[:2], {"project": "c", "annual_cost": 1e5}]},
            {"budget": 1e6},
            r'cell B4\): There is a budget, but the project "c" has no capex',
        ),
        (
            {
                "alternatives": A_AND_B,
                "build_years": [{"alternative": "both", "project": "c", "year": 2030}],
            },
            {},
            r'build_years, cell B2\): This alternative does not build "c"',
        ),
        ({"unit_costs": [{"work": "line", "life_years": 30}]}, {}, "would cost nothing"),
    ],
)
def test_faults_are_refused_by_their_cell(sheets, settings, message):
    with pytest.raises(StudyError, match=message):
        town(sheets=sheets, **settings)


def test_a_typed_alternative_that_breaks_a_rule_gets_a_warning():
    rules = projects(a={"requires": "c"}, b={"excludes": "a"})
    said = " ".join(map(str, town(sheets={"projects": rules, "alternatives": A_AND_B}).findings))
    assert '"a" requires "c", which this alternative lacks' in said
    assert '"b" excludes "a", and this alternative has both' in said
