"""Writes a result's files: all of them or none."""

import contextlib
import os
import warnings
from collections.abc import Iterable
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook

from planner.files.atomic import write_files
from planner.language import Text
from planner.report.analyses import compose
from planner.report.document import Content, language_of
from planner.report.record import RECORD, RESULTS, as_json, record_run
from planner.study.findings import StudyError
from planner.study.headers import sheet_named
from planner.study.origin import Origin

FILE_NAMES = {"json": RESULTS, "xlsx": "report.xlsx", "pdf": "report.pdf"}


class StaleReportWarning(UserWarning):
    """The folder lacks a file that the user may expect, or also holds one of an earlier run."""


def write_reports(
    content: Content, folder: Path, formats: Iterable[str], origin: Origin | None = None
) -> list[Path]:
    """With the study's `origin`, also the record of the run, and expand's copy of the study.

    Raises `StudyError`, with the `OSError` as its cause if the system refused to write.
    """
    language = language_of(content)
    paths = plan_outputs(folder, formats, language)
    files = {path: _render(content, name) for name, path in paths.items()}
    if origin is None:
        write_files(files, language=language)
        if (folder / RECORD).is_file():
            outdated = Text(
                '"{path}" is left as it was, so planner verify may find the reports changed.',
                path=str(folder / RECORD),
            )
            warn(outdated.render(language))
    else:
        recording = record_run(content, origin, {p.name: data for p, data in files.items()}, folder)
        files |= _proposed(content, origin, folder) | {folder / RECORD: recording.record}
        write_files(files | recording.copy, language=language)
        recording.tidy(folder)
    for other in (folder / name for name in FILE_NAMES.values()):
        if other not in files and other.is_file() and not _is_study(other):
            stale = Text(
                '"{path}" is from an earlier run, and does not show these results.', path=str(other)
            )
            warn(stale.render(language))
    return list(files)


def warn(message: str) -> None:
    warnings.warn(message, StaleReportWarning, stacklevel=3)


def _proposed(content: Content, origin: Origin, folder: Path) -> dict[Path, bytes]:
    """A study that cannot be copied must not cost the user the run."""
    if "proposed_rows" not in content:
        return {}
    from planner.expansion.proposed import place_for, proposed_workbook

    language = language_of(content)
    try:
        workbook, left_out = proposed_workbook(origin, content)
    except StudyError as error:
        reason = error.errors[0].statement(language)
        warn(Text("proposed.xlsx is not written. {reason}", reason=reason).render(language))
        return {}
    for finding in left_out:
        warn(finding.statement(language))
    path = place_for(workbook, folder)
    return {} if path.exists() else {path: workbook}


def plan_outputs(folder: Path, formats: Iterable[str], language: str) -> dict[str, Path]:
    """The file of each format, once it is seen that it can be written. Leaves no trace."""
    paths = {name: folder / FILE_NAMES[name] for name in _known(formats, language)}
    for path in paths.values():
        if _is_study(path):
            raise StudyError.of(
                Text('"{path}" is a study, and the report would replace it.', path=str(path)),
                Text("Rename the study, or choose another folder for the reports."),
                language=language,
            )
    try:
        _try_writing(folder, [*paths.values(), folder / RECORD])
    except OSError as error:
        raise StudyError.of(
            Text(
                'The reports cannot be written to "{path}": {reason}.',
                path=str(next((p for p in paths.values() if str(p) == error.filename), folder)),
                reason=error.strerror,
            ),
            Text(
                "Close any report that is open in Excel or a PDF viewer, or choose another folder."
            ),
            language=language,
        ) from error
    return paths


def _known(formats: Iterable[str], language: str) -> list[str]:
    typed = formats.split(",") if isinstance(formats, str) else formats
    names = [name.strip().lower() for name in typed if name.strip()]
    unknown = [name for name in names if name not in FILE_NAMES]
    if unknown or not names:
        raise StudyError.of(
            Text('There is no report format "{name}".', name=", ".join(unknown)),
            Text("Choose from json, xlsx and pdf, separated by commas."),
            language=language,
        )
    return [name for name in FILE_NAMES if name in names]


def _is_study(path: Path) -> bool:
    """Judged by its sheets, which also finds a study that is reached through a link."""
    if path.suffix != ".xlsx":
        return False
    try:
        with CalamineWorkbook.from_path(path) as book:
            return any(sheet_named(name) == "generators" for name in book.sheet_names)
    except (OSError, CalamineError):
        return False


def _try_writing(folder: Path, paths: Iterable[Path]) -> None:
    missing = [parent for parent in (folder, *folder.parents) if not parent.exists()]
    probe = folder / f".planner-{os.getpid()}.probe"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch()
        probe.unlink()
        for path in paths:
            if path.exists():
                path.open("r+b").close()  # Windows refuses this while Excel has the file
    finally:
        for parent in missing:
            with contextlib.suppress(OSError):
                parent.rmdir()


def _render(content: Content, name: str) -> bytes:
    """Each library is imported only if its format is wanted."""
    if name == "xlsx":
        from planner.report.workbook import write_workbook

        return write_workbook(compose(content))
    if name == "pdf":
        from planner.report.pdf import write_pdf

        return write_pdf(compose(content))
    return as_json(content)
