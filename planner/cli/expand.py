"""The command that proposes plans."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from planner.cli import options, running, terminal
from planner.language import Text

if TYPE_CHECKING:
    from planner.reliability.result import Result
    from planner.reliability.simulation import Observer
    from planner.study.study import Study


@click.command()
@options.single("--plans", metavar="N", help="How many plans to propose.")
@options.single("--budget", metavar="MONEY", help="Most capex of a plan.")
@options.single("--time-limit-s", metavar="SECONDS", help="Then rank the best found so far.")
@options.study_options("criterion", *options.SAMPLING)
@options.report_options
@running.flags
def expand(**arguments: Any) -> None:
    """Propose alternatives from the candidate projects.

    STUDY is a workbook, or a folder with one CSV file for each sheet. A copy of it with the
    plans, proposed.xlsx, is written beside the reports.
    """
    from planner.cli import analyses, report_folder
    from planner.expansion.proposed import write_proposed
    from planner.files.conversion import typed_contents

    source: Path = arguments["study"]
    to_copy = []

    def analysis(study: "Study", observer: "Observer") -> "Result":
        from planner.expansion.expand import expand

        typed, left_out = typed_contents(source)  # now, in case it is edited during the run
        result = expand(study, observer)
        to_copy.append((typed, left_out, result.to_dict()))
        return result

    analyses.run(analysis, **arguments)
    ((typed, left_out, content),) = to_copy
    terminal.list_findings(left_out, terminal.language())
    path = write_proposed(typed, content, arguments["out"] or report_folder.named_after(source))
    terminal.show(Text('Wrote "{path}".', path=str(path)), wrap=False)
