"""Checkpoints and Ctrl-C, as the commands offer them."""

import contextlib
import signal
import sqlite3
import subprocess
import time
from pathlib import Path

import pytest

from planner.cli import progress
from tests.cli.radial import PROGRAM, QUICK, planner, refused, results
from tests.reliability.runs.small import digits

KEPT = Path("reports/radial/checkpoints.db")
LONG = ("reliability", "radial.xlsx", "--formats=json", "--simulated-years=20000")


def has_saved():
    with contextlib.suppress(sqlite3.Error):
        address = f"{KEPT.absolute().as_uri()}?mode=ro"
        with contextlib.closing(sqlite3.connect(address, uri=True)) as database:
            return database.execute("SELECT count(*) FROM totals").fetchone()[0]


def test_a_run_killed_and_resumed_equals_one_left_alone():
    with subprocess.Popen([*PROGRAM, *LONG[:-1], "--simulated-years=1000000000"]) as endless:
        while not has_saved() and endless.poll() is None:
            time.sleep(0.02)
        endless.kill()
    assert not Path("reports/radial/results.json").exists()
    assert "Cells simulated from the start: 0 of 1." in planner(*LONG).stderr
    planner(*LONG, "--out=alone")
    assert digits(results()) == digits(results("alone"))


@pytest.fixture
def ctrl_c(monkeypatch):
    """Real signals, so many, once 2,000 years are done."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # background jobs ignore it

    def press(times):
        def observe(_log, done):
            if done.years == 2000:
                try:
                    signal.raise_signal(signal.SIGINT)
                finally:
                    for _ in range(times - 1):
                        signal.raise_signal(signal.SIGINT)

        monkeypatch.setattr(progress._Log, "__call__", observe)

    yield press
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


def test_ctrl_c_writes_what_is_known_and_the_next_run_goes_on(ctrl_c, monkeypatch):
    ctrl_c(1)
    for _ in range(2):  # the second replaces the first, which is as unfinished
        stopped = planner(*LONG, "--language=es", status=1)
    assert "se interrumpió tras 2 000 años" in stopped.stderr
    assert not Path("reports/radial/interrupted").exists()
    run = results()["run"]
    assert (run["simulated_years"], run["converged"], run["interrupted"]) == (2000, False, True)
    monkeypatch.setattr(progress._Log, "__call__", lambda *_: None)
    assert "Reused 10 % of the simulated years" in planner(*LONG).stderr
    assert not results()["run"]["interrupted"]


def test_a_second_ctrl_c_quits_at_once(ctrl_c, monkeypatch):
    statuses = []
    monkeypatch.setattr("os._exit", statuses.append)
    ctrl_c(2)
    planner(*LONG, status=1)
    assert statuses == [1]


def test_checkpoints_can_be_moved_or_turned_off():
    quick = ("rank", "radial.xlsx", *QUICK)
    planner(*quick, "--no-checkpoints")
    planner(*quick, "--checkpoints=kept")
    assert not KEPT.exists()
    assert "Reused 100 %" in planner(*quick, "--checkpoints=kept", "--out=other").stderr
    assert "Reused" not in planner(*quick, "--out=kept", "--no-checkpoints").stderr
    assert "disagree" in refused(*quick, "--checkpoints=kept", "--no-checkpoints")
    assert "--scheduler" in refused("screen", "radial.xlsx", "--scheduler=anywhere")
