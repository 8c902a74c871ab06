"""The per-unit values of pandapower's branches, as pandapower itself works them out."""

import warnings

import pandapower as pp
import pandas as pd
from pandapower.converter.pypower import to_ppc
from pandapower.pypower import idx_brch

from planner.exchange.pandapower_tables import Element, Tables

BASE_MVA = 100.0
BRANCH_TABLES = ("line", "trafo", "trafo3w", "impedance")

_COLUMNS = {
    "r_pu": idx_brch.BR_R,
    "x_pu": idx_brch.BR_X,
    "b_pu": idx_brch.BR_B,
    "tap": idx_brch.TAP,
    "shift_deg": idx_brch.SHIFT,
}
_WHEN_BLANK: dict[str, Element] = {
    "line": {"g_us_per_km": 0.0, "max_i_ka": 1.0},
    "trafo": {"shift_degree": 0.0, "tap_dependency_table": False},
    "trafo3w": {"tap_at_star_point": False, "tap_dependency_table": False},
    "impedance": dict.fromkeys(("gf_pu", "bf_pu", "gt_pu", "bt_pu"), 0.0),
}
_ONE_CIRCUIT = {"in_service": True, "parallel": 1, "df": 1.0}


def per_unit_values(tables: Tables) -> dict[str, list[dict[str, float]]]:
    """Of one circuit of each row, by table. `trafo3w` has every hv winding, then mv, then lv."""
    net = pp.create_empty_network(f_hz=tables.f_hz, sn_mva=BASE_MVA, add_stdtypes=False)
    position = {index: at for at, index in enumerate(tables["bus"])}
    pp.create_buses(net, len(position), [float(bus["vn_kv"]) for bus in tables["bus"].values()])
    pp.create_ext_grid(net, 0)
    for name in (name for name in BRANCH_TABLES if tables[name]):
        rows = [
            _WHEN_BLANK[name] | _modern(row, position) | _ONE_CIRCUIT
            for row in tables[name].values()
        ]
        frame = pd.DataFrame(rows)
        net[name] = frame.reindex(columns=net[name].columns.union(frame.columns))
    if steps := tables["trafo_characteristic_table"]:
        net["trafo_characteristic_table"] = pd.DataFrame(list(steps.values()))
    with warnings.catch_warnings(action="ignore"):
        matrix = to_ppc(net, init="flat", check_connectivity=False, calculate_voltage_angles=True)[
            "branch"
        ].real
    return {
        name: [{key: float(row[at]) for key, at in _COLUMNS.items()} for row in matrix[start:end]]
        for name, (start, end) in net["_pd2ppc_lookups"]["branch"].items()
    }


def _modern(row: Element, position: dict[int, int]) -> Element:
    """With buses by position, and the tap changers of pandapower 2 as version 3 names them."""
    row = row | {name: position[bus] for name, bus in row.items() if name.endswith("_bus")}
    if "tap_dependency_table" not in row and "tap_changer_type" not in row and "tap_side" in row:
        row["tap_changer_type"] = "Ideal" if row.get("tap_phase_shifter") else "Ratio"
    return row
