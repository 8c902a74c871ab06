"""Benefits that are not simulated: those of the sheet benefits, and firm energy."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from planner.compiled import Flags, Floats, Ints
from planner.economics.horizon import year_weights
from planner.economics.investment import projects_of, serving
from planner.language import Text
from planner.study.labels import listed
from planner.study.sheets import Alternative, Project
from planner.study.study import Study
from planner.study.topics.appraisal.sheets import ANY, KIND_ALIASES, Benefit
from planner.study.years import series_probabilities


def entered_benefits(study: Study, built: Alternative, years: Ints) -> dict[str, Floats]:
    """By kind, series and year. They start with their first row, and need a project in service."""
    series = list(series_probabilities(study))
    found: dict[str, Floats] = defaultdict(lambda: np.zeros((len(series), len(years))))
    for (kind, name), rows in _streams(study, built).items():
        weights = year_weights([row.year for row in rows], years, study.settings.tail)
        amounts = (weights * [row.amount for row in rows]).sum(axis=1)
        earning = _any_serving(study, built, years) & (years >= rows[0].year)
        found[KIND_ALIASES.get(kind, kind)][[name in (ANY, s) for s in series]] = amounts * earning
    return dict(found)


def entered_warnings(study: Study, built: Alternative, years: Ints) -> Iterator[Text]:
    streams, name = _streams(study, built), built.alternative
    if not streams and built.projects and not study.buses:
        yield Text('"{name}" has no rows in the sheet benefits, so it earns nothing.', name=name)
    earning = years[_any_serving(study, built, years)].tolist()
    typed = {row.year for rows in streams.values() for row in rows if row.year <= years[-1]}
    if idle := sorted(typed - set(earning)):
        yield Text(
            'The benefits entered for "{name}" in {years} do not count: it is not in service, or '
            "they come before base_year.",
            name=name,
            years=listed(map(str, idle)),
        )
    for (kind, _), rows in streams.items():
        if rows[0].year > earning[0]:
            yield Text(
                '"{name}" is in service from {entry}, but earns no "{kind}" benefit until {year}.',
                name=name,
                entry=earning[0],
                kind=kind,
                year=rows[0].year,
            )
        if len(rows) == 1 and rows[0].year < earning[-1] and rows[0].amount:
            yield Text(
                'The "{kind}" benefit of "{name}" has one year, which repeats to the horizon. If '
                "it is earned once, add a 0 for the next year and set tail to last.",
                name=name,
                kind=kind,
            )


def firm_energy_benefit(study: Study, project: Project) -> float:
    """In a year: the rationing that it spares in a drought, less what it is paid then."""
    if not project.firm_energy_mwh:
        return 0.0
    settings = study.settings
    margin = study.rationing[0].cost_per_mwh - (settings.scarcity_price_per_mwh or 0.0)
    return project.firm_energy_mwh * margin * (settings.drought_probability_pct or 0.0) / 100


def _streams(study: Study, built: Alternative) -> dict[tuple[str, str], list[Benefit]]:
    streams = defaultdict(list)
    for row in study.benefits:
        if row.alternative == built.alternative:
            streams[row.kind, row.series].append(row)
    return streams


def _any_serving(study: Study, built: Alternative, years: Ints) -> Flags:
    found = np.zeros(len(years), np.bool_)
    for project in projects_of(study, built):
        found |= serving(project, years)
    return found
