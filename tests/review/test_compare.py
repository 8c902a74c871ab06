"""Two runs side by side. The sums are those of `tests/cli/radial.py`."""

import re
from pathlib import Path

import pytest

from tests.cli.radial import planner, refused, sheets, write_folder, write_workbook
from tests.review.folders import edit, run

LONG = ("--simulated-years", "2000", "--set", "variance_reduction=none")


def compared(*more):
    """Each line, as its cells."""
    lines = planner("compare", "a", "b", *more).stdout.splitlines()
    return [re.split(r"\s{2,}", line.strip()) for line in lines]


def row(lines, *start):
    (found,) = (line for line in lines if tuple(line[: len(start)]) == start)
    return found[len(start) :]


def with_changed(change, *more, command="rank"):
    rows = sheets()
    change(rows)
    write_workbook("other.xlsx", rows)
    run(command, "a", *more)
    run(command, "b", *more, study="other.xlsx")


def test_the_form_of_a_study_and_the_order_of_its_rows_are_no_change():
    write_folder("radial")
    write_workbook("radial.xlsx", {name: rows[::-1] for name, rows in sheets().items()})
    run("rank", "a")
    run("rank", "b", study="radial")
    lines = compared()
    assert ["No input that was compared has changed."] in lines
    assert ["No figure of results.json has changed."] in lines


def test_a_dearer_project_is_a_real_change_and_turns_the_order():
    with_changed(lambda rows: rows["projects"][0].update(annual_cost=9_000_000))
    lines = compared()
    assert row(lines, "projects", "Second", "annual_cost")[1:] == ["100,000", "9,000,000"]
    assert re.fullmatch(r"[A-Z]2", row(lines, "projects", "Second", "annual_cost")[0])
    investment = row(lines, "Investment (USD/year)", "Second")
    assert investment == ["100,000", "9,000,000", "+8,900 %", "real"]
    assert ["The order in A: Second and base."] in lines
    assert ["The order in B: base and Second."] in lines
    assert not any(line[0].startswith("EENS") for line in lines)


def test_another_seed_is_noise():
    run("reliability", "a", *LONG)
    run("reliability", "b", *LONG, "--seed", "2")
    lines = compared()
    assert row(lines, "settings", "seed") == ["value", "1", "2"]
    assert row(lines, "EENS (MWh/year)", "System")[-1] == "noise"


@pytest.mark.parametrize(("repair_h", "verdict"), [(176, "real"), (88.1, "may be noise")])
def test_a_change_of_the_system_is_real_once_it_stands_out(repair_h, verdict):
    """The error of EENS is 3 %, so twice the repair time is 15 errors, and 0.1 % more is none."""
    with_changed(
        lambda rows: rows["branches"][0].update(repair_h=repair_h), *LONG, command="reliability"
    )
    assert row(compared(), "EENS (MWh/year)", "System")[-1] == verdict


def test_rows_that_come_and_go_are_listed_in_spanish_with_long_lists_cut_short():
    def change(rows):
        rows["scenarios"][1:] = [{"scenario": f"S{n}"} for n in range(12)]

    with_changed(change)
    lines = compared("--language", "es")
    assert row(lines, "escenarios", "high")[-1] == "(no existe la fila)"
    assert row(lines, "escenarios", "S0")[1] == "(no existe la fila)"
    assert ["Datos que cambiaron: 14"] in lines  # with the name
    assert row(lines, "escenarios", "5 más") == []
    everything = compared("--all")
    assert row(everything, "scenarios", "S11")
    assert row(everything, "cells[base, high]") == ["an entry", "no entry"]


def test_options_of_the_command_count_and_other_analyses_share_only_inputs():
    run("reliability", "a")
    run("reliability", "b", "--alternative", "Second")
    assert row(compared(), "(command)", "--alternative")[1:] == ["base", "Second"]
    run("appraise", "b", "--set", "horizon_years=2")
    lines = compared()
    assert row(lines, "settings", "horizon_years")[1:] == ["30", "2"]
    assert "different analyses" in lines[-1][0]


def test_plans_go_by_what_they_build():
    with_changed(lambda rows: rows["projects"][0].update(annual_cost=150_000), command="expand")
    assert row(compared(), "Investment (USD/year)", "Second")[:2] == ["100,000", "150,000"]


def test_altered_results_are_pointed_out_and_damaged_ones_refused():
    with_changed(lambda rows: None)
    edit("b/results.json", lambda content: content["cells"].pop())
    assert "changed after the run: results.json" in planner("compare", "a", "b").stdout
    Path("b/results.json").write_text("{}")
    assert "missing or damaged" in refused("compare", "a", "b")


def test_an_input_that_went_missing_is_not_taken_for_that_of_the_run():
    write_folder("study")
    for out in "ab":
        run("reliability", out, study="study")
    Path("b/inputs/study/scenarios.csv").unlink()
    said = " ".join(planner("compare", "a", "b").stdout.split())
    assert "changed after the run: inputs/study/scenarios.csv" in said
