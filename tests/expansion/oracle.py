"""A plan's cost by one plain linear program, straight from the study's rows.

It shares no code with the product. Each guarded outage has angles of its own.
"""

import itertools
import math

import networkx as nx
import numpy as np
from scipy.optimize import linprog


def equipment(study, projects, scenario):
    def stands(row):
        return row.project in (None, *projects) and not set(row.retired_by) & set(projects)

    replaced = {row.replaces for row in study.branches if row.project in projects}
    branches = [row for row in study.branches if stands(row) and row.branch not in replaced]
    units = [u for u in study.generators if stands(u) and u.option in (None, *scenario.options)]
    return units, branches


def splits(study, branches, out):
    graph = nx.empty_graph(bus.bus for bus in study.buses)
    others = (row for row in branches if row is not out and row.kind != "dc_link")
    graph.add_edges_from((row.from_bus, row.to_bus) for row in others)
    return not nx.has_path(graph, out.from_bus, out.to_bus)


def cost_per_h(study, units, branches, scale, *, guarded=(), emergency=False, voll=None):
    """Infinite if there is no dispatch. Without `voll`, all load must be served."""
    at = {bus.bus: n for n, bus in enumerate(study.buses)}
    load_mw = scale * np.array([bus.peak_mw for bus in study.buses])
    bounds = [(0, unit.pmax_mw) for unit in units] + [(0, mw * bool(voll)) for mw in load_mw]
    costs = [unit.cost_per_mwh for unit in units] + [voll or 0] * len(at)
    equations, link_flow = [], {}

    def variable(reach=math.inf):
        bounds.append((-reach, reach))
        return len(bounds) - 1

    for out in (None, *guarded):
        angle = [variable() for _ in at]
        balance = [{len(units) + n: 1} for n in range(len(at))]
        for n, unit in enumerate(units):
            balance[at[unit.bus]][n] = 1
        for row in (row for row in branches if row is not out):
            stressed = (emergency or out) and row.emergency_rating_mw
            start, end, flow = at[row.from_bus], at[row.to_bus], variable(stressed or row.rating_mw)
            if row.kind == "dc_link":
                flow = link_flow.setdefault(row.branch, flow)
            else:
                terms = {flow: row.x_pu * row.tap / 100, angle[start]: -1, angle[end]: 1}
                equations.append((terms, -math.radians(row.shift_deg)))
            balance[start][flow], balance[end][flow] = -1, 1
        equations += zip(balance, load_mw, strict=True)
    matrix = np.zeros((len(equations), len(bounds)))
    for row, (terms, _) in enumerate(equations):
        matrix[row, list(terms)] = list(terms.values())
    costs += [0] * (len(bounds) - len(costs))
    found = linprog(costs, A_eq=matrix, b_eq=[right for _, right in equations], bounds=bounds)
    return found.fun if found.status == 0 else math.inf


def survives(study, projects, scenario):
    """Every single branch outage, with redispatch."""
    units, branches = equipment(study, projects, scenario)
    remainders = ([row for row in branches if row is not out] for out in branches)
    return all(
        math.isfinite(cost_per_h(study, units, rest, scenario.load_scale, emergency=True))
        for rest in remainders
    )


def yearly_costs(study, projects):
    """By scenario, at the peak all year. Projects are priced by annual_cost."""
    settings, costs = study.settings, []
    voll = None if settings.serve_all_load == "yes" else settings.voll_per_mwh
    for scenario in study.scenarios:
        units, branches = equipment(study, projects, scenario)
        secure = settings.security == "n-1"
        guarded = [row for row in branches if secure and not splits(study, branches, row)]
        per_h = cost_per_h(study, units, branches, scenario.load_scale, guarded=guarded, voll=voll)
        if math.isinf(per_h) or (secure and not voll and not survives(study, projects, scenario)):
            return np.full(len(study.scenarios), math.inf)
        costs.append(8760 * per_h)
    return np.array(costs) + sum(p.annual_cost for p in study.projects if p.project in projects)


def combinations(study):
    names = [project.project for project in study.projects]
    return [c for size in range(len(names) + 1) for c in itertools.combinations(names, size)]
