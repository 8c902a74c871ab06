"""What one interrupted MW costs at each load bus, by the length of the interruption."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from planner.compiled import Floats, Indices, kernel, routine
from planner.network.system import System

_KW_PER_MW = 1000.0


class Damage(NamedTuple):
    """Straight between knots, and at `last_slope` past the last. All zero if nothing is priced."""

    knot_h: Floats  # zero, then every tabulated duration
    per_mw: Floats  # by load and knot
    last_slope: Floats  # by load, per MWh
    weights: Floats  # by load: at the longest tabulated duration, then at the shortest


def price_loads(system: System) -> Damage:
    study = system.study
    tables: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for point in sorted(study.damage, key=lambda point: point.duration_min):
        tables[point.sector].append((point.duration_min / 60, point.cost_per_kw * _KW_PER_MW))
    mixes: dict[str, dict[str, float]] = defaultdict(dict)
    for share in study.sector_mix:
        if share.share_pct > 0:
            mixes[share.bus][share.sector] = share.share_pct
    buses = [study.buses[position] for position in system.load_buses]
    in_use = {sector for bus in buses for sector in mixes[bus.bus]}
    tabulated_h = sorted({hours for sector in in_use for hours, _ in tables[sector]}) or [1.0]
    knot_h = np.unique([0.0, *tabulated_h])
    at_h = np.append(knot_h, knot_h[-1] + 1.0)  # one hour more gives the last slope
    curves = {sector: _sector_curve(tables[sector], at_h) for sector in in_use}
    per_mw = np.zeros((len(buses), len(at_h)))
    for load, bus in enumerate(buses):
        if mix := mixes[bus.bus]:
            per_mw[load] = np.average([curves[s] for s in mix], axis=0, weights=list(mix.values()))
        else:
            own = bus.voll_per_mwh
            per_mw[load] = at_h * ((study.settings.voll_per_mwh or 0.0) if own is None else own)
    longest, shortest = np.searchsorted(knot_h, [tabulated_h[-1], tabulated_h[0]])
    if shortest == 0 and not per_mw[:, 0].all():  # a row of 0 for 0 minutes ranks no bus
        shortest = 1
    return Damage(
        knot_h,
        per_mw=per_mw[:, :-1].copy(),
        last_slope=per_mw[:, -1] - per_mw[:, -2],
        weights=per_mw[:, [longest, shortest]].T.copy(),
    )


def _sector_curve(table: list[tuple[float, float]], at_h: Floats) -> Floats:
    hours, per_mw = np.array(table).T
    last_slope = (per_mw[-1] - per_mw[-2]) / (hours[-1] - hours[-2])
    return np.interp(at_h, hours, per_mw) + last_slope * np.maximum(at_h - hours[-1], 0.0)


@routine
def damage_per_mw(damage: Damage, load: int, hours: float) -> float:
    knot_h, per_mw = damage.knot_h, damage.per_mw[load]
    for knot in range(1, len(knot_h)):
        if hours < knot_h[knot]:
            share = (hours - knot_h[knot - 1]) / (knot_h[knot] - knot_h[knot - 1])
            return per_mw[knot - 1] + share * (per_mw[knot] - per_mw[knot - 1])
    return per_mw[-1] + (hours - knot_h[-1]) * damage.last_slope[load]


@routine
def damage_per_mwh(damage: Damage, load: int, ending_per_h: float) -> float:
    """Of interruptions whose lengths are exponential: their mean damage over their mean length."""
    knot_h, per_mw = damage.knot_h, damage.per_mw[load]
    total, lasting = ending_per_h * per_mw[0], 1.0
    for knot in range(1, len(knot_h)):
        slope = (per_mw[knot] - per_mw[knot - 1]) / (knot_h[knot] - knot_h[knot - 1])
        longer = np.exp(-ending_per_h * knot_h[knot])
        total += slope * (lasting - longer)
        lasting = longer
    return total + lasting * damage.last_slope[load]


def is_proportional(damage: Damage) -> bool:
    """Whether cost follows from energy alone, however it is cut into interruptions."""
    return bool(np.allclose(damage.per_mw, damage.last_slope[:, None] * damage.knot_h))


def damages_per_mw(damage: Damage, loads: Indices, hours: Floats) -> Floats:
    out = np.empty(len(loads))
    _damages_per_mw(damage, loads, hours, out)
    return out


@kernel
def _damages_per_mw(damage: Damage, loads: Indices, hours: Floats, out: Floats) -> None:
    for position in range(len(loads)):
        out[position] = damage_per_mw(damage, loads[position], hours[position])
