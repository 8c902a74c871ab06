"""A MATPOWER case, version 2, from its matrices."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from planner.exchange.case import COST_AVERAGED, Case, mean_cost_of_polynomial
from planner.language import Text
from planner.study.findings import StudyError
from planner.study.labels import label
from planner.study.topics.grid import DC_LINK

Numbers = Sequence[float]

_WIDTHS = {"bus": 13, "gen": 10, "branch": 11, "gencost": 5, "dcline": 11}
_NEEDED_OF_UNITS = (0, 5, 7, 8, 9)  # other programs write NaN in the rest
_READ = {*_WIDTHS, "baseMVA", "version", "bus_name", "gentype", "genfuel"}
_DC_GRID = ("branchdc", "convdc", "dcbranch", "dcconv", "branch_dc", "vsc")
_ISOLATED, _POLYNOMIAL = 4, 2


def matpower_case(fields: Mapping[str, Any]) -> Case:
    """Matrices are lists of rows, and cell arrays lists of text."""
    _check_shape(fields)
    case = Case(float(fields["baseMVA"]))
    for row, name in zip(fields["bus"], _beside(fields, "bus", "bus_name"), strict=True):
        _add_bus(case, row, name)
    kinds = _beside(fields, "gen", "genfuel" if "genfuel" in fields else "gentype")
    costs = fields.get("gencost") or [None] * len(kinds)
    for position, row in enumerate(fields["gen"]):
        _add_unit(case, f"G{position + 1}", row, kinds[position], costs[position])
    for number, row in enumerate(fields["branch"], start=1):
        _add_branch(case, f"L{number}", row)
    for number, row in enumerate(fields.get("dcline", ()), start=1):
        ends, rating_mw = (label(row[0]), label(row[1])), max(abs(row[9]), abs(row[10]))
        case.add_branch(
            f"DC{number}", ends, kind=DC_LINK, rating_mw=rating_mw, in_service=row[2] > 0
        )
    for name in (name for name, value in fields.items() if name not in _READ and value != []):
        if name in _DC_GRID:
            case.ledger.refuse(Text("DC grids"), name)
        case.ledger.left_out(Text("other data of the file"), name)
    return case


def _check_shape(fields: Mapping[str, Any]) -> None:
    for name in ("baseMVA", "bus", "gen", "branch"):
        if name not in fields:
            raise StudyError.of(
                Text("The file does not define {name}, so it is not a MATPOWER case.", name=name),
                Text("Write the case again with savecase."),
            )
    for name, least in _WIDTHS.items():
        rows, needed = fields.get(name, ()), _NEEDED_OF_UNITS if name == "gen" else range(least)
        for number, row in enumerate(rows, start=1):
            uneven = name != "gencost" and len(row) != len(rows[0])
            if len(row) < least or uneven or any(math.isnan(row[at]) for at in needed):
                raise StudyError.of(
                    Text(
                        "Row {row} of {name} lacks a value, or has one too many.",
                        row=number,
                        name=name,
                    ),
                    Text("Write the case again with savecase."),
                )


def _beside(fields: Mapping[str, Any], matrix: str, names: str) -> list[str | None]:
    count = len(fields[matrix])
    return fields[names] if len(fields.get(names, ())) == count else [None] * count


def _add_bus(case: Case, row: Numbers, name: str | None) -> None:
    number, kind, mw, mvar, shunt_mw, shunt_mvar, area, _, _, kv, _, vmax, vmin = row[:13]
    bus = label(number)
    case.add_bus(
        bus,
        name=name,
        area=label(area),
        vn_kv=kv,
        vmin_pu=vmin,
        vmax_pu=vmax,
        in_service=kind != _ISOLATED,
    )
    case.add_load(f"load {bus}", bus, mw, mvar)
    case.add_fixed_shunt(f"shunt {bus}", bus, shunt_mw, shunt_mvar)


def _add_unit(case: Case, name: str, row: Numbers, kind: str | None, cost: Numbers | None) -> None:
    bus, _, _, qmax, qmin, vm_pu, _, status, pmax, pmin = row[:10]
    if math.isinf(pmax):
        case.ledger.refuse(Text("units of infinite capacity"), name)
        return
    case.add_unit(
        name,
        label(bus),
        pmax,
        type=kind,
        pmin_mw=pmin,
        qmin_mvar=qmin,
        qmax_mvar=qmax,
        vm_pu=vm_pu or None,
        cost_per_mwh=_cost_per_mwh(case, name, cost, pmax) if cost else None,
        in_service=status > 0,
    )


def _cost_per_mwh(case: Case, name: str, cost: Numbers, pmax_mw: float) -> float:
    count, terms = int(cost[3]), list(cost[4:])
    if cost[0] == _POLYNOMIAL:
        coefficients = terms[:count][::-1]
        if any(coefficients[2:]) or any(coefficients[:1]):
            case.ledger.assumed(COST_AVERAGED, name)
        return mean_cost_of_polynomial(coefficients, pmax_mw)
    case.ledger.assumed(COST_AVERAGED, name)
    (first_mw, first_cost), (last_mw, last_cost) = terms[:2], terms[2 * count - 2 : 2 * count]
    return (last_cost - first_cost) / (last_mw - first_mw) if last_mw != first_mw else 0.0


def _add_branch(case: Case, name: str, row: Numbers) -> None:
    from_bus, to_bus, r_pu, x_pu, b_pu, rate_a, rate_b, _, tap, shift_deg, status = row[:11]
    case.add_branch(
        name,
        (label(from_bus), label(to_bus)),
        kind="transformer" if tap or shift_deg else "line",
        r_pu=r_pu,
        x_pu=x_pu,
        b_pu=b_pu,
        tap=tap or 1.0,
        shift_deg=shift_deg,
        rating_mw=rate_a,
        emergency_rating_mw=rate_b,
        in_service=status > 0,
    )
