"""pandapower's `rundcopp` for every hour, on one net that is kept alive."""

from collections.abc import Iterator

import numpy as np
import pandapower as pp

import planner


class HourlyOpf:
    """Shedding is a generator at each load, and the only one with a cost."""

    def __init__(self, study: planner.Study) -> None:
        self.net = net = planner.to_pandapower(study)
        self.peak_mw, self.unit_mw = net.load.p_mw.to_numpy(), net.gen.max_p_mw.to_numpy()
        net.gen["min_p_mw"], net.gen["controllable"] = 0.0, True
        net.line["max_loading_percent"] = net.trafo["max_loading_percent"] = 100.0
        net.poly_cost = net.poly_cost[:0]
        shedding = pp.create_sgens(net, net.load.bus, 0.0, min_p_mw=0.0, controllable=True)
        pp.create_poly_costs(net, shedding, "sgen", cp1_eur_per_mw=np.ones(len(shedding)))

    def shed_mw(
        self, fraction_of_peak: float, units_up: np.ndarray, branches_out: list[str]
    ) -> float:
        net = self.net
        net.load["p_mw"] = net.sgen["max_p_mw"] = self.peak_mw * fraction_of_peak
        net.gen["max_p_mw"] = self.unit_mw * units_up
        for table in (net.line, net.trafo):
            table["in_service"] = ~table.name.isin(branches_out)
        pp.rundcopp(net)
        return float(net.res_sgen.p_mw.sum())


def shed_by_hour(study: planner.Study) -> Iterator[float]:
    """Each hour has a state of its own, since `rundcopp` gains nothing from the hour before."""
    opf, random = HourlyOpf(study), np.random.default_rng(1)
    _check(opf)
    unit_out = [u.mttr_h / (u.mttf_h + u.mttr_h) if u.mttf_h else 0 for u in study.generators]
    for fraction in study.profiles["load"]:
        out = [
            row.branch
            for row in study.branches
            if random.random() < row.failures_per_year * (row.repair_h or 0) / 8760
        ]
        yield opf.shed_mw(fraction, random.random(len(unit_out)) > unit_out, out)


def _check(opf: HourlyOpf) -> None:
    """The hours timed are too few to shed, so see that it would: without the 3 largest units."""
    up = np.argsort(np.argsort(-opf.unit_mw)) >= 3
    short_mw = opf.peak_mw.sum() - opf.unit_mw[up].sum()
    if not np.isclose(opf.shed_mw(1.0, up, []), short_mw, atol=0.01):
        raise RuntimeError("rundcopp does not shed what the units are short of")
