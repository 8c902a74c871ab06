"""The rules between projects, the budget, build years and unit costs."""

from planner.language import Text
from planner.study.log import Log
from planner.study.records import Draft, Record


def check(draft: Draft) -> None:
    projects = {row["project"]: row for row in draft["projects"] if row.sound("project")}
    for name, project in projects.items():
        _check_can_be_built(name, projects, draft.log)
        if "budget" in draft.settings.values and not project.filled("capex"):
            draft.log.error(
                project.place("capex"),
                Text('There is a budget, but the project "{name}" has no capex.', name=name),
                Text("Fill in its capex, or clear the setting budget."),
            )
    alternatives = {
        row["alternative"]: row
        for row in draft["alternatives"]
        if row.sound("alternative", "projects")
    }
    for alternative in alternatives.values():
        _check_follows_rules(alternative, projects, draft.log)
    for row in draft["build_years"]:
        if row.sound("alternative", "project", "year") and row["project"] in projects:
            _check_build_year(row, alternatives.get(row["alternative"]), projects, draft.log)
    for row in draft["unit_costs"]:
        prices = ("fixed_capex", "capex_per_km", "capex_per_mw")
        if row.sound(*prices) and not any(row[name] for name in prices):
            draft.log.error(
                row.place("fixed_capex"),
                Text("This work would cost nothing."),
                Text("Fill in fixed_capex, capex_per_km or capex_per_mw."),
            )


def _check_can_be_built(name: str, projects: dict[str, Record], log: Log) -> None:
    needed = [name]
    for member in needed:
        needed += [n for n in projects[member]["requires"] if n in projects and n not in needed]
    for member in needed:
        if clash := next((n for n in projects[member]["excludes"] if n in needed), None):
            log.error(
                projects[member].place("excludes"),
                Text(
                    'The project "{name}" can never be built: it needs both "{first}" and '
                    '"{second}", which exclude each other.',
                    name=name,
                    first=member,
                    second=clash,
                ),
                Text("Correct requires or excludes."),
            )
            return


def _check_follows_rules(alternative: Record, projects: dict[str, Record], log: Log) -> None:
    built, place = alternative["projects"], alternative.place("projects")
    remedy = Text("Check its list of projects.")
    for name in (name for name in built if name in projects):
        for other in projects[name]["requires"]:
            if other not in built:
                problem = Text(
                    '"{name}" requires "{other}", which this alternative lacks.',
                    name=name,
                    other=other,
                )
                log.warning(place, problem, remedy)
        for other in projects[name]["excludes"]:
            if other in built:
                problem = Text(
                    '"{name}" excludes "{other}", and this alternative has both.',
                    name=name,
                    other=other,
                )
                log.warning(place, problem, remedy)


def _check_build_year(
    row: Record, alternative: Record | None, projects: dict[str, Record], log: Log
) -> None:
    name, end = row["project"], projects[row["project"]]["retirement_year"]
    if alternative and name not in alternative["projects"]:
        log.error(
            row.place("project"),
            Text('This alternative does not build "{name}".', name=name),
            Text("List the project on the sheet alternatives, or delete this row."),
        )
    elif end is not None and row["year"] >= end:
        log.error(
            row.place("year"),
            Text('"{name}" is retired in {year}.', name=name, year=str(end)),
            Text("Choose an earlier year."),
        )
