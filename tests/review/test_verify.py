"""An untouched folder passes, wherever it is, and whatever is changed in it is named."""

import shutil
import sqlite3
import zipfile
from pathlib import Path

import pytest

import planner as api
from planner.reliability.runs.runner import Runner, using
from tests.cli.radial import files, planner, refused, results, sheets, write_folder, write_workbook
from tests.review.folders import cover_up, edit, replace_text, run, verify


def scale_eic(factor):
    def change(content):
        cell = next(c for c in content["cells"] if (c["alternative"], c["scenario"]) == CELL)
        cell["eic"]["value"] *= factor

    return change


CELL = "base", "high"


@pytest.fixture
def ranked():
    write_folder("study")
    run("rank", "out", study="study")


@pytest.mark.parametrize(
    ("command", "more"),
    [
        ("rank", ("--set", "load_growth_pct=0;5", "--seed", "7")),
        ("appraise", ("--set", "horizon_years=3")),
        ("expand", ()),
        ("reliability", ("--scenario", "high")),
        ("reliability", ("--alternative", "Second")),
    ],
)
def test_an_untouched_folder_passes_without_its_study_and_is_left_as_it_was(command, more):
    run(command, "out", *more)
    Path("radial.xlsx").unlink()
    Path("out").rename("moved")
    before = files()
    assert "Verified" in verify("moved")
    assert files() == before


def test_a_screening_passes():
    rows = sheets()
    rows["buses"][1]["peak_mvar"] = 2
    rows["generators"][0] |= {"qmin_mvar": -30, "qmax_mvar": 30}
    write_workbook("ac.xlsx", rows)
    run("screen", "out", "--scenario", "high", study="ac.xlsx")
    assert "Verified" in verify("out")


def test_naming_no_scenario_is_not_taken_for_the_scenario_called_base():
    write_workbook("b.xlsx", sheets() | {"scenarios": [{"scenario": "base", "load_scale": 2}]})
    for out, more in (("none", ()), ("named", ("--scenario", "base"))):
        run("reliability", out, *more, study="b.xlsx")
        verify(out)
    assert (results("none")["load_scale"], results("named")["load_scale"]) == (1, 2)


def test_a_changed_figure_is_named_even_if_the_hash_is_changed_to_match(ranked):
    edit("out/results.json", scale_eic(1 + 1e-9))
    assert '"results.json" was changed' in verify("out", status=1)
    cover_up("out")
    assert "Figures that differ: 1. cells[base, high].eic: stored" in verify("out", status=1)


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda c: c["ranking"].reverse(), 'ranking: stored "base; Second", rerun "Second; base"'),
        (lambda c: c["ranking"].pop(), "ranking[base]: stored no entry"),
        (lambda c: c["warnings"].clear(), "warnings[#1]"),
        (lambda c: c["run"].update(converged=True), "run.converged: stored true, rerun false"),
        (lambda c: c["run"]["settings"].update(seed=2), "run.settings.seed"),
    ],
)
def test_order_rows_warnings_and_settings_count_too(ranked, change, named):
    edit("out/results.json", change)
    cover_up("out")
    assert named in verify("out", status=1)


def test_a_changed_input_is_named_with_the_figures_that_it_moves(ranked):
    replace_text("out/inputs/study/projects.csv", "100000", "90000")
    said = verify("out", "--all", status=1)
    assert 'The input "inputs/study/projects.csv" was changed' in said
    assert "cells[Second, low].investment: stored 100,000, rerun 90,000" in said
    assert "cells[base, low].eic" not in said
    cover_up("out")
    assert "run.inputs_hash" in verify("out", "--all", status=1)


def test_a_changed_override_fails(ranked):
    edit("out/record.json", lambda record: record["overrides"].update(seed="2"))
    assert "run.seed: stored 1, rerun 2" in verify("out", status=1)


def test_inputs_that_are_added_lost_or_spoilt_are_named(ranked):
    Path("out/inputs/study/settings.csv").write_text("key,value\nseed,many\n")
    Path("out/inputs/study/scenarios.csv").unlink()
    said = verify("out", status=1)
    assert '"inputs/study/settings.csv" was added' in said
    assert '"inputs/study/scenarios.csv" is missing' in said
    assert "cannot be run. settings.csv: B2" in said
    shutil.rmtree("out/inputs")
    assert "nothing can be rerun" in verify("out", status=1)


@pytest.mark.parametrize("text", ["", "[]", "{}", '{"run": 1}'])
def test_results_that_cannot_be_read_fail_without_a_traceback(ranked, text):
    Path("out/results.json").write_text(text)
    assert '"results.json" was changed' in verify("out", status=1)


def test_a_changed_report_fails_though_the_figures_are_only_in_the_record():
    run("rank", "out", "--language", "es", formats="xlsx")
    assert "Verificado" in verify("out")
    Path("out/report.xlsx").write_bytes(Path("out/report.xlsx").read_bytes() + b" ")
    Path("out/report.pdf").write_bytes(b"of another run")
    said = verify("out", "--language", "en", status=1)
    assert 'The report "report.xlsx" was changed' in said
    assert "figures do follow" in said
    assert '"report.pdf" is not of this run' in said


@pytest.mark.parametrize("within", ["", "filing/out/"])
def test_a_zip_passes_with_garbled_accents_and_other_line_ends(within):
    write_folder("Línea")
    Path("Línea/map.png").write_bytes(b"left out, but a note names it")
    run("rank", "out", study="Línea")
    with zipfile.ZipFile("sent.zip", "w") as archive:
        for path in Path("out").rglob("*.*"):
            name, data = path.relative_to("out").as_posix(), path.read_bytes()
            if path.suffix == ".json":
                data = data.replace(b"\n", b"\r\n")
            archive.writestr(within + name.replace("í", "├¡"), data)
        archive.writestr(f"{within}inputs/.DS_Store", b"")
    assert "Verified" in verify("sent.zip")


def test_another_machine_is_allowed_one_part_in_a_million(ranked):
    edit("out/record.json", lambda record: record["environment"].update(numpy="1.0"))
    edit("out/results.json", scale_eic(1 + 5e-7))
    cover_up("out")
    said = verify("out")
    assert "one part in 1,000,000." in said
    assert "numpy 1.0 →" in said
    edit("out/results.json", scale_eic(1 + 1e-6))
    cover_up("out")
    assert "by more than 3 standard errors: 0" in verify("out", status=1)


def test_another_version_may_word_things_otherwise_and_add_keys(ranked):
    def age(content):
        content["run"] |= {"version": "0.0.9", "inputs_hash": "0" * 64}
        content["warnings"] = ["As it was said then."]
        del content["every_cell_precise"]

    edit("out/record.json", lambda record: record["environment"].update(planner="0.0.9"))
    edit("out/results.json", age)
    cover_up("out")
    assert "The rerun warns, and the stored results do not: Not converged" in verify("out")
    edit("out/results.json", scale_eic(1.01))
    cover_up("out")
    assert "verify with planner 0.0.9" in verify("out", status=1)


def test_an_interrupted_run_is_repeated_to_its_years_without_checkpoints(monkeypatch):
    study = api.load_study("radial.xlsx", workers=1, precision_pct=0.2, variance_reduction="none")
    with using(Runner(stop_at_years=200)):
        api.write_reports(api.assess(study), "out", ["json"])
    assert results("out")["run"]["interrupted"]
    monkeypatch.setattr(sqlite3, "connect", lambda *_, **__: pytest.fail("a checkpoint was opened"))
    assert "had been interrupted" in verify("out")


@pytest.mark.parametrize("priced", [True, False])
def test_the_plans_of_a_search_that_ran_out_of_time_are_costed_again(priced, monkeypatch):
    rows = sheets()
    if not priced:
        del rows["buses"][1]["voll_per_mwh"]
        rows["branches"][0]["rating_mw"] = 15
    write_workbook("cut.xlsx", rows)
    with monkeypatch.context() as patch:
        patch.setattr("planner.expansion.findings.Findings.cut_short", True)
        run("expand", "out", study="cut.xlsx")
    assert "no better plan was found is not checked" in verify("out")
    edit("out/results.json", lambda content: content["plans"][0]["total"].update(value=1))
    cover_up("out")
    assert "Figures that differ: 1. plans[Plan A].total: stored 1" in verify("out", status=1)


def test_what_is_no_result_folder_is_bad_input(ranked):
    for path in ("study", "radial.xlsx", "study/buses.csv"):
        assert "is not a result folder" in refused("verify", path)
    assert "workers" in refused("verify", "out", "--workers", "0")
    edit("out/record.json", lambda record: record.update(ignored_files=["../beside.txt"]))
    assert "is damaged" in refused("verify", "out")
    edit("out/record.json", lambda record: record.update(format_version=2))
    assert "Install a newer version" in refused("verify", "out")
    Path("out/record.json").unlink()
    assert "no record of the run" in refused("verify", "out")
    assert "settings are compared" in planner("compare", "out", "out").stdout
