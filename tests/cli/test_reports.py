"""What an analysis writes and prints, and where."""

import re
from pathlib import Path

import pytest

from tests.cli.radial import QUICK, files, planner, refused, results, write_folder, write_workbook

SHORT = ("--simulated-years", "20", "--workers", "1")


def written(folder):
    """The reports, which always come with their record."""
    names = {path.name for path in Path(folder).iterdir()}
    assert names >= {"record.json", "inputs"}
    return names - {"record.json", "inputs"}


def test_by_default_all_three_go_in_a_folder_named_after_the_file():
    write_workbook("plan 2.1.xlsx", name="Another title")
    before = Path("plan 2.1.xlsx").read_bytes()
    planner("rank", "plan 2.1.xlsx", *SHORT)
    assert written("reports/plan 2.1") == {
        "results.json",
        "report.xlsx",
        "report.pdf",
        "checkpoints.db",
    }
    assert Path("plan 2.1.xlsx").read_bytes() == before


def test_a_folder_of_csv_files_keeps_its_whole_name_and_gives_the_same_result():
    write_folder("plan 2.1")
    planner("reliability", "plan 2.1", *QUICK)
    planner("reliability", "radial.xlsx", *QUICK)
    assert results("reports/plan 2.1")["system"] == results()["system"]


def test_out_and_formats_choose_the_files():
    planner("reliability", "radial.xlsx", *SHORT, "--out", "a/b", "--formats", "XLSX,json")
    assert written("a/b") == {"results.json", "report.xlsx", "checkpoints.db"}
    assert not Path("reports").exists()


@pytest.mark.parametrize("out", ["radial.xlsx", "new.xlsx", "notes"])
def test_out_must_be_a_folder(out):
    Path("notes").write_text("mine")
    assert f'"{out}" names a file' in refused("rank", "radial.xlsx", *QUICK, "--out", out)


def test_a_study_is_never_replaced_by_its_report():
    write_workbook("report.xlsx")
    assert "would replace it" in refused("rank", "report.xlsx", *SHORT, "--out", ".")


def test_a_report_left_from_an_earlier_run_is_kept_and_pointed_out():
    Path("out").mkdir()
    Path("out/report.pdf").write_bytes(b"earlier")
    result = planner("reliability", "radial.xlsx", *QUICK, "--out", "out")
    assert 'report.pdf" is from an earlier run' in result.stderr
    assert Path("out/report.pdf").read_bytes() == b"earlier"


def test_the_reports_of_another_analysis_are_kept_and_still_verify():
    planner("rank", "radial.xlsx", *QUICK)
    planner("rank", "radial.xlsx", *SHORT, "--formats", "json,xlsx")
    assert not list(Path("reports/radial").glob("earlier*"))
    ranking = results()
    said = planner("reliability", "radial.xlsx", *QUICK).stderr
    assert f'are kept in "{Path("reports/radial/earlier-rank")}"' in said
    assert (results()["command"], results("reports/radial/earlier-rank")) == (
        "reliability",
        ranking,
    )
    assert written("reports/radial/earlier-rank") == {"results.json", "report.xlsx"}
    planner("verify", "reports/radial/earlier-rank", "--workers", "1")

    planner("rank", "radial.xlsx", *QUICK, "--seed", "2")
    planner("reliability", "radial.xlsx", *QUICK)
    assert results("reports/radial/earlier-rank") == ranking
    assert results("reports/radial/earlier-rank-2")["run"]["seed"] == 2


def test_another_analysis_is_kept_without_its_json_or_with_a_damaged_record():
    planner("rank", "radial.xlsx", *SHORT, "--formats", "xlsx")
    planner("reliability", "radial.xlsx", *QUICK)
    assert written("reports/radial/earlier-rank") == {"report.xlsx"}
    Path("reports/radial/record.json").write_text("{}")
    planner("rank", "radial.xlsx", *QUICK)
    assert results("reports/radial/earlier-reliability")["command"] == "reliability"


def test_results_go_to_stdout_and_the_rest_to_stderr():
    result = planner("rank", "radial.xlsx", *QUICK)
    assert "build Second" in result.stdout  # it costs 100,000 and saves 1,314,000
    assert re.search(r"^ +1 +Second .*\n +2 +base ", result.stdout, re.MULTILINE)
    assert "± is half a 95 % interval" in result.stdout
    assert "results.json" in result.stdout
    assert re.search(r"20 years, standard error \d+\.\d %", result.stderr)
    assert "Warning: Not converged" in result.stderr
    assert not re.search("Simulating|Warning", result.stdout)


def test_a_warning_about_the_study_is_said_once():
    result = planner("reliability", "radial.xlsx", *QUICK, "--precision-pct", "0.05")
    assert result.stderr.count("may take very long") == 1


def test_a_report_opened_during_the_run_fails_it_and_keeps_the_earlier_ones(monkeypatch):
    planner("reliability", "radial.xlsx", *QUICK)
    before = files()
    monkeypatch.setattr(Path, "replace", _locked)
    result = planner(
        "reliability", "radial.xlsx", *QUICK, "--seed", "2", "--no-checkpoints", status=1
    )
    assert "open in another program" in result.stderr
    assert files() == before


def test_at_a_terminal_the_results_wait_until_the_report_is_closed(monkeypatch):
    replace = Path.replace
    monkeypatch.setattr(Path, "replace", _locked)
    monkeypatch.setattr("planner.cli.analyses._someone_is_there", lambda: True)
    monkeypatch.setattr(
        "click.prompt", lambda *_, **__: monkeypatch.setattr(Path, "replace", replace)
    )
    assert "Close it" in planner("reliability", "radial.xlsx", *QUICK).stderr
    assert results()["run"]["simulated_years"] == 20


def _locked(*_):
    raise PermissionError(13, "Permission denied")
