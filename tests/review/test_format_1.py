"""Studies and results of format 1, as its first release wrote them. They must open for ever.

Do not write these files again to make a test pass: users have ones like them. The study is exact.
Its line is out 1 % of the time, so its 10 MW lose 876 MWh a year, worth 876,000. A second line that
never fails costs 1,000,000 over two years at 10 %, which is 576,190.48 a year.
"""

import pytest

import planner as api
from planner.review.figures import ABSENT, pairs
from tests.cli.radial import planner, results
from tests.engine import CASES
from tests.report.schema import faults
from tests.review.folders import verify

STORED = CASES / "format-1"
COMMANDS = ("reliability", "rank", "appraise", "expand", "screen")


@pytest.mark.parametrize(
    "study", ["rank/inputs/town.xlsx", "appraise/inputs/pueblo.xlsx", "expand/inputs/town"]
)
def test_a_stored_study_means_what_it_did(study):
    first = api.rank(api.load_study(STORED / study, workers=1)).to_dict()["ranking"][0]
    assert first["alternative"] == "Second"
    assert first["net_saving"]["value"] == pytest.approx(876_000 - 1e6 * 0.121 / 0.21)


@pytest.mark.parametrize("command", COMMANDS)
def test_stored_results_fit_the_schema_and_are_verified(command):
    assert faults(results(STORED / command)) == []
    assert ("Verificado" if command == "appraise" else "Verified") in verify(str(STORED / command))


@pytest.mark.parametrize("command", COMMANDS)
def test_a_new_run_has_all_their_keys_and_can_be_compared_with_them(command):
    [study] = (STORED / command / "inputs").iterdir()
    planner(command, str(study), "--workers", "1", "--formats", "json", "--out", "new")
    lost = [p.name for p in pairs(results(STORED / command), results("new")) if p.new is ABSENT]
    assert [name for name in lost if not name.endswith("]")] == []
    said = planner("compare", str(STORED / command), "new", "--language", "en").output
    assert "None of the main figures has changed." in said
