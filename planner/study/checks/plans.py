"""Projects, and the alternatives made of them."""

from planner.language import Text
from planner.study.checks import appraisal, dispatch
from planner.study.labels import listed
from planner.study.log import Log
from planner.study.records import Draft, Record
from planner.study.sheets import BASE


def check(draft: Draft) -> None:
    for project in draft["projects"]:
        _check_cost(project, draft.log)
    _check_projects_are_used(draft)
    _check_reserved_name(draft)
    _check_alternatives_differ(draft)
    appraisal.check(draft)
    dispatch.check(draft)


def _check_cost(project: Record, log: Log) -> None:
    if project.filled("annual_cost"):
        if "annual_cost" in project.values and (project["capex"] or project["om_pct"]):
            problem = Text(
                "annual_cost is given, so capex, life_years and om_pct serve only for rates of "
                "return and payback."
            )
            log.note(project.place("annual_cost"), problem)
        return
    if blank := [name for name in ("capex", "life_years") if not project.filled(name)]:
        log.error(
            project.place(blank[0]),
            Text("{column} is blank.", column=blank[0]),
            Text("A project needs capex and life_years, or else annual_cost."),
        )


def _check_projects_are_used(draft: Draft) -> None:
    alternatives, with_rows = draft["alternatives"], _projects_with_rows(draft)
    built = {name for names in alternatives.distinct("projects") for name in names}
    all_listed = alternatives.empty or not alternatives.sound("projects")
    for name, (project, *_) in draft["projects"].grouped("project").items():
        if with_rows is not None and name not in with_rows:
            draft.log.warning(
                project.place("project"),
                Text('The project "{name}" costs money but builds nothing.', name=name),
                Text("Name it in the column project of its branches."),
            )
    projects = draft["projects"].grouped("project")
    if unused := [name for name in projects if not all_listed and name not in built]:
        draft.log.warning(
            projects[unused[0]][0].place("project"),
            Text('No alternative builds the project "{name}".', name=unused[0])
            if len(unused) == 1
            else Text("No alternative builds these projects: {names}.", names=listed(unused)),
            Text("List it in the sheet alternatives if it should be ranked."),
        )


def _projects_with_rows(draft: Draft) -> set[str] | None:
    """Those that build or retire something. None if a fault hides some, or with no network."""
    if not draft["benefits"].empty and draft["buses"].empty:
        return None
    equipment = [rows for rows in draft.sheets.values() if "retired_by" in rows.sheet.columns]
    if not all(rows.sound("project", "retired_by") for rows in equipment):
        return None
    rows = [record for sheet in equipment for record in sheet]
    freeing = {name for names in draft["generators"].distinct("must_run_unless") for name in names}
    return freeing | {name for row in rows for name in (row["project"], *row["retired_by"])}


def _check_reserved_name(draft: Draft) -> None:
    if draft["alternatives"].empty:
        column, builders = "project", draft["projects"].records
    else:
        column, builders = "alternative", [row for row in draft["alternatives"] if row["projects"]]
    for record in builders:
        if str(record[column]).lower() == BASE:
            draft.log.error(
                record.place(column),
                Text("The name base is reserved for the alternative that builds nothing."),
                Text("Choose another name."),
            )


def _check_alternatives_differ(draft: Draft) -> None:
    """Those that have years of their own may differ in these."""
    log, timed = draft.log, draft["build_years"].distinct("alternative")
    first_with: dict[tuple[str, ...], str] = {(): BASE}
    for record in draft["alternatives"]:
        name = record["alternative"]
        if record.sound("alternative", "projects") and name.lower() != BASE and name not in timed:
            first = first_with.setdefault(record["projects"], name)
            if first != name:
                log.warning(
                    record.place("projects"),
                    Text(
                        'The alternative "{name}" builds the same as "{other}".',
                        name=name,
                        other=first,
                    ),
                    Text("Check its list of projects."),
                )
