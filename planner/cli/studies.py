"""The commands that write and check studies."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from planner.cli import options, terminal, usage
from planner.language import Text
from planner.study.findings import Finding, StudyError, by_severity
from planner.study.names import respelt


@click.command()
@click.argument("name")
@options.single("--out", type=options.ANY_PATH, metavar="FILE.xlsx", help="By default NAME.xlsx.")
@options.force
def example(name: str, out: Path | None, force: bool) -> None:
    """Write a filled workbook to learn from.

    NAME is mrts, msdt or rbts, to rank; valley, to appraise; or chile, gmlc, peru, petri or rts79,
    for reliability.
    """
    from planner.files.examples import write_example

    path = out or Path(f"{name.lower()}.xlsx")
    write_example(name, path, overwrite=force)
    terminal.show(Text('Wrote "{path}".', path=str(path)), wrap=False)


@click.command()
@options.path_argument("file", "FILE.xlsx")
@options.written_language
@options.force
def template(file: Path, language: str, force: bool) -> None:
    """Write a blank workbook, with instructions."""
    from planner.files.template import write_template

    write_template(file, language=language, overwrite=force)
    terminal.show(Text('Wrote "{path}".', path=str(file)), wrap=False)


@click.command()
@options.study_options()
@options.single(
    "--mark",
    type=options.ANY_PATH,
    metavar="FILE.xlsx",
    help="Write a copy of the study with each doubtful or faulty cell marked.",
)
@options.force
def check(mark: Path | None, force: bool, **arguments: Any) -> None:
    """List every fault of a study, and sum up what was read.

    STUDY is a workbook, or a folder with one CSV file for each sheet.
    """
    from planner.audit.audit import audit
    from planner.study.summary import summarise

    path = arguments["study"]
    if mark:
        options.refuse_to_replace(mark, path)
    elif force:
        raise usage.refusal(
            Text("--force is for the copy that --mark writes, and none is asked for."),
            Text("Add --mark, or leave it out."),
        )
    try:
        study = options.open_study(**arguments)
    except StudyError as error:
        if mark and any(finding.sheet for finding in error.findings):
            terminal.speak(error.language)
            _write_marked(path, mark, error.findings, force)
        raise
    audited = audit(study)
    findings = by_severity([*study.findings, *audited.findings])
    if mark:
        _write_marked(path, mark, findings, force)
    terminal.list_findings(findings, study.settings.language)
    for line in (*summarise(study), *audited.lines):
        terminal.show(respelt(terminal.plain(line), study.spellings))
    warnings = sum(finding.severity == "warning" for finding in findings)
    terminal.show(Text("No errors. Warnings: {count:,}.", count=warnings), bold=True)


def _write_marked(study: Path, copy: Path, findings: Sequence[Finding], force: bool) -> None:
    from planner.files.load import read_source
    from planner.files.marked_copy import marked_workbook
    from planner.files.template import write_workbook

    language = terminal.language()
    try:
        source = read_source(study, wanted=lambda _title: True)
        write_workbook(copy, marked_workbook(source, findings, language), overwrite=force)
    except StudyError as error:
        raise StudyError([*findings, *error.findings], language) from error
    terminal.tell(Text('Wrote "{path}".', path=str(copy)))
