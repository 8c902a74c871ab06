"""The criteria, cost terms and alternatives of a ranking, as its report names them."""

from planner.language import Text
from planner.report.digits import Amount, value_of
from planner.report.document import Content
from planner.report.phrases import Words, enumerated, in_prose
from planner.study.sheets import BASE

CRITERIA = {
    "mean_regret": Text("Mean regret"),
    "max_regret": Text("Worst regret"),
    "weighted_max_regret": Text("Worst weighted regret"),
}
CRITERIA_IN_PROSE = {
    "mean_regret": Text("mean regret"),
    "max_regret": Text("worst regret"),
    "weighted_max_regret": Text("worst weighted regret"),
}
TERMS = {
    "investment": Text("Investment"),
    "eic": Text("Interruptions"),
    "operating": Text("Operation"),
    "restriction": Text("Restrictions"),
    "losses": Text("Losses"),
}
TERMS_IN_PROSE = {
    "eic": Text("interruptions"),
    "operating": Text("operation"),
    "restriction": Text("network restrictions"),
    "losses": Text("losses"),
}


def base_row(content: Content) -> Content:
    return next(row for row in content["ranking"] if row["alternative"] == BASE)


def best_candidate(content: Content) -> Content | None:
    """The first in the ranking that builds something."""
    return next((row for row in content["ranking"] if row["alternative"] != BASE), None)


def labelled(alternative: str) -> Words:
    return Text("base (build nothing)") if alternative == BASE else alternative


def named(alternative: str) -> Words:
    """For sentences."""
    return Text("building nothing") if alternative == BASE else in_prose(alternative)


def with_projects(row: Content) -> Words:
    """A name such as A2 tells a reader nothing."""
    name = named(row["alternative"])
    if row["projects"] in ([], [row["alternative"]]):
        return name
    return Text("{name} ({projects})", name=name, projects=enumerated(row["projects"]))


def changes(row: Content, base: Content) -> dict[str, Amount | None]:
    """Each expected cost term, and the `total`, less that of building nothing.

    Interruptions are the only sampled term, so their change has the error of the saving.
    """
    ours, theirs = row["expected"], base["expected"]
    found: dict[str, Amount | None] = {
        term: None if ours[term] is None else value_of(ours[term]) - value_of(theirs[term])
        for term in TERMS
    }
    if (eic := found["eic"]) is not None:
        found["eic"] = {"value": value_of(eic), "stderr": row["saving"]["stderr"]}
    return found | {"total": negated(row["net_saving"])}


def negated(amount: Amount) -> Amount:
    value = 0.0 - value_of(amount)  # unlike a bare minus, this leaves no negative zero
    return {**amount, "value": value} if isinstance(amount, dict) else value


def magnitude(amount: Amount) -> Amount:
    return negated(amount) if value_of(amount) < 0 else amount


def cells_by_alternative(content: Content) -> dict[str, list[Content]]:
    """Best alternative first, and each with its cells in the order of the scenarios."""
    cells = {(cell["alternative"], cell["scenario"]): cell for cell in content["cells"]}
    scenarios = [row["scenario"] for row in content["scenarios"]]
    names = (row["alternative"] for row in content["ranking"])
    return {name: [cells[name, scenario] for scenario in scenarios] for name in names}
