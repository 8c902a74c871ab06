"""Ways to make a result folder of the radial study, and to meddle with it."""

import hashlib
import json
from pathlib import Path

from tests.cli.radial import planner


def run(command, out, *more, study="radial.xlsx", formats="json"):
    years = (
        () if command == "screen" or "--simulated-years" in more else ("--simulated-years", "20")
    )
    planner(command, study, *years, "--workers", "1", "--formats", formats, "--out", out, *more)


def verify(folder, *more, status=0):
    return " ".join(
        planner("verify", folder, "--workers", "1", *more, status=status).output.split()
    )


def edit(path, change):
    content = json.loads(Path(path).read_bytes())
    change(content)
    Path(path).write_text(json.dumps(content), encoding="utf-8")


def replace_text(path, old, new):
    text = Path(path).read_text(encoding="utf-8")
    assert old in text
    Path(path).write_text(text.replace(old, new, 1), encoding="utf-8")


def cover_up(folder):
    """Give the record the hashes of the files as they are now."""

    def rehash(record):
        for name in record["sha256"]:
            record["sha256"][name] = hashlib.sha256(Path(folder, name).read_bytes()).hexdigest()

    edit(Path(folder, "record.json"), rehash)
