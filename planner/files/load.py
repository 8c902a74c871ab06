"""From a path to a checked study."""

import os
from collections.abc import Callable
from pathlib import Path

from planner.files.csv_folder import read_folder
from planner.files.opening import cannot_open
from planner.files.origin import origin_of
from planner.files.workbook import SUFFIXES, read_workbook
from planner.language import Text
from planner.study.build import build_study
from planner.study.findings import StudyError
from planner.study.headers import sheet_named
from planner.study.labels import keyword
from planner.study.source import Source
from planner.study.study import Study


def load_study(path: str | os.PathLike[str], /, **overrides: object) -> Study:
    """Read and check a workbook or a folder of CSV files. Keywords override its settings.

    Raises `StudyError`, which lists every fault with its sheet, cell and remedy.
    """
    try:
        source = read_source(Path(path))
    except StudyError as error:
        language = "es" if keyword(overrides.get("language")) == "es" else "en"
        raise StudyError(error.findings, language) from error.__cause__
    study = build_study(source, overrides)
    return study.read_from(origin_of(Path(path), overrides, study.settings))


def read_source(path: Path, wanted: Callable[[str], object] = sheet_named) -> Source:
    """Only the sheets whose titles are `wanted` get their rows."""
    try:
        if path.is_dir():
            return read_folder(path, wanted)
        if path.is_file() and path.suffix.lower() in SUFFIXES:
            return read_workbook(path, wanted)
        raise _refusal(path)
    except OSError as error:
        raise StudyError.of(*cannot_open(path, error)) from error


def _refusal(path: Path) -> StudyError:
    if not path.exists():
        remedy = Text("Check the name, and put it in quotes if it has spaces.")
        with_ending = (f"{path}{suffix}" for suffix in SUFFIXES)  # Windows hides the ending
        if meant := next(filter(os.path.isfile, with_ending), None):
            remedy = Text('Type the whole name: "{path}".', path=meant)
        return StudyError.of(Text('There is no file or folder "{path}".', path=str(path)), remedy)
    if path.suffix.lower() in (".m", ".mat", ".raw", ".json"):
        return StudyError.of(
            Text('"{path}" is not a study.', path=str(path)),
            Text("If it holds a network, turn it into one with planner import."),
        )
    if path.suffix.lower() == ".csv":
        return StudyError.of(
            Text('"{path}" is a single sheet.', path=str(path)),
            Text(
                "Give a workbook, or a folder with buses.csv, generators.csv and the other sheets."
            ),
        )
    return StudyError.of(
        Text('"{path}" is in a format that this version does not read.', path=str(path)),
        Text("Open it in Excel or LibreOffice, and save it as an Excel workbook (.xlsx)."),
    )
