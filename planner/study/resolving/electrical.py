"""From ohms, amperes, MVA and power factors to per unit, MW and Mvar."""

import functools
import math
from typing import Any

from planner.language import Text
from planner.study.cells import expected
from planner.study.columns import Number
from planner.study.headers import did_you_mean
from planner.study.log import Log
from planner.study.records import Draft, Record
from planner.study.resolving.agreement import derive, needs
from planner.study.topics.grid import DC_LINK

_DEFAULT_HZ = 50.0
_SAME_LEVEL = 0.1  # 220 and 230 kV are one voltage level
_LINE = {
    "x_ohm_per_km": "x_pu",
    "r_ohm_per_km": "r_pu",
    "c_nf_per_km": "b_pu",
    "max_i_ka": "rating_mw",
}
_TRANSFORMER = {"sn_mva": "sn_mva", "vk_pct": "vk_percent", "vkr_pct": "vkr_percent"}


def resolve(draft: Draft) -> None:
    for bus in draft["buses"]:
        if bus["power_factor"] and bus.sound("peak_mw"):
            mvar = bus["peak_mw"] * math.tan(math.acos(bus["power_factor"]))
            derive(bus, "peak_mvar", mvar, "power_factor", draft.log)
    buses = {bus["bus"]: bus for bus in draft["buses"]}
    for branch in draft["branches"]:
        if branch["std_type"]:
            _take_standard_type(branch, draft.log)
        if any(name in branch.values for name in _LINE):
            _resolve_line(branch, _line_kv(branch, buses, draft.log), draft)
        _resolve_transformer(branch, draft)
        if branch["kind"] == DC_LINK and branch.sound("x_pu") and not branch["x_pu"]:
            branch.values["x_pu"] = 1.0  # never used
        _require(branch, "x_pu", draft.log)
        _require(branch, "rating_mw", draft.log)
    charged = [branch for branch in draft["branches"] if branch["c_nf_per_km"]]
    if charged and not draft.settings.filled("frequency_hz"):
        draft.log.note(
            charged[0].place("c_nf_per_km"),
            Text("Line charging is worked out at 50 Hz."),
            Text("For 60 Hz, fill in the setting frequency_hz."),
        )


def _require(branch: Record, name: str, log: Log) -> None:
    """Silent if another column was to give the value: its own fault has been reported."""
    if branch.filled(name):
        return
    branch.faulty.add(name)
    kind = branch.columns[name].kind
    if isinstance(kind, Number) and not any(map(branch.filled, {*kind.instead} - {"kind"})):
        log.error(branch.place(name), Text("{column} is blank.", column=name), expected(kind))


@functools.cache
def _standard_types() -> dict[str, dict[str, Any]]:
    """In our column names. pandapower takes a second to import, so only when a type is named."""
    from pandapower.std_types import basic_line_std_types, basic_trafo_std_types

    lines = {name: {key: row[key] for key in _LINE} for name, row in basic_line_std_types().items()}
    return lines | {
        name: {ours: row[theirs] for ours, theirs in _TRANSFORMER.items()}
        for name, row in basic_trafo_std_types().items()
    }


def _take_standard_type(branch: Record, log: Log) -> None:
    types, typed = _standard_types(), branch["std_type"]
    name = next((name for name in types if name.lower() == typed.lower()), None)
    if name is None:
        log.error(
            branch.place("std_type"),
            Text('"{name}" is not a standard type of pandapower.', name=typed),
            did_you_mean(typed, types, Text("Correct it, or type the impedance instead.")),
        )
        return
    for column, value in types[name].items():
        derive(branch, column, float(value), "std_type", log)


def _line_kv(branch: Record, buses: dict[str, Record], log: Log) -> float | None:
    """None after a fault, which has then been reported."""
    source = next(name for name in _LINE if name in branch.values)
    ends = [buses[name] for end in ("from_bus", "to_bus") if (name := branch[end]) in buses]
    if len(ends) < 2 or not all([needs(bus, source, "vn_kv", log) for bus in ends]):  # noqa: C419
        return None
    from_kv, to_kv = (bus["vn_kv"] for bus in ends)
    if math.isclose(from_kv, to_kv, rel_tol=_SAME_LEVEL):
        return from_kv
    log.error(
        branch.place(source),
        Text(
            "{source} describes a line, but the branch joins {first:g} kV to {second:g} kV.",
            source=source,
            first=from_kv,
            second=to_kv,
        ),
        Text("Correct the buses or their vn_kv. For a transformer, use sn_mva and vk_pct."),
    )
    return None


def _resolve_line(branch: Record, kv: float | None, draft: Draft) -> None:
    if kv is None or not draft.settings.sound("base_mva"):
        return
    base_ohm = kv**2 / draft.settings["base_mva"]
    omega = 2 * math.pi * (draft.settings["frequency_hz"] or _DEFAULT_HZ)
    for source, name in _LINE.items():
        if source not in branch.values:
            continue
        if source == "max_i_ka":
            derive(branch, name, math.sqrt(3) * kv * branch[source], source, draft.log)
        elif needs(branch, source, "length_km", draft.log):
            scale = omega * 1e-9 * base_ohm if source == "c_nf_per_km" else 1 / base_ohm
            derive(branch, name, branch[source] * branch["length_km"] * scale, source, draft.log)


def _resolve_transformer(branch: Record, draft: Draft) -> None:
    """A typed rating may differ from the size: transformers are often loaded above it or below."""
    log = draft.log
    if branch["sn_mva"] and not branch.filled("rating_mw"):
        derive(branch, "rating_mw", branch["sn_mva"], "sn_mva", log)
    if branch["vkr_pct"]:
        needs(branch, "vkr_pct", "vk_pct", log)
    if not (branch["vk_pct"] and needs(branch, "vk_pct", "sn_mva", log)):
        return
    vk_pct, vkr_pct = branch["vk_pct"], branch["vkr_pct"] or 0.0
    if vkr_pct >= vk_pct:
        log.error(
            branch.place("vkr_pct"),
            Text("vkr_pct is a part of vk_pct, and must be below it."),
            Text("Correct one of the two."),
        )
    elif draft.settings.sound("base_mva"):
        pu_per_pct = draft.settings["base_mva"] / branch["sn_mva"] / 100
        derive(branch, "x_pu", math.sqrt(vk_pct**2 - vkr_pct**2) * pu_per_pct, "vk_pct", log)
        if "vkr_pct" in branch.values:
            derive(branch, "r_pu", vkr_pct * pu_per_pct, "vkr_pct", log)
        branch.values.setdefault("kind", "transformer")
