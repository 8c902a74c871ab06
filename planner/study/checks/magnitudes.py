"""Numbers that are allowed, but whose size suggests that they were typed in another unit."""

import math

from planner.language import Text
from planner.study.labels import listed
from planner.study.records import Draft

_LEAST_CAPEX = 1000
_MOST_TIMES_THE_CAPACITY = 10


def check(draft: Draft) -> None:
    _doubt_reactances(draft)
    _doubt_capex(draft)
    _doubt_loads(draft)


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
