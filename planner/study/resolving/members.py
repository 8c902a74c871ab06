"""Turns the members of outage groups and of maintenance into plain lists of units and branches."""

from planner.language import Text
from planner.study.headers import did_you_mean
from planner.study.labels import label
from planner.study.records import Draft, Record
from planner.study.source import is_blank
from planner.study.topics.outages import BRANCH, UNIT

_PREFIXES = {"unit": UNIT, "unidad": UNIT, "branch": BRANCH, "rama": BRANCH}
_Known = dict[str, list[str]]  # what each name, with its prefix, stands for


def resolve(draft: Draft) -> None:
    rows = [*draft["outage_groups"], *draft["maintenance"]]
    if not rows or not (draft["generators"].sound("unit") and draft["branches"].sound("branch")):
        return
    known = _known(draft)
    for row in (row for row in rows if row.sound("members", "buses")):
        if not (row.filled("members") or row.filled("buses")):
            draft.log.error(
                row.place("members"),
                Text("{column} is blank.", column="members"),
                Text("Fill in {first} or {second}.", first="members", second="buses"),
            )
        named = {part for name in row["members"] for part in _look_up(name, row, known, draft)}
        row.values["members"] = tuple(
            sorted(_with_successors(named, draft) | _at_buses(row, draft))
        )


def _known(draft: Draft) -> _Known:
    """A row of several circuits or windings stands for all; one out of service, for nothing."""
    known: _Known = {}
    for prefix, sheet in ((UNIT, "generators"), (BRANCH, "branches")):
        key, layout = draft[sheet].sheet.key[0], draft.layouts.get(sheet)
        typed = [layout.cell(row, key) for row in layout.body] if layout else []
        known |= {prefix + label(name): [] for name in typed if not is_blank(name)}
        for row in draft[sheet]:
            for name in filter(None, (row[key], row.part_of)):
                known.setdefault(prefix + name, []).append(prefix + row[key])
    return known


def _look_up(name: str, row: Record, known: _Known, draft: Draft) -> list[str]:
    found = [prefix + name for prefix in (UNIT, BRANCH) if prefix + name in known]
    word, _, rest = name.partition(":")
    if not found and (prefix := _PREFIXES.get(word.strip().lower())):
        found = [whole for whole in [prefix + rest.strip()] if whole in known]
    if len(found) == 1:
        return known[found[0]]
    if found:
        problem = Text('"{name}" is both a unit and a branch.', name=name)
        remedy = Text("Write unit:{name} or branch:{name}.", name=name)
    else:
        problem = Text('The member "{name}" is neither a unit nor a branch.', name=name)
        remedy = _remedy(name, known, draft)
    draft.log.error(row.place("members"), problem, remedy)
    return []


def _remedy(name: str, known: _Known, draft: Draft) -> Text:
    if name in draft["buses"].distinct("bus"):
        return Text("For a whole substation, name its bus in the column buses.")
    names = {whole.partition(":")[2] for whole in known}
    if "," in name or names.issuperset(name.split()):
        return Text("Separate the names with semicolons.")
    return did_you_mean(name, names, Text("Use the names of the sheets generators and branches."))


def _with_successors(named: set[str], draft: Draft) -> set[str]:
    """A branch that replaces a member stands on the same towers."""
    successors = (row for row in draft["branches"] if f"{BRANCH}{row['replaces']}" in named)
    return named | {BRANCH + row["branch"] for row in successors}


def _at_buses(row: Record, draft: Draft) -> set[str]:
    buses = set(row["buses"])
    units = (UNIT + unit["unit"] for unit in draft["generators"] if unit["bus"] in buses)
    branches = (b for b in draft["branches"] if buses & {b["from_bus"], b["to_bus"]})
    return {*units, *(BRANCH + branch["branch"] for branch in branches)}
