"""A run that reuses years equals a fresh one in every digit, whatever became of the file."""

import sqlite3
from contextlib import closing

import numpy as np
import pytest

import planner
from planner.decision.rank import rank
from planner.operation.ac.evaluator import Trouble
from planner.operation.ac.remedy import OPENED, UNRESOLVED
from planner.reliability.accumulator import YearTotals
from planner.reliability.runs import checkpoints
from planner.reliability.runs.batch import Row
from planner.reliability.runs.checkpoints import FILE_NAME
from planner.reliability.runs.packing import pack, unpack
from planner.reliability.tally import Tally
from tests.reliability.runs.small import digits, kept_in, sheets, study


def test_nothing_is_written_unless_asked(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    planner.assess(study())
    assert list(tmp_path.iterdir()) == []
    for _ in range(2):
        with planner.running(checkpoints="kept") as notes:
            planner.assess(study())
    assert [path.name for path in (tmp_path / "kept").iterdir()] == [FILE_NAME]
    assert notes[0].startswith("Reused 100 % of the simulated years")


@pytest.mark.parametrize(
    ("analysis", "settings"),
    [
        (planner.assess, {"split": True, "variance_reduction": "auto"}),
        (planner.assess, {"method": "stratified", "eens_target_mwh": 50}),
        (planner.rank, {"method": "enumeration", "enumeration_order": 1}),
        (planner.appraise, {"sensitivity_load_pct": 0}),
        (planner.expand, {"search_years": 20}),
    ],
)
def test_a_repeated_run_simulates_nothing(tmp_path, analysis, settings):
    with kept_in(tmp_path) as first:
        fresh = analysis(study(**settings))
    with kept_in(tmp_path) as second:
        again = analysis(study(**settings, workers=1))
    assert digits(again) == digits(fresh)
    assert second.simulated_years == 0
    assert second.reused_years == first.simulated_years + first.reused_years > 0


def test_the_worst_of_each_troubled_state_of_ac_flows_is_kept():
    tally = Tally.of(YearTotals.blank(3, 2, 0), 0, np.zeros(0))
    mild, worse = Trouble((1, 4), OPENED, 7, 2.5), Trouble((1, 4), OPENED, 8, 3.5)
    other = Trouble((), UNRESOLVED, -1, 90.0)
    first, second = (Row([tally], tally, {}, [met]) for met in ([mild, other], [worse]))
    assert (unpack(pack(first, "key"), "key", 3) + second).troubles == [[worse, other]]


def test_a_finished_run_is_refined_and_can_be_cut_short_again(tmp_path):
    rough, fine = (study(simulated_years=None, precision_pct=pct) for pct in (2, 0.8))
    with kept_in(tmp_path):
        first = digits(planner.assess(rough))
    with kept_in(tmp_path) as refined:
        second = digits(planner.assess(fine))
    assert second == digits(planner.assess(fine))
    assert refined.reused_years == first["run"]["simulated_years"]
    assert refined.simulated_years == second["run"]["simulated_years"] - refined.reused_years > 0
    with kept_in(tmp_path) as coarse:
        assert digits(planner.assess(rough)) == first
    assert coarse.simulated_years == 0


def test_a_run_that_ended_within_a_batch_is_resumed_from_the_last_whole_one(tmp_path):
    with kept_in(tmp_path):
        planner.assess(study(simulated_years=1100))  # in batches of 500
    with kept_in(tmp_path) as longer:
        resumed = planner.assess(study(simulated_years=1700, workers=2))
    assert (longer.reused_years, longer.simulated_years) == (1000, 700)
    assert digits(resumed) == digits(planner.assess(study(simulated_years=1700, workers=2)))


def test_an_added_alternative_is_all_that_is_simulated(tmp_path):
    more = sheets()
    more["alternatives"].append({"alternative": "A0", "projects": "P1; P2"})
    with kept_in(tmp_path):
        planner.rank(study(simulated_years=600))
    with kept_in(tmp_path) as added:
        found = planner.rank(study(more, simulated_years=600))
    assert (added.simulated_years, added.reused_years) == (2 * 600, 4 * 600)
    assert added.notes[0].endswith("Cells simulated from the start: 2 of 6.")
    assert digits(found) == digits(planner.rank(study(more, simulated_years=600)))


def test_a_run_that_fails_keeps_what_it_had_done(tmp_path):
    def fail(progress):
        if progress.years >= 500:
            raise MemoryError

    with kept_in(tmp_path), pytest.raises(MemoryError):
        rank(study(simulated_years=700), fail)
    with kept_in(tmp_path) as resumed:
        rank(study(simulated_years=700))
    assert resumed.reused_years == 4 * 500


def truncated(path):
    path.write_bytes(path.read_bytes()[:5000])


def edited(statement):
    def edit(path):
        with closing(sqlite3.connect(path)) as database, database:
            database.execute(statement)

    return edit


@pytest.mark.parametrize(
    "harm",
    [
        truncated,
        edited("UPDATE totals SET packed = substr(packed, 1, 200)"),
        edited("UPDATE totals SET packed = 'text'"),
        edited(
            "UPDATE totals SET packed = (SELECT packed FROM totals ORDER BY years) WHERE years > 99"
        ),
    ],
)
def test_damage_is_told_of_and_mended(tmp_path, harm):
    with kept_in(tmp_path):
        fresh = digits(planner.assess(study(simulated_years=200)))
    harm(tmp_path / FILE_NAME)
    with kept_in(tmp_path) as harmed:
        assert digits(planner.assess(study(simulated_years=200))) == fresh
    assert "is damaged" in harmed.notes[0]
    with kept_in(tmp_path) as mended:
        planner.assess(study(simulated_years=200))
    assert (mended.simulated_years, len(mended.notes)) == (0, 1)


def test_a_foreign_file_is_left_alone_and_a_bad_folder_does_not_end_the_run(tmp_path):
    (tmp_path / FILE_NAME).write_text("Somebody's notes")
    for folder in (tmp_path, tmp_path / FILE_NAME / "within"):
        with kept_in(folder) as kept:
            assert digits(planner.assess(study())) == digits(planner.assess(study()))
        (note,) = kept.notes
        assert note.startswith("This run goes on without checkpoints")
    assert (tmp_path / FILE_NAME).read_text() == "Somebody's notes"


def test_the_file_is_bounded_and_keeps_the_latest_years(tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoints, "MOST_BYTES", 1)
    for seed in (1, 2):
        with kept_in(tmp_path):
            fresh = digits(planner.assess(study(simulated_years=1000, seed=seed)))
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as database:
        assert database.execute("SELECT years FROM totals").fetchall() == [(1000,)]
    with kept_in(tmp_path) as again:
        assert digits(planner.assess(study(simulated_years=1000, seed=2))) == fresh
    assert again.reused_years == 500
