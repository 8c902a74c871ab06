"""Shows how a run is going: a bar in a terminal, and an occasional line in a log."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import rich.console
import rich.progress

from planner.cli import terminal
from planner.language import Text

if TYPE_CHECKING:
    from planner.reliability.simulation import Observer, Progress

_SECONDS_BETWEEN_LINES = 15


@contextmanager
def displayed() -> Iterator["Observer"]:
    if not sys.stderr.isatty():
        yield _Log()
        return
    columns = (
        rich.progress.BarColumn(bar_width=12),
        rich.progress.TimeElapsedColumn(),
        rich.progress.TextColumn("{task.description}", markup=False),
    )
    console = rich.console.Console(stderr=True)
    with rich.progress.Progress(*columns, console=console, transient=True) as bar:
        task = bar.add_task(terminal.plain(Text("Starting")), total=None)

        def observe(progress: "Progress") -> None:
            share = progress.share_done
            total = None if share is None else 1.001  # a full bar would stop the clock
            bar.update(task, description=_describe(progress), total=total, completed=share)

        yield observe


class _Log:
    def __init__(self) -> None:
        self.stage: Text | None = None
        self.due = 0.0

    def __call__(self, progress: "Progress") -> None:
        if progress.stage != self.stage or time.monotonic() >= self.due:
            self.stage, self.due = progress.stage, time.monotonic() + _SECONDS_BETWEEN_LINES
            terminal.tell(_describe(progress))


def _describe(progress: "Progress") -> str:
    text = progress.stage
    if progress.years > 1:  # an exact method counts one
        text = Text("{stage}: {years:,} years", stage=text, years=progress.years)
    if progress.precision_pct:
        text = Text("{status}, standard error {pct:.1f} %", status=text, pct=progress.precision_pct)
    return terminal.plain(text)
