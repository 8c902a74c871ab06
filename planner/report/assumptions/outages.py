"""How outages were modelled and sampled."""

from planner.language import Text
from planner.report.document import Content, Point
from planner.report.phrases import Joined

TECHNIQUES = {
    "transition": Text("state-transition Monte Carlo"),
    "enumeration": Text("enumeration of states"),
    "sampling": Text("non-sequential Monte Carlo"),
    "pseudo_sequential": Text("pseudo-sequential Monte Carlo"),
    "stratified": Text("stratified sampling of years"),
    "convolution": Text("convolution"),
    "screening": Text("enumeration, and sampling by order of outage"),
    "none": Text("not used"),
    "importance": Text("importance sampling"),
    "control_variate": Text("control variate"),
    "antithetic": Text("antithetic draws"),
    "low_orders": Text("exact likely states, sampled remainder"),
}
_INDEPENDENT = Text("Units and branches fail and are repaired independently, at constant rates.")
_MODELS = {
    "common_cause": Text("Common causes that take several elements out: {count:,}.", count=0),
    "maintenance": Text("Planned outages, on the same dates every year: {count:,}.", count=0),
    "major": Text("Elements with both minor and major failures: {count:,}.", count=0),
    "multi_state": Text("Units that move between several states: {count:,}.", count=0),
    "repair_times": Text("Elements with Weibull or lognormal repair times: {count:,}.", count=0),
    "weather": Text("Elements whose failures bunch in adverse weather: {count:,}.", count=0),
}
_METHODS = {
    "transition": Text(
        "Whole years are simulated from one event to the next (state-transition Monte Carlo)."
    ),
    "enumeration": Text("The likeliest states are solved, and weighted by their probability."),
    "sampling": Text("Independent states are drawn, with no history between them."),
    "pseudo_sequential": Text(
        "Whole years are drawn, and solved only around random instants at which load is shed."
    ),
    "stratified": Text("Whole years are screened and grouped, and some of each group are solved."),
    "convolution": Text("The probability of each amount of capacity being out is exact."),
}
_REDUCTIONS = {
    "importance": Text(
        "Harmful outages are drawn more often than they happen, and weighted down to match. This "
        "narrows the errors and biases nothing."
    ),
    "control_variate": Text(
        "The luck of the sample is measured against the exact result with no network, and taken "
        "out."
    ),
    "antithetic": Text("Each draw is paired with its mirror image."),
    "low_orders": Text("The likeliest states are exact, and only the others are sampled."),
}
_FROM_STATES = ("enumeration", "sampling", "convolution")


def points(content: Content) -> list[Point]:
    settings = content["run"]["settings"]
    found = [Point(Text("Outages"), Joined([*_models(content), _transients(content)]))]
    if content["study"]["buses"] > 1:
        found.append(Point(Text("Sharing a shortfall"), _sharing(settings)))
    if settings["outage_losses"] == "yes":
        losses = Text(
            "In each state, half of every branch's losses is added to the load at each end."
        )
        found.append(Point(Text("Losses during outages"), losses))
    return found


def has_transients(content: Content) -> bool:
    """Whether any existing branch has a rate of momentary outages."""
    rates = (row["transient_per_year"] for row in content["study"]["inventory"]["transmission"])
    return bool(content["network"]) and any(ends and ends[1] for ends in rates)


def _transients(content: Content) -> Text | None:
    settings = content["run"]["settings"]
    if not content["network"]:
        return None
    if settings["transients"] != "yes":
        return Text("Momentary branch outages are left out.")
    if not has_transients(content):
        return Text("No existing branch has momentary outages.")
    minutes = settings["transient_duration_min"]
    return Text("Momentary branch outages last {minutes:g} min on average.", minutes=minutes)


def method(content: Content) -> Text:
    run = content["run"]
    if run["method"] == "transition" and not run["simulated_years"]:
        return Text("Nothing was sampled, so there is no sampling error.")
    rates = Text("Lengths of interruptions come from rates, not from simulated events.")
    how = [_METHODS.get(run["method"]), _REDUCTIONS.get(run["variance_reduction"])]
    return Joined([*how, rates if run["method"] in _FROM_STATES else None])


def _models(content: Content) -> list[Text]:
    used = content["study"].get("outage_models", {})
    said = [_MODELS[model].with_values(count=count) for model, count in used.items()]
    rest = Text("Otherwise, elements fail and are repaired independently, at constant rates.")
    return [*said, rest] if said else [_INDEPENDENT]


def _sharing(settings: Content) -> Text:
    if settings["sharing"] == "least_transfer":
        return Text("Where there is a choice, load near the remaining generation is served first.")
    return Text("Where there is a choice, buses shed in proportion to their load.")
