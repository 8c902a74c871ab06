"""What AC flows need of a study, and the words for a limit that stands in the way."""

import numpy as np

from planner.language import Text
from planner.network.system import Cell
from planner.study.checks.grid import NO_VOLTAGE_CONTROL, WHAT_AC_NEEDS, no_reactive_limits
from planner.study.findings import StudyError
from planner.study.study import Study


def require_reactive_data(study: Study) -> None:
    """For a study that was checked as one for DC flows."""
    limits = [(unit.unit, unit.qmin_mvar, unit.qmax_mvar) for unit in study.generators]
    blank = [name for name, least, most in limits if least is None or most is None]
    if blank or all(least == most for _, least, most in limits):
        problem = no_reactive_limits(blank) if blank else NO_VOLTAGE_CONTROL
        language = study.settings.language
        raise StudyError.of(problem, WHAT_AC_NEEDS, sheet="generators", language=language)


def place_of_limit(cell: Cell, limit: int) -> tuple[str, str]:
    """ "bus" or "branch", and its name."""
    study, bus_node = cell.system.study, cell.system.network.bus_node
    if limit < len(bus_node):
        return "bus", study.buses[int(np.argsort(bus_node)[limit])].bus
    return "branch", study.branches[(limit - len(bus_node)) // 2].branch


def unsound_intact_state(cell: Cell, limit: int) -> StudyError:
    kind, name = place_of_limit(cell, limit)
    place = Text("bus {name}", name=name) if kind == "bus" else Text("branch {name}", name=name)
    return StudyError.of(
        Text(
            "With nothing out, alternative {alternative} in scenario {scenario} cannot be brought "
            "within its AC limits, whatever is shed. The first obstacle is at {place}.",
            alternative=cell.alternative.alternative,
            scenario=cell.scenario.scenario,
            place=place,
        ),
        Text(
            "Run planner screen to see the flows. Check the shunts, taps, b_pu and reactive limits "
            "there; if a cable is overloaded by its own charging, see the setting branch_loading."
        ),
        language=cell.system.study.settings.language,
    )
