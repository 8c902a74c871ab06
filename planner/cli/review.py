"""The commands that look back at result folders."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from planner.cli import options, terminal, usage
from planner.language import Text
from planner.report.phrases import Joined, shortened
from planner.study.findings import StudyError

if TYPE_CHECKING:
    from planner.report.document import Table
    from planner.review.folder import ResultFolder

_MOST_DIFFERENCES = 25
_LONGEST_CELL = 48

_language = click.option(
    "--language",
    type=click.Choice(["en", "es"], case_sensitive=False),
    multiple=True,
    is_eager=True,
    callback=usage.one_language,
    help="Language of the messages; by default that of the reports.",
)
_all = click.option("--all", "whole", is_flag=True, help="List every difference.")


@click.command()
@options.path_argument("folder", "DIR")
@options.single("--workers", metavar="N", help="Cores to use; all by default.")
@_all
@_language
def verify(folder: Path, workers: str | None, whole: bool, language: str | None) -> None:
    """Rerun a result from its inputs, and name what differs.

    DIR is the folder that an analysis wrote, or a zip file of it. Nothing in it is changed.
    """
    from planner.cli import progress
    from planner.operation.highs import SolverError
    from planner.review.verify import verify

    (results,) = _open([folder], language)
    try:
        with progress.displayed() as observer:
            verdict = verify(results, observer, workers)
    except SolverError as error:
        raise terminal.Failure(str(error)) from error
    except StudyError as error:
        raise StudyError(error.findings, terminal.language()) from error
    shown = verdict.differences if whole else verdict.differences[:_MOST_DIFFERENCES]
    for fault in verdict.faults:
        terminal.show(fault)
    if shown:
        terminal.show(Text("Figures that differ: {count:,}.", count=len(verdict.differences)))
    for difference in shown:
        terminal.show(Joined(["  ", difference], ""), wrap=False)
    if more := len(verdict.differences) - len(shown):
        terminal.show(Text("Add --all to list the other {count:,}.", count=more))
    for remark in verdict.remarks:
        terminal.show(remark)
    for caution in verdict.cautions:
        terminal.warn(terminal.plain(caution))
    if not verdict.passed:
        terminal.show(Text('Not verified: "{path}".', path=str(folder)), bold=True)
        click.get_current_context().exit(1)
    passed = Text(
        'Verified: the files of "{path}" are as they were written, and its inputs give its '
        "figures.",
        path=str(folder),
    )
    terminal.show(passed, bold=True)


@click.command()
@click.argument("first", metavar="A", type=options.ANY_PATH)
@click.argument("second", metavar="B", type=options.ANY_PATH)
@_all
@_language
def compare(first: Path, second: Path, whole: bool, language: str | None) -> None:
    """Show what changed between two runs, in inputs and in results.

    A and B are folders that analyses wrote, or zip files of them. Nothing is simulated.
    """
    from planner.report.document import Table
    from planner.review.compare import compare

    a, b = _open([first, second], language)
    try:
        blocks = compare(a, b, terminal.language(), whole=whole)
    except StudyError as error:
        raise StudyError(error.findings, terminal.language()) from error
    for block in blocks:
        if not isinstance(block, Table):
            terminal.show(block)
            continue
        terminal.show()
        terminal.show(block.title, bold=True)
        for line in _lines(block, whole=whole):
            terminal.show(line, wrap=False)
        if block.note:
            terminal.show(block.note)
        terminal.show()


def _open(paths: Sequence[Path], language: str | None) -> list["ResultFolder"]:
    from planner.review.folder import open_results

    try:
        folders = [open_results(path) for path in paths]
    except StudyError as error:
        raise StudyError(error.findings, terminal.language()) from error
    terminal.speak(language or folders[-1].language)
    return folders


def _lines(table: "Table", *, whole: bool) -> Iterator[str]:
    """Of a table whose cells are all words already."""
    from planner.report.document import Kind

    columns = []
    for position, column in enumerate(table.columns):
        words = (v for v in (column.title, *table.values(position)) if isinstance(v, str | Text))
        title, *cells = map(terminal.plain, words)
        cells = cells if whole else [shortened(cell, _LONGEST_CELL) for cell in cells]
        width = max(map(len, (title, *cells)))
        pad = str.ljust if column.kind is Kind.WORDS else str.rjust
        columns.append([pad(text, width) for text in (title, "-" * width, *cells)])
    return ("  ".join(row).rstrip() for row in zip(*columns, strict=True))
