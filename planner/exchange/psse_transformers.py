"""PSS/E transformers: their ways of giving ratios (CW) and impedances (CZ), to per unit."""

import math
from collections.abc import Sequence
from typing import Any

from planner.exchange.case import Case
from planner.exchange.psse_records import Line
from planner.language import Text
from planner.study.resolving.three_winding import star_impedances

_RATIO_IN_KV, _RATIO_OF_NOMINAL = 2, 3
_ON_SYSTEM_BASE, _LOSS_IN_WATTS = 1, 3
_SIDES = ("hv", "mv", "lv")
_STATUS_WITHOUT = (4, 2, 3)  # the status that says that winding 1, 2 or 3 alone is out


def add_transformer(case: Case, record: Sequence[Line]) -> None:
    head, impedances, *windings = record
    buses = [head.bus(position) for position in range(len(windings))]
    name, status = f"T{'-'.join(buses)}-{head.text(3, '1')}", head.value(11, 1)
    kv = [case.buses.get(bus, {}).get("vn_kv") or math.nan for bus in buses]
    ratios = [_ratio(head, line, bus_kv) for line, bus_kv in zip(windings, kv, strict=True)]
    if not all(ratio > 0 for ratio in ratios):
        case.ledger.refuse(
            Text("windings with a ratio of 0, or in kV on a bus without a voltage"), name
        )
        return
    if head.value(7, 0) or head.value(8, 0):
        case.ledger.left_out(Text("the magnetising admittance of transformers"), name)
    if len(windings) == 2:
        z_pu = _impedance(case, head, impedances, 0) * ratios[1] ** 2
        columns = _columns(windings[0], z_pu, ratios[0] / ratios[1])
        case.add_branch(name, (buses[0], buses[1]), in_service=bool(status), **columns)
        return
    star = case.add_star_point(name, buses[0], in_service=bool(status))
    legs = star_impedances(*(_impedance(case, head, impedances, at) for at in (0, 3, 6)))
    for number, line in enumerate(windings):
        case.add_branch(
            f"{name}#{_SIDES[number]}",
            (buses[number], star),
            in_service=status not in (0, _STATUS_WITHOUT[number]),
            failures_per_year=0 if number else None,
            **_columns(line, legs[number], ratios[number]),
        )


def _ratio(head: Line, winding: Line, bus_kv: float) -> float:
    code = head.value(4, 1)
    if code == _RATIO_IN_KV:
        return winding.value(0, bus_kv) / bus_kv
    if code == _RATIO_OF_NOMINAL and winding.value(1, 0):
        return winding.value(0, 1) * winding.value(1) / bus_kv
    return winding.value(0, 1)


def _impedance(case: Case, head: Line, line: Line, start: int) -> complex:
    r, x, mva = line.value(start, 0), line.value(start + 1), line.value(start + 2, case.base_mva)
    code = head.value(5, 1)
    if code == _ON_SYSTEM_BASE:
        return complex(r, x)
    if code == _LOSS_IN_WATTS:  # and `x` is the magnitude of the impedance
        r = r / 1e6 / mva
        x = math.copysign(math.sqrt(x**2 - r**2), x)
    return complex(r, x) * case.base_mva / mva


def _columns(winding: Line, z_pu: complex, tap: float) -> dict[str, Any]:
    return {
        "kind": "transformer",
        "r_pu": z_pu.real,
        "x_pu": z_pu.imag,
        "tap": tap,
        "shift_deg": winding.value(2, 0),
        "rating_mw": winding.value(3, 0),
        "emergency_rating_mw": winding.value(4, 0),
    }
