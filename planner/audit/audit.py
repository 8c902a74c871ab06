"""Islands, reserve and overloads of the existing system, as lines of a summary and as findings."""

import math
from dataclasses import dataclass, field

from planner.audit.intact import IntactNetwork, Island
from planner.language import Text
from planner.study.findings import Finding
from planner.study.labels import listed
from planner.study.study import Study

_NOTHING_MW = 0.001
_ROUNDING = 1e-6


@dataclass
class Audit:
    lines: list[Text] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    def warn(self, problem: Text, remedy: Text) -> None:
        self.findings.append(Finding("warning", problem, remedy))


def audit(study: Study) -> Audit:
    if not study.buses:
        return Audit()
    result, network = Audit(), IntactNetwork(study)
    islands = network.islands()
    short_mw = math.fsum(island.load_mw - island.capacity_mw for island in islands)
    if short_mw > _NOTHING_MW:
        result.warn(
            Text(
                "The existing units fall {mw:,.1f} MW short of the sum of the bus peaks.",
                mw=short_mw,
            ),
            Text("Check that no unit is missing, and that loads and capacities are in MW."),
        )
    if study.settings.network != "none" and study.branches:
        _describe_islands(islands, result)
        _describe_flows(network, max(short_mw, 0.0), result)
    return result


def _describe_islands(islands: list[Island], result: Audit) -> None:
    result.lines.append(Text("Islands of the existing network: {count:,}.", count=len(islands)))
    if len(islands) > 1:
        result.lines += [
            Text(
                "Island with {load:,.1f} MW of load and {capacity:,.1f} MW of units: {buses}.",
                load=island.load_mw,
                capacity=island.capacity_mw,
                buses=listed(island.buses),
            )
            for island in islands
            if island.load_mw or island.capacity_mw
        ]


def _describe_flows(network: IntactNetwork, short_mw: float, result: Audit) -> None:
    free, bound = (network.dispatch(within_ratings=limited) for limited in (False, True))
    if free and free.loading:
        result.lines.append(_overloads(free.loading))
    if bound is None:
        result.warn(
            Text("No dispatch keeps the intact network within its ratings, whatever is shed."),
            Text("Check the phase shifts and the negative reactances."),
        )
    elif (shed_mw := math.fsum(bound.shed_mw.values())) > short_mw + _NOTHING_MW:
        buses = listed(bus for bus, mw in bound.shed_mw.items() if mw > _NOTHING_MW)
        result.warn(
            Text(
                "With nothing out and every bus at its peak, the network must shed {mw:,.1f} MW, "
                "for instance at: {buses}.",
                mw=shed_mw,
                buses=buses,
            ),
            Text(
                "Unless that is the problem under study, check the ratings and that no branch is "
                "missing."
            ),
        )
    elif shed_mw <= _NOTHING_MW:
        result.lines.append(Text("The intact network can serve the peak within its ratings."))


def _overloads(loading: dict[str, float]) -> Text:
    worst = sorted(loading, key=lambda name: -loading[name])
    if over := [name for name in worst if loading[name] > 1 + _ROUNDING]:
        return Text(
            "Overloaded at the peak if the cheapest units run ({count:,}): {branches}.",
            count=len(over),
            branches=listed(f"{name} ({100 * loading[name]:.0f} %)" for name in over),
        )
    return Text("No branch is overloaded at the peak if the cheapest units run.")
