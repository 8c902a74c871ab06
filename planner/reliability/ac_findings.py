"""What a run on AC flows adds to its results: where DC disagrees, and the states in trouble."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from planner.compiled import Floats
from planner.language import Text
from planner.network.system import Cell
from planner.operation.ac.evaluator import Trouble
from planner.operation.ac.needs import place_of_limit
from planner.operation.ac.operator import Operator
from planner.operation.ac.remedy import NO_REMEDY_NEEDED, OPENED, UNRESOLVED
from planner.operation.ac.step import FREE, REDISPATCH, SHEDDING
from planner.operation.aims import LASTING
from planner.operation.dc import DcEvaluator
from planner.operation.evaluator import LEAST_SHED_MW, list_states, owners
from planner.operation.failure import name_outages
from planner.study.study import Study

REMEDIES = {
    NO_REMEDY_NEEDED: "no_shedding",
    FREE: "no_shedding",
    REDISPATCH: "no_shedding",
    SHEDDING: "shedding",
    OPENED: "opening",
    UNRESOLVED: "unresolved",
}
_MOST_LISTED = 100

Met = dict[tuple[int, tuple[int, ...]], tuple[Cell, Trouble]]  # by ending and outages


def compare_with_dc(cell: Cell, damage_per_mw: Floats) -> list[dict[str, Any]]:
    """The intact state, then each lasting outage alone: what the two models shed at the peak."""
    system = cell.system
    singles = np.flatnonzero(cell.has_outage & ~system.outages.transient).tolist()
    outages = [[], *([outage] for outage in singles)]
    states = list_states(outages, system.peak_step, 1)
    on_ac = Operator(cell, damage_per_mw).remedy(states, LASTING)
    on_dc = DcEvaluator(cell, damage_per_mw).curtail(states)
    dc_mw = np.bincount(owners(on_dc.start), on_dc.shed_mw, len(outages))
    ac_mw = np.where(on_ac.shed_mw >= LEAST_SHED_MW, on_ac.shed_mw, 0.0)
    names = [system.study.buses[bus].bus for bus in system.load_buses]
    return [
        {
            "out": [system.outages.rows[n].element for n in state],
            "dc_shed_mw": float(dc_mw[position]),
            "ac_shed_mw": float(ac_mw[position].sum()),
            "ac_shed_at": [names[load] for load in np.flatnonzero(ac_mw[position])],
            "remedy": REMEDIES[int(on_ac.ending[position])],
            "disagree": not math.isclose(
                ac_mw[position].sum(), dc_mw[position], rel_tol=0.1, abs_tol=0.1
            ),
        }
        for position, state in enumerate(outages)
    ]


def findings(cell: Cell, damage_per_mw: Floats, met: Met) -> tuple[dict[str, Any], list[Text]]:
    """The key `ac` of the results, and its warnings. DC is compared with AC on `cell`."""
    troubles, warnings = _list_troubles(met)
    content = {
        "alternative": cell.alternative.alternative,
        "scenario": cell.scenario.scenario,
        "single_outages": compare_with_dc(cell, damage_per_mw),
    }
    return content | troubles, [*data_doubts(cell.system.study), *warnings]


def keep_worst(met: Met, cell: Cell, troubles: Iterable[Trouble]) -> None:
    for trouble in sorted(troubles):
        key = trouble.ending, trouble.outages
        if key not in met or (trouble.shed_mw, cell.names) > (
            met[key][1].shed_mw,
            met[key][0].names,
        ):
            met[key] = cell, trouble


def _list_troubles(met: Met) -> tuple[dict[str, Any], list[Text]]:
    """The likeliest of each ending first, and a warning for each ending."""
    content: dict[str, Any] = {"troubled_states": []}
    warnings = []
    for ending, count_key in ((UNRESOLVED, "unresolved_states"), (OPENED, "opened_states")):
        pairs = [pair for (end, _), pair in sorted(met.items()) if end == ending]
        pairs.sort(key=lambda pair: -_probability(*pair))
        content[count_key] = len(pairs)
        content["troubled_states"] += [_describe(*pair) for pair in pairs[:_MOST_LISTED]]
        warnings += [_warning(len(pairs), *pairs[0])] if pairs else []
    return content, warnings


def _probability(cell: Cell, trouble: Trouble) -> float:
    return float(cell.system.outages.probability[list(trouble.outages)].prod())


def _describe(cell: Cell, trouble: Trouble) -> dict[str, Any]:
    rows = [cell.system.outages.rows[n] for n in trouble.outages]
    place, name = place_of_limit(cell, trouble.limit)
    return {
        "out": [row.element for row in rows],
        "transient": any(row.kind == "transient" for row in rows),
        "probability": _probability(cell, trouble),
        "remedy": REMEDIES[trouble.ending],
        "obstacle": {"bus": None, "branch": None, place: name},
        "shed_mw": trouble.shed_mw,
        "alternative": cell.alternative.alternative,
        "scenario": cell.scenario.scenario,
    }


def _warning(count: int, cell: Cell, likeliest: Trouble) -> Text:
    outages = name_outages(cell.system.outages.rows[n] for n in likeliest.outages)
    if likeliest.ending == UNRESOLVED:
        return Text(
            "States for which no AC operating point was found: {count:,}. Each is priced as the "
            "loss of all load. The likeliest has {outages} out.",
            count=count,
            outages=outages,
        )
    return Text(
        "States that no control or shedding could bring within the AC limits: {count:,}. Branches "
        "were opened to cure them, which may lose more load than a real operator would. The "
        "likeliest has {outages} out. A switchable shunt or the setting branch_loading may apply.",
        count=count,
        outages=outages,
    )


def data_doubts(study: Study) -> Iterator[Text]:
    if not any(bus.peak_mvar for bus in study.buses):
        yield Text("No bus has a peak_mvar, so AC flows see no reactive load, and look too good.")
    if study.branches and not any(row.r_pu or row.b_pu for row in study.branches):
        yield Text("No branch has an r_pu or a b_pu, so AC flows see no losses and no charging.")
