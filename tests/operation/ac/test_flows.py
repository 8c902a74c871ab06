"""AC flows with no remedy, against pandapower."""

import numpy as np
import pandapower as pp
import pandapower.networks
import pytest

import planner
from planner.operation.ac.unremedied import SOLVED
from planner.study.build import study_from_rows
from tests.engine import bus, example, line, unit
from tests.exchange.flows import imported
from tests.operation.ac import reference


def gaps_to_pandapower(study, every=1):
    """The largest gap in pu, for each single outage that pandapower solves."""
    cell = reference.cell_of(study)
    outages, net = reference.single_outages(cell)[::every], planner.to_pandapower(study)
    flows, bus_node = reference.pro_rata_flows(cell, outages), cell.system.network.bus_node
    from_bus = np.argsort(bus_node)[cell.system.network.from_node]
    for state, out in enumerate(outages):
        theirs, solved = reference.without(net, cell, out), flows.fate[state, bus_node] == SOLVED
        at_limit = np.flatnonzero(flows.at_reactive_limit[state, bus_node])
        for island in reference.islands_of(theirs):
            losses_mw = flows.power[state, np.isin(from_bus, island)].real.sum()
            _share_pro_rata(theirs, island, losses_mw, at_limit)
        try:
            reference.run(theirs, enforce_q_lims=True)
        except pp.LoadflowNotConverged:
            continue
        assert np.array_equal(solved, theirs.res_bus.vm_pu.notna())
        running = theirs.gen.in_service & theirs.gen.bus.isin(np.flatnonzero(solved))
        gaps = [
            (flows.vm_pu[state, bus_node] - theirs.res_bus.vm_pu)[solved],
            (flows.power[state] - reference.end_powers(theirs, study)) / net.sn_mva,
            (theirs.res_gen.p_mw - theirs.gen.p_mw)[running] / net.sn_mva,
        ]
        yield max(np.abs(np.asarray(gap)).max() for gap in gaps)


def _share_pro_rata(net, island, losses_mw, at_limit):
    """pandapower's slack has no reactive limits, so it is put on a unit that needs none."""
    units = net.gen[net.gen.bus.isin(island) & net.gen.in_service]
    load_mw = net.load.p_mw[net.load.bus.isin(island)].sum()
    if load_mw and units.max_p_mw.sum() >= load_mw:
        share = (load_mw + losses_mw) / units.max_p_mw.sum()
        net.gen.loc[units.index, "p_mw"] = units.max_p_mw * share
        net.gen.loc[units[~units.bus.isin(at_limit)].max_p_mw.idxmax(), "slack"] = True


def test_single_outages_of_the_rts79():
    gaps = list(gaps_to_pandapower(example("rts79", load="peak"), every=3))
    assert len(gaps) == 24
    assert max(gaps) < 1e-6


@pytest.mark.filterwarnings("ignore")
def test_single_outages_of_case118():
    gaps = list(gaps_to_pandapower(imported(pp.networks.case118())[0], every=20))
    assert len(gaps) == 13
    assert max(gaps) < 1e-6


def test_taps_phase_shifts_series_capacitors_and_shunts():
    reactive = {"qmin_mvar": -40, "qmax_mvar": 60}
    sheets = {
        "buses": [
            bus("A", vn_kv=230),
            bus("B", 60, peak_mvar=20, vn_kv=230, shunt_mvar=-5),
            bus("C", 40, peak_mvar=15, vn_kv=69),
            bus("D", vn_kv=230),
        ],
        "generators": [
            unit("G", "A", 200, qmin_mvar=-300, qmax_mvar=300, vm_pu=1.03),
            unit("H", "B", 120, **reactive, vm_pu=1.01),
            unit("SC", "C", 0, qmin_mvar=-2, qmax_mvar=3),
        ],
        "branches": [
            line("AB", "A", "B", r_pu=0.02, b_pu=0.1),
            line("AD", "A", "D", r_pu=0.03, x_pu=0.2, b_pu=0.05),
            line("DB", "D", "B", x_pu=-0.08),
            line("T1", "A", "C", r_pu=0.005, tap=0.97, shift_deg=33),
            line("T2", "B", "C", r_pu=0.005, tap=1.02, shift_deg=30),
        ],
        "shunts": [{"shunt": "bank", "bus": "C", "q_mvar": 12}],
    }
    gaps = list(gaps_to_pandapower(study_from_rows(sheets)))
    assert len(gaps) == 10
    assert max(gaps) == pytest.approx(0, abs=1e-6)
