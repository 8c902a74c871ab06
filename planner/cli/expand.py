"""The command that proposes plans."""

from typing import TYPE_CHECKING, Any

import click

from planner.cli import options, running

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
    from planner.cli import analyses

    def analysis(study: "Study", observer: "Observer") -> "Result":
        from planner.expansion.expand import expand

        return expand(study, observer)

    analyses.run(analysis, **arguments)
