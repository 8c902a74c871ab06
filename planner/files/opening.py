"""Opens input files: within the limits on size, as text in any common encoding, or as archives."""

import codecs
import contextlib
import io
import zipfile
from collections.abc import Iterator
from pathlib import Path

from planner.language import Text
from planner.study import limits
from planner.study.findings import StudyError

MB = 1_000_000

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = {"cp1252": "Windows-1252", "cp850": "DOS 850", "mac_roman": "Mac Roman"}
_LETTERS = "áéíóúüñÁÉÍÓÚÑçãõâêôàèöäß"


def read_bytes(path: Path) -> bytes:
    try:
        if (size := path.stat().st_size) > limits.FILE_MB * MB:
            raise StudyError.of(
                Text(
                    '"{path}" has {size:,.0f} MB; the limit is {most:,} MB.',
                    path=str(path),
                    size=size / MB,
                    most=limits.FILE_MB,
                ),
                Text("Save a copy with only the data that the study needs."),
            )
        return path.read_bytes()
    except FileNotFoundError as error:
        raise StudyError.of(
            Text('There is no file or folder "{path}".', path=str(path)),
            Text("Check the name, and put it in quotes if it has spaces."),
        ) from error
    except OSError as error:
        raise StudyError.of(*cannot_open(path, error)) from error


def cannot_open(path: Path, error: OSError) -> tuple[Text, Text]:
    return (
        Text('"{path}" cannot be opened: {reason}.', path=str(path), reason=error.strerror),
        Text("Close it in other programs, and check that you may read it."),
    )


def refuse_if_unpacked_too_large(path: Path, size: int) -> None:
    if size > limits.UNPACKED_MB * MB:
        raise StudyError.of(
            Text(
                '"{path}" unpacks to more than the limit of {most:,} MB.',
                path=str(path),
                most=limits.UNPACKED_MB,
            ),
            Text("Save a copy with only the data that the study needs."),
        )


def open_archive(path: Path, data: bytes) -> zipfile.ZipFile:
    """`zipfile` never unpacks more of a member than the size that is tested here."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    refuse_if_unpacked_too_large(path, sum(member.file_size for member in archive.infolist()))
    return archive


@contextlib.contextmanager
def refused_as(problem: Text, remedy: Text) -> Iterator[None]:
    """For work on a file that may be damaged, where a library can fail in any way."""
    try:
        yield
    except (KeyboardInterrupt, SystemExit, MemoryError, StudyError):
        raise
    except BaseException as error:  # a panic inside python-calamine is not an `Exception`
        raise StudyError.of(problem, remedy) from error


def decode(data: bytes) -> tuple[str, str | None] | None:
    """The text, and the code page if one had to be assumed. None for what is not text."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if marked is None and b"\0" in data[:2]:
        marked = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text, code_page = data.decode(marked or "utf-8"), None
    except UnicodeDecodeError:
        if marked:
            return None
        likeliest = max(_CODE_PAGES, key=lambda name: sum(map(data.count, _LETTERS.encode(name))))
        text, code_page = data.decode(likeliest, errors="replace"), _CODE_PAGES[likeliest]
    return None if "\0" in text else (text, code_page)
