"""Numbers that are allowed, but whose size suggests that they were typed in another unit."""

import math

from planner.language import Text
from planner.study.columns import Number
from planner.study.labels import listed
from planner.study.records import Draft
from planner.study.resolving.outages import REPAIR, unavailability

_LEAST_CAPEX = 1000
_MOST_TIMES_THE_CAPACITY = 10
_MOST_UNAVAILABLE = {"generators": 0.3, "branches": 0.1}
_USUAL_RANGES = (
    ("buses", "vn_kv", 0.1, 1200),
    ("buses", "vmin_pu", 0, 1.2),
    ("buses", "vmax_pu", 0.8, 2),
    ("generators", "vm_pu", 0.8, 1.2),
    ("branches", "length_km", 0, 3000),
    ("branches", "x_ohm_per_km", 0.01, 2),
    ("branches", "r_ohm_per_km", 0, 10),
    ("branches", "c_nf_per_km", 1, 2000),
    ("branches", "vk_pct", 1, 60),
    ("outage_classes", "failures_per_km_year", 0, 0.5),
)


def check(draft: Draft) -> None:
    _doubt_reactances(draft)
    _doubt_capex(draft)
    _doubt_loads(draft)
    _doubt_unavailability(draft)
    for sheet, name, low, high in _USUAL_RANGES:
        _doubt_range(draft, sheet, name, low, high)


def _doubt_unavailability(draft: Draft) -> None:
    for sheet, repair in REPAIR.items():
        for row in draft[sheet]:
            share = unavailability(row["failures_per_year"] or 0.0, row[repair] or 0.0)
            if share >= _MOST_UNAVAILABLE[sheet]:
                draft.log.warning(
                    row.place("forced_outage_rate" if row["forced_outage_rate"] else repair),
                    Text(
                        "These outage data put the element out {pct:.0f} % of the time.",
                        pct=100 * share,
                    ),
                    Text(
                        "Check that times are in hours and not swapped, and that a share is a "
                        "fraction."
                    ),
                )


def _doubt_range(draft: Draft, sheet: str, name: str, low: float, high: float) -> None:
    for row in draft[sheet]:
        value, kind = row.values.get(name), row.columns[name].kind
        if value and isinstance(kind, Number) and not low <= abs(value) <= high:
            draft.log.warning(
                row.place(name),
                Text(
                    "{column} is {value:,g}, outside the usual {low:,g} to {high:,g} {unit}.",
                    column=name,
                    value=value,
                    low=low,
                    high=high,
                    unit=kind.unit,
                ),
                Text("Check its unit."),
            )


def _doubt_reactances(draft: Draft) -> None:
    """A small line may have a large reactance, but none needs half a turn to carry its rating."""
    if not draft.settings.sound("base_mva"):
        return
    large = [
        branch
        for branch in draft["branches"]
        if branch.sound("branch", "x_pu", "rating_mw")
        and branch["x_pu"] > 1
        and math.pi < branch["x_pu"] * branch["rating_mw"] / draft.settings["base_mva"] < math.inf
    ]
    if large:
        draft.log.warning(
            large[0].place("x_pu"),
            Text(
                "x_pu is too large for the rating of these branches: {branches}.",
                branches=listed(branch["branch"] for branch in large),
            ),
            Text("Check that it is per unit on base_mva, not in ohms or percent."),
        )


def _doubt_capex(draft: Draft) -> None:
    used = (project for project in draft["projects"] if not project.filled("annual_cost"))
    if cheap := [project for project in used if 0 < (project["capex"] or 0) < _LEAST_CAPEX]:
        draft.log.warning(
            cheap[0].place("capex"),
            Text(
                "capex is only {values}.",
                values=listed(dict.fromkeys(f"{project['capex']:g}" for project in cheap)),
            ),
            Text("Type money in whole units, not in thousands or millions."),
        )


def _doubt_loads(draft: Draft) -> None:
    units = draft["generators"]
    if not units.sound("pmax_mw"):
        return
    capacity_mw = math.fsum(unit["pmax_mw"] for unit in units)
    limit_mw = _MOST_TIMES_THE_CAPACITY * capacity_mw
    if large := [bus for bus in draft.load_buses if 0 < limit_mw < bus["peak_mw"]]:
        draft.log.warning(
            large[0].place("peak_mw"),
            Text(
                "The load of these buses is far above the {mw:,.1f} MW of all units: {buses}.",
                mw=capacity_mw,
                buses=listed(bus["bus"] for bus in large),
            ),
            Text("Check that peak_mw is in MW, not in kW."),
        )
