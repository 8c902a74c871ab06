"""How the figures were made, step by step, and what they cannot tell."""

from collections.abc import Iterator

from planner.language import Text
from planner.report.assumptions import outages
from planner.report.digits import ERRORS_IN_MARGIN
from planner.report.document import Content, Point
from planner.report.phrases import Joined


def steps(content: Content) -> list[Point]:
    if content["command"] == "screen":
        return list(_screening())
    found = [*_search(content), *_simulation(content), *_decision(content)]
    if content["run"]["simulated_years"]:
        found.append(Point(Text("Errors"), _errors(content)))
    return found


def _screening() -> Iterator[Point]:
    yield Point(
        Text("Single outages"),
        Text(
            "Each element is taken out in turn at the peak, and the AC flows are solved with no "
            "remedy. The operator's remedies are then tried, to see how much load must be shed."
        ),
    )
    yield Point(
        Text("Shares of the time"),
        Text(
            "States of the system are listed or sampled, solved in the same way, and weighted by "
            "their probability. Each problem is charged to the bus or branch where it appears."
        ),
    )


def _search(content: Content) -> Iterator[Point]:
    if content["command"] == "expand":
        yield Point(
            Text("Search"),
            Text(
                "Combinations of the candidates are proposed, and each is costed as follows. The "
                "best of them are compared at the end."
            ),
        )


def _simulation(content: Content) -> Iterator[Point]:
    if not content["study"]["buses"]:
        return
    alike = Text("Every alternative and scenario meets the same outages.")
    compared = content["command"] != "reliability"
    yield Point(Text("Outages"), Joined([outages.method(content), alike if compared else None]))
    yield Point(
        Text("Interruptions"),
        Text(
            "In each state, the available units are redispatched within the limits of the "
            "network. The load that still cannot be served is shed. Its energy, hours, frequency "
            "and any cost are added up for each bus, and averaged into yearly figures."
        ),
    )
    if compared:
        yield Point(
            Text("Costs"),
            Text(
                "The yearly cost of an alternative in a scenario is the sum of its investment, "
                "interruptions, operation, network restrictions and losses."
            ),
        )


def _decision(content: Content) -> Iterator[Point]:
    if content["command"] == "appraise":
        yield Point(
            Text("Benefits"),
            Text(
                "A benefit is a cost avoided against building nothing, or a sum entered in the "
                "study. Benefits and costs are laid out year by year and discounted. The ratio is "
                "that of their present values, and the net present value is their difference."
            ),
        )
    if "ranking" in content or content["command"] == "appraise":
        yield Point(
            Text("Choice"),
            Text(
                "The alternatives, and building nothing, are ordered by their regret over the "
                "scenarios. Each assumption is then moved alone, until another choice comes first."
            ),
        )


def _errors(content: Content) -> Text:
    spread = Text(
        "The simulated years are independent, and their spread gives the standard error of each "
        "figure. A 95 % interval reaches {errors:g} standard errors to either side.",
        errors=ERRORS_IN_MARGIN,
    )
    resampled = Text(
        "The probability of being best is the share of resamples of those years in which an "
        "alternative comes first."
    )
    return Joined([spread, resampled if "too_close_to_call" in content else None])


def limits(content: Content) -> list[Point]:
    command, settings = content["command"], content["run"]["settings"]
    system, decides = content["study"]["buses"], command not in ("reliability", "screen")
    steady = Text("Flows are steady state. Stability and short circuits are not checked.")
    on_ac = command == "screen" or settings["network"] == "ac"
    no_voltage = None if on_ac else Text("Nor are voltages and reactive power.")
    one_node = Text("There is no network, so its outages and limits add nothing to the risk here.")
    found = (
        (
            True,
            Text("Data"),
            Text(
                "Intervals and probabilities cover sampling error only. Errors in the data, and "
                "whatever the model leaves out, come on top."
            ),
        ),
        (
            decides,
            Text("Choices and futures"),
            Text(
                "Only the candidates and scenarios of the study were weighed. A project that is "
                "not among them may be better, and assumptions that move together may turn the "
                "decision sooner than any one alone."
            ),
        ),
        (
            decides and not content.get("horizon"),
            Text("One year"),
            Text("The costs are those of a single year, so they do not tell when to build."),
        ),
        (
            system and settings["load"] == "peak",
            Text("Peak load"),
            Text("The peak lasts all year here, which overstates the risk of a real year."),
        ),
        (system, Text("Physics"), Joined([steady, no_voltage]) if content["network"] else one_node),
        (
            system,
            Text("Operation"),
            Text(
                "The operator acts at once and without fault. Start-up times, ramps, failures of "
                "protection, cascades and faults in distribution networks are left out."
            ),
        ),
        (
            decides,
            Text("Beyond cost"),
            Text("Permits, land, the environment and delays in building are not assessed."),
        ),
    )
    return [Point(topic, statement) for applies, topic, statement in found if applies]
