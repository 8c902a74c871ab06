"""The warnings and notes of an expansion."""

from collections.abc import Iterator
from typing import Any

from planner.expansion.findings import Findings
from planner.expansion.timing import is_dated
from planner.language import Text
from planner.study.labels import listed
from planner.study.years import single_year


def search_warnings(findings: Findings, first: dict[str, Any]) -> Iterator[Text]:
    study, search = findings.outlook.study, findings.search
    if findings.interrupted:
        yield Text("The search was interrupted, so better plans may exist.")
    if findings.cut_short:
        yield Text(
            "The time limit cut the search short, so better plans may exist and another run may "
            "find others. Raise time_limit_s."
        )
    if first["insecure_outages"]:
        yield Text(
            "The first plan is not secure: load is lost for the outage of {branches}. That loss "
            "is priced. With serve_all_load set to yes, expand rules it out or says why it cannot.",
            branches=listed(first["insecure_outages"]),
        )
    if failures := search.simulator.failures:
        yield Text(
            "Networks that could not be simulated were left out ({count:,}). The first: {reason}",
            count=len(failures),
            reason=str(next(iter(failures.values()))),
        )
    if any(p.suggested for p in study.projects if p.project in first["projects"]):
        yield Text(
            "The first plan has suggested projects. Their costs come from the sheet unit_costs, "
            "and nobody has checked that they can be built."
        )
    if not is_dated(study) and len(study.years) > 1:
        yield Text(
            "The plans are for the year {year} alone. Set rank_on to present_cost to choose build "
            "years over the horizon.",
            year=str(single_year(study)),
        )
    if study.settings.network == "ac" and findings.outlook.serve_all:
        yield Text(
            "That all load is served is checked with DC flows. Run planner screen on the plan to "
            "check its voltages."
        )
    if study.benefits:
        yield Text(
            "Entered benefits belong to the alternatives that were typed, so the plans and the "
            "copy of the study leave them out."
        )


def search_notes(findings: Findings) -> Iterator[Text]:
    study = findings.outlook.study
    if findings.outlook.priced:
        return
    yield Text(
        "Unserved energy has no price, so every plan serves all load. Set voll_per_mwh to weigh "
        "reliability against cost, and before running rank or appraise on the copy of the study."
    )
    if study.settings.emission_price_per_t or any(p.firm_energy_mwh for p in study.projects):
        yield Text("The plans leave out emissions and firm energy.")
