"""A pandapower network, from its tables."""

import json
import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

from scipy.cluster.hierarchy import DisjointSet

from planner.exchange.case import COST_AVERAGED, Case, mean_cost_of_polynomial
from planner.exchange.pandapower_branches import BASE_MVA, BRANCH_TABLES, per_unit_values
from planner.exchange.pandapower_tables import Element, Tables
from planner.language import Text
from planner.study.labels import label
from planner.study.topics.grid import DC_LINK

_LOADS = ("load", "motor", "asymmetric_load", "ward", "xward")
_UNITS = ("ext_grid", "gen", "sgen", "asymmetric_sgen")
_BRANCHES = (*BRANCH_TABLES, "dcline")
_DC_GRID = ("line_dc", "vsc", "b2b_vsc", "vsc_stacked", "vsc_bipolar", "source_dc", "load_dc")
_ALSO_READ = (
    "bus",
    "bus_geodata",
    "switch",
    "shunt",
    "poly_cost",
    "pwl_cost",
    "trafo_characteristic_table",
)
_NO_LIMIT = 1e8  # pandapower's converters write 1e9 MW for none
_NO_LIMIT_KA = 9999
_NO_LIMIT_MVA = (99999.0, 99.999)  # its converter wrote the same figure when the unit was kVA
_SWITCH_RX = 2.0  # pandapower's default ratio of resistance to reactance in a switch


def pandapower_case(tables: Tables) -> Case:
    reader = _Reader(tables)
    reader.add_buses()
    reader.add_loads()
    reader.add_shunts()
    reader.add_units()
    reader.add_branches()
    reader.name_the_rest()
    return reader.case


def _names(tables: Tables, group: tuple[str, ...]) -> dict[tuple[str, Any], str]:
    """A table keeps its names if it has them all and they are its own; else they are made up."""
    typed = {
        (table, index): label(row.get("name", ""))
        for table in group
        for index, row in tables[table].items()
    }
    count = Counter(typed.values())
    unfit = {
        table for (table, _), name in typed.items() if not name or ";" in name or count[name] > 1
    }
    return {
        (table, index): name if table not in unfit else f"{table} {index}".removeprefix("bus ")
        for (table, index), name in typed.items()
    }


def _in_service(row: Element) -> bool:
    return bool(row.get("in_service", True))


def _decoded(cell: Any) -> Any:
    """Points and curves are JSON within a cell, which a workbook encodes a second time."""
    return _decoded(json.loads(cell)) if isinstance(cell, str) else cell


def _limit(row: Element, column: str) -> float | None:
    return row[column] if abs(row.get(column, math.inf)) < _NO_LIMIT else None


def _power(table: str, row: Element) -> tuple[float, float]:
    """The MW and Mvar that a load draws, or that a unit gives."""
    if table == "motor":
        mw = row["pn_mech_mw"] * row["loading_percent"] / row["efficiency_percent"]
        mvar = mw * math.tan(math.acos(row["cos_phi"]))
    elif table.startswith("asymmetric"):
        mw, mvar = (
            sum(row[form.format(phase)] for phase in "abc") for form in ("p_{}_mw", "q_{}_mvar")
        )
    elif table.endswith("ward"):
        mw, mvar = row["ps_mw"] + row["pz_mw"], row["qs_mvar"] + row["qz_mvar"]
    else:
        mw, mvar = row["p_mw"], row.get("q_mvar", 0.0)
    return mw * row.get("scaling", 1.0), mvar * row.get("scaling", 1.0)


class _Reader:
    def __init__(self, tables: Tables) -> None:
        self.tables, self.case = tables, Case(BASE_MVA)
        self.ledger = self.case.ledger
        self.bus: dict[Any, str] = {}  # the study's bus for each index
        self.switches = list(tables["switch"].items())

    def rows(self, *group: str) -> Iterator[tuple[str, Any, str, Element]]:
        """The table, the index, the name and the cells of each element."""
        for (table, index), name in _names(self.tables, group).items():
            yield table, index, name, self.tables[table][index]

    def add_buses(self) -> None:
        buses, names = self.tables["bus"], _names(self.tables, ("bus",))
        joined = DisjointSet(buses)
        for _, switch in self.switches:
            if switch["et"] == "b" and switch["closed"] and not switch.get("z_ohm"):
                ends = switch["bus"], switch["element"]
                if all(_in_service(buses[end]) for end in ends):
                    joined.merge(*ends)
        first: dict[Any, str] = {}
        for index, row in buses.items():
            name = names["bus", index]
            self.bus[index] = first.setdefault(joined[index], name)
            if self.bus[index] == name:
                self._add_bus(index, name, row)
            else:
                self.ledger.converted(
                    Text("buses joined by closed switches are one"), f"{name} = {self.bus[index]}"
                )

    def _add_bus(self, index: Any, name: str, row: Element) -> None:
        place = self.tables["bus_geodata"].get(index, {})
        geo = _decoded(row.get("geo"))
        x, y = geo["coordinates"][:2] if geo else (place.get("x"), place.get("y"))
        self.case.add_bus(
            name,
            name=label(row.get("name", "")) if label(row.get("name", "")) != name else None,
            area=label(row.get("zone", "")),
            vn_kv=row["vn_kv"],
            vmin_pu=row.get("min_vm_pu"),
            vmax_pu=row.get("max_vm_pu") if row.get("max_vm_pu", 2) < 2 else None,
            in_service=_in_service(row),
        )
        self.case.buses[name] |= {"x": x, "y": y}

    def add_loads(self) -> None:
        for table, _, name, row in self.rows(*_LOADS):
            self.case.add_load(name, self.bus[row["bus"]], *_power(table, row), _in_service(row))
            if row.get("scaling", 1) != 1:
                self.ledger.assumed(
                    Text("the peak of these loads is their power times their scaling"), name
                )
            if table.endswith("ward"):
                self.ledger.assumed(
                    Text("ward equivalents are constant loads, without voltage support"), name
                )

    def add_shunts(self) -> None:
        for _, _, name, row in self.rows("shunt"):
            bus, bus_kv = self.bus[row["bus"]], self.tables["bus"][row["bus"]]["vn_kv"]
            scale = row.get("step", 1) * (bus_kv / row.get("vn_kv", bus_kv)) ** 2
            if not _in_service(row):
                self.case.add_switched_shunt(name, bus, 0.0, in_service=False)
            elif row.get("step_dependency_table"):
                self.ledger.refuse(Text("elements whose values follow a characteristic"), name)
            else:
                self.case.add_fixed_shunt(name, bus, row["p_mw"] * scale, -row["q_mvar"] * scale)

    def add_units(self) -> None:
        costs = {
            (row["et"], row["element"]): row
            for table in ("poly_cost", "pwl_cost")
            for row in self.tables[table].values()
            if row.get("power_type", "p") == "p"
        }
        load_mw = math.fsum(bus.get("peak_mw", 0.0) for bus in self.case.buses.values())
        for table, index, name, row in self.rows(*_UNITS):
            columns = {
                "type": row.get("type"),
                "pmin_mw": _limit(row, "min_p_mw"),
                "qmin_mvar": _limit(row, "min_q_mvar"),
                "qmax_mvar": _limit(row, "max_q_mvar"),
                "vm_pu": row.get("vm_pu"),
            }
            pmax_mw = _limit(row, "max_p_mw")
            if table.endswith("sgen") and not row.get("controllable"):
                columns["qmin_mvar"] = columns["qmax_mvar"] = _power(table, row)[1]
            if pmax_mw is None and (table == "ext_grid" or row.get("slack")):
                self.ledger.assumed(
                    Text(
                        "external grids without a limit never fail, and can supply twice the load"
                    ),
                    name,
                )
                pmax_mw = math.ceil(2 * load_mw)
                columns |= {"type": "external_grid", "failures_per_year": 0}
            elif pmax_mw is None:
                self.ledger.assumed(
                    Text("the capacity of units without max_p_mw is their present output"), name
                )
                pmax_mw = _power(table, row)[0]
            if cost := costs.get((table, index)):
                columns["cost_per_mwh"] = self._cost_per_mwh(name, cost, pmax_mw)
            bus = self.bus[row["bus"]]
            self.case.add_unit(name, bus, pmax_mw, in_service=_in_service(row), **columns)

    def _cost_per_mwh(self, name: str, cost: Element, pmax_mw: float) -> float:
        if "points" in cost:
            self.ledger.assumed(COST_AVERAGED, name)
            points = _decoded(cost["points"])
            spans = [
                (max(min(end, pmax_mw) - max(start, 0), 0), slope) for start, end, slope in points
            ]
            return sum(mw * slope for mw, slope in spans) / (sum(mw for mw, _ in spans) or 1)
        terms = [cost.get(term, 0.0) for term in ("cp0_eur", "cp1_eur_per_mw", "cp2_eur_per_mw2")]
        if terms[0] or terms[2]:
            self.ledger.assumed(COST_AVERAGED, name)
        return mean_cost_of_polynomial(terms, pmax_mw)

    def add_branches(self) -> None:
        per_unit = {table: iter(rows) for table, rows in per_unit_values(self.tables).items()}
        windings, count = list(per_unit.get("trafo3w", ())), len(self.tables["trafo3w"])
        open_at = {(s["et"], s["element"], s["bus"]) for _, s in self.switches if not s["closed"]}
        for table, index, name, row in self.rows(*_BRANCHES):
            if row.get("tap_dependent_impedance") or row.get("xft_pu") != row.get("xtf_pu"):
                self.ledger.refuse(Text("impedances that vary with the tap or the direction"), name)
            if table == "trafo3w":
                closed = {
                    side: ("t3", index, row[f"{side}_bus"]) not in open_at
                    for side in ("hv", "mv", "lv")
                }
                self._add_windings(name, row, closed, windings[::count])
                windings = windings[1:]
                continue
            ends = [
                row[end]
                for end in (("hv_bus", "lv_bus") if table == "trafo" else ("from_bus", "to_bus"))
            ]
            is_open = any((table[0], index, end) in open_at for end in ends)
            self.case.add_branch(
                name,
                (self.bus[ends[0]], self.bus[ends[1]]),
                in_service=_in_service(row) and not is_open,
                **self._nameplate(table, row),
                **(next(per_unit[table]) if table != "dcline" else {}),
            )
        self._add_switches_with_impedance()

    def _nameplate(self, table: str, row: Element) -> dict[str, Any]:
        share = row.get("df", 1.0) * row.get("max_loading_percent", 100.0) / 100
        circuits = row["parallel"] if row.get("parallel", 1) > 1 else None
        if table == "line":
            ka = row["max_i_ka"] if row.get("max_i_ka", math.inf) < _NO_LIMIT_KA else 0.0
            mva = math.sqrt(3) * self.tables["bus"][row["from_bus"]]["vn_kv"] * ka
            kind = "cable" if row.get("type") == "cs" else "line"
            measured = row["length_km"] != 1 or "std_type" in row
            if not measured:
                self.ledger.assumed(
                    Text("a length of exactly 1 km is a placeholder, and is left blank"),
                    label(row.get("name", ""))
                    or f"{self.bus[row['from_bus']]}-{self.bus[row['to_bus']]}",
                )
            length_km = row["length_km"] if measured else None
            return {
                "kind": kind,
                "rating_mw": mva * share,
                "circuits": circuits,
                "length_km": length_km,
            }
        if table == "dcline":
            return {"kind": DC_LINK, "rating_mw": _limit(row, "max_p_mw") or abs(row["p_mw"])}
        mva = 0.0 if row["sn_mva"] in _NO_LIMIT_MVA else row["sn_mva"]
        if table == "trafo":
            return {"kind": "transformer", "rating_mw": mva * share, "circuits": circuits}
        return {"kind": "impedance", "rating_mw": mva}

    def _add_windings(
        self, name: str, row: Element, closed: dict[str, bool], per_unit: list[dict[str, float]]
    ) -> None:
        star = self.case.add_star_point(name, self.bus[row["hv_bus"]], _in_service(row))
        for side, values in zip(closed, per_unit, strict=True):
            bus = self.bus[row[f"{side}_bus"]]
            self.case.add_branch(
                f"{name}#{side}",
                (bus, star) if side == "hv" else (star, bus),
                kind="transformer",
                rating_mw=row[f"sn_{side}_mva"] * row.get("max_loading_percent", 100.0) / 100,
                failures_per_year=None if side == "hv" else 0,
                in_service=_in_service(row) and closed[side],
                **values,
            )

    def _add_switches_with_impedance(self) -> None:
        for index, switch in self.switches:
            if switch["et"] == "b" and not switch["closed"]:
                self.ledger.left_out(Text("open switches between buses"), f"switch {index}")
            elif switch["et"] == "b" and switch.get("z_ohm"):
                kv = self.tables["bus"][switch["bus"]]["vn_kv"]
                x_pu = switch["z_ohm"] * BASE_MVA / kv**2 / math.hypot(1, _SWITCH_RX)
                self.case.add_branch(
                    f"switch {index}",
                    (self.bus[switch["bus"]], self.bus[switch["element"]]),
                    kind="switch",
                    x_pu=x_pu,
                    r_pu=x_pu * _SWITCH_RX,
                    rating_mw=math.sqrt(3) * kv * switch.get("in_ka", 0.0),
                    failures_per_year=0,
                )

    def name_the_rest(self) -> None:
        named = {
            "tcsc": (self.ledger.refuse, Text("series FACTS devices")),
            "storage": (self.ledger.left_out, Text("storage")),
            **dict.fromkeys(("svc", "ssc"), (self.ledger.left_out, Text("static compensators"))),
            **dict.fromkeys(_DC_GRID, (self.ledger.refuse, Text("DC grids"))),
        }
        for table, _, name, row in self.rows(*named):
            report, what = named[table]
            (report if _in_service(row) else self.ledger.left_out)(what, name)
        for table, rows in self.tables.by_name.items():
            if rows and table not in (*_LOADS, *_UNITS, *_BRANCHES, *_ALSO_READ, *named):
                self.ledger.left_out(Text("other data of the file"), table)
