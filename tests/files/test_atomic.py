import errno
import os
import signal
from pathlib import Path

import pytest

from planner.files.atomic import write_files
from tests.study.small import refusal

EARLIER = {"results.json": b"old json", "report.xlsx": b"old xlsx"}
LATER = {"results.json": b"json", "report.pdf": b"pdf", "report.xlsx": b"xlsx"}


@pytest.fixture
def outputs(tmp_path):
    for name, content in EARLIER.items():
        (tmp_path / name).write_bytes(content)
    return {tmp_path / name: content for name, content in LATER.items()}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def on_call(monkeypatch, owner, name, number, mishap):
    """Run `mishap` just before call `number` of a function."""
    original, calls = getattr(owner, name), []

    def counted(*arguments):
        calls.append(arguments)
        if len(calls) == number:
            mishap()
        return original(*arguments)

    monkeypatch.setattr(owner, name, counted)


def raising(error):
    def mishap():
        raise error

    return mishap


def test_all_files_are_replaced_and_nothing_else_is_left(tmp_path, outputs):
    write_files(outputs)
    assert contents(tmp_path) == LATER


def test_folders_are_created(tmp_path):
    write_files({tmp_path / "a" / "b" / "c.txt": b"c"})
    assert contents(tmp_path / "a" / "b") == {"c.txt": b"c"}


@pytest.mark.parametrize("rename", range(1, 6))
def test_a_file_open_in_excel_changes_nothing(tmp_path, outputs, monkeypatch, rename):
    on_call(monkeypatch, Path, "replace", rename, raising(PermissionError(errno.EACCES, "in use")))
    assert "is open in another program" in str(refusal(write_files, outputs))
    assert contents(tmp_path) == EARLIER


def test_a_full_disk_changes_nothing(tmp_path, outputs, monkeypatch):
    on_call(monkeypatch, os, "fsync", 3, raising(OSError(errno.ENOSPC, "full")))
    assert "El disco está lleno" in str(refusal(write_files, outputs, language="es"))
    assert contents(tmp_path) == EARLIER


def test_ctrl_c_while_writing_changes_nothing(tmp_path, outputs, monkeypatch):
    on_call(monkeypatch, os, "fsync", 2, raising(KeyboardInterrupt()))
    with pytest.raises(KeyboardInterrupt):
        write_files(outputs)
    assert contents(tmp_path) == EARLIER


def test_ctrl_c_while_renaming_waits_for_the_whole_set(tmp_path, outputs, monkeypatch):
    on_call(monkeypatch, Path, "replace", 4, lambda: signal.raise_signal(signal.SIGINT))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # background jobs ignore it
    try:
        with pytest.raises(KeyboardInterrupt):
            write_files(outputs)
    finally:
        signal.signal(signal.SIGINT, before)
    assert contents(tmp_path) == LATER


def test_names_that_are_taken(tmp_path, outputs):
    assert "already exists" in str(refusal(write_files, outputs, overwrite=False))
    assert "is a folder" in str(refusal(write_files, {tmp_path: b""}))
    assert "cannot be written" in str(refusal(write_files, {tmp_path / "report.xlsx" / "a": b""}))
    assert contents(tmp_path) == EARLIER
