import copy
import json
import math

import pandapower as pp
import pandapower.networks as networks
import pytest
from pandapower.converter.matpower import to_mpc

from planner.exchange.importing import import_study, read_foreign
from planner.files.load import load_study
from tests.exchange.flows import by_name, dc_flows, imported
from tests.study.small import refusal

pytestmark = pytest.mark.filterwarnings("ignore")

NETWORKS = {
    "case118": networks.case118,
    "case1354pegase": networks.case1354pegase,
    "iceland": networks.iceland,
    "mv_oberrhein": networks.mv_oberrhein,
    "cigre_hv": networks.create_cigre_network_hv,
    "cigre_mv": lambda: networks.create_cigre_network_mv(with_der="pv_wind"),
    "cigre_lv": networks.create_cigre_network_lv,
    "multivoltage": networks.example_multivoltage,
}
FLOW_COLUMNS = {"line": "p_from_mw", "trafo": "p_hv_mw", "impedance": "p_from_mw"}


def flow_error_mw(net):
    """The largest difference from pandapower's DC flows, for the same injections."""
    for table in ("ext_grid", "gen", "sgen", "trafo3w", *FLOW_COLUMNS):
        net[table]["name"] = [f"{table} {index}" for index in net[table].index]
    study, _ = imported(net)
    pp.rundcpp(net)
    output_mw = {
        f"{table} {index}": mw
        for table in ("ext_grid", "gen", "sgen")
        for index, mw in net[f"res_{table}"].p_mw.fillna(0).items()
    }
    theirs = {
        f"{table} {index}": mw
        for table, column in FLOW_COLUMNS.items()
        for index, mw in net[f"res_{table}"][column].fillna(0).items()
    }
    for index, row in net.res_trafo3w.iterrows():
        name = f"trafo3w {index}"
        theirs |= {
            f"{name}#hv": row.p_hv_mw,
            f"{name}#mv": -row.p_mv_mw,
            f"{name}#lv": -row.p_lv_mw,
        }
    ours = dc_flows(study, output_mw)  # which also holds the load to pandapower's generation
    return max(abs(ours.get(name, 0.0) - mw) for name, mw in theirs.items())


@pytest.mark.parametrize("name", NETWORKS)
def test_dc_flows_equal_those_of_pandapower(name):
    assert flow_error_mw(NETWORKS[name]()) < 1e-6


@pytest.fixture(scope="module")
def awkward_net():
    net = pp.create_empty_network(f_hz=60, sn_mva=10)
    a, b, b2, c, dead, mv, lv, far = (
        pp.create_bus(net, kv, name=name, index=index, geodata=(index, 1))
        for index, (name, kv) in zip(
            (90, 4, 7, 12, 13, 20, 21, 30),
            {
                "A": 110,
                "B": 110,
                "B2": 110,
                "C": 110,
                "Dead": 110,
                "MV": 20,
                "LV": 10,
                "Far": 110,
            }.items(),
            strict=True,
        )
    )
    net.bus.loc[dead, "in_service"] = False
    pp.create_ext_grid(net, a, vm_pu=1.02)
    pp.create_switch(net, b, b2, "b")
    pp.create_switch(net, a, c, "b", closed=False)
    pp.create_switch(net, c, far, "b", z_ohm=0.5)
    kind = "149-AL1/24-ST1A 110.0"
    pp.create_line(net, a, b, 10, kind, parallel=2, df=0.9)
    pp.create_line(net, b2, c, 20, kind)
    pp.create_switch(net, a, pp.create_line(net, a, c, 30, kind), "l", closed=False)
    pp.create_line(net, c, dead, 5, kind)
    pp.create_line_from_parameters(net, a, far, 2, 0, -1, 0, 0.5)
    pp.create_transformer_from_parameters(
        net,
        a,
        c,
        100,
        110,
        110,
        0.3,
        12,
        20,
        0.1,
        tap_side="lv",
        tap_neutral=0,
        tap_pos=2,
        tap_step_degree=1.5,
        tap_changer_type="Ideal",
    )
    for tap in (3, -1):
        pp.create_transformer3w(net, c, mv, lv, "63/25/38 MVA 110/20/10 kV", tap_pos=tap)
    pp.create_switch(net, lv, 1, "t3", closed=False)
    for bus, mw in ((b, 10), (b2, 5), (c, -3), (mv, 8), (lv, 4), (dead, 7), (far, 2)):
        pp.create_load(net, bus, mw, 1)
    pp.create_load(net, c, 50, in_service=False)
    pp.create_sgen(net, mv, 6, scaling=0.5)
    pp.create_gen(net, b, 4, vm_pu=1.01, max_p_mw=20, min_q_mvar=-5, max_q_mvar=9)
    pp.create_poly_cost(net, 0, "gen", cp1_eur_per_mw=30, cp2_eur_per_mw2=0.5)
    pp.create_pwl_cost(net, 0, "sgen", [[0, 1, 10], [1, 3, 40]])
    pp.create_shunt(net, c, q_mvar=-2, p_mw=0.1, step=2, max_step=2)
    return net


@pytest.fixture
def net(awkward_net):
    return copy.deepcopy(awkward_net)


def test_switches_shifters_and_windings_give_the_flows_of_pandapower(net):
    assert flow_error_mw(net) < 1e-6


def test_each_awkward_element_is_honoured_and_named(net):
    study, said = imported(net)
    buses, units, branches = map(by_name, (study.buses, study.generators, study.branches))
    assert (buses["B"].peak_mw, buses["B"].peak_mvar, buses["B"].x) == (15, 2, 4)
    assert (buses["C"].shunt_mvar, buses["C"].peak_mw) == (4, 0.2)
    assert buses.keys().isdisjoint({"B2", "Dead"})
    assert (units["load 2"].pmax_mw, units["sgen 0"].pmax_mw) == (3, 3)
    assert (units["gen 0"].cost_per_mwh, units["sgen 0"].cost_per_mwh) == (40, 30)
    assert (units["gen 0"].qmin_mvar, units["gen 0"].qmax_mvar, units["gen 0"].vm_pu) == (
        -5,
        9,
        1.01,
    )
    assert branches["line 0#2"].rating_mw == pytest.approx(3**0.5 * 110 * 0.47 * 0.9)
    assert branches["line 1"].b_pu == pytest.approx(376.99 * 8.75e-9 * 20 * 121, rel=1e-4)
    assert branches.keys().isdisjoint({"line 2", "line 3", "trafo3w 1#lv"})
    for words in (
        "B2 = B",
        "negative loads",
        "load 7",
        "switch 1",
        "series capacitors",
        "phase shifts",
    ):
        assert words in said


def test_a_dc_line_is_a_controllable_branch(net):
    pp.create_dcline(net, 90, 12, 10, 1, 0, 1, 1, max_p_mw=25)
    link = by_name(imported(net)[0].branches)["dcline 0"]
    assert (link.kind, link.rating_mw) == ("dc_link", 25)


def test_what_a_study_cannot_hold_is_named(net):
    pp.create_storage(net, 4, 1, 4, name="Battery")
    assert "Left out: storage (1): Battery" in imported(net)[1]
    pp.create_tcsc(net, 90, 12, 1, -10, 5, 140, name="Series")
    assert "series FACTS devices (1): Series" in str(refusal(read_foreign, net))


@pytest.mark.parametrize(("name", "write"), [("n.json", pp.to_json), ("n.xlsx", pp.to_excel)])
def test_files_give_the_study_of_the_net(net, tmp_path, name, write):
    write(net, str(tmp_path / name))
    import_study(tmp_path / name, tmp_path / "study.xlsx")
    assert load_study(tmp_path / "study.xlsx") == imported(net)[0]


def test_the_tap_changers_of_pandapower_2(net):
    expected = imported(net)[0]
    net.trafo["tap_phase_shifter"] = True
    for table in ("trafo", "trafo3w"):
        net[table] = net[table].drop(columns=["tap_changer_type", "tap_dependency_table"])
    assert imported(net)[0] == expected


def test_nothing_that_a_file_names_is_instantiated(net, tmp_path):
    content = json.loads(pp.to_json(net))
    folder = tmp_path / "made"
    content["_object"]["extra"] = {"_module": "os", "_class": "mkdir", "_object": str(folder)}
    (tmp_path / "n.json").write_text(json.dumps(content))
    assert imported(tmp_path / "n.json")[0] == imported(net)[0]
    assert not folder.exists()


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("n.p", "", "Pickles are never opened"),
        ("n.json", '{"a": 1}', "no pandapower network"),
        ("n.json", '{"bus": ', "is damaged"),
    ],
)
def test_files_that_hold_no_network(tmp_path, name, content, words):
    (tmp_path / name).write_text(content)
    assert words in str(refusal(read_foreign, tmp_path / name))


def test_which_units_are_slack_changes_nothing(net):
    expected = imported(net)[0]
    net.gen["slack"] = True
    assert imported(net)[0] == expected


def test_a_mat_file_that_pandapower_wrote(tmp_path):
    to_mpc(networks.case9(), str(tmp_path / "nine.mat"), init="flat")
    study, _ = imported(tmp_path / "nine.mat")
    assert (len(study.branches), sum(bus.peak_mw for bus in study.buses)) == (9, 315)


def test_the_placeholder_rating_of_a_transformer_is_no_limit():
    net = networks.case14()
    net.trafo.loc[[0, 1, 2], "sn_mva"] = 99.999, 99999.0, 100.0
    branches = by_name(imported(net)[0].branches)
    assert [branches[f"trafo {n}"].rating_mw for n in range(3)] == [math.inf, math.inf, 100.0]
