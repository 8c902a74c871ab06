"""Candidates for a study that has none, costed from the sheet unit_costs."""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeVar

import networkx as nx

from planner.expansion.feedback import costliest_risks
from planner.expansion.optimiser import Optimiser
from planner.expansion.outlook import Outlook
from planner.expansion.simulator import Simulator
from planner.language import Text
from planner.reliability.simulation import Observer, Progress, unobserved
from planner.study.findings import StudyError
from planner.study.labels import listed, natural_order
from planner.study.sheets import Branch, Bus, Project
from planner.study.study import Study
from planner.study.topics.grid import DC_LINK
from planner.study.topics.outages import BRANCH, MaintenanceJob, OutageGroup
from planner.study.years import with_unserved_price

_ROUNDS = 6  # relieving one bottleneck can show the next
_MOST_CIRCUITS = 3  # beside one branch
_LEAST_WORTH = 1e-6  # as a share of the running cost, or of the dearest bottleneck
_NOMINAL_VOLL = 100.0  # times the dearest unit's cost, where unserved energy has no price

Work = Literal["parallel", "uprate", "second_feed"]
_Cause = TypeVar("_Cause", OutageGroup, MaintenanceJob)


@dataclass(frozen=True)
class Suggestion:
    work: Work
    beside: Branch  # the existing branch that it relieves
    project: Project
    branch: Branch


def with_suggestions(study: Study, suggestions: Sequence[Suggestion]) -> Study:
    projects = [suggestion.project for suggestion in suggestions]
    branches = [*study.branches, *(suggestion.branch for suggestion in suggestions)]
    return replace(
        study,
        projects=tuple(sorted(projects, key=lambda row: natural_order(row.project))),
        branches=tuple(sorted(branches, key=lambda row: natural_order(row.branch))),
        outage_groups=tuple(_joined(row, suggestions) for row in study.outage_groups),
        maintenance=tuple(_joined(row, suggestions) for row in study.maintenance),
    )


def _joined(cause: _Cause, suggestions: Sequence[Suggestion]) -> _Cause:
    """As if they were typed: with those that replace a member, or end at one of its buses."""
    joining: list[str] = [
        BRANCH + new.branch
        for new in (suggestion.branch for suggestion in suggestions)
        if (new.replaces and BRANCH + new.replaces in cause.members)
        or {new.from_bus, new.to_bus} & set(cause.buses)
    ]
    return replace(cause, members=tuple(sorted({*cause.members, *joining})))


def suggest(study: Study, observer: Observer) -> tuple[list[Suggestion], list[Text]]:
    """And the warnings. Raises `StudyError` without unit costs."""
    if not study.unit_costs:
        raise StudyError.of(
            Text("The study has no candidate projects, and no unit costs to suggest some with."),
            Text("Fill in the sheet projects, or the sheet unit_costs."),
            sheet="projects",
            language=study.settings.language,
        )
    observer(Progress(Text("Looking for bottlenecks")))
    drafter, relieved = _Drafter(study), list[str]()
    for _ in range(_ROUNDS):
        before = len(drafter.found)
        for branch in _bottlenecks(study, drafter.found):
            if branch.branch in relieved or len(relieved) < study.settings.suggestions:
                drafter.relieve(branch)
                relieved += [branch.branch] * (branch.branch not in relieved)
        if len(drafter.found) == before:
            break
    for bridge, fed in list(_radial_feeds(study))[: study.settings.suggestions]:
        drafter.feed(bridge, fed)
    return drafter.found, list(drafter.warnings())


def _bottlenecks(study: Study, so_far: Sequence[Suggestion]) -> list[Branch]:
    """With the circuits suggested so far built: the existing branches that are at a limit, or
    out, where congestion and unserved energy are dearest.
    """
    circuits = [suggestion for suggestion in so_far if suggestion.work == "parallel"]
    settings = replace(study.settings, serve_all_load="no", search_years=2, restriction=True)
    if not with_unserved_price(study).priced:
        dearest = max(unit.cost_per_mwh for unit in study.generators)
        settings = replace(settings, voll_per_mwh=_NOMINAL_VOLL * max(dearest, 1.0))
    outlook = Outlook(replace(with_suggestions(study, circuits), settings=settings))
    optimiser, simulator = Optimiser(outlook, unobserved), Simulator(outlook)
    plan = outlook.candidates.plan_of(
        (p, years[0]) for p, years in outlook.candidates.years.items()
    )
    origin = {suggestion.branch.branch: suggestion.beside for suggestion in circuits}
    rows = [origin.get(row.branch, row) for row in optimiser.operator.topology.rows]
    worth: dict[Branch, float] = defaultdict(float)
    for state in outlook.states:
        standing = optimiser.standing(plan, state)
        found = optimiser.operator.dispatch(standing, state, secure=outlook.secure, unserved=False)
        excess = found.cost_per_h - outlook.floor_per_h(state)
        if excess > _LEAST_WORTH * found.cost_per_h:
            for row in {rows[n] for n in (*found.at_limit, *(g.branch for g in found.binding))}:
                worth[row] += excess * state.hours * outlook.probability[state.future.scenario]
    risks = (
        costliest_risks(optimiser, simulator, plan) if simulator.run([plan]) and not so_far else {}
    )
    for risk, cost in risks.items():
        after = optimiser.operator.after(optimiser.standing(plan, risk.state), risk, unserved=False)
        for row in {rows[n] for n in after.at_limit | risk.branches}:
            worth[row] += cost
    least = _LEAST_WORTH * max(worth.values(), default=0.0)
    dear = [row for row in study.branches if worth[row] > least]
    return sorted(dear, key=lambda row: -worth[row])


def _radial_feeds(study: Study) -> Iterator[tuple[Branch, set[str]]]:
    """Each branch whose outage cuts off more load than units, with those buses; largest first."""
    graph = nx.MultiGraph()
    for row in study.branches if study.settings.network != "none" else ():
        graph.add_edge(row.from_bus, row.to_bus, row=row)
    short_mw = defaultdict(float, {bus.bus: bus.peak_mw for bus in study.buses})
    for unit in (unit for unit in study.generators if unit.option is None):
        short_mw[unit.bus] -= unit.pmax_mw
    found = []
    for ends in nx.bridges(graph):
        rest = nx.restricted_view(graph, [], [(*ends, 0)])
        fed = min((nx.node_connected_component(rest, end) for end in ends), key=len)
        if (mw := math.fsum(short_mw[bus] for bus in fed)) > 0:
            found.append((mw, graph.edges[*ends, 0]["row"], fed))
    for _, bridge, fed in sorted(found, key=lambda item: -item[0]):
        yield bridge, fed


class _Drafter:
    """Writes the rows of suggestions, and keeps those that the unit costs can price."""

    def __init__(self, study: Study) -> None:
        self.study, self.buses = study, {bus.bus: bus for bus in study.buses}
        self.found: list[Suggestion] = []
        self.unpriced: dict[str, None] = {}
        self.monitored = {
            n for row in study.interfaces for n in row.branches + row.reversed_branches
        }

    def relieve(self, branch: Branch) -> None:
        if not self._count("uprate", branch) and self._kind(branch) == "line":
            self._uprate(branch)
        if self._count("parallel", branch) < _MOST_CIRCUITS:
            self._parallel(branch)

    def feed(self, bridge: Branch, fed: set[str]) -> None:
        """A second circuit; and, with a map, a line to the nearest bus that has another supply."""
        if not self._count("parallel", bridge):
            self._parallel(bridge, "second_feed")
        ends = {bridge.from_bus, bridge.to_bus}
        routes = [
            (km, near, far)
            for far in sorted(fed)
            for near in sorted(self.buses.keys() - fed - ends)
            if self.buses[near].vn_kv == self.buses[far].vn_kv == self.buses[bridge.to_bus].vn_kv
            and (km := _distance(self.buses[near], self.buses[far]))
        ]
        scale = self._km_per_unit()
        if not (routes and scale and bridge.length_km and self._kind(bridge) == "line"):
            return
        distance, near, far = min(routes)
        length_km = round(distance * scale, 3)
        scaled = ("x_pu", "r_pu", "b_pu", "failures_per_year", "transient_per_year")
        per_km = {name: getattr(bridge, name) * length_km / bridge.length_km for name in scaled}
        line = replace(bridge, from_bus=near, to_bus=far, length_km=length_km, **per_km)
        if not any((s.branch.from_bus, s.branch.to_bus) == (near, far) for s in self.found):
            name = Text("suggested line {first} to {second}", first=near, second=far)
            self._add("second_feed", "line", name, bridge, line, line.rating_mw)

    def warnings(self) -> Iterator[Text]:
        if self.unpriced:
            yield Text(
                "Some work on {branches} was not suggested, since it could not be costed. It needs "
                "a row of unit_costs for its kind and voltage, and length_km if that row is by km.",
                branches=listed(self.unpriced),
            )

    def _parallel(self, branch: Branch, work: Work = "parallel") -> None:
        """Not beside a branch that an interface lists, since the new one would escape the limit."""
        if branch.kind != DC_LINK and branch.branch not in self.monitored:
            number = self._count("parallel", branch) + 1
            name = Text(
                "suggested circuit {number} by {branch}", number=number, branch=branch.branch
            )
            self._add(work, self._kind(branch), name, branch, branch, branch.rating_mw)

    def _uprate(self, branch: Branch) -> None:
        factor = 1 + self.study.settings.uprate_pct / 100
        if math.isfinite(branch.rating_mw) and any(
            r.work == "uprate" for r in self.study.unit_costs
        ):
            larger = replace(
                branch,
                rating_mw=branch.rating_mw * factor,
                emergency_rating_mw=branch.emergency_rating_mw
                and branch.emergency_rating_mw * factor,
                replaces=branch.branch,
            )
            name = Text("suggested uprate of {branch}", branch=branch.branch)
            self._add("uprate", "uprate", name, branch, larger, larger.rating_mw - branch.rating_mw)

    def _add(
        self, work: Work, kind: str, title: Text, beside: Branch, branch: Branch, added_mw: float
    ) -> None:
        vn_kv = max(self.buses[bus].vn_kv or 0.0 for bus in (branch.from_bus, branch.to_bus))
        prices = {row.vn_kv: row for row in self.study.unit_costs if row.work == kind}
        price = prices.get(vn_kv) or prices.get(0.0)
        if (
            price is None
            or (price.capex_per_km and not branch.length_km)
            or (price.capex_per_mw and math.isinf(added_mw))
        ):
            self.unpriced[beside.branch] = None
            return
        capex = price.fixed_capex + price.capex_per_km * (branch.length_km or 0.0)
        capex += price.capex_per_mw and price.capex_per_mw * added_mw
        name = title.render(self.study.settings.language)
        while any(row.branch == name for row in self.study.branches):
            name += "'"
        project = Project(
            project=name,
            capex=capex,
            life_years=price.life_years,
            om_pct=price.om_pct,
            suggested=True,
        )
        self.found.append(
            Suggestion(work, beside, project, replace(branch, branch=name, project=name))
        )

    def _count(self, work: Work, branch: Branch) -> int:
        return sum(found.work == work and found.beside == branch for found in self.found)

    def _kind(self, branch: Branch) -> str:
        voltages = {self.buses[bus].vn_kv for bus in (branch.from_bus, branch.to_bus)} - {None}
        if branch.kind == DC_LINK:
            return DC_LINK
        return "transformer" if branch.kind == "transformer" or len(voltages) > 1 else "line"

    def _km_per_unit(self) -> float | None:
        """The scale of the map, as the existing lines show it."""
        ratios = [
            row.length_km / distance
            for row in self.study.branches
            if row.length_km
            and (distance := _distance(self.buses[row.from_bus], self.buses[row.to_bus]))
        ]
        return statistics.median(ratios) if ratios else None


def _distance(first: Bus, second: Bus) -> float | None:
    if first.x is None or first.y is None or second.x is None or second.y is None:
        return None
    return math.hypot(first.x - second.x, first.y - second.y)
