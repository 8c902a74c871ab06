"""Keeps the files of a study in memory, and lays them out again to be read."""

import contextlib
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path

from planner.files.csv_folder import files_of
from planner.files.opening import read_bytes
from planner.study.findings import StudyError
from planner.study.origin import Origin
from planner.study.settings import Settings
from planner.study.settings_reading import setting_named

_KEPT = (".csv", ".md")  # sheets, and the notes and credits that go with them


def origin_of(path: Path, overrides: Mapping[str, object], settings: Settings) -> Origin:
    """An override that JSON cannot hold is kept as a user would type it."""
    typed = settings.to_dict()
    given = {
        setting_named(key): value
        if isinstance(value, str | int | float | None)
        else typed[setting_named(key)]
        for key, value in overrides.items()
    }
    if not path.is_dir():
        return Origin(path.absolute(), {path.name: read_bytes(path)}, (), given)
    folder, files = path.resolve(), {}
    found = {f"{folder.name}/{file.name}": file for file in files_of(folder)}
    for name, file in found.items():
        if file.suffix.lower() in _KEPT:
            with contextlib.suppress(StudyError):  # the study was read, so this is no sheet of it
                files[name] = read_bytes(file)
    return Origin(folder, files, tuple(name for name in found if name not in files), given)


@contextlib.contextmanager
def laid_out(origin: Origin) -> Iterator[Path]:
    """The path of a passing copy of the study. The files that were ignored are there, empty."""
    with tempfile.TemporaryDirectory(prefix="planner-") as folder:
        for name, content in {**dict.fromkeys(origin.ignored, b""), **origin.files}.items():
            path = Path(folder, name)
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(content)
        yield Path(folder, origin.path.name)
