"""The N-1 dispatch as one program, with a copy of the network for each outage and no factors."""

import numpy as np
from scipy.optimize import linprog

SHORTFALL_PER_MWH = 1000.0


def _joined(branches, first, second):
    reached = {first}
    for _ in branches:
        for row in branches:
            if row.kind != "dc_link" and reached & {row.from_bus, row.to_bus}:
                reached |= {row.from_bus, row.to_bus}
    return second in reached


def solve(study, demand_mw):
    """The least shortfall, the least cost an hour with it, and the outages that are exempt."""
    at, branches = {bus.bus: n for n, bus in enumerate(study.buses)}, study.branches
    exempt = [
        row
        for row in branches
        if not _joined([other for other in branches if other is not row], row.from_bus, row.to_bus)
    ]
    states = [None, *(row for row in branches if row not in exempt)]
    units, buses = len(study.generators), len(at)
    first_angle = units + buses + len(branches)  # after outputs, shortfalls and link flows
    variable = np.eye(first_angle + len(states) * buses)
    bounds = [(0, unit.pmax_mw) for unit in study.generators] + [(0, mw) for mw in demand_mw]
    bounds += [(None, None)] * (len(variable) - len(bounds))
    balances, demands, rows, limits = [], [], [], []
    for state, out in enumerate(states):
        angle = variable[first_angle + state * buses :]
        balance, demand = variable[units : units + buses].copy(), demand_mw.copy()
        for n, unit in enumerate(study.generators):
            balance[at[unit.bus], n] = 1
        for n, row in enumerate(branches):
            if row is out:
                continue
            ends = [at[row.from_bus], at[row.to_bus]]
            flow = (angle[ends[0]] - angle[ends[1]]) / (row.x_pu * row.tap)
            fixed = -np.radians(row.shift_deg) * study.settings.base_mva / (row.x_pu * row.tap)
            if row.kind == "dc_link":
                flow, fixed = variable[units + buses + n], 0.0
            balance[ends] += np.outer([-1, 1], flow)
            demand[ends] += [fixed, -fixed]
            rating = min((out and row.emergency_rating_mw) or row.rating_mw, 1e6)
            rows += [flow, -flow]
            limits += [rating - fixed, rating + fixed]
        balances += list(balance)
        demands += list(demand)
    short = variable[units : units + buses].sum(axis=0)
    short_mw = linprog(short, rows, limits, balances, demands, bounds).fun
    cost = [unit.cost_per_mwh for unit in study.generators] @ variable[:units]
    found = linprog(cost, [*rows, short], [*limits, short_mw + 1e-7], balances, demands, bounds)
    return short_mw, found.fun, [row.branch for row in exempt]
