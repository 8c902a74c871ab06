"""The record of a run: record.json, and a copy of the study beside it."""

import contextlib
import datetime
import functools
import hashlib
import itertools
import json
import platform
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path, PurePath
from typing import Any

from planner.report.document import Content
from planner.study.origin import Origin
from planner.study.sheets import BASE
from planner.version import __version__

RECORD, RESULTS = "record.json", "results.json"
FORMAT_VERSION = 1
_INPUTS = "inputs"
_LIBRARIES = ("numpy", "scipy", "numba", "llvmlite", "highspy", "pulp", "pandapower", "pandas")
_LEFT_BY_FILE_MANAGERS = (".DS_Store", "Thumbs.db", "desktop.ini")


@dataclass(frozen=True)
class Recording:
    record: bytes
    copy: dict[Path, bytes]  # of the study
    superseded: Collection[Path]  # the copy that an earlier run left

    def tidy(self, folder: Path) -> None:
        """Once the files are written. Two names may be one file, where case does not count."""
        for old in self.superseded:
            with contextlib.suppress(OSError):
                if not any(old.samefile(new) for new in self.copy):
                    old.unlink()
                    for parent in itertools.takewhile(lambda path: path != folder, old.parents):
                        parent.rmdir()


def record_run(
    content: Content, origin: Origin, reports: Mapping[str, bytes], folder: Path
) -> Recording:
    """`reports` are by file name. Without results.json, the record itself holds the figures."""
    ours = _earlier_copy(folder, origin)
    numbered = (f"{_INPUTS}-{number}" for number in itertools.count(2))
    home = next(n for n in itertools.chain([_INPUTS], numbered) if _is_free(folder / n, ours))
    inputs = {f"{home}/{name}": data for name, data in origin.files.items()}
    record = {
        "format_version": FORMAT_VERSION,
        "command": content["command"],
        "options": _options(content),
        "study": f"{home}/{origin.path.name}",
        "overrides": dict(origin.overrides),
        "ignored_files": origin.ignored,
        "seed": content["run"]["seed"],
        "inputs_hash": content["run"]["inputs_hash"],
        "written_utc": datetime.datetime.now(datetime.UTC).strftime("%Y-%m-%d %H:%M:%S"),
        "environment": environment(),
        "sha256": {name: sha256(data) for name, data in {**inputs, **reports}.items()},
        **({} if RESULTS in reports else {"results": content}),
    }
    return Recording(as_json(record), {folder / name: data for name, data in inputs.items()}, ours)


def as_json(content: Mapping[str, Any]) -> bytes:
    text = json.dumps(content, indent=1, ensure_ascii=False, allow_nan=False)
    return f"{text}\n".encode(errors="backslashreplace")  # a file name need not be valid Unicode


def sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def is_clutter(name: str) -> bool:
    file_name = PurePath(name).name
    return file_name in _LEFT_BY_FILE_MANAGERS or file_name.startswith("._")


@functools.cache
def environment() -> dict[str, str]:
    """All that the figures can depend on, besides the inputs."""
    from llvmlite.binding import get_host_cpu_name

    return {
        "planner": __version__,
        "planner_source": _source_hash(),
        "python": platform.python_version(),
        **{name: metadata.version(name) for name in _LIBRARIES},
        "system": platform.system(),
        "processor": f"{platform.machine()} {get_host_cpu_name()}",
    }


def _source_hash() -> str:
    """Tells a changed program from the release whose number it bears."""
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    files = (path for ending in ("py", "toml", "csv") for path in package.rglob(f"*.{ending}"))
    for path in sorted(files, key=lambda path: path.parts):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


def _options(content: Content) -> dict[str, str]:
    """Of an analysis of one system. A study's own scenario base may differ from naming none."""
    if "alternative" not in content:
        return {}
    as_typed = (content["scenario"], content["options"], content["load_scale"]) == (BASE, [], 1)
    scenario = {} if as_typed else {"scenario": content["scenario"]}
    return {"alternative": content["alternative"], **scenario}


def _earlier_copy(folder: Path, origin: Origin) -> set[Path]:
    """Its files, unless it has been edited or is the study being run: then it is the user's."""
    try:
        record = json.loads((folder / RECORD).read_bytes())
        name = record["study"].partition("/")[0]
        home = folder / name
        if name.partition("-")[0] != _INPUTS or home.resolve().parent != folder.resolve():
            return set()
        found = _files_in(home)
        untouched = all(
            sha256(path.read_bytes()) == record["sha256"].get(path.relative_to(folder).as_posix())
            for path in found
        )
        being_run = origin.path.resolve().is_relative_to(home.resolve())
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return set()
    return found if untouched and not being_run else set()


def _files_in(folder: Path) -> set[Path]:
    return {path for path in folder.rglob("*") if not path.is_dir() and not is_clutter(path.name)}


def _is_free(home: Path, ours: set[Path]) -> bool:
    if home.is_symlink() or home.is_file():
        return False
    return _files_in(home) <= ours
