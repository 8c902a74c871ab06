"""The least shedding on AC flows, by SLSQP on the full equations. It shares no code with ours."""

import numpy as np
from scipy.optimize import minimize


def least_shedding(study, out, weights=None):
    """By bus, in MW, for a network that stays in one piece. None if SLSQP finds no point."""
    base, names = study.settings.base_mva, [bus.bus for bus in study.buses]
    size = len(names)
    branches = [row for row in study.branches if row.branch not in out and not row.project]
    start, end = (
        [names.index(getattr(b, side)) for b in branches] for side in ("from_bus", "to_bus")
    )
    series = np.array([1 / complex(row.r_pu, row.x_pu) for row in branches])
    charging = np.array([0.5j * row.b_pu for row in branches])
    tap = np.array([row.tap * np.exp(1j * np.radians(row.shift_deg)) for row in branches])
    rating = np.array([min(row.rating_mw, 1e4) for row in branches]) / base
    load = np.array([complex(bus.peak_mw, bus.peak_mvar) for bus in study.buses]) / base
    shunt = np.array([bus.shunt_mvar for bus in study.buses]) / base
    limits = np.zeros((3, size))
    for unit in study.generators:
        if unit.unit not in out and not unit.option and not unit.project:
            limits[:, names.index(unit.bus)] += unit.pmax_mw, unit.qmin_mvar, unit.qmax_mvar
    pmax, qmin, qmax = limits / base
    counted = 0.0 if study.settings.branch_loading == "series" else 1.0

    def ends(x, share):
        voltage = x[:size] * np.exp(1j * x[size : 2 * size])
        near, far = voltage[start] / tap, voltage[end]
        through = series * (near - far)
        at_near, at_far = through + share * charging * near, share * charging * far - through
        return near * at_near.conj(), far * at_far.conj()

    def mismatch(x):
        vm, _, p, q, shed = x.reshape(5, size)
        left = p + 1j * (q + shunt * vm**2) - load * (1 - shed)
        for buses, power in zip((start, end), ends(x, 1.0), strict=True):
            np.subtract.at(left, buses, power)
        return np.concatenate([left.real, left.imag])

    bounds = [(bus.vmin_pu or 0.95, bus.vmax_pu or 1.05) for bus in study.buses]
    bounds += [(0, 0)] + [(-2, 2)] * (size - 1) + [(0, most) for most in pmax]
    bounds += [*zip(qmin, qmax, strict=True)] + [(0, float(mw > 0)) for mw in load.real]
    cost = np.concatenate([np.zeros(4 * size), load.real * (1 if weights is None else weights)])
    found = minimize(
        lambda x: cost @ x,
        np.concatenate(
            [np.ones(size), np.zeros(size), pmax / 2, (qmin + qmax) / 2, np.zeros(size)]
        ),
        jac=lambda x: cost,
        bounds=bounds,
        constraints=[
            {"type": "eq", "fun": mismatch},
            {"type": "ineq", "fun": lambda x: (rating**2 - np.abs(ends(x, counted)) ** 2).ravel()},
        ],
        method="SLSQP",
        options={"ftol": 1e-10, "maxiter": 300},
    )
    return found.x[4 * size :] * load.real * base if found.success else None
