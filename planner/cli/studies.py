"""The commands that write and check studies."""

from pathlib import Path
from typing import Any

import click

from planner.cli import options, terminal
from planner.language import Text


@click.command()
@click.argument("name")
@options.single("--out", type=options.ANY_PATH, metavar="FILE.xlsx", help="By default NAME.xlsx.")
@options.force
def example(name: str, out: Path | None, force: bool) -> None:
    """Write a filled workbook: mrts, msdt, rbts or rts79."""
    from planner.files.examples import write_example

    path = out or Path(f"{name.lower()}.xlsx")
    write_example(name, path, overwrite=force)
    terminal.show(Text('Wrote "{path}".', path=str(path)), wrap=False)


@click.command()
@options.path_argument("file", "FILE.xlsx")
@options.force
def template(file: Path, force: bool) -> None:
    """Write a blank workbook, with instructions."""
    from planner.files.template import write_template

    write_template(file, overwrite=force)
    terminal.show(Text('Wrote "{path}".', path=str(file)), wrap=False)


@click.command()
@options.study_options()
def check(**arguments: Any) -> None:
    """List every fault of a study, and sum up what was read.

    STUDY is a workbook, or a folder with one CSV file for each sheet.
    """
    from planner.study.summary import summarise

    study = options.open_study(**arguments)
    terminal.list_findings(study.findings, study.settings.language)
    for line in summarise(study):
        terminal.show(line)
    warnings = sum(finding.severity == "warning" for finding in study.findings)
    terminal.show(Text("No errors. Warnings: {count:,}.", count=warnings), bold=True)


COMMANDS = (example, template, check)
