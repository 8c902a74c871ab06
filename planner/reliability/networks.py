"""`compare_networks = yes`: the same outages on a single node, on the areas and in full."""

import functools
from dataclasses import replace
from typing import Any

from planner.compiled import Floats
from planner.network.system import Cell, with_network
from planner.operation.dc import DcEvaluator
from planner.operation.evaluator import Evaluator
from planner.reliability.accumulator import SYSTEM, YearTotals
from planner.reliability.limited_energy import limited_energy
from planner.reliability.subject import Live, Subject
from planner.reliability.tally import Tally
from planner.study.study import Study


def coarser_models(study: Study) -> list[str]:
    own, has_areas = study.settings.network, all(bus.area for bus in study.buses)
    models = ["none", *["areas"] * has_areas, *["dc"] * (own == "ac")]
    return [model for model in models if model != own]


class NetworkComparison:
    def __init__(self, subject: Subject) -> None:
        study = subject.cell.system.study
        self.cell, self.own = subject.cell, study.settings.network
        self.coarser = {model: _on(subject, model) for model in coarser_models(study)}

    def __call__(self, live: Live, totals: YearTotals) -> dict[str, YearTotals]:
        found = {model: live(subject) for model, subject in self.coarser.items()}
        untraced = totals._replace(by_outage=totals.by_outage[:, :0])
        return {f"network {model}": part for model, part in (found | {self.own: untraced}).items()}

    def describe(self, tallies: dict[str, Tally]) -> dict[str, Any]:
        system = self.cell.system

        def row(model: str) -> dict[str, Any]:
            cell, tally = with_network(self.cell, model), tallies[f"network {model}"]
            return {
                "network": model,
                "nodes": len(set(cell.system.network.bus_node.tolist())),
                "branches": int(cell.has_branch.sum()),
                **tally.indices(SYSTEM, year_h=system.load.year_h, priced=system.study.priced),
            }

        return {"networks": [row(model) for model in (*self.coarser, self.own)]}


def _on(subject: Subject, model: str) -> Subject:
    energy = limited_energy(with_network(subject.cell, model), subject.damage.weights)
    return replace(subject.operated(functools.partial(_evaluator, model)), energy=energy)


def _evaluator(model: str, cell: Cell, damage_per_mw: Floats) -> Evaluator:
    return DcEvaluator(with_network(cell, model), damage_per_mw)
