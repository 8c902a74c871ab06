"""What is printed, and where: results on standard output, all else on standard error."""

import io
import shutil
import sys
import textwrap
from collections.abc import Iterable

import click

from planner.language import Text
from planner.report.phrases import Words, say
from planner.study.findings import Finding

_PLAIN = str.maketrans({"−": "-", "\N{NO-BREAK SPACE}": " "})  # old Windows code pages lack them
_WIDEST = 100


class Failure(Exception):
    """The input was good, but the command could not finish. Its text is for the user."""


def prepare() -> None:
    """A name that the console cannot show must not stop a run."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def speak(language: str) -> None:
    """Set the language for the rest of this command."""
    click.get_current_context().meta["planner.language"] = language


def language() -> str:
    return click.get_current_context().meta.get("planner.language", "en")


def plain(words: Words) -> str:
    return say(words, language()).translate(_PLAIN)


def show(words: Words = "", *, bold: bool = False, wrap: bool = True) -> None:
    text = plain(words)
    click.secho(_wrapped(text) if wrap and sys.stdout.isatty() else text, bold=bold or None)


def tell(words: Words, colour: str | None = None) -> None:
    text = plain(words)
    click.secho(_wrapped(text) if sys.stderr.isatty() else text, fg=colour, err=True)


def warn(warning: str) -> None:
    tell(Text("Warning: {warning}", warning=warning), "yellow")


def list_findings(findings: Iterable[Finding], in_language: str) -> None:
    speak(in_language)
    errors = 0
    for finding in findings:
        tell(
            finding.render(in_language), {"error": "red", "warning": "yellow"}.get(finding.severity)
        )
        errors += finding.severity == "error"
    if errors > 1:
        tell(Text("Errors to correct: {count:,}.", count=errors))


def _wrapped(text: str) -> str:
    width = min(shutil.get_terminal_size().columns - 1, _WIDEST)
    return textwrap.fill(text, max(width, 40), subsequent_indent="  ", break_on_hyphens=False)
