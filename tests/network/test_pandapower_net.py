import numpy as np
import pandapower as pp
import pandas as pd
import pytest

import planner
from planner.compiled import kernel
from planner.network.flows import factorise, solve_flows
from planner.network.system import compile_system
from planner.study.build import study_from_rows
from tests.engine import bus, example, line, unit
from tests.oracles.random_studies import random_sheets


@kernel
def _solve(grid):
    factorise(grid)
    solve_flows(grid)


def pandapower_flows(net):
    pp.rundcpp(net)
    names = pd.concat([net.line.name, net.trafo.name])
    return dict(zip(names, [*net.res_line.p_from_mw, *net.res_trafo.p_hv_mw], strict=True))


def our_flows(study, net):
    network = compile_system(study).network
    grid = network.new_grid()
    grid.susceptance[:] = network.susceptance
    np.add.at(grid.injection_mw, network.bus_node, -net.res_bus.p_mw.to_numpy())
    _solve(grid)
    return dict(zip((branch.branch for branch in study.branches), grid.flow_mw, strict=True))


@pytest.mark.parametrize("seed", range(4))
def test_flows_equal_pandapowers_with_taps_shifters_and_series_capacitors(seed):
    sheets = random_sheets(np.random.default_rng(seed), 25, awkward=True)
    for position, row in enumerate(sheets["buses"]):
        row["vn_kv"] = (None, 115, 230)[position % 3]
    study = study_from_rows(sheets, base_mva=50)
    net = planner.to_pandapower(study)
    expected = pandapower_flows(net)
    assert our_flows(study, net) == pytest.approx(expected, abs=1e-6)


def test_a_tap_and_a_shift_follow_the_stated_flow_equation():
    """1000 a + 800 (a - 0.01) = 100 MW, so the angle a is 0.06 rad."""
    shifter = line("T", "A", "B", tap=1.25, shift_deg=np.degrees(0.01))
    sheets = {"buses": [bus("A"), bus("B", 100)], "generators": [unit("G", "A", 200)]}
    study = study_from_rows(sheets | {"branches": [line("L", "A", "B"), shifter]})
    assert pandapower_flows(planner.to_pandapower(study)) == pytest.approx({"L": 60, "T": 40})


def test_a_cell_has_its_own_projects_and_options_only():
    study = example("mrts")
    existing, cell = planner.to_pandapower(study), planner.to_pandapower(study, "A2", "S1")
    assert set(cell.line.name) - set(existing.line.name) == {"16-17-new"}
    assert set(cell.gen.name) - set(existing.gen.name) == {"G4-1", "G4-2", "G4-3", "G17-1", "G19-1"}
    assert list(existing.bus.name) == [str(number) for number in range(1, 25)]
    assert (existing.load.p_mw.sum(), existing.gen.max_p_mw.sum()) == (3563, 4304)


def test_the_network_runs_an_ac_flow_with_the_studys_reactor():
    net = planner.to_pandapower(example("rts79"))
    pp.runpp(net, numba=False)
    assert net.shunt.set_index("name").q_mvar["6"] == 100
    assert net.res_bus.vm_pu.between(0.93, 1.06).all()


def test_parallel_transformers_keep_their_charging_at_each_voltage():
    sheets = {
        "buses": [bus("A", vn_kv=230), bus("B", 50, vn_kv=138, shunt_mvar=5)],
        "generators": [unit("G", "A", 100)],
        "branches": [line(name, "A", "B", b_pu=0.02) for name in ("T1", "T2")],
    }
    shunts = planner.to_pandapower(study_from_rows(sheets)).shunt
    assert shunts.groupby("vn_kv").q_mvar.sum().to_dict() == pytest.approx({230: -2, 138: -7})
