"""Misuse of the public functions is refused by name."""

import pytest

import planner
from tests.exchange.samples import MATPOWER


@pytest.mark.parametrize(
    "name", ["assess", "rank", "appraise", "expand", "screen", "to_pandapower"]
)
def test_a_path_is_not_a_study(name):
    with pytest.raises(TypeError, match=r"load_study.*mine\.xlsx"):
        getattr(planner, name)("mine.xlsx")


def test_reports_need_a_result(tmp_path):
    with pytest.raises(TypeError, match="result of an analysis"):
        planner.write_reports({"seed": 1}, tmp_path)


@pytest.mark.parametrize("option", [{"wait_s": 5}, {"tls_key": "key.pem"}])
def test_the_options_of_a_cluster_need_one(option):
    refusal = f"{next(iter(option))} is for a cluster"
    with pytest.raises(planner.StudyError, match=refusal), planner.running(**option):
        pass


def test_an_import_needs_a_known_language(tmp_path):
    (tmp_path / "grid.m").write_text(MATPOWER, encoding="utf-8")
    with pytest.raises(planner.StudyError, match='no language "fr"'):
        planner.import_study(tmp_path / "grid.m", tmp_path / "grid.xlsx", language="fr")
    assert not (tmp_path / "grid.xlsx").exists()
