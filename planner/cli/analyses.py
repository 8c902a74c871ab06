"""The commands that analyse a study and write reports."""

import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from planner.cli import options, running, terminal
from planner.language import Text
from planner.study.findings import Finding, StudyError

if TYPE_CHECKING:
    from planner.reliability.result import Result
    from planner.reliability.simulation import Observer
    from planner.study.study import Study

Analysis = Callable[["Study", "Observer"], "Result"]
LookUp = Callable[["Study"], object]  # raises `StudyError` for a name that the study lacks

_one_system = options.together(
    options.single("--alternative", metavar="NAME", help="What is built; by default nothing."),
    options.single("--scenario", metavar="NAME", help="The future; by default no option is taken."),
)


@click.command(epilog=running.HELP)
@options.study_options("criterion", *options.SAMPLING)
@options.report_options
@running.flags
def rank(**arguments: Any) -> None:
    """Rank the alternatives by regret over the scenarios.

    STUDY is a workbook, or a folder with one CSV file for each sheet.
    """

    def analysis(study: "Study", observer: "Observer") -> "Result":
        from planner.decision.rank import rank

        return rank(study, observer)

    run(analysis, **arguments)


@click.command(epilog=running.HELP)
@_one_system
@options.study_options(*options.SAMPLING)
@options.report_options
@running.flags
def reliability(alternative: str | None, scenario: str | None, **arguments: Any) -> None:
    """Give the reliability indices of one system.

    STUDY is a workbook, or a folder with one CSV file for each sheet.
    """

    def analysis(study: "Study", observer: "Observer") -> "Result":
        from planner.reliability.assess import assess

        return assess(study, alternative, scenario, observer)

    run(analysis, _named(alternative, scenario), **arguments)


@click.command(epilog=running.HELP)
@options.study_options("criterion", *options.SAMPLING)
@options.report_options
@running.flags
def appraise(**arguments: Any) -> None:
    """Weigh benefits against costs over the years.

    STUDY is a workbook, or a folder with one CSV file for each sheet.
    """

    def analysis(study: "Study", observer: "Observer") -> "Result":
        from planner.decision.appraisal.appraise import appraise

        return appraise(study, observer)

    run(analysis, **arguments)


@click.command()
@_one_system
@options.study_options("precision_pct", "seed", "workers")
@options.report_options
def screen(alternative: str | None, scenario: str | None, **arguments: Any) -> None:
    """Find the weak buses and corridors, on AC flows.

    STUDY is a workbook, or a folder with one CSV file for each sheet.
    """

    def analysis(study: "Study", observer: "Observer") -> "Result":
        from planner.screening.screen import screen

        return screen(study, alternative, scenario, observer)

    run(analysis, _named(alternative, scenario), **arguments)


@click.command(epilog=running.HELP)
@options.single("--plans", metavar="N", help="How many plans to propose.")
@options.single("--budget", metavar="MONEY", help="Most capex of a plan.")
@options.single("--time-limit-s", metavar="SECONDS", help="Stop the search, and rank what it has.")
@options.study_options("criterion", *options.SAMPLING)
@options.report_options
@running.flags
def expand(**arguments: Any) -> None:
    """Propose alternatives from the candidate projects.

    STUDY is a workbook, or a folder with one CSV file for each sheet. A copy of it with the
    plans, proposed.xlsx, is written beside the reports.
    """

    def analysis(study: "Study", observer: "Observer") -> "Result":
        from planner.expansion.expand import expand

        return expand(study, observer)

    run(analysis, **arguments)


def _named(alternative: str | None, scenario: str | None) -> list[LookUp]:
    return [lambda study: study.alternative(alternative), lambda study: study.scenario(scenario)]


def run(
    analysis: Analysis,
    names: Sequence[LookUp] = (),
    *,
    out: Path | None,
    formats: str,
    **arguments: Any,
) -> None:
    from planner.cli import report_folder

    folder = out or report_folder.named_after(arguments["study"])
    how = {name: arguments.pop(name) for name in running.FLAGS if name in arguments}
    findings: list[Finding] = []
    with _gathered(findings):
        running.check(how)
    with _gathered(findings):
        study = options.open_study(**arguments)
        findings += study.findings
        for look_up in names:
            with _gathered(findings):
                look_up(study)
    with _gathered(findings):
        report_folder.check(folder, formats)
    if any(finding.severity == "error" for finding in findings):
        raise StudyError(findings, terminal.language())
    terminal.list_findings(findings, terminal.language())
    _analyse(analysis, study, folder, formats, how)


@contextmanager
def _gathered(findings: list[Finding]) -> Iterator[None]:
    """Go on after a fault, so that all are listed at once."""
    try:
        yield
    except StudyError as error:
        terminal.speak(error.language)
        findings += error.findings


def _analyse(
    analysis: Analysis, study: "Study", folder: Path, formats: str, how: dict[str, Any]
) -> None:
    from planner.cli import progress, report_folder, summary
    from planner.operation.highs import SolverError

    try:
        with running.as_asked(how, folder), progress.displayed() as observer:
            content = analysis(study, observer).to_dict()
    except SolverError as error:
        raise terminal.Failure(str(error)) from error
    if interrupted := content["run"]["interrupted"]:
        folder = report_folder.for_interrupted(folder)
    paths = _write(content, study, folder, formats)
    summary.show(content)
    already_told = {finding.statement(terminal.language()) for finding in study.findings}
    for warning in content["warnings"]:
        if warning not in already_told:
            terminal.warn(warning)
    for path in paths:
        terminal.show(Text('Wrote "{path}".', path=str(path)), wrap=False)
    if interrupted:
        raise terminal.Failure(terminal.plain(Text("Stopped. The reports hold what was known.")))


def _write(content: dict[str, Any], study: "Study", folder: Path, formats: str) -> list[Path]:
    """A report that was opened during a long run must not cost the user that run."""
    from planner.cli.report_folder import keep_other_analysis
    from planner.report.outputs import StaleReportWarning, write_reports

    kept = False
    while True:
        try:
            if not kept:
                keep_other_analysis(folder, content["command"])
                kept = True
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", StaleReportWarning)
                paths = write_reports(content, folder, formats, study.origin)
        except StudyError as error:
            if not (isinstance(error.__cause__, OSError) and _someone_is_there()):
                raise terminal.Failure(str(error)) from error
            terminal.list_findings(error.findings, error.language)
            question = Text("Press Enter to try again, or Ctrl-C to give up the results")
            click.prompt(terminal.plain(question), default="", show_default=False, err=True)
        else:
            for warning in caught:
                if warning.category is StaleReportWarning:
                    terminal.warn(str(warning.message))
            return paths


def _someone_is_there() -> bool:
    return bool(sys.stdin and sys.stdin.isatty() and sys.stderr.isatty())
