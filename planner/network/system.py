"""The whole study as plain arrays, and each cell of the matrix as a mask over them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandapower as pp
import pandas as pd

from planner.compiled import Flags, Floats, Indices, indices
from planner.network.elimination import Pattern, plan_elimination
from planner.network.equipment import equipment_in
from planner.network.flows import Grid, new_grid
from planner.network.load import Load, model_load
from planner.network.outages import Outages, list_outages
from planner.network.pandapower_net import build_net
from planner.study.sheets import Alternative, Scenario
from planner.study.study import Study


@dataclass(frozen=True)
class Network:
    """What limits the flows. With `network = none` it is one node and no branches.

    With `network = areas` each area is a node. A branch between two is a link, and one within an
    area starts and ends at the same node, so no cell has it.
    """

    bus_node: Indices
    pattern: Pattern
    from_node: Indices
    to_node: Indices
    susceptance: Floats  # MW per radian; zero for a DC link
    links: Indices  # the branches whose flow the operator sets
    shift_rad: Floats
    rating_mw: Floats
    outage_rating_mw: Floats  # in states with a branch out
    loss_per_mw2: Floats

    def new_grid(self) -> Grid:
        return new_grid(self.pattern, self.from_node, self.to_node, self.shift_rad)


@dataclass(frozen=True)
class System:
    """Every element that any cell has, in the order of the study's rows."""

    study: Study
    network: Network
    load: Load
    outages: Outages
    peak_mw: Floats  # by bus
    unit_bus: Indices
    unit_mw: Floats
    unit_cost_per_mwh: Floats

    @property
    def load_buses(self) -> Indices:
        return indices(np.flatnonzero(self.peak_mw > 0))

    @property
    def peak_step(self) -> int:
        return int(np.argmax(self.load.total_mw(self.peak_mw)))


@dataclass(frozen=True)
class Cell:
    """One alternative in one scenario."""

    system: System
    alternative: Alternative
    scenario: Scenario
    has_unit: Flags
    has_branch: Flags
    has_shunt: Flags
    has_outage: Flags

    @property
    def names(self) -> tuple[str, str]:
        return self.alternative.alternative, self.scenario.scenario

    def at_load(self, factor: float) -> "Cell":
        load_scale = self.scenario.load_scale * factor
        return replace(self, scenario=replace(self.scenario, load_scale=load_scale))


def compile_system(study: Study) -> System:
    net = build_net(study)
    return System(
        study,
        network=_compile_network(study, net),
        load=model_load(study),
        outages=list_outages(study),
        peak_mw=np.bincount(indices(net.load.bus), net.load.p_mw, len(net.bus)).astype(float),
        unit_bus=indices(net.gen.bus),
        unit_mw=np.array(net.gen.get("max_p_mw", []), dtype=float),
        unit_cost_per_mwh=np.array([unit.cost_per_mwh for unit in study.generators], dtype=float),
    )


def select_cell(system: System, alternative: Alternative, scenario: Scenario) -> Cell:
    study, outages = system.study, system.outages
    present = equipment_in(study, alternative, scenario)
    has_unit = _among(study.generators, present.units)
    has_branch = _among(study.branches, present.branches)[: len(system.network.from_node)]
    has_branch &= system.network.from_node != system.network.to_node
    has_shunt = _among(study.shunts, present.shunts)
    has_outage = outages.striking(has_unit, has_branch, has_shunt)
    return Cell(system, alternative, scenario, has_unit, has_branch, has_shunt, has_outage)


def with_network(cell: Cell, model: str) -> Cell:
    """The cell on another model of the network, with the same load and table of outages."""
    system = cell.system
    changes: dict[str, Any] = {"network": model, "sharing": "pro_rata", "outage_losses": False}
    settings = replace(system.study.settings, security="none", **changes)
    study = replace(system.study, settings=settings)
    network = _compile_network(study, build_net(study))
    has_branch = cell.has_branch[: len(network.from_node)] & (network.from_node != network.to_node)
    felt = system.outages.striking(cell.has_unit, has_branch, cell.has_shunt & (model == "ac"))
    return replace(
        cell,
        system=replace(system, study=study, network=network),
        has_branch=has_branch,
        has_outage=cell.has_outage & felt,
    )


def _among(rows: Sequence[object], chosen: Sequence[object]) -> Flags:
    return np.isin([id(row) for row in rows], [id(row) for row in chosen])


def _compile_network(study: Study, net: pp.pandapowerNet) -> Network:
    names = [] if study.settings.network == "none" else [row.branch for row in study.branches]
    branches = _branch_table(net).loc[names]
    from_bus, to_bus = indices(branches.from_bus), indices(branches.to_bus)
    if study.settings.network == "none":
        bus_node, pattern = indices([0] * len(net.bus)), plan_elimination(1, from_bus, to_bus)[1]
    elif study.settings.network == "areas":
        bus_node, pattern = _join_areas(study, len(branches))
        branches = branches.assign(x_pu=np.inf, r_pu=0.0, shift_deg=0.0)
    else:
        existing = [row.project is None for row in study.branches]
        bus_node, pattern = plan_elimination(len(net.bus), from_bus, to_bus, existing)
    network = Network(
        bus_node,
        pattern,
        from_node=bus_node[from_bus],
        to_node=bus_node[to_bus],
        susceptance=net.sn_mva / np.array(branches.x_pu * branches.tap, dtype=float),
        links=indices(np.flatnonzero(np.isinf(branches.x_pu))),
        shift_rad=np.radians(np.array(branches.shift_deg, dtype=float)),
        rating_mw=np.array(branches.rating_mw, dtype=float),
        outage_rating_mw=np.array(branches.emergency_rating_mw, dtype=float),
        loss_per_mw2=np.array(branches.r_pu, dtype=float) / net.sn_mva,
    )
    if study.settings.outage_ratings == "normal":
        return replace(network, outage_rating_mw=network.rating_mw)
    return network


def _join_areas(study: Study, branches: int) -> tuple[Indices, Pattern]:
    """No branch has an angle equation, so all add their zero to one link that joins nothing."""
    names, area = np.unique([bus.area or "" for bus in study.buses], return_inverse=True)
    node, apart = plan_elimination(len(names), indices([]), indices([]))
    loop, branch_link = indices([0]), indices([0] * branches)
    return node[area], apart._replace(link_owner=loop, link_node=loop, branch_link=branch_link)


def _branch_table(net: pp.pandapowerNet) -> pd.DataFrame:
    """Lines, transformers and DC links together, in per unit, by name."""
    vn_kv, line, trafo = net.bus.vn_kv.to_numpy(), net.line, net.trafo
    pu_per_ohm_km = line.length_km * net.sn_mva / vn_kv[indices(line.from_bus)] ** 2
    lines = line.assign(
        r_pu=line.r_ohm_per_km * pu_per_ohm_km,
        x_pu=line.x_ohm_per_km * pu_per_ohm_km,
        tap=1.0,
        shift_deg=0.0,
    )
    pu_per_percent = net.sn_mva / trafo.sn_mva / 100
    x_percent = np.sign(trafo.vk_percent) * np.sqrt(trafo.vk_percent**2 - trafo.vkr_percent**2)
    transformers = trafo.assign(
        from_bus=trafo.hv_bus,
        to_bus=trafo.lv_bus,
        r_pu=trafo.vkr_percent * pu_per_percent,
        x_pu=x_percent * pu_per_percent,
        tap=trafo.vn_hv_kv / vn_kv[indices(trafo.hv_bus)],
        shift_deg=trafo.shift_degree,
    )
    links = net.dcline.assign(r_pu=0.0, x_pu=np.inf, tap=1.0, shift_deg=0.0)
    columns = ["from_bus", "to_bus", "r_pu", "x_pu", "tap", "shift_deg"]
    columns += ["rating_mw", "emergency_rating_mw"]
    tables = [
        table.set_index("name").reindex(columns=columns) for table in (lines, transformers, links)
    ]
    return pd.concat([table.astype(float) for table in tables])
