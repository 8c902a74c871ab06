from dataclasses import replace

import numpy as np
import pandapower as pp
import pytest

import planner
from planner.operation.contingencies import contingencies
from planner.operation.dispatch import dispatch
from tests.economics.systems import bottleneck, dispatched, rows, study_of, subject_of
from tests.engine import CASES, bus, example, line, unit
from tests.oracles import secure_lp
from tests.oracles.random_studies import random_study


def one_step(study, **options):
    subject = subject_of(study)
    price = np.full(len(subject.damage.last_slope), secure_lp.SHORTFALL_PER_MWH)
    [found] = dispatch(subject.cell, subject.intact_shed, price, explained=True, **options)
    return subject, found


def test_sochagota_restriction_cost():
    study = planner.load_study(CASES / "sochagota" / "study", simulated_years=2)
    cells = planner.rank(study).cells["restriction"]
    assert list(cells) == pytest.approx([28_793_948, 0], abs=1)
    found = dispatched(study).congestion
    assert found.security_mwh == pytest.approx([158.18 * 8760, 0])
    assert found.congested_h == pytest.approx([0, 8760, 8760, 0])  # the two that are left at 100 MW
    assert found.price_per_mwh == pytest.approx([48.12, 27.34])
    assert found.payments == pytest.approx([358.18 * 8760 * 48.12])


@pytest.mark.parametrize("seed", range(25))
def test_a_secure_dispatch_costs_what_a_network_for_each_outage_gives(seed):
    study = random_study(seed)
    study = replace(study, settings=replace(study.settings, security="n-1", network="dc"))
    for by_highs in (False, True):
        subject, found = one_step(study, by_highs=by_highs)
        loads = subject.cell.system.load_buses
        demand_mw = np.bincount(loads, found.demand_mw[0], len(study.buses))
        short_mw, cost_per_h, exempt = secure_lp.solve(study, demand_mw)
        assert found.shortfall_mw.sum() == pytest.approx(short_mw, abs=0.005)
        assert found.cost_per_h[0] == pytest.approx(cost_per_h, abs=0.2)
    assert [study.branches[n].branch for n in contingencies(subject.cell).exempt] == exempt


@pytest.fixture(scope="module")
def rts():
    """With lines derated, so that limits bind."""
    study = example("rts79", load="peak", losses="no")
    derated = [
        replace(b, rating_mw=0.6 * b.rating_mw, emergency_rating_mw=0.8 * b.rating_mw)
        for b in study.branches
    ]
    return study, replace(study, branches=tuple(derated))


def test_rts79_costs_and_prices_are_those_of_pandapower(rts):
    for study in rts:
        net, found = planner.to_pandapower(study), dispatched(study)
        pp.rundcopp(net)
        assert found.operating + found.redispatch == pytest.approx(8760 * net.res_cost, rel=1e-6)
    # As published, bus 7 can export just what its line carries, so its price is not unique.
    assert found.congestion.price_per_mwh == pytest.approx(net.res_bus.lam_p.values, abs=0.01)
    assert found.redispatch > 0


def test_the_secure_rts79_survives_each_outage_in_pandapower(rts):
    study = replace(rts[1], settings=replace(rts[1].settings, security="n-1"))
    subject, found = one_step(study)
    assert found.cost_per_h[0] > one_step(rts[1])[1].cost_per_h[0]
    share = found.output_mw[0] / np.maximum(found.offers.supplies_mw(found.steps)[0], 1e-9)
    net = planner.to_pandapower(study)
    net.gen["p_mw"] = net.gen.max_p_mw * share[found.offers.plant.unit_supply[: len(net.gen)]]
    net.load["p_mw"] = (found.demand_mw - found.shortfall_mw)[0]
    exempt = [study.branches[n].branch for n in contingencies(subject.cell).exempt]
    assert len(exempt) == 1  # the one line to bus 7
    for table in (net.line, net.trafo):
        for out in table.index[~table.name.isin(exempt)]:
            table.loc[out, "in_service"] = False
            pp.rundcpp(net)
            table.loc[out, "in_service"] = True
            assert (net.res_line.p_from_mw.abs() <= net.line.emergency_rating_mw + 1e-4).all()
            assert (net.res_trafo.p_hv_mw.abs() <= net.trafo.emergency_rating_mw + 1e-4).all()


def test_what_no_secure_dispatch_serves_is_priced_within_restrictions():
    """Two lines carry 60 MW securely, the local unit gives 25, and 15 MW are short."""
    sheets = bottleneck()
    sheets["generators"][1]["pmax_mw"] = 25
    result = planner.rank(study_of(sheets, security="n-1"))
    built = result.cells.loc["P", "base"]
    assert built["security_shortfall_mwh"] == pytest.approx(15 * 8760)
    assert built["operating"] == pytest.approx(1000 * 8760)
    assert built["restriction"] == pytest.approx(8760 * (600 + 750 + 15_000 - 1000))
    assert any("exempt under some alternatives only: L." in text for text in result.warnings)
    without = planner.rank(study_of(sheets, security="n-1", restriction="no")).cells
    assert list(without["restriction"]) == [0, 0]


def test_a_shortfall_without_a_price_is_refused():
    sheets = bottleneck(branches=[line("L", "A", "B", 60), line("M", "A", "B", 60)])
    sheets["generators"][1]["pmax_mw"] = 25
    with pytest.raises(planner.StudyError, match="no price"):
        planner.rank(study_of(sheets, security="n-1", voll_per_mwh=None))


@pytest.mark.parametrize(
    "limit",
    [
        {"area": "south", "limit_mw": 45},
        {"area": "north", "limit_mw": 0, "reverse_limit_mw": 45},
        {"branches": "L;M", "limit_mw": 45},
        {"reversed_branches": "L;M", "limit_mw": 0, "reverse_limit_mw": 45},
    ],
)
@pytest.mark.parametrize("kind", ["line", "dc_link"])
def test_an_interface_limits_the_import(limit, kind):
    sheets = bottleneck(interfaces=[{"interface": "I", **limit}])
    sheets["branches"][0]["kind"] = kind
    found = dispatched(study_of(sheets), "P")
    assert found.redispatch == pytest.approx(8760 * 55 * 20)
    assert found.congestion.congested_h[-1] == 8760
    assert one_step(study_of(sheets), by_highs=True)[1].price_per_mwh[0] == pytest.approx([10, 30])


def test_a_project_lifts_an_interface_and_frees_a_must_run_unit():
    limit = {"interface": "I", "area": "south", "limit_mw": 45, "retired_by": "P"}
    sheets = bottleneck(interfaces=[limit])
    sheets["generators"][1] |= {"pmin_mw": 70, "must_run": "yes", "must_run_unless": "P"}
    assert dispatched(study_of(sheets)).redispatch == pytest.approx(8760 * 70 * 20)
    assert dispatched(study_of(sheets), "P").redispatch == 0


def test_a_must_run_unit_gives_way_when_nothing_can_take_its_output():
    sheets = bottleneck()
    sheets["generators"][1] |= {"pmin_mw": 150, "must_run": "yes"}
    assert dispatched(study_of(sheets)).redispatch == pytest.approx(8760 * 100 * 20)


def test_outage_states_are_weighted_by_their_probability():
    """Of three lines, two securely carry 120 MW. With one out, the others carry 60."""
    failing = {"failures_per_year": 10, "repair_h": 876 / 9}  # out a tenth of the time
    lines = [line(name, "A", "B", 60, **failing) for name in "KLM"]
    study = study_of(bottleneck(branches=lines), security="n-1", restriction_states="outages")
    assert dispatched(study).redispatch == pytest.approx(3 * 0.1 * 0.9**2 * 8760 * 40 * 20)


def test_conditions_share_the_hours_of_each_block():
    sheets = {
        "buses": [bus("A", 100)],
        "generators": [unit("H", "A", 100, cost_per_mwh=5), unit("T", "A", 100, cost_per_mwh=40)],
        "load_blocks": rows("block fraction_of_peak hours", ("low", 0.5, 18), ("high", 1, 6)),
        "conditions": rows(
            "condition block probability",
            ("wet", "high", 0.2),
            ("dry", "high", 0.8),
            ("wet", None, 1),
        ),
        "unit_conditions": rows("unit condition available_pct cost_per_mwh", ("H", "dry", 30, 20)),
    }
    peak_per_h = 0.2 * 500 + 0.8 * (30 * 20 + 70 * 40)
    assert dispatched(study_of(sheets)).operating == pytest.approx(2190 * peak_per_h + 6570 * 250)
