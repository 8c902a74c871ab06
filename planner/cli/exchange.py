"""The commands that bring in a utility's own data."""

import datetime as dt
from pathlib import Path
from typing import Any

import click

from planner.cli import options, terminal
from planner.language import Text
from planner.study.findings import StudyError

_DAY = click.DateTime(["%Y-%m-%d"])


@click.command("import")
@options.path_argument("file", "FILE")
@options.single(
    "--out",
    type=options.ANY_PATH,
    metavar="STUDY",
    help="A workbook if it ends in .xlsx, else a folder of CSV files. By default FILE.xlsx.",
)
@options.written_language
@options.force
def import_(file: Path, out: Path | None, language: str, force: bool) -> None:
    """Write a study from a MATPOWER, PSS/E or pandapower network.

    FILE is a .m, .mat, .raw, .json or pandapower .xlsx file. If it is a study, it is converted:
    from workbook to folder, or back.
    """
    from planner.exchange.importing import import_study

    out = out or Path(f"{file.resolve().stem}.xlsx")
    terminal.list_findings(import_study(file, out, language=language, overwrite=force), language)
    terminal.show(Text('Wrote "{path}".', path=str(out)), wrap=False)


@click.command()
@options.path_argument("log", "LOG")
@options.single(
    "--study",
    type=options.ANY_PATH,
    metavar="STUDY",
    help="Gives the classes of equipment, and the elements that never failed.",
)
@options.single(
    "--from", "first_day", type=_DAY, metavar="YYYY-MM-DD", help="First day that the log covers."
)
@options.single(
    "--to", "last_day", type=_DAY, metavar="YYYY-MM-DD", help="Last day that the log covers."
)
@options.single(
    "--dates",
    "order",
    type=click.Choice(["dmy", "mdy"]),
    help="Day first or month first, if the log does not show it.",
)
@options.single(
    "--enough-failures",
    type=click.IntRange(min=1),
    default=[5],
    metavar="N",
    help="An element with fewer takes the figures of its class; 5 by default.",
)
@options.single(
    "--out",
    type=options.ANY_PATH,
    metavar="FILE",
    help="A .xlsx or .csv file. By default outage_classes.xlsx.",
)
@options.written_language
@options.force
def rates(
    log: Path, study: Path | None, out: Path | None, language: str, force: bool, **choices: Any
) -> None:
    """Estimate outage rates from a log of outages.

    LOG is a workbook or a CSV file with the columns element, start, end and class (maintenance,
    minor or major). The result is the sheet outage_classes of a study.
    """
    from planner.files.load import load_study
    from planner.rates.estimates import estimate_rates
    from planner.rates.sheet import SHEET, write_rates
    from planner.study.names import spelt

    out = out or Path(f"{spelt(SHEET, language)}.xlsx")
    try:
        options.refuse_to_replace(out, log, study)
        found = estimate_rates(
            log, load_study(study) if study else None, language=language, **choices
        )
        if not found.rows:
            nothing = StudyError.of(
                Text("The log gives no estimate."),
                Text("It needs a minor or major failure that has ended."),
            )
            raise StudyError([*nothing.findings, *found.findings])
        write_rates(out, found, language, overwrite=force)
    except StudyError as error:
        raise StudyError(error.findings, language) from error
    terminal.list_findings(found.findings, language)
    elements = [row for row in found.rows if "element" in row]
    terminal.show(
        Text(
            "Years covered: {years:,.1f}. Failures: {failures:,}. Elements: {count:,}, of which "
            "{pooled:,} take the figures of their class. Intervals are at 95 %.",
            years=(found.period.end - found.period.start) / dt.timedelta(days=365),
            failures=sum(row["failures_seen"] for row in elements),
            count=len(elements),
            pooled=sum(row["failures_seen"] < choices["enough_failures"] for row in elements),
        )
    )
    terminal.show(Text('Wrote "{path}".', path=str(out)), wrap=False)
    terminal.show(
        Text(
            "Copy it to the sheet outage_classes of the study. It applies to the rows whose "
            "outage data are blank."
        )
    )
