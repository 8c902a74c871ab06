"""A PSS/E case, from its records."""

import math

from planner.exchange.case import Case
from planner.exchange.psse_records import Line, Raw
from planner.exchange.psse_transformers import add_transformer
from planner.language import Text
from planner.study.topics.grid import DC_LINK

_ISOLATED = 4


def psse_case(raw: Raw) -> Case:
    case = Case(raw.base_mva)
    for (line,) in raw.sections["bus"]:
        _add_bus(case, line)
    for (line,) in raw.sections["load"]:
        _add_load(case, line, raw.version)
    for (line,) in raw.sections["fixed shunt"]:
        name = f"shunt {line.bus(0)}-{line.text(1, '1')}"
        if line.value(2, 1):
            case.add_fixed_shunt(name, line.bus(0), line.value(3, 0), line.value(4, 0))
        else:
            case.add_switched_shunt(name, line.bus(0), line.value(4, 0), in_service=False)
    for (line,) in raw.sections["generator"]:
        _add_unit(case, line, raw.version)
    for (line,) in raw.sections["branch"]:
        _add_line(case, line, raw.version)
    for (line,) in raw.sections["switch"]:
        _add_switch(case, line)
    for record in raw.sections["transformer"]:
        add_transformer(case, record)
    for (line,) in raw.sections["switched shunt"]:
        _add_switched_shunt(case, line, raw.version)
    _add_links(case, raw)
    _name_the_rest(case, raw)
    return case


def _add_bus(case: Case, line: Line) -> None:
    case.add_bus(
        line.bus(0),
        name=line.text(1),
        vn_kv=line.value(2, 0),
        area=line.text(4),
        vmax_pu=line.value(9, 0),
        vmin_pu=line.value(10, 0),
        outage_vmax_pu=line.value(11, 0),
        outage_vmin_pu=line.value(12, 0),
        in_service=line.value(3, 1) != _ISOLATED,
    )


def _add_load(case: Case, line: Line, version: int) -> None:
    bus, in_service = line.bus(0), bool(line.value(2, 1))
    name = f"load {bus}-{line.text(1, '1')}"
    mw, mvar, current_mw, current_mvar, admittance_mw, admittance_mvar = (
        line.value(position, 0) for position in range(5, 11)
    )
    if current_mw or current_mvar or admittance_mw or admittance_mvar:
        case.ledger.assumed(Text("loads that vary with voltage are constant, as at 1 pu"), name)
    total_mvar = mvar + current_mvar - admittance_mvar  # a positive admittance is capacitive
    case.add_load(name, bus, mw + current_mw + admittance_mw, total_mvar, in_service)
    if version >= 34 and line.value(16, 0) and (line.value(14, 0) or line.value(15, 0)):
        case.add_load(f"{name} DG", bus, -line.value(14, 0), -line.value(15, 0), in_service)


def _add_unit(case: Case, line: Line, version: int) -> None:
    status = 15 if version >= 35 else 14
    case.add_unit(
        f"G{line.bus(0)}-{line.text(1, '1')}",
        line.bus(0),
        line.value(status + 2, 9999),
        pmin_mw=line.value(status + 3, 0),
        qmax_mvar=line.value(4, 9999),
        qmin_mvar=line.value(5, -9999),
        vm_pu=line.value(6, 1),
        in_service=bool(line.value(status, 1)),
    )


def _add_line(case: Case, line: Line, version: int) -> None:
    ends = line.bus(0), line.bus(1)
    name = f"L{ends[0]}-{ends[1]}-{line.text(2, '1')}"
    rating, shunt = (7, 19) if version >= 34 else (6, 9)
    in_service = bool(line.value(shunt + 4, 1))
    case.add_branch(
        name,
        ends,
        kind="line",
        r_pu=line.value(3, 0),
        x_pu=line.value(4),
        b_pu=line.value(5, 0),
        rating_mw=line.value(rating, 0),
        emergency_rating_mw=line.value(rating + 1, 0),
        length_km=line.value(shunt + 6, 0) or None,
        in_service=in_service,
    )
    if line.value(shunt + 6, 0):
        case.ledger.assumed(Text("lengths are in km, though the format states no unit"), name)
    for bus, at in zip(ends, (shunt, shunt + 2), strict=True):
        mw, mvar = (case.base_mva * line.value(position, 0) for position in (at, at + 1))
        if in_service and (mw or mvar):
            case.ledger.assumed(
                Text("the shunts of these lines stay on their buses when the line is out"), name
            )
            case.add_fixed_shunt(name, bus, mw, mvar)


def _add_switch(case: Case, line: Line) -> None:
    ends = line.bus(0), line.bus(1)
    case.add_branch(
        f"S{ends[0]}-{ends[1]}-{line.text(2, '1')}",
        ends,
        kind="switch",
        x_pu=line.value(3, 0.0001),
        rating_mw=line.value(4, 0),
        emergency_rating_mw=line.value(5, 0),
        failures_per_year=0,
        in_service=bool(line.value(16, 1)),
    )


def _add_switched_shunt(case: Case, line: Line, version: int) -> None:
    """Its reactors and its capacitors are a shunt each. A locked one stays as it is."""
    mode, status, start, step = (2, 4, 11, 3) if version >= 35 else (1, 3, 9, 2)
    bus, in_service = line.bus(0), bool(line.value(status, 1))
    if in_service and line.value(mode, 1) == 0:
        case.add_fixed_shunt(f"shunt {bus}", bus, 0.0, line.value(start, 0))
        return
    counts = range(start + step - 1, len(line.fields), step)
    blocks = [
        line.value(at, 0) * line.value(at + 1, 0)
        for at in counts
        if step == 2 or line.value(at - 1, 1)
    ]
    for name, sign in ((f"capacitor {bus}", 1), (f"reactor {bus}", -1)):
        if mvar := math.fsum(block for block in blocks if block * sign > 0):
            case.add_switched_shunt(name, bus, mvar, in_service)


def _add_links(case: Case, raw: Raw) -> None:
    for head, rectifier, inverter in raw.sections["two-terminal dc"]:
        mode, setting = head.value(1, 0), abs(head.value(3))
        mw = setting * head.value(4) / 1000 if mode == 2 else setting  # else it is in amperes
        name, ends = f"DC {head.text(0)}", (rectifier.bus(0), inverter.bus(0))
        case.ledger.assumed(Text("the rating of a DC line is its scheduled power"), name)
        case.add_branch(name, ends, kind=DC_LINK, rating_mw=mw, in_service=bool(mode and mw))
    for head, *converters in raw.sections["vsc dc"]:
        sizes = [line.value(8, 0) for line in converters if line.value(8, 0)]
        case.add_branch(
            f"DC {head.text(0)}",
            (converters[0].bus(0), converters[1].bus(0)),
            kind=DC_LINK,
            rating_mw=min(sizes, default=0.0),
            in_service=bool(head.value(1, 1)) and all(line.value(1, 1) for line in converters),
        )


def _name_the_rest(case: Case, raw: Raw) -> None:
    ledger = case.ledger
    for head, *_ in raw.sections["multi-terminal dc"]:
        report = ledger.refuse if head.value(4, 0) else ledger.left_out
        report(Text("DC grids"), head.text(0))
    for (line,) in raw.sections["facts"]:
        if line.value(2, 0) and line.value(3, 1):
            ledger.refuse(Text("series FACTS devices"), line.text(0))
        else:
            ledger.left_out(Text("static compensators"), line.text(0))
    for (line,) in raw.sections["induction machine"]:
        ledger.left_out(
            Text("induction machines, whose power you must add to their buses"),
            f"{line.text(0)}-{line.text(1)}",
        )
    for section in ("impedance correction", "gne"):
        if raw.sections[section]:
            ledger.left_out(Text("other data of the file"), section)
