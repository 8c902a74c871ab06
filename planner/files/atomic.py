"""Writes a set of files whole or not at all."""

import contextlib
import errno
import os
import secrets
import signal
import threading
from collections.abc import Iterator, Mapping
from pathlib import Path

from planner.language import Text
from planner.study.findings import StudyError


def write_files(
    contents: Mapping[Path, bytes], *, overwrite: bool = True, language: str = "en"
) -> None:
    """Write every file, creating folders as needed, or leave all as they were.

    Raises `StudyError` with the cause, such as a full disk or a file that is open in Excel.
    """
    drafts = {path: _beside(path, "new") for path in contents}
    try:
        for path in contents:
            _refuse_if_taken(path, overwrite, language)
        for path, content in contents.items():
            with _explained(path, language):
                _write_draft(drafts[path], content)
        with _interrupts_held():
            _swap_in(drafts, language)
    finally:
        for draft in drafts.values():
            _remove(draft)


def _beside(path: Path, ending: str) -> Path:
    """In the same folder, because only a rename within one disk is atomic."""
    return path.parent / f".planner-{secrets.token_hex(4)}.{ending}"


def _refuse_if_taken(path: Path, overwrite: bool, language: str) -> None:
    with _explained(path, language):
        if path.is_dir():
            problem = Text('"{path}" is a folder.', path=str(path))
            remedy = Text("Choose another name.")
        elif path.exists() and not overwrite:
            problem = Text('"{path}" already exists, and is left as it is.', path=str(path))
            remedy = Text("Choose another name, or add --force to replace it.")
        else:
            return
    raise StudyError.of(problem, remedy, language=language)


def _write_draft(draft: Path, content: bytes) -> None:
    draft.parent.mkdir(parents=True, exist_ok=True)
    with draft.open("xb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())  # a full disk may show only now


def _swap_in(drafts: Mapping[Path, Path], language: str) -> None:
    """Windows cannot rename a file that is open, so moving the old ones aside finds that out."""
    earlier: list[Path] = []
    with contextlib.ExitStack() as undo:
        for path in drafts:
            with _explained(path, language):
                if path.exists() and len(drafts) > 1:  # one file is swapped in a single step
                    earlier.append(path.replace(_beside(path, "old")))
                    undo.callback(earlier[-1].replace, path)
        for path, draft in drafts.items():
            with _explained(path, language):
                draft.replace(path)
                undo.callback(_remove, path)
        undo.pop_all()
    for path in earlier:
        _remove(path)


def _remove(path: Path) -> None:
    with contextlib.suppress(OSError):
        path.unlink()


@contextlib.contextmanager
def _interrupts_held() -> Iterator[None]:
    """Make Ctrl-C wait until the block has ended."""
    on_main_thread = threading.current_thread() is threading.main_thread()
    if not on_main_thread or signal.getsignal(signal.SIGINT) is None:
        yield
        return
    held: list[int] = []
    handler = signal.signal(signal.SIGINT, lambda number, _frame: held.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if held:
            signal.raise_signal(signal.SIGINT)


@contextlib.contextmanager
def _explained(path: Path, language: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StudyError.of(*_cause(path, error), language=language) from error


def _cause(path: Path, error: OSError) -> tuple[Text, Text]:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return (
            Text(
                'The disk is full, so "{path}" was not written and no file was changed.',
                path=str(path),
            ),
            Text("Free some space, or choose another folder."),
        )
    if isinstance(error, PermissionError):
        return (
            Text(
                '"{path}" is open in another program or is protected, so no file was changed.',
                path=str(path),
            ),
            Text("Close it in Excel or the PDF viewer, or choose another folder."),
        )
    return (
        Text(
            '"{path}" cannot be written, so no file was changed: {reason}.',
            path=str(path),
            reason=error.strerror,
        ),
        Text("Check the name, or choose another folder."),
    )
