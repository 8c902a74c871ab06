"""Where an analysis writes its reports, settled before the wait and not after it."""

import contextlib
import itertools
import json
import os
from pathlib import Path
from typing import Any

from planner.cli import terminal, usage
from planner.files.atomic import write_files
from planner.files.opening import cannot_open
from planner.language import Text
from planner.report.outputs import FILE_NAMES, plan_outputs
from planner.report.record import RECORD, RESULTS
from planner.study.findings import StudyError


def named_after(study: Path) -> Path:
    """After the file, since copies of a study tend to keep its title."""
    whole = study.absolute() if study.name not in ("", "..") else study.resolve()
    with contextlib.suppress(OSError):  # reading the study explains it
        if whole.is_dir():
            return Path("reports", whole.name)
    return Path("reports", whole.stem)


def check(folder: Path, formats: str) -> None:
    """Raises `StudyError` unless the reports can be written there."""
    if _names_a_file(folder):
        raise usage.refusal(
            Text('The reports go in a folder, and "{path}" names a file.', path=str(folder)),
            Text("Give --out the name of a folder."),
        )
    plan_outputs(folder, formats, terminal.language())


def _names_a_file(folder: Path) -> bool:
    with contextlib.suppress(OSError):  # trying to write there explains it
        if folder.exists():
            return not folder.is_dir()
    return folder.suffix.lower().removeprefix(".") in FILE_NAMES


def keep_other_analysis(folder: Path, analysis: str) -> None:
    """The analyses share a default folder, so a quick one would replace the reports of a long one.

    Those are copied, with their record and inputs, to a subfolder that is never written again.
    """
    earlier = (_json(folder / RESULTS) or _json(folder / RECORD)).get("command")
    if earlier == analysis or not (isinstance(earlier, str) and earlier.isalpha()):
        return
    names = (f"earlier-{earlier}{f'-{n}' if n > 1 else ''}" for n in itertools.count(1))
    home = next(folder / name for name in names if not os.path.lexists(folder / name))
    try:
        files = _files_of_run(folder)
    except OSError as error:
        raise StudyError.of(*cannot_open(folder, error), language=terminal.language()) from error
    write_files({home / name: data for name, data in files.items()}, language=terminal.language())
    kept = Text(
        'The reports of planner {command} that were in this folder are kept in "{path}".',
        command=earlier,
        path=str(home),
    )
    terminal.tell(kept)


def _files_of_run(folder: Path) -> dict[str, bytes]:
    from planner.review.folder import open_results

    there = (name for name in (RECORD, *FILE_NAMES.values()) if (folder / name).is_file())
    files = {name: (folder / name).read_bytes() for name in there}
    with contextlib.suppress(StudyError):  # a damaged record cannot say where the inputs are
        files |= open_results(folder).files
    return files


def for_interrupted(folder: Path) -> Path:
    """An interrupted run replaces only the reports of another such."""
    run = _json(folder / RESULTS).get("run")
    unfinished = isinstance(run, dict) and run.get("interrupted")
    taken = any((folder / name).exists() for name in FILE_NAMES.values())
    return folder / "interrupted" if taken and not unfinished else folder


def _json(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}
