"""How the dispatch and unserved energy were costed."""

from planner.language import Text
from planner.report.document import Column, Content, Point, Sheet, Table
from planner.report.phrases import Joined, enumerated

_MEANINGS = {
    ("security", "none"): Text("No N-1 security rule is applied."),
    ("security", "n-1"): Text(
        "Every flow stays within its emergency rating after any one branch outage that does not "
        "split the network."
    ),
    ("restriction", "no"): Text("The cost of restrictions is left out."),
    ("restriction_states", "outages"): Text(
        "Restrictions are also valued with each branch out for repair, weighted by probability."
    ),
    ("losses", "no"): Text("Losses are left out."),
    ("losses", "yes"): Text("Losses are priced at the dearest unit that runs in merit order."),
}


def points(content: Content) -> list[Point]:
    settings = content["run"]["settings"]
    dispatch = Text("Least-cost dispatch, with every unit and branch available.")
    meanings = [words for (key, value), words in _MEANINGS.items() if settings[key] == value]
    found = [Point(Text("Operation"), Joined([dispatch, *meanings]))]
    if exempt := _exemptions(content):
        found.append(Point(Text("Outages exempt from N-1"), Joined(exempt, "; ")))
    return found


def exemptions_sheet(content: Content) -> Sheet:
    rows = [
        [row["alternative"], name] for row in content["exempt_outages"] for name in row["branches"]
    ]
    title = Text("Outages exempt from N-1")
    return Sheet(title, Table(title, [Column(Text("Alternative")), Column(Text("Outages"))], rows))


def _exemptions(content: Content) -> list[Text]:
    """Alternatives that have the same are named together."""
    having: dict[tuple[str, ...], list[str]] = {}
    for row in content["exempt_outages"]:
        if row["branches"]:
            having.setdefault(tuple(row["branches"]), []).append(row["alternative"])
    return [
        Text("{branches}, under {names}", branches=enumerated(branches), names=enumerated(names))
        for branches, names in having.items()
    ]
