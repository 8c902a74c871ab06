"""What every report says of its run: inputs, assumptions, method, limits and provenance."""

from collections.abc import Sequence

from planner.language import Text
from planner.report import ac
from planner.report.assumptions import inputs, inventory, method, settings
from planner.report.assumptions.outages import TECHNIQUES
from planner.report.document import (
    Block,
    Column,
    Content,
    Kind,
    Point,
    Points,
    Section,
    Sheet,
    Table,
    Value,
    yes_or_no,
)
from planner.report.indices import index_columns
from planner.report.phrases import Joined

_VALUE = Column(Text("Value"))
_AS_TYPED = Text("As they are typed on the settings sheet of a study.")


def convergence_status(content: Content) -> Text:
    years = content["run"]["simulated_years"]
    if years and content["run"]["interrupted"]:
        return Text(
            "The run was interrupted after {years:,} simulated years, so its figures are "
            "provisional.",
            years=years,
        )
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


def whiskers(content: Content) -> Text | None:
    return Text("The whiskers are 95 % intervals.") if content["run"]["simulated_years"] else None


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


def closing_sections(
    content: Content, assumed: Sequence[Point], given: Sequence[Block] = ()
) -> list[Section]:
    """`given` are the inputs that belong to one analysis."""
    system = [Points(inputs.points(content)), *inventory.blocks(content)]
    record: list[Block] = [_run_table(content, timed=False)]
    if messages := _messages(content):
        record.insert(0, messages)
    return [
        *ac.sections(content),
        Section(Text("Inputs"), [*(system if content["study"]["buses"] else []), *given]),
        Section(Text("Assumptions"), [Points(assumed), settings.table(content)]),
        Section(Text("Method"), [Points(method.steps(content), numbered=True)]),
        Section(Text("Limits of this study"), [Points(method.limits(content))]),
        Section(Text("Record of the run"), record),
    ]


def closing_sheets(content: Content, assumed: Sequence[Point]) -> list[Sheet]:
    system = inputs.points(content) if content["study"]["buses"] else []
    points = [*system, *assumed, *method.steps(content), *method.limits(content)]
    assumptions = Table(
        Text("What the figures assume"),
        [Column(Text("Topic")), Column(Text("Assumption"))],
        [(point.topic, point.statement) for point in points],
    )
    typed = Table(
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
        Sheet(Text("Settings"), typed),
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
    audit = Text(
        "The command planner verify reruns a folder of results from its recorded inputs, and names "
        "any figure that differs."
    )
    note = Joined([Text("The same inputs, seed and version give the same figures."), audit])
    return Table(Text("The run"), [Column(Text("Item")), _VALUE], rows, note)
