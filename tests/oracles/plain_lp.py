"""One state solved the slow, obvious way, straight from the study's rows.

It shares no code with the engine: angles are variables, each aim becomes a constraint on the
next, and a bus is settled in a tie only once a program of its own shows that it cannot go lower.
"""

import numpy as np
from scipy.optimize import linprog, minimize

SLACK = 1e-9
LEAST_MW = 0.001


def damage_per_mw(study, bus, hours):
    mix = [share for share in study.sector_mix if share.bus == bus.bus]
    if not mix:
        return (bus.voll_per_mwh or study.settings.voll_per_mwh or 0) * hours
    total = 0.0
    for share in mix:
        points = [point for point in study.damage if point.sector == share.sector]
        at, cost = [p.duration_min / 60 for p in points], [p.cost_per_kw for p in points]
        beyond = max(hours - at[-1], 0) * (cost[-1] - cost[-2]) / (at[-1] - at[-2])
        total += share.share_pct * (np.interp(hours, at, cost) + beyond)
    return 1000 * total / sum(share.share_pct for share in mix)


class Program:
    """Variables: outputs, shedding, shedding past the cap, angles, link flows, a fraction."""

    def __init__(self, study, out, hour=None):
        def level(profile):
            if hour is None or profile is None:
                return 1.0
            return study.profiles[profile][hour % len(study.profiles[profile])]

        self.study, names = study, [bus.bus for bus in study.buses]
        buses, units = len(names), len(study.generators)
        self.size = units + 3 * buses + len(study.branches) + 1
        self.output = np.arange(units)
        self.shed, self.past, self.angle = units + np.arange(3 * buses).reshape(3, buses)
        self.load = np.array([bus.peak_mw * level(bus.profile or "load") for bus in study.buses])
        self.bounds = [
            *((0, u.pmax_mw * level(u.profile) * (u.unit not in out)) for u in study.generators),
            *((0, mw) for mw in self.load),
            *[(0, None)] * buses,
            *[(None, None)] * (buses + len(study.branches)),
            (0, None),
        ]
        self.rows, self.limits, self.flows = [], [], []
        self.balance, self.demand = np.zeros((buses, self.size)), self.load.copy()
        self.balance[range(buses), self.shed] = 1
        self.balance[[names.index(unit.bus) for unit in study.generators], self.output] = 1
        if study.settings.network == "none":
            self.balance, self.demand = self.balance.sum(0)[None], self.demand.sum()[None]
        else:
            self._add_branches(names, out)
        for bus in range(buses):
            cap_mw = self.load[bus] * study.settings.max_shed_pct / 100
            self.require(self.sum([self.shed[bus], self.past[bus]], [1, -1]), cap_mw)

    def _add_branches(self, names, out):
        settings, branches = self.study.settings, self.study.branches
        emergency = settings.outage_ratings == "emergency" and any(
            b.branch in out for b in branches
        )
        for variable, branch in enumerate(branches, start=self.angle[-1] + 1):
            if branch.branch in out or branch.project:
                continue
            ends = [names.index(branch.from_bus), names.index(branch.to_bus)]
            flow = self.sum(self.angle[ends], [1, -1]) / (branch.x_pu * branch.tap)
            fixed = -np.radians(branch.shift_deg) * settings.base_mva / (branch.x_pu * branch.tap)
            if branch.kind == "dc_link":
                flow, fixed = self.sum([variable]), 0.0
            else:
                self.flows.append((flow, fixed, branch.r_pu / settings.base_mva))
            self.balance[ends] += np.outer([-1, 1], flow)
            self.demand[ends] += [fixed, -fixed]
            rating = (emergency and branch.emergency_rating_mw) or branch.rating_mw
            if np.isfinite(rating):
                self.require(flow, rating - fixed)
                self.require(-flow, rating + fixed)

    def sum(self, variables, weights=1.0):
        row = np.zeros(self.size)
        row[variables] = weights
        return row

    def require(self, row, most):
        self.rows.append(row)
        self.limits.append(most)

    def minimise(self, cost, more=()):
        rows, limits = [*self.rows, *(r for r, _ in more)], [*self.limits, *(m for _, m in more)]
        options = {"presolve": False}
        found = linprog(cost, rows, limits, self.balance, self.demand, self.bounds, options=options)
        assert found.success, found.message
        self.x = found.x
        return found.fun

    def settle(self, cost):
        self.require(cost, self.minimise(cost) + SLACK)

    def share_pro_rata(self):
        tied = [bus for bus, mw in enumerate(self.load) if mw > 0]
        while tied:
            under = [(self.sum([self.shed[b], -1], [1, -self.load[b]]), 0) for b in tied]
            fraction = self.minimise(self.sum([-1]), under)
            most = {bus: fraction * self.load[bus] + SLACK for bus in tied}
            held = [(self.sum([self.shed[bus]]), most[bus]) for bus in tied]
            play = {b: most[b] - self.minimise(self.sum([self.shed[b]]), held) for b in tied}
            for bus in [bus for bus in tied if play[bus] <= min(play.values()) + 1e-4]:
                self.require(self.sum([self.shed[bus]]), most[bus])
                tied.remove(bus)


def curtail(study, out, hour=None):
    """MW shed at each bus. `out` maps each element that is out to its kind of outage."""
    program, settings = Program(study, out, hour), study.settings
    if program.minimise(program.sum(program.shed)) < 1e-7:
        return np.zeros(len(study.buses))
    weights = np.ones(len(study.buses))
    if settings.shedding == "cost":
        lasting = {name: kind for name, kind in out.items() if kind != "transient"}
        momentary = lasting != out and not curtail(study, lasting, hour).any()
        minutes = (min if momentary else max)(point.duration_min for point in study.damage)
        weights = np.array([damage_per_mw(study, bus, minutes / 60) for bus in study.buses])
    program.settle(program.sum(program.past))
    program.settle(program.sum(program.shed, weights / weights.max()))
    if settings.shedding == "priority":
        for rank in sorted({bus.priority for bus in study.buses} - {None}):
            program.settle(program.sum(program.shed, [b.priority == rank for b in study.buses]))
    program.share_pro_rata()
    shed_mw = program.x[program.shed]
    return np.where(shed_mw >= LEAST_MW, shed_mw, 0.0)


def dispatch(study, hour=None):
    """The intact network's cost an hour, and its least losses at that cost, by SLSQP."""
    program = Program(study, {}, hour)
    for variable, shed_mw in zip(program.shed, curtail(study, {}, hour), strict=True):
        program.bounds[variable] = (max(shed_mw - 1e-6, 0), shed_mw + 1e-6)
    cost = program.sum(program.output, [unit.cost_per_mwh for unit in study.generators])
    cost_per_h = program.minimise(cost)
    if not program.flows:
        return cost_per_h, 0.0
    program.require(cost, cost_per_h + 1e-6)
    flow, fixed, factor = (np.array(column) for column in zip(*program.flows, strict=True))
    rows, limits, balance = np.array(program.rows), np.array(program.limits), program.balance
    found = minimize(
        lambda x: factor @ (flow @ x + fixed) ** 2,
        program.x,
        jac=lambda x: 2 * (factor * (flow @ x + fixed)) @ flow,
        bounds=program.bounds,
        constraints=[
            {"type": "ineq", "fun": lambda x: limits - rows @ x, "jac": lambda x: -rows},
            {"type": "eq", "fun": lambda x: balance @ x - program.demand, "jac": lambda x: balance},
        ],
        method="SLSQP",
        options={"ftol": 1e-13, "maxiter": 1000},
    )
    return cost_per_h, found.fun
