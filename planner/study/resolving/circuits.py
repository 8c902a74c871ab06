"""Gives each circuit a row of its own, and prices projects by the length of theirs."""

import math

from planner.language import Text
from planner.study.columns import Names
from planner.study.log import Log
from planner.study.records import Draft, Record, Rows
from planner.study.resolving.agreement import derive, needs


def split(draft: Draft) -> None:
    """The circuits of L1 are L1#1, L1#2 and so on."""
    branches = draft["branches"]
    parts = {
        row["branch"]: [f"{row['branch']}#{number + 1}" for number in range(row["circuits"])]
        for row in branches
        if row["circuits"] > 1 and row.sound("branch")
    }
    whole, branches.records = branches.records, []
    taken = {row["branch"] for row in whole}
    for row in whole:
        names = parts.get(row["branch"], [])
        circuits = [row.part(branch=name) for name in names]
        if len(parts.get(row["replaces"], ())) == len(circuits) > 0:
            for circuit, old in zip(circuits, parts[row["replaces"]], strict=True):
                circuit.values["replaces"] = old
        refuse_taken_names(row, "branch", names, taken, draft.log)
        branches.records += circuits or [row]
    _redirect(draft, parts)


def refuse_taken_names(row: Record, key: str, names: list[str], taken: set[str], log: Log) -> None:
    if clash := next((name for name in names if name in taken), None):
        log.error(
            row.place(key),
            Text('A part of this row is called "{name}", and so is another row.', name=clash),
            Text("Choose another name."),
        )


def _redirect(draft: Draft, parts: dict[str, list[str]]) -> None:
    """In a list of branches, a row that was split stands for all its parts."""
    for rows in draft.sheets.values():
        for name in rows.sheet.references_to("branches"):
            _redirect_column(rows, name, parts, draft.log)


def _redirect_column(rows: Rows, name: str, parts: dict[str, list[str]], log: Log) -> None:
    for row in rows:
        if name not in row.values:
            continue
        if isinstance(row.columns[name].kind, Names):
            row.values[name] = tuple(new for old in row[name] for new in parts.get(old, [old]))
        elif several := parts.get(row[name]):
            log.error(
                row.place(name),
                Text(
                    '"{name}" stands for several branches, and {column} takes one.',
                    name=row.values.pop(name),
                    column=name,
                ),
                Text("Name one of them: {names}.", names=", ".join(several)),
            )
            row.faulty.add(name)


def price_by_length(draft: Draft) -> None:
    built = draft["branches"].grouped("project")
    for project in draft["projects"]:
        if project.filled("capex_per_km"):
            _price(project, built.get(project["project"], []), draft)
            if not project.filled("capex"):
                project.faulty.add("capex")


def _price(project: Record, branches: list[Record], draft: Draft) -> None:
    log, place = draft.log, project.place("capex_per_km")
    if not (project.sound("capex_per_km") and draft["branches"].sound("project")):
        return
    if not branches:
        log.error(
            place,
            Text("capex_per_km needs a length, and the project builds no branch."),
            Text("Name it in the column project of its branches."),
        )
    elif all(needs(branch, "capex_per_km", "length_km", log) for branch in branches):
        km = math.fsum(branch["length_km"] for branch in branches)
        capex = km * project["capex_per_km"]
        derive(project, "capex", capex, "capex_per_km", log)
        log.note(
            place,
            Text(
                'The project "{name}" has {km:,g} km of circuit, which cost {capex:,.0f}.',
                name=project["project"],
                km=km,
                capex=capex,
            ),
        )
