"""The example workbooks that come with the program."""

import os
from pathlib import Path

from planner.files.template import write_workbook
from planner.language import Text
from planner.study.findings import StudyError
from planner.study.labels import listed

_IN_A_WHEEL = Path(__file__).resolve().parent / "studies"
_IN_A_CHECKOUT = Path(__file__).resolve().parents[2] / "studies"


def example_names() -> tuple[str, ...]:
    return ("chile", "gmlc", "mrts", "msdt", "peru", "petri", "rbts", "rts79", "valley")


def write_example(name: str, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
    if name.lower() not in example_names():
        raise StudyError.of(
            Text('There is no example "{name}".', name=name),
            Text("Choose one of: {choices}.", choices=listed(example_names())),
        )
    folder = _IN_A_WHEEL if _IN_A_WHEEL.is_dir() else _IN_A_CHECKOUT
    write_workbook(Path(path), (folder / f"{name.lower()}.xlsx").read_bytes(), overwrite=overwrite)
