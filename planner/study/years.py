"""A study as it stands in one year, scenario and hydrological series.

A derived study keeps every row, so it lives through the same outages as any other.
"""

import math
from collections.abc import Iterable
from dataclasses import replace

from planner.language import Text
from planner.study.findings import Finding, StudyError
from planner.study.labels import listed, natural_order
from planner.study.sheets import Bus, Project, Scenario, Unit
from planner.study.study import Study
from planner.study.topics.appraisal.sheets import ANY

_ABSENT = ";"  # an option that no scenario can list, since it separates their names


def study_years(study: Study) -> tuple[int, ...]:
    return tuple(row.year for row in study.years) or (base_year(study),)


def base_year(study: Study) -> int:
    return first_year(
        study.settings.base_year,
        [row.year for row in study.years],
        [row.year for row in study.benefits],
        [row.in_service_year for row in study.projects],
    )


def first_year(typed: int | None, *sources: Iterable[int | None]) -> int:
    """The setting, else the earliest year of the first source that has one, else year 1."""
    for source in ([typed], *sources):
        if years := [year for year in source if year is not None]:
            return min(years)
    return 1


def single_year(study: Study) -> int:
    """The year that one-year analyses look at."""
    typed = study.settings.study_year
    return study_years(study)[0] if typed is None else typed


def in_service(row: Unit | Project, year: int) -> bool:
    entered = row.in_service_year is None or row.in_service_year <= year
    return entered and (row.retirement_year is None or year < row.retirement_year)


def series_probabilities(study: Study) -> dict[str, float]:
    """Never empty: without series there is one, whose name is blank."""
    entered = sorted({row.series for row in study.benefits} - {ANY}, key=natural_order)
    typed = {row.series: row.probability for row in study.series}
    weights = typed or dict.fromkeys(entered or [ANY], 1.0)
    total = math.fsum(weights.values())
    return {name: weight / total for name, weight in weights.items()}


def unserved_pricing(study: Study) -> str:
    if study.settings.unserved_pricing != "auto":
        return study.settings.unserved_pricing
    return "stepped" if study.rationing else "damage"


def in_year(study: Study, year: int, scenario: str = ANY) -> Study:
    """With that year's loads and units. Growth that is a scenario's own applies if it is named."""
    return replace(
        study,
        buses=tuple(_grown(study, bus, year, scenario) for bus in study.buses),
        generators=tuple(
            unit if in_service(unit, year) else replace(unit, option=_ABSENT)
            for unit in study.generators
        ),
        unit_conditions=tuple(row for row in study.unit_conditions if row.year in (0, year)),
    )


def in_series(study: Study, series: str) -> Study:
    chosen = (replace(row, probability=1.0) for row in study.series if row.series == series)
    return replace(study, series=tuple(chosen))


def with_unserved_price(study: Study) -> Study:
    """Priced as `unserved_pricing` says. Under steps, that is at the first of them."""
    pricing, settings = unserved_pricing(study), study.settings
    if pricing == "damage":
        return study
    if pricing == "flat":
        return replace(study, sector_mix=())
    return replace(
        study,
        sector_mix=(),
        buses=tuple(replace(bus, voll_per_mwh=None) for bus in study.buses),
        settings=replace(settings, voll_per_mwh=study.rationing[0].cost_per_mwh),
    )


def growth_key(study: Study, scenario: Scenario) -> str:
    """Its name in the sheet growth; blank if it has no rows. `load_growth_pct` adds to names."""
    name = scenario.scenario
    if study.settings.load_growth_pct:
        name = name[: max(name.rfind("+"), name.rfind("-"), 0)]
    return name if any(row.scenario == name for row in study.growth) else ANY


def snapshot(study: Study, scenario: object = None) -> Study:
    """What an analysis of one system looks at: the year `study_year`, with the series mixed."""
    require_network(study)
    varied = any(row.series for row in study.unit_conditions)
    if (
        varied
        and sum(row.probability > 0 for row in study.series) > 1
        and study.settings.load == "profile"
    ):
        raise StudyError.of(
            Text("One hourly year cannot hold several hydrological series."),
            Text(
                "Use rank or appraise, set load to blocks, or give a probability to only one of: "
                "{choices}.",
                choices=listed(row.series for row in study.series),
            ),
            sheet="series",
            language=study.settings.language,
        )
    derived = in_year(study, single_year(study), growth_key(study, study.scenario(scenario)))
    if derived == study:
        return study
    note = Text(
        "These figures are of the year {year}. The setting study_year picks another.",
        year=single_year(study),
    )
    return replace(derived, findings=(*study.findings, Finding("note", note)))


def require_network(study: Study) -> None:
    if not study.buses:
        raise StudyError.of(
            Text("This study has entered benefits but no network, so it can only be appraised."),
            Text("Run planner appraise, or fill in the sheets buses and generators."),
            sheet="buses",
            language=study.settings.language,
        )


def _grown(study: Study, bus: Bus, year: int, scenario: str) -> Bus:
    scale = next((row.load_scale for row in study.years if row.year == year), 1.0)
    if bus.growth_pct is not None:
        scale = (1 + bus.growth_pct / 100) ** (year - study_years(study)[0])
    for row in study.growth:
        if row.year == year and row.scenario in (ANY, scenario) and row.bus in (ANY, bus.bus):
            scale *= row.load_scale
    return replace(bus, peak_mw=bus.peak_mw * scale, peak_mvar=bus.peak_mvar * scale)
