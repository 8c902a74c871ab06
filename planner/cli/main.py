"""The `planner` command, and how it ends.

The commands import what they need when they run, so that `--help` answers at once.
"""

from typing import Any

import click

from planner.cli import analyses, exchange, review, studies, terminal
from planner.language import Text
from planner.study.findings import StudyError
from planner.version import __version__

_BAD_INPUT, _FAILED = 2, 1
_STEPS = {
    "Prepare a study": (
        studies.example,
        studies.template,
        exchange.import_,
        exchange.rates,
        studies.check,
    ),
    "Analyse it": (
        analyses.rank,
        analyses.appraise,
        analyses.expand,
        analyses.reliability,
        analyses.screen,
    ),
    "Audit the results": (review.verify, review.compare),
}


class _Commands(click.Group):
    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, self.commands))
        for step, commands in _STEPS.items():
            with formatter.section(step):
                formatter.write_dl(
                    [(f"{c.name:{width}}", c.get_short_help_str(limit=80)) for c in commands]
                )

    def invoke(self, ctx: click.Context) -> Any:
        terminal.prepare()
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, BrokenPipeError):
            raise
        except (Exception, KeyboardInterrupt) as error:
            if ctx.params["debug"]:
                raise
            ctx.exit(_explain(error))


def _explain(error: BaseException) -> int:
    """Say what went wrong, and return the exit status."""
    if isinstance(error, StudyError):
        terminal.list_findings(error.findings, error.language)
        return _BAD_INPUT
    if isinstance(error, terminal.Failure):
        terminal.tell(str(error))
    elif isinstance(error, KeyboardInterrupt | click.Abort):
        terminal.tell(Text("Stopped. No file was left half written."))
    elif isinstance(error, MemoryError):
        terminal.tell(Text("The computer ran out of memory. Try again with --workers 1."))
    else:
        terminal.tell(
            Text(
                "planner has failed, through no fault of the study: {error}. To report it, repeat "
                "the command with --debug right after planner, and send what it prints.",
                error=repr(error),
            )
        )
    return _FAILED


@click.group(
    cls=_Commands,
    commands=[command for commands in _STEPS.values() for command in commands],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.option("--debug", is_flag=True, help="On a failure, show where in the program it happened.")
@click.version_option(__version__, prog_name="planner")
def main(debug: bool) -> None:
    """Transmission expansion planning, from an Excel workbook to a ranking.

    \b
    To begin:
      planner example mrts
      planner rank mrts.xlsx
    """
