"""The verdict of an appraisal and its grounds, in plain words."""

from planner.language import Text
from planner.report import maps, risk, switching
from planner.report.appraisal.terms import ITEMS
from planner.report.background import convergence_status
from planner.report.charts.gains import MOST_GAINS, Gains
from planner.report.digits import RATIO_PLACE, chance, money, rounded_like, value_of, with_margin
from planner.report.document import Chart, Content, KeyFigure, Opening, Point
from planner.report.phrases import Joined, enumerated, shortened, span
from planner.report.rank.terms import CRITERIA_IN_PROSE, named
from planner.study.sheets import BASE


def opening(content: Content) -> Opening:
    best = content["alternatives"][0]
    built = best["projects"] if content["recommended"] != BASE else []
    capex = best["capex"] and money(best["capex"], content["study"]["currency"])
    cost = Text("The cost to build is {capex}.", capex=capex) if capex else None
    points = [
        *maps.what_to_build(content, built, cost),
        Point(Text("Why"), Joined([_case(content, best), _against_others(content)])),
        Point(Text("Benefits"), _sources(content, best)),
        Point(Text("How sure"), _certainty(content, best)),
        switching.point(content, content["sensitivity"], content["recommended"]),
        *risk.points(content),
        Point(Text("Not quantified"), not_quantified(content)),
    ]
    return Opening(_headline(content), points, _key_figures(content, best), _net_values(content))


def _net_values(content: Content) -> Chart:
    rows = content["alternatives"][:MOST_GAINS]
    gains = Gains(
        [row["alternative"] for row in rows],
        [row["npv"] for row in rows],
        [row["alternative"] == content["recommended"] for row in rows],
        yearly=False,
    )
    return Chart(Text("Net present value of the leading alternatives"), gains)


def not_quantified(content: Content) -> Text:
    return Text("No value is put on: {items}.", items=Joined(content["not_quantified"], "; "))


def _headline(content: Content) -> Text:
    advice = Text("build {name}", name=shortened(content["recommended"], 120))
    if content["recommended"] == BASE:
        advice = Text("build nothing")
    if content["run"]["converged"] and not content["too_close_to_call"]:
        return Text("Recommendation: {advice}", advice=advice)
    return Text("Provisional recommendation: {advice}", advice=advice)


def _key_figures(content: Content, best: Content) -> list[KeyFigure]:
    whose = Text("of {name}", name=named(best["alternative"]))
    ratio, irr_pct, above = best["bcr"], best["irr_pct"], best["probability_bcr_above_1"]
    irr = None if irr_pct is None else rounded_like(irr_pct, best["pv_benefits"], -1)
    figures = [
        (Text("Net present value"), money(best["npv"], content["study"]["currency"])),
        (Text("Benefit-cost ratio"), ratio and with_margin(ratio, RATIO_PLACE)),
        (Text("Internal rate of return"), irr and Joined([irr, "%"])),
        (Text("Probability of a ratio above 1"), chance(above) if _uncertain(best) else None),
    ]
    detail = whose if content["recommended"] == BASE else None
    return [KeyFigure(label, figure, detail) for label, figure in figures if figure]


def _uncertain(row: Content) -> bool:
    return bool(row["bcr"] and (row["bcr"]["stderr"] or len(row["by_series"]) > 1))


def _case(content: Content, best: Content) -> Text:
    currency, name = content["study"]["currency"], named(best["alternative"])
    if content["recommended"] == BASE:
        name = Text("The best candidate, {name},", name=name)
    sums = Text(
        "{name} brings benefits of {benefits} for costs of {costs}, in present value {span}.",
        name=name,
        benefits=money(best["pv_benefits"], currency),
        costs=money(best["pv_costs"], currency),
        span=span(content["horizon"]["first_year"], content["horizon"]["last_year"]),
    )
    if not best["bcr"]:
        return sums
    ratio = with_margin(best["bcr"], RATIO_PLACE)
    least = float(content["run"]["settings"]["bcr_threshold"])
    verdict = Text("Its ratio, {ratio}, falls short of {least:g}.", ratio=ratio, least=least)
    if best["meets_threshold"]:
        verdict = Text(
            "Its ratio, {ratio}, meets the threshold of {least:g}.", ratio=ratio, least=least
        )
    return Joined([sums, verdict])


def _against_others(content: Content) -> Text | None:
    if len(content["alternatives"]) == 1 and content["recommended"] != BASE:
        return None
    if not any(row["meets_threshold"] for row in content["alternatives"]):
        return Text("No alternative meets the threshold.")
    return Text(
        "Of the choices that meet it, {name} has the lowest {criterion}.",
        name=named(content["recommended"]),
        criterion=CRITERIA_IN_PROSE[content["criterion"]],
    )


def _sources(content: Content, best: Content) -> Text:
    items, currency = best["pv_by_item"], content["study"]["currency"]
    earned = sorted((k for k in ITEMS if value_of(items[k])), key=lambda k: -value_of(items[k]))
    parts = [Joined([ITEMS[item], money(items[item], currency)], ": ") for item in earned]
    at_peak = content["study_years"] and content["run"]["settings"]["load"] == "peak"
    annualized = Text(
        "These sums hold the load at its peak all year; a real year may save much less."
    )
    listed = Joined([Joined(parts, ". "), "."], "") if parts else Text("It changes no other cost.")
    return Joined([listed, annualized if at_peak else None])


def _certainty(content: Content, best: Content) -> Text:
    over_series = None
    if spread := best["bcr_percentiles"]:
        over_series = Text(
            "Over the hydrological series, the ratio runs from {low} to {high} (5th to 95th "
            "percentile).",
            low=rounded_like(spread["p5"], best["pv_benefits"], RATIO_PLACE),
            high=rounded_like(spread["p95"], best["pv_benefits"], RATIO_PLACE),
        )
    if not content["study_years"]:
        return Joined([Text("The benefits are taken as entered: none is simulated."), over_series])
    settled = Text(
        "The probability that {name} is the best choice is {chance}.",
        name=named(content["recommended"]),
        chance=chance(content["regrets"][0]["probability_best"]),
    )
    scope = Text("This covers sampling error only, not errors in the data or the scenarios.")
    close = Text("More years (the setting simulated_years) may separate them.")
    rivals = Joined([Text("The leading choices are too close to call."), close])
    return Joined(
        [
            settled,
            scope,
            rivals if content["too_close_to_call"] else None,
            over_series,
            convergence_status(content),
        ]
    )


def robustness(content: Content) -> list[Text]:
    found = [
        Text(
            "Without {dropped}, {criterion} would favour {instead} over {winner}.",
            dropped=named(row["dropped"]),
            criterion=CRITERIA_IN_PROSE[row["criterion"]],
            instead=named(row["to"]),
            winner=named(row["from"]),
        )
        for row in content["changes_on_dropping"]
    ] or [Text("Under each criterion, dropping a losing alternative leaves the winner as it is.")]
    names = enumerated(map(named, content["undominated"]))
    found.append(Text("Not dominated across the scenarios: {names}.", names=names))
    if content["undominated_with_payments"]:
        names = enumerated(map(named, content["undominated_with_payments"]))
        found.append(
            Text("Not dominated on total cost and demand's payments: {names}.", names=names)
        )
    return found
