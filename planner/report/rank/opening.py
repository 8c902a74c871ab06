"""The recommendation and its reason, in plain words."""

from planner.language import Text
from planner.report import maps, risk, switching
from planner.report.background import convergence_status
from planner.report.charts.gains import MOST_GAINS, Gains
from planner.report.digits import RATIO_PLACE, chance, money, with_margin
from planner.report.document import Chart, Content, KeyFigure, Opening, Point
from planner.report.phrases import Joined, enumerated, in_prose, shortened
from planner.report.rank import horizon
from planner.report.rank.economics import economics
from planner.report.rank.terms import CRITERIA_IN_PROSE, cells_by_alternative, named, with_projects
from planner.study.sheets import BASE

_LONGEST_RECOMMENDED = 120  # characters


def opening(content: Content) -> Opening:
    leader, currency = content["ranking"][0], content["study"]["currency"]
    if len(content["ranking"]) == 1:
        statement = Text(
            "The study has no candidates. The existing system is expected to cost {total} a year.",
            total=money(leader["expected"]["total"], currency),
        )
        return Opening(Text("Nothing to compare"), [Point(Text("Why"), statement)])
    points = [
        *maps.what_to_build(content, leader["projects"]),
        *grounds(content),
        *horizon.points(content),
        switching.point(content, content["switching"], leader["alternative"]),
        across_scenarios(content),
        *risk.points(content),
    ]
    return Opening(_headline(content), points, key_figures(content), net_savings(content))


def grounds(content: Content) -> list[Point]:
    return [
        Point(Text("Why"), _reason(content)),
        Point(Text("Costs and savings"), economics(content)),
        Point(Text("How sure"), Joined([_certainty(content), run_status(content)])),
    ]


def net_savings(content: Content) -> Chart:
    rows = [row for row in content["ranking"] if row["alternative"] != BASE][:MOST_GAINS]
    gains = Gains(
        [row["alternative"] for row in rows],
        [row["net_saving"] for row in rows],
        [row["alternative"] in content["contenders"] for row in rows],
        yearly=True,
    )
    return Chart(Text("Net saving of the leading alternatives, against building nothing"), gains)


def _headline(content: Content) -> Text:
    leader = content["ranking"][0]["alternative"]
    if content["too_close_to_call"]:
        names = enumerated(map(named, content["contenders"]))
        return Text("Too close to call between {names}", names=names)
    advice = Text("build {name}", name=shortened(leader, _LONGEST_RECOMMENDED))
    if leader == BASE:
        advice = Text("build nothing")
    if content["run"]["converged"]:
        return Text("Recommendation: {advice}", advice=advice)
    return Text("Provisional recommendation: {advice}", advice=advice)


def key_figures(content: Content) -> list[KeyFigure]:
    leader, currency = content["ranking"][0], content["study"]["currency"]
    whose = Text("of {name}", name=named(leader["alternative"]))
    if_contested = whose if content["too_close_to_call"] else None
    best = KeyFigure(
        Text("Probability of being best"),
        chance(leader["probability_best"]),
        if_contested or Text("sampling error only"),
    )
    if leader["alternative"] == BASE:
        total = money(leader["expected"]["total"], currency)
        return [KeyFigure(Text("Expected cost a year"), total, whose), best]
    figures = [
        (Text("Investment a year"), money(leader["expected"]["investment"], currency)),
        (Text("Net saving a year"), money(leader["net_saving"], currency)),
    ]
    if leader["capex"]:
        figures[0] = (Text("Cost to build"), money(leader["capex"], currency))
    if leader["bcr"]:
        figures.append((Text("Benefit-cost ratio"), with_margin(leader["bcr"], RATIO_PLACE)))
    return [*(KeyFigure(label, figure, if_contested) for label, figure in figures), best]


def _reason(content: Content) -> Text:
    ranking, criterion = content["ranking"], content["criterion"]
    tied = content["winners"][criterion]
    measure = {
        "mean_regret": Text("the lowest expected yearly cost, and so the lowest mean regret"),
        "max_regret": Text("the lowest regret in its worst scenario"),
        "weighted_max_regret": Text("the lowest worst regret, weighted by probability"),
    }[criterion]
    first = Text(
        "Of the {count:,} choices compared, {name} has {measure}.",
        count=len(ranking),
        name=named(ranking[0]["alternative"]),
        measure=measure,
    )
    if len(tied) > 1:
        tie = Text(
            "It ties with {names}; among equals, the one that invests least is listed first.",
            names=enumerated(map(named, tied[1:])),
        )
        return Joined([first, tie])
    second = Text(
        "Next comes {name}, behind by {gap} a year.",
        name=with_projects(ranking[1]),
        gap=money(ranking[1]["behind_winner"], content["study"]["currency"]),
    )
    narrow = Text("That lead is too small to settle the ranking.")
    return Joined([first, second, narrow if content["too_close_to_call"] else None])


def _certainty(content: Content) -> Text:
    ranking = content["ranking"]
    scope = Text("This covers sampling error only, not errors in the data or the scenarios.")
    if not content["too_close_to_call"]:
        settled = Text(
            "The probability that {name} is the best choice is {chance}.",
            name=named(ranking[0]["alternative"]),
            chance=chance(ranking[0]["probability_best"]),
        )
        return Joined([settled, scope])
    contenders = [row for row in ranking if row["alternative"] in content["contenders"]]
    chances = enumerated(
        Text(
            "{chance} for {name}",
            chance=chance(r["probability_best"]),
            name=named(r["alternative"]),
        )
        for r in contenders
    )
    unsettled = Text(
        "No alternative reaches the 99 % probability of being best that settles a ranking: it is "
        "{chances}.",
        chances=chances,
    )
    tied = content["winners"][content["criterion"]]
    if all(row["alternative"] in tied for row in contenders):
        advice = Text("They tie exactly in the years simulated: choose on other grounds.")
    else:
        advice = Text("More years (the setting simulated_years) may separate them.")
    return Joined([unsettled, scope, advice])


def run_status(content: Content) -> Text:
    run = content["run"]
    years = run["simulated_years"]
    if content["every_cell_precise"] or not (run["converged"] and years):
        return convergence_status(content)
    enough = Text(
        "The run stopped after {years:,} simulated years because the decision was known.",
        years=years,
    )
    if run["settings"]["simulated_years"]:
        enough = Text("The {years:,} simulated years are enough to know the decision.", years=years)
    caveat = Text(
        "The differences between alternatives are established, but some levels of EENS and EIC "
        "fall short of the precision asked for."
    )
    return Joined([enough, caveat])


def across_scenarios(content: Content) -> Point:
    said = Text(
        "There is only one scenario, so the three criteria agree, and the choice has not been "
        "tested against other futures."
    )
    if len(content["scenarios"]) > 1:
        said = Joined([_robustness(content), _agreement(content)])
    return Point(Text("Across the scenarios"), said)


def _robustness(content: Content) -> Text:
    leader, count = content["ranking"][0], len(content["scenarios"])
    name = named(leader["alternative"])
    if leader["robust"] and content["too_close_to_call"]:
        return Text(
            "In the years simulated, nothing is cheaper than {name} in any of the {count:,} "
            "scenarios, but that is not settled.",
            count=count,
            name=name,
        )
    if leader["robust"]:
        return Text(
            "In each of the {count:,} scenarios, nothing is cheaper than {name}: it is robust.",
            count=count,
            name=name,
        )
    cells = cells_by_alternative(content)[leader["alternative"]]
    worst = max(cells, key=lambda cell: cell["regret"]["value"])
    rivals = (cell for cell in content["cells"] if cell["scenario"] == worst["scenario"])
    return Text(
        "In {wins:,} of the {count:,} scenarios, {name} is the cheapest. Its worst scenario is "
        "{scenario}, where {rival} would cost {regret} a year less.",
        wins=sum(not cell["regret"]["value"] for cell in cells),
        count=count,
        name=name,
        scenario=in_prose(worst["scenario"]),
        rival=named(min(rivals, key=lambda cell: cell["regret"]["value"])["alternative"]),
        regret=money(worst["regret"], content["study"]["currency"]),
    )


def _agreement(content: Content) -> Text:
    leader, winners = content["ranking"][0]["alternative"], content["winners"]
    if all(leader in names for names in winners.values()):
        return Text("All three criteria put it first.")
    picks = (
        Text("{criterion} favours {names}", criterion=words, names=enumerated(map(named, names)))
        for criterion, words in CRITERIA_IN_PROSE.items()
        for names in [winners[criterion]]
    )
    return Text(
        "The criteria disagree: {picks}. This study ranks by {criterion}; which to follow is a "
        "judgement about risk.",
        picks=Joined(picks, "; "),
        criterion=CRITERIA_IN_PROSE[content["criterion"]],
    )
