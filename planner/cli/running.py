"""How an analysis runs: its checkpoints, its cluster, and what Ctrl-C does."""

import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from planner.cli import options, terminal, usage
from planner.language import Text
from planner.study.findings import StudyError

if TYPE_CHECKING:
    from planner.reliability.runs.runner import Runner

_OF_A_CLUSTER = ("tls_ca_file", "tls_cert", "tls_key", "wait_s")
FLAGS = ("checkpoints", "no_checkpoints", "scheduler", *_OF_A_CLUSTER)
_SHOW_CURSOR = "\x1b[?25h"

HELP = """\b
For long runs (see docs/long-runs.md):
  --checkpoints DIR, --no-checkpoints   where simulated years are kept
  --scheduler ADDRESS                   a Dask cluster; it also takes
      --wait-s, --tls-ca-file, --tls-cert and --tls-key
"""

flags = options.together(
    click.option("--no-checkpoints", is_flag=True, hidden=True),
    options.single("--checkpoints", type=options.ANY_PATH, hidden=True),
    options.single("--scheduler", hidden=True),
    *(
        options.single(options.flag_name(name), type=options.ANY_PATH, hidden=True)
        for name in _OF_A_CLUSTER[:3]
    ),
    options.single("--wait-s", type=click.FloatRange(1, 1e7), hidden=True),
)


def check(given: dict[str, Any]) -> None:
    """Refuses a flag that would be ignored."""
    if given.get("checkpoints") and given["no_checkpoints"]:
        raise usage.refusal(
            Text("--checkpoints and --no-checkpoints disagree."), Text("Give only one.")
        )
    for name in _OF_A_CLUSTER if given.get("scheduler") is None else ():
        if given.get(name):
            raise usage.refusal(
                Text("{flag} is for a cluster, and none is given.", flag=options.flag_name(name)),
                Text("Add --scheduler, or leave it out."),
            )


@contextmanager
def as_asked(given: dict[str, Any], reports: Path) -> Iterator[None]:
    from planner.reliability.runs.connection import Address, ClusterError
    from planner.reliability.runs.session import session

    folder = None if given.get("no_checkpoints", True) else given["checkpoints"] or reports
    cluster = None
    if given.get("scheduler") is not None:
        rest = {name: given[name] for name in _OF_A_CLUSTER if given[name]}
        cluster = Address(scheduler=given["scheduler"], **rest)
        _silence_dask()
    runner = None
    try:
        opened = session(folder, cluster, terminal.tell, terminal.language())
        with opened as runner, _ctrl_c_stops(runner):
            yield
    except StudyError:
        if runner and runner.checkpoints:  # a study that is refused leaves nothing behind
            runner.checkpoints.withdraw()
        raise
    except ClusterError as error:
        raise terminal.Failure(str(error)) from error


def _silence_dask() -> None:
    """It logs tracebacks of faults that it recovers from, or that we explain."""
    import logging

    if not click.get_current_context().find_root().params["debug"]:
        logging.disable()
        click.get_current_context().call_on_close(lambda: logging.disable(logging.NOTSET))
        warnings.filterwarnings("ignore", module="distributed")


@contextmanager
def _ctrl_c_stops(runner: "Runner") -> Iterator[None]:
    """The first ends the analysis with what it knows, and the second ends the program."""
    usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not usual or threading.current_thread() is not threading.main_thread():
        yield
        return
    stopping = terminal.plain(Text("Stopping. Press Ctrl-C again to quit at once."))

    def interrupt(_signal: int, _frame: object) -> None:
        if runner.stopping:
            _write_now(_SHOW_CURSOR if os.isatty(2) else "")
            os._exit(1)  # an ordinary exit would wait for the threads
        runner.stopping = True
        _write_now(f"\n{stopping}\n")
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    except Exception as error:
        if runner.stopping:  # as a compiled library may pass it on
            raise KeyboardInterrupt from error
        raise
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _write_now(text: str) -> None:
    """Past every buffer and lock, which the interrupted code may be holding."""
    os.write(2, text.encode(sys.stderr.encoding or "utf-8", "replace"))
