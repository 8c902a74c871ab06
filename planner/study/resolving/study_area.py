"""Takes the failures away from everything outside the setting `study_area`."""

from dataclasses import replace

from planner.language import Text
from planner.study.columns import columns_of
from planner.study.headers import did_you_mean
from planner.study.labels import listed, natural_order
from planner.study.records import Draft, Record
from planner.study.resolving.outages import RATES
from planner.study.topics.outages import BRANCH, UNIT, Exposure, FailureClasses

_OUTAGE_DATA = (
    *RATES,
    *("mttr_h", "repair_h", "transient_per_year"),
    *columns_of(FailureClasses),
    *columns_of(Exposure),
)


def apply(draft: Draft) -> None:
    areas, buses = draft.settings["study_area"], draft["buses"]
    if not areas or not buses.sound("bus", "area") or not _are_known(areas, draft):
        return
    inside = {bus["bus"] for bus in buses if bus["area"] in areas}
    spared: dict[str, set[str]] = {}
    for sheet in ("generators", "storage", "branches", "shunts"):
        rows = draft[sheet]
        ends = rows.sheet.references_to("buses")
        outside = [row for row in rows if inside.isdisjoint(row[end] for end in ends)]
        spared[sheet] = {row[rows.sheet.key[0]] for row in outside}
        for row in outside:
            _spare(row)
    _drop_causes(draft, spared)
    uses = (
        replace(use, names=tuple(n for n in use.names if n not in spared.get(use.sheet, ())))
        for use in draft.defaults
    )
    draft.defaults[:] = [use for use in uses if use.names]
    draft.log.note(
        draft.settings.place("study_area"),
        Text(
            "Nothing fails outside the study area. Units there: {units:,}. Branches: {branches:,}.",
            units=len(spared["generators"]),
            branches=len(spared["branches"]),
        ),
    )


def require_areas(draft: Draft, needed_by: str) -> bool:
    if blank := [bus for bus in draft["buses"] if not bus.filled("area")]:
        draft.log.error(
            blank[0].place("area"),
            Text(
                "{key} needs the area of every bus, and these have none: {buses}.",
                key=needed_by,
                buses=listed(str(bus["bus"]) for bus in blank),
            ),
            Text("Fill in the column area."),
        )
    return not blank


def _are_known(areas: tuple[str, ...], draft: Draft) -> bool:
    if not require_areas(draft, "study_area"):
        return False
    known = draft["buses"].distinct("area")
    choices = Text("Choose one of: {choices}.", choices=listed(sorted(known, key=natural_order)))
    for name in (name for name in areas if name not in known):
        draft.log.error(
            draft.settings.place("study_area"),
            Text('No bus is in the area "{name}".', name=name),
            Text("Separate the names with semicolons.")
            if "," in name
            else did_you_mean(name, known, choices),
        )
    return known.issuperset(areas)


def _spare(row: Record) -> None:
    for name in _OUTAGE_DATA:
        row.values.pop(name, None)
    if "failures_per_year" in row.columns:
        row.values["failures_per_year"] = 0.0  # unlike a blank, this is not taken for an oversight


def _drop_causes(draft: Draft, spared: dict[str, set[str]]) -> None:
    """A common cause that takes out anything inside keeps all its members."""
    for sheet in ("unit_states", "unit_transitions"):
        draft[sheet].records = [r for r in draft[sheet] if r["unit"] not in spared["generators"]]
    outside = {UNIT + name for name in spared["generators"]}
    outside |= {BRANCH + name for name in spared["branches"]}
    groups = draft["outage_groups"]
    groups.records = [row for row in groups if not outside.issuperset(row["members"])]
