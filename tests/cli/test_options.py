"""Every option works, or is refused by its name."""

import pytest

from planner.cli.main import main
from planner.files.examples import example_names
from tests.cli.radial import EENS_MWH, QUICK, planner, refused, results, sheets, write_workbook

ONE_CORE = ("--workers", "1", "--formats", "json")


def eens(*arguments):
    planner("reliability", "radial.xlsx", *arguments)
    return results()["system"]["eens_mwh"]


def test_precision_decides_when_to_stop():
    # About one outage a year, of exponential length: 1 % needs 2 / 0.01² = 20,000 years.
    found = eens("--precision-pct", "1", "--set", "variance_reduction=none", *ONE_CORE)
    assert found["stderr"] <= 0.01 * found["value"]
    assert found["value"] == pytest.approx(EENS_MWH, rel=0.04)
    assert 15_000 < results()["run"]["simulated_years"] < 40_000


def test_simulated_years_are_exact():
    eens("--simulated-years", "37", *ONE_CORE)
    assert results()["run"]["simulated_years"] == 37


def test_the_seed_fixes_the_outages():
    first = eens(*QUICK, "--seed", "7")
    assert eens(*QUICK, "--set", "seed=7") == first
    assert eens(*QUICK, "--seed", "8") != first


def test_workers_reach_the_run():
    eens(*QUICK)
    assert results()["run"]["settings"]["workers"] == 1


def test_alternative_and_scenario_choose_the_system():
    as_typed = eens(*QUICK)["value"]
    assert as_typed > 0
    assert eens(*QUICK, "--scenario", "high")["value"] == pytest.approx(2 * as_typed)
    assert eens(*QUICK, "--alternative", "Second")["value"] == 0


@pytest.mark.parametrize(("criterion", "best"), [("mean_regret", "base"), ("max_regret", "Second")])
def test_the_criterion_chooses_the_winner(criterion, best):
    # Damage is 876,000 (low, 90 %) or 1,752,000 (high), and the line costs 1,100,000. Building
    # regrets 224,000 if low; not building, 652,000 if high. The means are 201,600 and 65,200.
    rows = sheets()
    rows["projects"][0]["annual_cost"] = 1_100_000
    rows["scenarios"][0]["probability"], rows["scenarios"][1]["probability"] = 0.9, 0.1
    write_workbook("radial.xlsx", rows)
    planner("rank", "radial.xlsx", "--criterion", criterion, "--simulated-years", "5000", *ONE_CORE)
    assert results()["ranking"][0]["alternative"] == best


def test_set_beats_the_workbook_and_may_be_repeated():
    write_workbook("radial.xlsx", network="none", currency="EUR")
    assert eens(*QUICK)["value"] == 0  # without the network, nothing fails
    assert eens(*QUICK, "--set", "network=dc", "--set", "Name=a=b")["value"] > 0
    settings = results()["run"]["settings"]
    assert (settings["name"], settings["currency"]) == ("a=b", "EUR")


def test_saying_the_same_twice_is_no_conflict():
    eens(*QUICK, "--seed", "7", "--seed", "7", "--set", "seed=7", "--set", "seed=7")
    assert results()["run"]["seed"] == 7


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("--seed 1 --set seed=2", "--seed and --set seed disagree"),
        ("--seed 1 --seed 2", "--seed is given more than once: 1, 2"),
        ("--set seed=1 --set SEED=2", "--set seed is given more than once: 1, 2"),
        ("--seed 1 --set semilla=2", "--seed and --set seed disagree"),
        ("--set seed=1 --set semilla=2", "--set seed is given more than once: 1, 2"),
        ("--formats json --formats pdf", "--formats is given more than once"),
        ("--out a --out b", "--out is given more than once"),
        ("--scenario low --scenario high", "--scenario is given more than once"),
        ("--language en --language es", "--language is given more than once"),
        ("--set seed", '--set cannot be "seed"'),
        ("--set =3", '--set cannot be "=3"'),
        ("--set sede=3", 'no setting "sede". Did you mean "seed"?'),
        ("--seed x", 'seed is "x"'),
        ("--workers 0", 'workers cannot be "0"'),
        ("--simulated-years 1", 'simulated_years cannot be "1"'),
        ("--precision-pct 0", 'precision_pct cannot be "0"'),
        ("--language fr", 'language cannot be "fr"'),
        ("--formats json,doc", 'no report format "doc"'),
        ("--formats json, pdf", "Put in quotes"),
        ("--criterion max_regret", "--criterion"),
    ],
)
def test_refusals_name_the_option(line, said):
    assert said in refused("reliability", "radial.xlsx", *line.split())


@pytest.mark.parametrize(
    ("line", "faults"),
    [
        ("--alternative Third --scenario mid --formats doc", ['"Third"', '"mid"', '"doc"']),
        ("--seed x --set sede=1 --out a.pdf", ['"x"', '"sede"', '"a.pdf"']),
    ],
)
def test_faulty_options_are_listed_together(line, faults):
    said = refused("reliability", "radial.xlsx", *line.split())
    assert [fault for fault in faults if fault not in said] == []
    assert said.endswith("Errors to correct: 3.\n")


def test_force_needs_a_file_to_replace():
    assert "--force is for the copy that --mark" in refused("check", "radial.xlsx", "--force")


@pytest.mark.parametrize("name", main.commands)
def test_help_fits_a_screen_and_names_every_option(name):
    shown = planner(name, "--help").stdout
    assert len(shown.splitlines()) <= 30
    flags = [flag for p in main.commands[name].params for flag in p.opts if flag.startswith("--")]
    assert [flag for flag in flags if flag not in shown] == []


def test_help_names_every_example():
    assert [name for name in example_names() if name not in planner("example", "-h").stdout] == []
