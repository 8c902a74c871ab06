"""Turns the outages that cost a simulated plan most into states of the expansion program."""

import math
from collections.abc import Iterator

import numpy as np

from planner.compiled import indices
from planner.expansion.bounds import Topology
from planner.expansion.candidates import Plan
from planner.expansion.optimiser import Optimiser
from planner.expansion.outlook import Outlook, Risk, State
from planner.expansion.simulator import OutageSet, Simulator
from planner.reliability.damage import damages_per_mw

_OUTAGES_TRIED = 40


def costliest_risks(optimiser: Optimiser, simulator: Simulator, plan: Plan) -> dict[Risk, float]:
    """With what each adds to the plan's expected cost, or to its EENS if there is no price."""
    outlook, operator, unserved = (
        optimiser.outlook,
        optimiser.operator,
        not optimiser.outlook.priced,
    )
    found: dict[Risk, float] = {}
    for risk in _risks(outlook, operator.topology, simulator.costliest_outages(plan)):
        standing = optimiser.standing(plan, risk.state)
        intact = operator.without(standing, risk.state, None)
        added = optimiser.added(standing, risk, intact, unserved)
        if 0 < added < math.inf:
            found[risk] = added * outlook.probability[risk.state.future.scenario]
    return dict(sorted(found.items(), key=lambda item: -item[1]))


def _risks(
    outlook: Outlook, topology: Topology, outages: list[tuple[int, int, OutageSet]]
) -> Iterator[Risk]:
    """Whole branches and units only: shunts, deratings and groups are left to the simulation."""
    for period, scenario, members in outages[:_OUTAGES_TRIED]:
        if all(out.sheet in ("branches", "generators") and not out.left for out in members):
            for state in outlook.states:
                future = state.future
                if state.hours and (future.period, future.scenario) == (period, scenario):
                    yield _risk(outlook, topology, state, members)


def _risk(outlook: Outlook, topology: Topology, state: State, members: OutageSet) -> Risk:
    """An uprate fails when the branch that it replaces would have."""
    odds = [outage.odds or outage.rate_per_h * outage.mean_h for outage in members]
    duration_h = 1 / sum(1 / outage.mean_h for outage in members)
    loads = len(state.demand_mw)
    per_mw = damages_per_mw(outlook.damage, indices(range(loads)), np.full(loads, duration_h))
    clocks = {outage.lives_as or outage.element for outage in members if outage.sheet == "branches"}
    return Risk(
        state,
        branches=frozenset(
            n for n, row in enumerate(topology.rows) if (row.replaces or row.branch) in clocks
        ),
        units=frozenset(outage.row for outage in members if outage.sheet == "generators"),
        probability=math.prod(chance / (1 + chance) for chance in odds),
        damage_per_mwh=tuple((per_mw / duration_h).tolist()),
    )
