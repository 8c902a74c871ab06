"""What a study was read from, kept so that its results can carry their inputs."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Origin:
    """The files are as they were when the study was read, whatever happens to them later."""

    path: Path  # absolute
    files: Mapping[str, bytes]  # by their paths from its parent: "a.xlsx", or "a/buses.csv"
    ignored: tuple[str, ...]  # other files of a folder, of which only the names were seen
    overrides: Mapping[str, str | float | None]
