import hashlib
import itertools

import pytest

from planner.study.build import study_from_rows
from tests.study.small import only_error, only_finding, small_rows, table


def with_options(options="abcde", **sheets):
    rows = small_rows() | sheets
    rows["generators"] += [{"unit": o, "bus": 1, "pmax_mw": 5, "option": o} for o in options]
    return rows


def generated(rows, count, size, **settings):
    study = study_from_rows(rows, generate_scenarios=count, options_per_scenario=size, **settings)
    return {scenario.scenario: scenario.options for scenario in study.scenarios}


def test_all_combinations_are_equally_likely():
    study = study_from_rows(with_options(), generate_scenarios="all", options_per_scenario="3")
    assert [row.options for row in study.scenarios] == list(itertools.combinations("abcde", 3))
    assert [row.scenario for row in study.scenarios] == [f"G{n}" for n in range(1, 11)]
    assert {row.probability for row in study.scenarios} == {0.1}


def test_picks_are_distinct_and_keep_their_names_as_more_are_asked_for():
    picks = [generated(with_options(), count, 2) for count in (3, 6, 10, "all")]
    assert [len(set(some.values())) for some in picks] == [3, 6, 10, 10]
    assert picks[0].items() < picks[1].items() < picks[2].items() == picks[3].items()


def test_picks_depend_on_their_own_seed_only():
    picks = generated(with_options(), 3, 2)
    assert generated(with_options("edcba"), 3, 2, seed=99) == picks
    by_seed = {tuple(generated(with_options(), 3, 2, scenario_seed=n)) for n in range(10)}
    assert len(by_seed) >= 8  # of 120 possible sets, so two seeds may well agree


def test_the_first_pick_is_fixed_by_a_standard_hash():
    rank = int(hashlib.shake_256(b"1:0").hexdigest(16), 16) % 5
    assert generated(with_options(), 1, 1) == {f"G{rank + 1}": ("abcde"[rank],)}


def test_a_few_picks_among_very_many_combinations():
    picks = generated(with_options([f"o{n}" for n in range(60)]), 4, 30)
    assert [len(set(options)) for options in picks.values()] == [30] * 4


def test_growth_is_crossed_with_the_picks():
    picks = generated(with_options("ab"), "all", 1, load_growth_pct="2,5;0")
    assert picks == {"G1+0%": ("a",), "G1+2.5%": ("a",), "G2+0%": ("b",), "G2+2.5%": ("b",)}


def test_growth_is_crossed_with_typed_scenarios():
    typed = table("scenario probability load_scale", ("dry", 0.2, 1.1), ("wet", 0.8, 1))
    study = study_from_rows(small_rows() | {"scenarios": typed}, load_growth_pct="-5;10")
    assert [(row.scenario, row.probability, row.load_scale) for row in study.scenarios] == [
        ("dry-5%", 0.1, 1.045),
        ("dry+10%", 0.1, 1.21),
        ("wet-5%", 0.4, 0.95),
        ("wet+10%", 0.4, 1.1),
    ]


def test_generated_scenarios_replace_typed_ones_with_a_note():
    rows = with_options("ab", scenarios=table("scenario options", ("S1", "a")))
    assert generated(rows, "all", 2) == {"G1": ("a", "b")}
    assert only_finding(rows, generate_scenarios="all", options_per_scenario=2) == (
        "Note (sheet scenarios): The generated scenarios replace those of this sheet."
    )


@pytest.mark.parametrize(
    ("options", "count", "size", "words"),
    [
        ("abcde", 11, 2, "pick 2 of 5 options number only 10"),
        ("abcde", "all", 6, "from 1 to 5 options"),
        ("abcde", "all", None, "Set options_per_scenario"),
        ("abcde", 0, 2, "or else: no, all"),
        ("", 3, 1, "no unit has an option"),
        ("abcdefghijklmnopqrst", "all", 10, "184,756 scenarios, and at most 1,000"),
    ],
)
def test_refusals(options, count, size, words):
    rows = with_options(options)
    assert words in only_error(rows, generate_scenarios=count, options_per_scenario=size)


def test_a_repeated_growth_is_refused():
    assert "lists a value twice" in only_error(small_rows(), load_growth_pct="5;5.0")


def test_a_size_without_generation_gets_a_warning():
    assert "has no effect" in only_finding(small_rows(), options_per_scenario=2)
