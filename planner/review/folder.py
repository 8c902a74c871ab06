"""Reads a result folder, or a zip file of one, and trusts nothing in it."""

import contextlib
import json
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

from planner.files.opening import open_archive, read_bytes, refused_as
from planner.language import Text
from planner.reliability.result import FORMAT_VERSION
from planner.report import record
from planner.report.document import Content
from planner.report.outputs import FILE_NAMES
from planner.report.record import RECORD, RESULTS, is_clutter, sha256
from planner.study.findings import StudyError
from planner.study.labels import listed
from planner.study.origin import Origin

_RECORDED = {
    "command": str,
    "options": dict,
    "study": str,
    "overrides": dict,
    "ignored_files": list,
    "environment": dict,
    "sha256": dict,
}


@dataclass(frozen=True)
class ResultFolder:
    path: Path
    record: Content  # empty if there is none
    content: Content | None  # None if the results are missing or cannot be read
    files: dict[str, bytes]  # the reports and the inputs, as they are now

    @property
    def language(self) -> str:
        with contextlib.suppress(LookupError, TypeError):
            if self.content and self.content["run"]["settings"]["language"] == "es":
                return "es"
        return "en"

    @property
    def origin(self) -> Origin | None:
        """The recorded study, as its files are now. None if they are gone."""
        study = PurePosixPath(self.record.get("study", ""))
        files = {
            name.partition("/")[2]: data
            for name, data in self.files.items()
            if self.record and PurePosixPath(name).is_relative_to(study)
        }
        if not files:
            return None
        ignored = tuple(self.record["ignored_files"])
        return Origin(self.path / study, files, ignored, self.record["overrides"])

    def changed(self) -> list[str]:
        hashes = self.record.get("sha256", {})
        return [n for n in hashes if n in self.files and not _matches(self.files[n], hashes[n])]

    def missing(self) -> list[str]:
        return [name for name in self.record.get("sha256", ()) if name not in self.files]

    def altered(self) -> list[str]:
        """The files that were changed, and the inputs that came or went."""
        return self.changed() + [n for n in self.missing() + self.unrecorded() if "/" in n]

    def unrecorded(self) -> list[str]:
        return [name for name in self.files if name not in self.record.get("sha256", ())]


def open_results(path: Path) -> ResultFolder:
    """Raises `StudyError` if it holds neither a record nor results, or those of a later format."""
    if path.name in (RECORD, *FILE_NAMES.values()) and path.is_file():
        path = path.parent
    with refused_as(
        Text('"{path}" is not a result folder, or a zip file of one.', path=str(path)),
        Text("Give the folder that holds record.json and results.json."),
    ):
        root = path if path.is_dir() else _root_of_zip(path)
        found = _record_in(root, path) if (root / RECORD).is_file() else {}
        files = {n: (root / n).read_bytes() for n in FILE_NAMES.values() if (root / n).is_file()}
        if not found and RESULTS not in files:
            raise FileNotFoundError(path)
        if found and (root / (home := found["study"].partition("/")[0])).is_dir():
            files |= _renamed(dict(_files_under(root / home, home)), found["sha256"])
    content = found.get("results") or _parsed(files.get(RESULTS, b""))
    _refuse_newer(content or {}, FORMAT_VERSION, path)
    return ResultFolder(path, found, content, files)


def _root_of_zip(path: Path) -> zipfile.Path:
    """The folder may be the top of the archive, or lie within it."""
    archive = open_archive(path, read_bytes(path))
    names = [PurePosixPath(name) for name in archive.namelist()]
    homes = {name.parent for name in names if name.name in (RECORD, RESULTS)}
    outermost = sorted(home for home in homes if homes.isdisjoint(home.parents))
    if len(outermost) > 1:
        raise StudyError.of(
            Text(
                '"{path}" holds several result folders: {names}.',
                path=str(path),
                names=listed(map(str, outermost)),
            ),
            Text("Unpack it, and give one of them."),
        )
    return zipfile.Path(archive, "".join(f"{part}/" for part in outermost[0].parts))


def _record_in(root: Path | zipfile.Path, path: Path) -> Content:
    found = _parsed((root / RECORD).read_bytes()) or {}
    _refuse_newer(found, record.FORMAT_VERSION, path)
    whole = all(isinstance(found.get(key), kind) for key, kind in _RECORDED.items())
    if not (whole and all(_depth(name) == 2 for name in [found["study"], *found["ignored_files"]])):
        raise StudyError.of(
            Text('The record.json of "{path}" is damaged.', path=str(path)),
            Text("Ask for the folder again, as planner wrote it."),
        )
    return found


def _depth(name: object) -> int:
    """Zero for a path that could lead out of the folder."""
    path = PureWindowsPath(str(name))  # which takes either slash for a separator
    return 0 if path.anchor or ".." in path.parts else len(path.parts)


def _files_under(folder: Path | zipfile.Path, name: str) -> Iterator[tuple[str, bytes]]:
    for entry in folder.iterdir():
        inner = f"{name}/{entry.name}"
        if entry.name.startswith((".", "~$")) or is_clutter(inner) or not _depth(inner):
            continue
        if entry.is_file():
            yield inner, entry.read_bytes()
        elif _depth(inner) == 2:
            yield from _files_under(entry, inner)


def _renamed(files: dict[str, bytes], hashes: Content) -> dict[str, bytes]:
    """Zip programs garble accents in names, so such a file is known by its content."""
    lost = {hashes[name]: name for name in hashes if name not in files and not name.isascii()}
    return {
        name if name in hashes else lost.get(sha256(data), name): data
        for name, data in files.items()
    }


def _matches(data: bytes, recorded: str) -> bool:
    """Version control and some mail programs change the line ends of text files."""
    bare = data.replace(b"\r\n", b"\n")
    return any(sha256(form) == recorded for form in (data, bare, bare.replace(b"\n", b"\r\n")))


def _parsed(data: bytes) -> dict[str, Any] | None:
    try:
        found = json.loads(data)
    except (ValueError, RecursionError):
        return None
    return found if isinstance(found, dict) else None


def _refuse_newer(found: Content, known: int, path: Path) -> None:
    if isinstance(version := found.get("format_version"), int) and version > known:
        raise StudyError.of(
            Text(
                '"{path}" has format version {found}, and this program reads up to version '
                "{known}.",
                path=str(path),
                found=version,
                known=known,
            ),
            Text("Install a newer version of planner."),
        )
