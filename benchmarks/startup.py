"""What a user waits for, from the command to the reports, starting with nothing compiled."""

import os
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

COMMANDS = [
    "example mrts",
    "check mrts.xlsx",
    "rank mrts.xlsx",
    "rank mrts.xlsx",
    "example rts79",
    "reliability rts79.xlsx",
]


def quickest(*arguments: str) -> float:
    """With Python's own bytecode kept, as it is after installing."""
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": folder}
        command = [sys.executable, *arguments]
        run = partial(subprocess.run, command, env=environment, check=True, capture_output=True)
        return min(timeit.repeat(run, number=1, repeat=15))


def table() -> Iterator[Sequence[str]]:
    yield "Command, in this order", "Seconds", "Functions compiled"
    yield '`python -c "import click"`', f"{quickest('-c', 'import click'):.3f}", "0"
    yield "`planner --help`", f"{quickest('-m', 'planner', '--help'):.3f}", "0"
    with tempfile.TemporaryDirectory() as folder:
        cache = Path(folder) / "compiled"
        environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
        for command in COMMANDS:
            before, started = set(cache.rglob("*.nbc")), time.perf_counter()
            arguments = [sys.executable, "-m", "planner", *command.split()]
            subprocess.run(arguments, cwd=folder, env=environment, check=True, capture_output=True)
            seconds, compiled = time.perf_counter() - started, set(cache.rglob("*.nbc")) - before
            yield f"`planner {command}`", f"{seconds:.1f}", str(len(compiled))
