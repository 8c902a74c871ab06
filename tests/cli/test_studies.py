"""`template`, `example` and `check`."""

from pathlib import Path

import pytest

from tests.cli.radial import QUICK, planner, refused, sheets, write_workbook

WRITERS = [("template",), ("example", "rbts", "--out")]


@pytest.mark.parametrize("command", WRITERS)
def test_a_file_is_replaced_only_with_force(command):
    Path("mine.xlsx").write_bytes(b"a week of work")
    assert "add --force" in refused(*command, "mine.xlsx")
    planner(*command, "mine.xlsx", "--force")
    assert Path("mine.xlsx").read_bytes().startswith(b"PK")


@pytest.mark.parametrize("command", WRITERS)
def test_only_a_workbook_is_written(command):
    assert "ends in .xlsx" in refused(*command, "study.csv")


def test_an_example_takes_its_own_name_and_passes_the_check():
    assert planner("example", "RBTS").stdout == 'Wrote "rbts.xlsx".\n'
    summary = planner("check", "rbts.xlsx").stdout
    assert "185.0 MW" in summary  # the published peak
    assert "Existing units: 11, with 240.0 MW" in summary
    assert "already exists" in refused("example", "rbts")


def test_an_unknown_example_lists_the_known():
    assert "mrts, msdt, peru" in refused("example", "ieee")


def test_a_blank_template_says_what_to_fill_in():
    planner("template", "blank.xlsx")
    said = refused("check", "blank.xlsx")
    assert "(sheet buses)" in said
    assert "(sheet generators)" in said


def test_check_sums_up_on_stdout_and_warns_on_stderr():
    rows = sheets()
    rows["generators"][0].update(mttf_h=10, mttr_h=990)
    write_workbook("swapped.xlsx", rows)
    result = planner("check", "swapped.xlsx")
    assert "Reserve: 40.0 MW, or 400.0 % of the peak." in result.stdout
    assert result.stdout.endswith("No errors. Warnings: 1.\n")
    assert result.stderr.startswith("Warning (sheet generators, cell G2)")
    assert "99 %" in result.stderr


@pytest.mark.parametrize("command", [("check",), ("rank", *QUICK), ("reliability", *QUICK)])
def test_every_fault_is_listed_at_once(command):
    rows = sheets()
    rows["generators"][0]["pmax_mw"] = "50 MW"
    rows["branches"][0]["rating_mw"] = 0
    rows["branches"][1]["project"] = "Secnod"
    write_workbook("faulty.xlsx", rows)
    capacity, rating, project, *_, count = refused(*command, "faulty.xlsx").splitlines()
    assert capacity.startswith('Error (sheet generators, cell C2): pmax_mw is "50 MW"')
    assert rating.startswith("Error (sheet branches, cell E2)")
    assert rating.endswith("unlimited.")
    assert project.startswith("Error (sheet branches, cell L3)")
    assert 'Did you mean "Second"?' in project
    assert count == "Errors to correct: 3."


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        (["absent.xlsx"], 'no file or folder "absent.xlsx"'),
        (["radial"], 'Type the whole name: "radial.xlsx"'),
        (["my", "study.xlsx"], "got: my, study.xlsx. Put in quotes"),
        ([], "Missing argument 'STUDY'"),
    ],
)
def test_a_mistyped_study(words, advice):
    assert advice in refused("check", *words)


def test_a_study_of_entered_benefits_alone_is_summed_up():
    benefits = [{"alternative": "P", "year": 2030, "amount": 9e5}]
    write_workbook(
        "filed.xlsx", {"benefits": benefits, "projects": [{"project": "P", "annual_cost": 1e5}]}
    )
    result = planner("check", "filed.xlsx")
    assert "Rows of entered benefits" in result.stdout
    assert "can fail" not in result.stderr
