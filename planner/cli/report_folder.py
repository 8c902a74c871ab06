"""Where an analysis writes its reports, settled before the wait and not after it."""

import contextlib
import json
from pathlib import Path
from typing import Any

from planner.cli import terminal, usage
from planner.language import Text
from planner.report.outputs import FILE_NAMES, plan_outputs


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


def warn_of_other_analysis(folder: Path, analysis: str) -> None:
    """The analyses share a default folder, so a quick one can replace the reports of a long one."""
    earlier = _results_in(folder).get("command", analysis)
    if earlier != analysis:
        warning = Text(
            '"{path}" holds the reports of planner {command}, which this run replaces when it '
            "ends. To keep them, press Ctrl-C and choose another folder with --out.",
            path=str(folder),
            command=str(earlier),
        )
        terminal.warn(terminal.plain(warning))


def for_interrupted(folder: Path) -> Path:
    """An interrupted run replaces only the reports of another such."""
    run = _results_in(folder).get("run")
    unfinished = isinstance(run, dict) and run.get("interrupted")
    taken = any((folder / name).exists() for name in FILE_NAMES.values())
    return folder / "interrupted" if taken and not unfinished else folder


def _results_in(folder: Path) -> dict[str, Any]:
    try:
        return dict(json.loads((folder / FILE_NAMES["json"]).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}
