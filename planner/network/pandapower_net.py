"""A study as a pandapower network. The `name` columns hold the study's identifiers."""

import copy
import functools
import math
from collections.abc import Sequence

import numpy as np
import pandapower as pp

from planner.network.equipment import Equipment, all_equipment, equipment_in
from planner.study.sheets import Alternative, Branch, Scenario, Unit
from planner.study.study import Study
from planner.study.topics.grid import DC_LINK

PLACEHOLDER_KV = 100.0  # for a bus without `vn_kv`; per-unit results do not depend on it


def build_net(study: Study) -> pp.pandapowerNet:
    """Every element of the study at peak load, candidates and generation options included."""
    return _build(study, all_equipment(study), load_scale=1.0)


def build_cell_net(study: Study, alternative: Alternative, scenario: Scenario) -> pp.pandapowerNet:
    """What exists in one alternative and scenario, ready for a power flow or an optimal one."""
    equipment = equipment_in(study, alternative, scenario)
    net = _build(study, equipment, scenario.load_scale)
    _share_load_within_islands(net)
    if units := equipment.units:
        costs = [unit.cost_per_mwh for unit in units]
        pp.create_poly_costs(net, net.gen.index, "gen", cp1_eur_per_mw=costs)
    return net


def _build(study: Study, equipment: Equipment, load_scale: float) -> pp.pandapowerNet:
    units, shunts = equipment.units, equipment.shunts
    branches = [row for row in equipment.branches if row.kind != DC_LINK]
    net = copy.deepcopy(_empty_net())
    net.name, net.sn_mva = study.settings.name, study.settings.base_mva
    bus = {row.bus: position for position, row in enumerate(study.buses)}
    _add_buses(net, study, load_scale)
    if units:
        _add_units(net, units, bus)
    vn_kv = dict(zip(bus, net.bus.vn_kv, strict=True))
    if lines := [row for row in branches if _is_line(row, vn_kv)]:
        _add_lines(net, lines, bus)
    if transformers := [row for row in branches if not _is_line(row, vn_kv)]:
        _add_transformers(net, transformers, bus)
    if shunts:
        at = np.array([bus[row.bus] for row in shunts])
        _add_shunts(net, at, _values(shunts, "q_mvar"), np.array([r.shunt for r in shunts], object))
    _add_links(net, [row for row in equipment.branches if row.kind == DC_LINK], bus)
    return net


@functools.cache
def _empty_net() -> pp.pandapowerNet:
    """Making one takes fifteen times as long as copying one."""
    return pp.create_empty_network()


def _is_line(branch: Branch, vn_kv: dict[str, float]) -> bool:
    plain = branch.tap == 1.0 and branch.shift_deg == 0.0 and branch.kind != "transformer"
    return plain and vn_kv[branch.from_bus] == vn_kv[branch.to_bus]


def _values(rows: Sequence[object], column: str, blank: float = math.nan) -> np.ndarray:
    values = np.array([getattr(row, column) for row in rows], dtype=float)
    return np.where(np.isnan(values), blank, values)


def _add_buses(net: pp.pandapowerNet, study: Study, load_scale: float) -> None:
    rows = study.buses
    names = np.array([row.bus for row in rows], dtype=object)
    pp.create_buses(
        net,
        len(rows),
        vn_kv=_values(rows, "vn_kv", PLACEHOLDER_KV),
        name=names,
        zone=[row.area for row in rows],
        min_vm_pu=_values(rows, "vmin_pu", 0.0),
        max_vm_pu=_values(rows, "vmax_pu", 2.0),
    )
    p_mw, q_mvar = (_values(rows, column) * load_scale for column in ("peak_mw", "peak_mvar"))
    if len(at := np.flatnonzero((p_mw != 0) | (q_mvar != 0))):
        pp.create_loads(net, at, p_mw[at], q_mvar[at], name=names[at], controllable=False)
    shunt_mvar = _values(rows, "shunt_mvar")
    if len(at := np.flatnonzero(shunt_mvar)):
        _add_shunts(net, at, shunt_mvar[at], names[at])


def _add_shunts(net: pp.pandapowerNet, at: np.ndarray, mvar: np.ndarray, names: np.ndarray) -> None:
    """Left to itself, pandapower takes `vn_kv` from the wrong rows."""
    pp.create_shunts(net, at, q_mvar=-mvar, vn_kv=net.bus.vn_kv.to_numpy()[at], name=names)


def _add_units(net: pp.pandapowerNet, units: Sequence[Unit], bus: dict[str, int]) -> None:
    pp.create_gens(
        net,
        [bus[unit.bus] for unit in units],
        p_mw=0.0,
        vm_pu=_values(units, "vm_pu", 1.0),
        name=[unit.unit for unit in units],
        min_p_mw=0.0,
        max_p_mw=_values(units, "pmax_mw"),
        min_q_mvar=_values(units, "qmin_mvar"),
        max_q_mvar=_values(units, "qmax_mvar"),
        controllable=True,
    )


def _ratings(rows: Sequence[Branch]) -> dict[str, np.ndarray]:
    normal, emergency = _values(rows, "rating_mw"), _values(rows, "emergency_rating_mw")
    return {
        "rating_mw": normal,
        "emergency_rating_mw": np.where(np.isnan(emergency), normal, emergency),
        "max_loading_percent": np.where(np.isinf(normal), 0.0, 100.0),  # 0 is "no limit"
    }


def _rated_mva(net: pp.pandapowerNet, rows: Sequence[Branch]) -> np.ndarray:
    """pandapower needs a finite size, so an unlimited branch gets the base power."""
    rating_mw = _values(rows, "rating_mw")
    return np.where(np.isinf(rating_mw), net.sn_mva, rating_mw)


def _add_lines(net: pp.pandapowerNet, rows: Sequence[Branch], bus: dict[str, int]) -> None:
    from_bus = [bus[row.from_bus] for row in rows]
    vn_kv = net.bus.vn_kv.to_numpy()[from_bus]
    base_ohm = vn_kv**2 / net.sn_mva
    length_km = np.array([row.length_km or 1.0 for row in rows])
    pp.create_lines_from_parameters(
        net,
        from_bus,
        [bus[row.to_bus] for row in rows],
        length_km=length_km,
        r_ohm_per_km=_values(rows, "r_pu") * base_ohm / length_km,
        x_ohm_per_km=_values(rows, "x_pu") * base_ohm / length_km,
        c_nf_per_km=_values(rows, "b_pu") / base_ohm / (2 * math.pi * net.f_hz) * 1e9 / length_km,
        max_i_ka=_rated_mva(net, rows) / (math.sqrt(3) * vn_kv),
        name=[row.branch for row in rows],
        **_ratings(rows),
    )


def _add_transformers(net: pp.pandapowerNet, rows: Sequence[Branch], bus: dict[str, int]) -> None:
    """The tap sits on `from_bus`, so that is pandapower's "hv" side whatever its voltage."""
    from_bus = np.array([bus[row.from_bus] for row in rows])
    to_bus = np.array([bus[row.to_bus] for row in rows])
    vn_kv, sn_mva = net.bus.vn_kv.to_numpy(), _rated_mva(net, rows)
    r_pu, x_pu, b_pu, tap = (_values(rows, column) for column in ("r_pu", "x_pu", "b_pu", "tap"))
    names = np.array([row.branch for row in rows], dtype=object)
    pp.create_transformers_from_parameters(
        net,
        from_bus,
        to_bus,
        sn_mva=sn_mva,
        vn_hv_kv=vn_kv[from_bus] * tap,
        vn_lv_kv=vn_kv[to_bus],
        vkr_percent=100 * r_pu * sn_mva / net.sn_mva,
        vk_percent=100 * np.sign(x_pu) * np.hypot(r_pu, x_pu) * sn_mva / net.sn_mva,
        pfe_kw=0.0,
        i0_percent=0.0,
        shift_degree=_values(rows, "shift_deg"),
        name=names,
        **_ratings(rows),
    )
    if len(at := np.flatnonzero(b_pu)):  # a pandapower transformer has no charging of its own
        half_mvar = b_pu[at] / 2 * net.sn_mva
        _add_shunts(net, from_bus[at], half_mvar / tap[at] ** 2, names[at])
        _add_shunts(net, to_bus[at], half_mvar, names[at])


def _add_links(net: pp.pandapowerNet, rows: Sequence[Branch], bus: dict[str, int]) -> None:
    """Lossless, idle, and without reactive power."""
    no_mvar = {f"{side}_q_{end}_mvar": 0.0 for side in ("min", "max") for end in ("from", "to")}
    for row in rows:
        ends = bus[row.from_bus], bus[row.to_bus]
        pp.create_dcline(
            net, *ends, 0.0, 0.0, 0.0, 1.0, 1.0, name=row.branch, max_p_mw=row.rating_mw, **no_mvar
        )
    net.dcline = net.dcline.assign(**_ratings(rows))


def _share_load_within_islands(net: pp.pandapowerNet) -> None:
    """Run each island's units pro rata, with the largest as its slack."""
    for island in pp.topology.connected_components(pp.topology.create_nxgraph(net)):
        units = net.gen[net.gen.bus.isin(island)]
        if len(units) and (capacity_mw := units.max_p_mw.sum()) > 0:
            share = min(net.load.p_mw[net.load.bus.isin(island)].sum() / capacity_mw, 1.0)
            net.gen.loc[units.index, "p_mw"] = units.max_p_mw * share
            net.gen.loc[units.max_p_mw.idxmax(), "slack"] = True
