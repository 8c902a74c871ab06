"""Times one contender, alone in its process: `python -m benchmarks.peers NAME YEARS < data`.

assetra and VeraGrid run in an environment without planner, so this file imports none of it. Both
are spared what they can be: they get the load as one total, and their set-up is not timed.
"""

import contextlib
import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

TURNS = 3


class Answer(NamedTuple):
    years: float
    eens_mwh: float | None = None  # None if the years are too few to tell
    stderr: float | None = None


Data = dict[str, Any]  # `load_mw` by hour, and `units` as rows of MW, MTTF and MTTR
Turn = Callable[[float], Answer]  # simulates so many years


def from_years(eens_mwh: np.ndarray) -> Answer:
    return Answer(len(eens_mwh), eens_mwh.mean(), eens_mwh.std(ddof=1) / np.sqrt(len(eens_mwh)))


def assetra(data: Data) -> Turn:
    """It draws every hour afresh, so its years vary less than real ones, and have no events."""
    import xarray as xr
    from assetra.simulation import ProbabilisticSimulation
    from assetra.system import EnergySystemBuilder
    from assetra.units import DemandUnit, StochasticUnit

    hours = xr.date_range("2019-01-01", periods=len(data["load_mw"]), freq="h")

    def hourly(values: Any) -> xr.DataArray:
        return xr.DataArray(np.full(len(hours), values, float), coords={"time": hours})

    builder = EnergySystemBuilder()
    builder.add_unit(DemandUnit(0, hourly(data["load_mw"])))
    for number, (mw, mttf_h, mttr_h) in enumerate(data["units"], start=1):
        builder.add_unit(StochasticUnit(number, mw, hourly(mw), hourly(mttr_h / (mttf_h + mttr_h))))
    system, trials = builder.build(), 100
    np.random.seed(1)

    def some_years() -> np.ndarray:
        simulation = ProbabilisticSimulation(hours[0], hours[-1], trials)
        simulation.assign_energy_system(system)
        simulation.run()
        return -np.minimum(simulation.net_hourly_capacity_matrix.to_numpy(), 0).sum(axis=1)

    return lambda years: from_years(
        np.concatenate([some_years() for _ in range(0, max(int(years), 1), trials)])
    )


def veragrid(data: Data) -> Turn:
    """Its study of generation adequacy. The running mean of EENS is filed under LOLE."""
    import numba
    import VeraGridEngine as vg

    grid = vg.MultiCircuit()
    bus = grid.add_bus(vg.Bus())
    load = grid.add_load(bus, vg.Load())
    for mw, mttf_h, mttr_h in data["units"]:
        grid.add_generator(bus, vg.Generator(P=mw, Pmax=mw, Snom=mw, mttf=mttf_h, mttr=mttr_h))
    grid.create_profiles(len(data["load_mw"]), 1, "h")
    load.P_prof = np.array(data["load_mw"])
    numba.njit(lambda: np.random.seed(1))()
    driver = vg.ReliabilityStudyDriver(grid, vg.PowerFlowOptions())

    def turn(years: float) -> Answer:
        driver.n_sim = max(int(years), 2)
        driver.run()
        so_far = driver.results.LOLE_evolution * np.arange(1, driver.n_sim + 1)
        return from_years(np.diff(so_far, prepend=0.0))

    return turn


def measure(prepare: Callable[[Data], Turn]) -> None:
    """Prints the best rate by processor time, after a turn that warms it up, and the answer."""
    years, rates, answers = float(sys.argv[2]), [], []
    with contextlib.redirect_stdout(sys.stderr):
        turn = prepare(json.load(sys.stdin))
        turn(years / 50)
        for _ in range(TURNS):
            started = time.process_time()
            answers.append(turn(years))
            rates.append(answers[-1].years / (time.process_time() - started))
    print(json.dumps({"years_per_s": max(rates), "mib": high_water_mib(), "answer": answers[0]}))


def high_water_mib() -> float | None:
    """On Linux. Not `ru_maxrss`, which a process inherits from its parent."""
    status = Path("/proc/self/status")
    return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024 if status.exists() else None


if __name__ == "__main__":
    measure({"assetra": assetra, "veragrid": veragrid}[sys.argv[1]])
