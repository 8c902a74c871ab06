"""The files are written whole or not at all, and never over a study."""

import errno
import json
import os
import re
import shutil
import warnings

import pytest

from planner import StudyError
from planner.report.outputs import StaleReportWarning, plan_outputs, write_reports
from tests.engine import ROOT
from tests.report.cases import assessed, estimate, radial

FORMATS = "json", "xlsx", "pdf"
EARLIER = {"results.json": b"old json", "report.xlsx": b"old xlsx", "report.pdf": b"old pdf"}


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def used(tmp_path):
    """A folder with the files of an earlier run."""
    for name, content in EARLIER.items():
        (tmp_path / name).write_bytes(content)
    return tmp_path


def test_all_three_files_replace_those_of_an_earlier_run(winner, used):
    with warnings.catch_warnings():
        warnings.simplefilter("error", StaleReportWarning)
        write_reports(winner.content, used, FORMATS)
    starts = {name: content[:2] for name, content in files_in(used).items()}
    assert starts == {"results.json": b"{\n", "report.xlsx": b"PK", "report.pdf": b"%P"}


def test_json_has_its_format_version_and_null_for_what_is_undefined(tmp_path):
    content = assessed(radial(), name="Ñandú", voll_per_mwh=None, simulated_years=2).content
    (path,) = write_reports(content, tmp_path / "new" / "folder", ["json"])
    written = json.loads(path.read_text(encoding="utf-8"), parse_constant=pytest.fail)
    assert written == content
    assert (written["format_version"], written["study"]["name"]) == (1, "Ñandú")
    assert written["system"]["eic"] is None


def test_nan_is_never_written(one_line, used):
    content = one_line.copy().content
    content["system"]["plc"] = estimate(float("nan"), 0)
    with pytest.raises(ValueError, match="JSON"):
        write_reports(content, used, ["json"])
    assert files_in(used) == EARLIER


def test_a_pdf_that_cannot_be_made_leaves_every_file_as_it_was(winner, used, monkeypatch):
    def fail(_report):
        raise MemoryError

    monkeypatch.setattr("planner.report.pdf.write_pdf", fail)
    with pytest.raises(MemoryError):
        write_reports(winner.content, used, FORMATS)
    assert files_in(used) == EARLIER


def test_a_disk_that_fills_at_the_second_file_leaves_both_as_they_were(winner, used, monkeypatch):
    synced = []

    def sync(descriptor):
        if synced:
            raise OSError(errno.ENOSPC, "No space left on device")
        synced.append(descriptor)

    monkeypatch.setattr(os, "fsync", sync)
    with pytest.raises(StudyError, match="disk is full"):
        write_reports(winner.content, used, ["json", "xlsx"])
    assert files_in(used) == EARLIER


def test_a_study_named_like_the_report_is_never_replaced(winner, tmp_path):
    shutil.copy(ROOT / "studies" / "rbts.xlsx", tmp_path / "report.xlsx")
    before = files_in(tmp_path)
    with pytest.raises(StudyError, match="is a study"):
        write_reports(winner.content, tmp_path, FORMATS)
    assert files_in(tmp_path) == before
    with warnings.catch_warnings():
        warnings.simplefilter("error", StaleReportWarning)  # nor is it an earlier report
        write_reports(winner.content, tmp_path, ["json"])


def test_an_earlier_report_is_not_taken_for_a_study(winner, divided, tmp_path):
    (path,) = write_reports(winner.content, tmp_path, ["xlsx"])
    first = path.read_bytes()
    write_reports(divided.content, tmp_path, ["xlsx"])
    assert path.read_bytes() != first


def test_files_left_from_an_earlier_run_are_named_and_kept(winner, used):
    with pytest.warns(StaleReportWarning) as caught:
        write_reports(winner.content, used, ["json"])
    assert [re.search(r"report\.\w+", str(w.message))[0] for w in caught] == [*EARLIER][1:]
    assert (used / "report.pdf").read_bytes() == b"old pdf"


@pytest.mark.parametrize("formats", [["json", "docx"], []])
def test_an_unknown_format_writes_nothing(winner, tmp_path, formats):
    with pytest.raises(StudyError, match="json, xlsx and pdf"):
        write_reports(winner.content, tmp_path, formats)
    assert files_in(tmp_path) == {}


def test_trying_a_folder_leaves_no_trace_and_refuses_a_file(used):
    plan_outputs(used / "a" / "b", FORMATS, "en")
    with pytest.raises(StudyError, match="cannot be written"):
        plan_outputs(used / "report.pdf", FORMATS, "en")
    assert files_in(used) == EARLIER
