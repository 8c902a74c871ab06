"""What every report says of its run: convergence, assumptions, settings and provenance."""

from collections.abc import Sequence
from itertools import zip_longest

from planner.language import Text
from planner.report import ac
from planner.report.assumptions.outages import TECHNIQUES
from planner.report.digits import percent, place_of_digit
from planner.report.document import (
    Block,
    Chart,
    Column,
    Content,
    Kind,
    Panel,
    Section,
    Series,
    Sheet,
    Table,
    Traces,
    Value,
    yes_or_no,
)
from planner.report.indices import index_columns
from planner.report.phrases import Joined, Numeral, Words

_VALUE = Column(Text("Value"))
_AS_TYPED = Text("As they are typed on the settings sheet of a study.")


def convergence_status(content: Content) -> Text:
    years = content["run"]["simulated_years"]
    if not years:
        exact = Text("Nothing was sampled, so there is no sampling error.")
        low = Text("The states that were left out may matter, so the figures are too low.")
        return Joined([exact, None if content["run"]["converged"] else low])
    if content["run"]["converged"]:
        return Text("The run converged in {years:,} simulated years.", years=years)
    return Text(
        "The run did not converge in {years:,} simulated years, so its figures are provisional.",
        years=years,
    )


def _precision_reached(content: Content) -> Text | None:
    run = content["run"]
    reached = run["precision_reached_pct"]
    if not reached:
        return None
    return Text(
        "The largest standard error of a system EENS or EIC is {reached} of its value; the target "
        "is {target:g} %.",
        reached=percent(reached, max(place_of_digit(reached, 3), -4)),
        target=run["settings"]["precision_pct"],
    )


def convergence_section(
    content: Content, status: Text, title: Text, more: Sequence[Panel] = ()
) -> Section:
    points = content["convergence"]
    cost = Text("EIC ({currency}/year)", currency=content["study"]["currency"])
    panels = [
        Panel(heading, [Series("", [point[key] for point in points])])
        for key, heading in (("eens_mwh", Text("EENS (MWh/year)")), ("eic", cost))
        if any(point[key] and point[key]["stderr"] for point in points)
    ]
    blocks: list[Block] = [Joined([status, _precision_reached(content)])]
    if panels and len(points) > 1:
        traces = Traces([point["years"] for point in points], [*panels, *more])
        blocks.append(Chart(title, traces, Text("The bands are 95 % intervals.")))
    return Section(Text("Convergence"), blocks)


def convergence_sheet(content: Content, title: Text, alternatives: Sequence[str] = ()) -> Sheet:
    columns = [
        Column(Text("Simulated years"), Kind.GIVEN),
        *index_columns(content, ("eens_mwh", "eic")),
        *(
            Column(Text("Probability that {name} is best", name=name), Kind.CHANCE)
            for name in alternatives
        ),
    ]
    rows = [
        [point["years"], point["eens_mwh"], point["eic"]]
        + [point["probability_best"][name] for name in alternatives]
        for point in content["convergence"]
    ]
    return Sheet(Text("Convergence"), Table(title, columns, rows))


def closing_sections(content: Content, assumptions: Table) -> list[Section]:
    blocks: list[Block] = [_run_table(content, timed=False), _settings_in_pairs(content)]
    if messages := _messages(content):
        blocks.insert(0, messages)
    return [
        *ac.sections(content),
        Section(Text("Assumptions"), [assumptions]),
        Section(Text("Record of the run"), blocks),
    ]


def closing_sheets(content: Content, assumptions: Table) -> list[Sheet]:
    settings = Table(
        Text("Settings in effect"),
        [Column(Text("Setting")), _VALUE],
        list(content["run"]["settings"].items()),
        _AS_TYPED,
    )
    messages = _messages(content)
    return [
        *ac.sheets(content),
        *([Sheet(Text("Warnings"), messages)] if messages else []),
        Sheet(Text("Assumptions"), assumptions),
        Sheet(Text("Settings"), settings),
        Sheet(Text("Run"), _run_table(content, timed=True)),
    ]


def _messages(content: Content) -> Table | None:
    rows = [[message] for message in (*content["warnings"], *content["notes"])]
    return Table(Text("Warnings and notes"), [Column(Text("Message"))], rows) if rows else None


def _run_table(content: Content, *, timed: bool) -> Table:
    run = content["run"]
    reduction, reached = run["variance_reduction"], run["precision_reached_pct"]
    years = run["simulated_years"]
    rows: list[tuple[Text, Value]] = [
        (Text("Program"), f"planner {run['version']}"),
        (Text("Method"), TECHNIQUES.get(run["method"], run["method"])),
        (Text("Variance reduction"), TECHNIQUES.get(reduction, reduction)),
        (Text("Seed"), str(run["seed"])),
        *([(Text("Simulated years"), years)] if years else []),
        (Text("Converged"), yes_or_no(run["converged"])),
        (Text("Fingerprint of the inputs (SHA-256)"), run["inputs_hash"]),
    ]
    if timed:
        rows.append((Text("Precision reached (%)"), reached and float(f"{reached:.3g}")))
        rows.append((Text("Time taken (s)"), run["seconds"]))
    note = Text("The same inputs, seed and version give the same figures.")
    return Table(Text("The run"), [Column(Text("Item")), _VALUE], rows, note)


def _settings_in_pairs(content: Content) -> Table:
    """Two to a row, without the blank ones."""
    settings = content["run"]["settings"].items()
    filled: list[list[Words]] = [
        [key, _typed(value)] for key, value in settings if value is not None
    ]
    half = (len(filled) + 1) // 2
    pairs = zip_longest(filled[:half], filled[half:], fillvalue=["", ""])
    columns = [Column(Text("Setting")), _VALUE] * 2
    rows = [[*left, *right] for left, right in pairs]
    return Table(Text("Settings in effect"), columns, rows, _AS_TYPED)


def _typed(value: str | float) -> Words:
    return value if isinstance(value, str) else Numeral(value, "")
