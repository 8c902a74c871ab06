"""The proposed plan, and how far it is proved best, in plain words."""

from planner.language import Text
from planner.report import maps, risk, switching
from planner.report.digits import money, percent, place_of_digit
from planner.report.document import Content, KeyFigure, Opening, Point
from planner.report.phrases import Joined, Words, enumerated, in_prose
from planner.report.rank import opening as ranking
from planner.report.rank.terms import CRITERIA_IN_PROSE, named

_LEFT_OUT = {
    "outages": Text("random outages"),
    "losses": Text("losses"),
    "hours": Text("the load hour by hour"),
    "ac": Text("AC flows"),
    "shedding": Text("the rules for shedding and pricing load"),
    "must_run": Text("the exact rule for must-run units"),
}
_PROOFS = {
    "optimal": Text("Proved optimal"),
    "best_of_all": Text("Best of all combinations"),
    "best_nearby": Text("Best found"),
    "best_found": Text("Best found"),
}


def opening(content: Content) -> Opening:
    first, currency = content["plans"][0], content["study"]["currency"]
    points = [
        Point(Text("What it builds"), _contents(content)),
        Point(Text("What is proved"), Joined([_proof(content), _optimiser(content)])),
    ]
    figures = [
        KeyFigure(Text("Investment a year"), money(first["investment"], currency)),
        KeyFigure(Text("Standing of the plan"), _PROOFS[content["proof"]]),
    ]
    if first["capex"] is not None:
        figures.insert(0, KeyFigure(Text("Cost to build"), money(first["capex"], currency)))
    if content["serve_all_load"]:
        points.append(Point(Text("Rule"), _rule(content)))
    rows, chart = content.get("ranking", ()), None
    if len(rows) > 1 and rows[0]["alternative"] == first["alternative"]:
        points, chart = [*points, *ranking.grounds(content)], ranking.net_savings(content)
        if first["projects"]:
            saving = money(rows[0]["net_saving"], currency)
            figures.insert(-1, KeyFigure(Text("Net saving a year"), saving))
        if not content["serve_all_load"]:
            points.append(switching.point(content, content["switching"], first["alternative"]))
            points.append(ranking.across_scenarios(content))
        points += risk.points(content)
    elif len(rows) > 1:
        points.append(
            Point(
                Text("Why"),
                Text("Building nothing ranks first, but it does not serve all load."),
            )
        )
    return Opening(_headline(content), points, figures, chart)


def projects_in_words(plan: Content) -> list[Words]:
    years = plan["build_years"] or {}
    return [f"{name} ({years[name]})" if name in years else name for name in plan["projects"]]


def gap(gap_pct: float) -> Text:
    return percent(gap_pct, min(place_of_digit(gap_pct, 2), 0))


def _headline(content: Content) -> Text:
    first = content["plans"][0]
    advice = Text("build {name}", name=in_prose(first["alternative"]))
    advice = advice if first["projects"] else Text("build nothing")
    if content.get("too_close_to_call") and first["alternative"] in content["contenders"]:
        names = enumerated(map(named, content["contenders"]))
        return Text("Too close to call between {names}", names=names)
    if content["run"]["converged"]:
        return Text("Proposal: {advice}", advice=advice)
    return Text("Provisional proposal: {advice}", advice=advice)


def _contents(content: Content) -> Text:
    first, count = content["plans"][0], content["candidates"]
    if not first["projects"]:
        return Text("None of the candidates ({count:,}).", count=count)
    built = Text(
        "{name} takes {built:,} of the {count:,} candidates: {projects}.",
        name=first["alternative"],
        built=len(first["projects"]),
        count=count,
        projects=enumerated(projects_in_words(first)),
    )
    if all(maps.works(content, name) for name in first["projects"]):
        works = maps.works(content, *first["projects"])
        built = Joined([built, Text("That is {works}.", works=works)])
    if first["capex"] is None:
        return built
    capex = money(first["capex"], content["study"]["currency"])
    return Joined([built, Text("The cost to build is {capex}.", capex=capex)])


def _proof(content: Content) -> Text:
    count = content["search"]["plans_simulated"]
    measure = CRITERIA_IN_PROSE[content["criterion"]]
    if content["criterion"] == "mean_regret":
        measure = Text("expected cost")
    return {
        "optimal": Text(
            "It is optimal: no combination of the candidates that keeps the rules has a lower "
            "{measure}.",
            measure=measure,
        ),
        "best_of_all": Text(
            "Every combination that keeps the rules was simulated, and none has a lower {measure}, "
            "within sampling error.",
            measure=measure,
        ),
        "best_nearby": Text(
            "It is the best found, not a proved optimum. It has the lowest {measure} of the "
            "{count:,} plans simulated, and adding, dropping or swapping one project did not "
            "improve it.",
            measure=measure,
            count=count,
        ),
        "best_found": Text(
            "It is the best found, not a proved optimum. It has the lowest {measure} of the "
            "{count:,} plans simulated. The search stopped at time_limit_s or search_plans before "
            "it had tried every change of one project.",
            measure=measure,
            count=count,
        ),
    }[content["proof"]]


def _optimiser(content: Content) -> Text | None:
    optimiser, first = content["optimiser"], content["plans"][0]
    if content["proof"] == "optimal" or not optimiser:
        return None
    own = optimiser["plans"][0]
    same = all(own[key] == first[key] for key in ("projects", "build_years"))
    which = Text("this plan") if same else Text("another plan")
    status = Text("The optimiser proved {plan} optimal for its own model.", plan=which)
    if optimiser["gap_pct"]:
        status = Text(
            "The optimiser found {plan}, with a gap of {gap} to the optimum of its own model.",
            plan=which,
            gap=gap(optimiser["gap_pct"]),
        )
    return Joined([status, left_out(content)])


def left_out(content: Content) -> Text | None:
    if not (names := content["optimiser"]["left_to_simulation"]):
        return None
    return Text(
        "Only the simulation takes full account of {things}.",
        things=enumerated(_LEFT_OUT[name] for name in names),
    )


def _rule(content: Content) -> Text:
    if content["plans"][0]["insecure_outages"] is None:
        return Text("Every plan serves all load with nothing out. Outages may still shed load.")
    return Text(
        "Every plan serves all load with nothing out, and after the outage of any one branch."
    )
