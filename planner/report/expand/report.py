"""The sections of the report of a search for plans. Those of their ranking follow them."""

from planner.language import Text
from planner.report import background, maps
from planner.report.assumptions import assumed
from planner.report.charts.frontier import Frontier
from planner.report.charts.network_map import NetworkMap
from planner.report.digits import money
from planner.report.document import Block, Chart, Content, Report, Section, Sheet
from planner.report.expand import tables
from planner.report.expand.opening import left_out, opening
from planner.report.phrases import Joined, Words, enumerated
from planner.report.rank import report as rank
from planner.report.rank.terms import labelled

_MOST_MAPS = 5


def report(content: Content) -> Report:
    sections = [
        Section(Text("Proposed plans"), [tables.plans(content), tables.insecure(content)]),
        *_suggestions(content),
        *_maps(content),
        *_curve(content),
        _search(content),
    ]
    unranked = {  # a ranking has live sheets in their place
        Text("Plans"): tables.plans(content),
        Text("Projects by plan"): tables.projects_by_plan(content),
    }
    own_tables = {
        **({} if "ranking" in content else unranked),
        Text("Insecure outages"): tables.insecure(content),
        Text("Budget curve"): tables.curve(content),
        Text("Optimiser"): tables.optimiser_plans(content),
        Text("Suggestions"): tables.suggestions(content),
    }
    sheets = [Sheet(name, table) for name, table in own_tables.items() if table.rows]
    if "ranking" in content:
        assumptions, given = rank.assumed_in_ranking(content), rank.given(content)
        sections += rank.findings(content, with_switching=not content["serve_all_load"])
        sheets += rank.report(content).sheets
    else:
        assumptions, given = assumed(content, priced=False), []
        sheets += background.closing_sheets(content, assumptions)
    sections += background.closing_sections(content, assumptions, given)
    return Report(Text("Proposed expansion plans"), content, opening(content), sections, sheets)


def _suggestions(content: Content) -> list[Section]:
    caution = Text(
        "The study had no candidates, so these were suggested and costed from the sheet "
        "unit_costs. Nobody has checked their routes, permits or room in the substations."
    )
    section = Section(Text("Suggestions"), [caution, tables.suggestions(content)])
    return [section] if content["suggestions"] else []


def _maps(content: Content) -> list[Section]:
    if (network := content["network"]) is None:
        return []
    new = {row["project"] for row in (*network["branches"], *network["sites"])}
    drawn = [plan for plan in content["plans"] if new & {*plan["projects"]}][:_MOST_MAPS]
    charts = [_map(content, plan, with_risk=plan is drawn[0]) for plan in drawn]
    return [Section(Text("The plans on the network"), charts)] if charts else []


def _map(content: Content, plan: Content, *, with_risk: bool) -> Chart:
    risk = rank.risk_with_nothing_built(content) if with_risk and "ranking" in content else {}
    name = plan["alternative"]
    drawing = NetworkMap(content["network"], plan["projects"], name, (), rank.RISK_SCALE, risk)
    retired = Text("Replaced or retired: {branches}.", branches=enumerated(plan["retires"]))
    title = Text("New branches of {name}", name=name)
    return maps.chart(title, drawing, retired if plan["retires"] else None)


def _curve(content: Content) -> list[Section]:
    points = [point for point in content["curve"] if point["efficient"]]
    heading = Text("Cost against reliability")
    if len(points) < 2:
        flat = Text("No plan simulated is more reliable than the cheapest.")
        return [Section(heading, [flat, tables.curve(content)])]
    name, currency = content["plans"][0]["alternative"], content["study"]["currency"]
    (marked,) = (point for point in content["curve"] if point["alternative"] == name)
    titles: dict[str, Words] = {"eens_mwh": Text("EENS (MWh/year)")}
    if content["priced"]:
        titles["total"] = Text("Total cost ({currency}/year)", currency=currency)
    axis = Text("Cost to build ({currency})", currency=currency)
    if content["budget_measure"] == "investment":
        axis = Text("Investment ({currency}/year)", currency=currency)
    drawing = Frontier(
        [point["budget"] for point in points],
        axis,
        [(title, [point[key] for point in points]) for key, title in titles.items()],
        labelled(name),
        marked["budget"],
        [marked[key] for key in titles],
    )
    title = Text("The most reliable plan as the budget grows")
    chart = Chart(title, drawing, background.whiskers(content))
    return [Section(heading, [chart, tables.curve(content)])]


def _search(content: Content) -> Section:
    search, budget = content["search"], content["run"]["settings"]["budget"]
    blocks: list[Block] = []
    if budget is not None:
        blocks.append(Text("The budget is {sum}.", sum=money(budget, content["study"]["currency"])))
    if content["optimiser"]:
        blocks += [_model(content), tables.optimiser_plans(content)]
    simulation = Text(
        "Plans costed by the full engine: {plans:,}. Years simulated for each: {years:,}. Outage "
        "states fed back to the optimiser: {states:,}.",
        plans=search["plans_simulated"],
        years=search["simulated_years"],
        states=search["outage_states_fed_back"],
    )
    if content["proof"] == "best_of_all":
        simulation = Text(
            "The combinations are few, so all were simulated ({plans:,}) and no optimiser was "
            "needed.",
            plans=search["plans_simulated"],
        )
    return Section(Text("How the plans were found"), [*blocks, simulation])


def _model(content: Content) -> Text:
    optimiser = content["optimiser"]
    model = Text(
        "An optimiser ({solver}) chose among the candidates on DC flows. Load levels over all "
        "scenarios and years: {states:,}.",
        solver=optimiser["solver"],
        states=optimiser["states"],
    )
    guarded = optimiser["outages_guarded"]
    limits = Text("The outages that limited it: {names}.", names=enumerated(guarded))
    return Joined([model, limits if guarded else None, left_out(content)])
