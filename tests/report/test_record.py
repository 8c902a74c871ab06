"""A result folder holds its inputs, and never at the cost of a file of the user's."""

import dataclasses
import hashlib
import json
from pathlib import Path

import pytest

import planner
from tests.cli.conftest import working_folder  # noqa: F401
from tests.cli.radial import files, sheets, write_folder, write_workbook
from tests.review.folders import replace_text, run, verify

QUICK = {"simulated_years": 20, "workers": 1}


def record(folder="out"):
    return json.loads(Path(folder, "record.json").read_bytes())


def studies():
    found = (path for path in Path("out").glob("inputs*/**/*") if path.is_file())
    return {path.relative_to("out").as_posix() for path in found}


def test_the_record_has_the_study_as_it_was_read_with_all_that_was_given():
    typed = Path("radial.xlsx").read_bytes()
    study = planner.load_study("radial.xlsx", seed=7, load_growth_pct=(0, 5), **QUICK)
    write_workbook("radial.xlsx", seed=3)  # while it runs
    planner.write_reports(planner.assess(study, "Second", "high+5%"), "out", ["json"])
    found = record()
    assert Path("out", found["study"]).read_bytes() == typed
    assert found["overrides"] == {"seed": 7, "load_growth_pct": "0;5", **QUICK}
    assert found["options"] == {"alternative": "Second", "scenario": "high+5%"}
    assert (found["seed"], found["environment"]["planner"]) == (7, planner.__version__)
    assert found["sha256"] == {
        name: hashlib.sha256(Path("out", name).read_bytes()).hexdigest()
        for name in ("inputs/radial.xlsx", "results.json")
    }
    assert str(Path.cwd()) not in json.dumps(found)
    verify("out")


def test_the_api_writes_the_copy_with_the_proposed_plans():
    result = planner.expand(planner.load_study("radial.xlsx", **QUICK))
    paths = planner.write_reports(result, "out", ["json"])
    assert [path.name for path in paths] == ["results.json", "proposed.xlsx", "record.json"]
    assert planner.load_study(paths[1]).alternative("Plan A").projects == ("Second",)


def test_a_study_that_no_file_holds_gets_no_record_and_a_warning():
    study = planner.load_study("radial.xlsx", **QUICK)
    changed = dataclasses.replace(study, scenarios=study.scenarios[:1])
    with pytest.warns(UserWarning, match="inputs are not recorded"):
        planner.write_reports(planner.assess(changed), "out", ["json"])
    assert [path.name for path in Path("out").iterdir()] == ["results.json"]


def test_the_copy_of_an_earlier_study_makes_way():
    write_folder("plan")
    run("reliability", "out", study="plan")
    run("reliability", "out")
    assert [path.name for path in Path("out/inputs").iterdir()] == ["radial.xlsx"]
    verify("out")


def test_a_folder_of_the_users_own_is_left_alone():
    Path("out/inputs").mkdir(parents=True)
    write_workbook("out/inputs/radial.xlsx", seed=5)
    theirs = Path("out/inputs/radial.xlsx").read_bytes()
    for _ in range(2):
        run("reliability", "out")
    assert Path("out/inputs/radial.xlsx").read_bytes() == theirs
    assert studies() == {"inputs/radial.xlsx", "inputs-2/radial.xlsx"}


def test_a_copy_that_was_edited_is_the_users():
    write_folder("plan")
    run("reliability", "out", study="plan")
    replace_text("out/inputs/plan/projects.csv", "100000", "5")
    run("reliability", "out", study="plan")
    assert "Second,5" in Path("out/inputs/plan/projects.csv").read_text()
    assert record()["study"] == "inputs-2/plan"


def test_a_copy_that_was_run_in_place_is_the_users_from_then_on():
    run("reliability", "out")
    typed = Path("out/inputs/radial.xlsx").read_bytes()
    run("reliability", "out", "--seed", "2", study="out/inputs/radial.xlsx")
    verify("out")
    write_workbook("radial.xlsx", sheets(bus="C"))
    run("reliability", "out")
    assert Path("out/inputs/radial.xlsx").read_bytes() == typed
    assert studies() == {"inputs/radial.xlsx", "inputs-2/radial.xlsx"}


def test_a_copy_that_cannot_be_written_leaves_the_reports_as_they_were(monkeypatch):
    run("reliability", "out")
    before, replace = files(), Path.replace

    def locked(path, target):
        if path.name == "radial.xlsx":
            raise PermissionError(13, "Permission denied")
        return replace(path, target)

    result = planner.assess(planner.load_study("radial.xlsx", seed=2, **QUICK))
    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(planner.StudyError, match="open in another program"):
        planner.write_reports(result, "out", ["json"])
    assert files() == before
