"""The IEEE RTS-79 hour by hour, on one core: planner beside the baseline and the open tools.

The peers are no dependencies. They are installed in `.venv-peers`, unless the variable
PLANNER_PEERS names the Python of an environment that has them.
"""

import functools
import json
import os
import subprocess
import sys
import venv
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

import planner
from benchmarks import hourly_lp, hourly_opf
from benchmarks.cases import ROOT, load, with_settings
from benchmarks.peers import Answer, Data, Turn, measure

PEERS = {"assetra": "assetra==2026.8.12", "veragrid": "VeraGridEngine==6.7.1"}
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")


class Contender(NamedTuple):
    title: str
    network: str
    years: float  # in a turn
    prepare: Callable[[Data], Turn] | None = None  # None for a peer


def ours(_data: Data, **settings: object) -> Turn:
    study = load("rts79", workers=1, **settings)

    def turn(years: float) -> Answer:
        result = planner.assess(with_settings(study, simulated_years=int(years))).to_dict()
        return Answer(years, *result["system"]["eens_mwh"].values())

    return turn


def hour_by_hour(shed_by_hour: Callable[[planner.Study], Iterator[float]], _data: Data) -> Turn:
    study = load("rts79")
    sheds, year_h = shed_by_hour(study), hourly_lp.year_h(study)
    return lambda years: Answer(len(np.fromiter(sheds, float, int(years * year_h) + 1)) / year_h)


_plain = functools.partial(ours, variance_reduction="none")
CONTENDERS = {
    "dc": Contender("planner", "DC", 30_000, _plain),
    "default": Contender("planner, with its default variance reduction", "DC", 2000, ours),
    "none": Contender("planner", "none", 30_000, functools.partial(_plain, network="none")),
    "baseline": Contender(
        "One warm HiGHS program an hour: the baseline",
        "DC",
        2,
        functools.partial(hour_by_hour, hourly_lp.shed_by_hour),
    ),
    "pandapower": Contender(
        "pandapower `rundcopp` each hour",
        "DC",
        0.005,
        functools.partial(hour_by_hour, hourly_opf.shed_by_hour),
    ),
    "assetra": Contender("assetra, which draws each hour independently", "none", 500),
    "veragrid": Contender("VeraGrid", "none", 1000),
}


class Measured(NamedTuple):
    years_per_s: float
    mib: float | None
    answer: Answer


def table() -> Iterator[Sequence[str]]:
    """A contender with too few years of its own needs as many as planner does on plain ones."""
    python, data = _python_of_peers(), _data()
    found = {name: _run(name, python, data) for name in CONTENDERS}
    faster_peer = max(found[name].years_per_s for name in PEERS)
    yield (
        *("Tool", "Network", "Years a second", "Times the baseline", "Times the faster peer"),
        *("Seconds to 1 %", "Peak MiB", "EENS, MWh a year"),
    )
    for name, (rate, mib, answer) in found.items():
        years, eens, stderr = answer if answer.eens_mwh else found["dc"].answer
        assert eens and stderr
        yield (
            *CONTENDERS[name][:2],
            *map(rounded, (rate, rate / found["baseline"].years_per_s, rate / faster_peer)),
            rounded(years * (stderr / eens / 0.01) ** 2 / rate),
            f"{mib:,.0f}" if mib else "",
            f"{eens:,.0f} ± {stderr:,.0f}" if answer.eens_mwh else "too few hours to tell",
        )


def rounded(number: float) -> str:
    return f"{float(f'{number:.3g}'):,.8f}".rstrip("0").rstrip(".")


def _data() -> str:
    study = load("rts79")
    peak_mw = sum(bus.peak_mw for bus in study.buses)
    units = [(u.pmax_mw, u.mttf_h, u.mttr_h) for u in study.generators if u.pmax_mw]
    return json.dumps({"load_mw": [peak_mw * f for f in study.profiles["load"]], "units": units})


def _run(name: str, python_of_peers: str, data: str) -> Measured:
    python, module = (python_of_peers, "peers") if name in PEERS else (sys.executable, "speed")
    command = [python, "-m", f"benchmarks.{module}", name, str(CONTENDERS[name].years)]
    ended = subprocess.run(
        command, input=data, cwd=ROOT, env=os.environ | _ONE_THREAD, capture_output=True, text=True
    )
    if ended.returncode:
        raise RuntimeError(f"{name} failed:\n{ended.stderr}")
    printed = json.loads(ended.stdout.splitlines()[-1])
    return Measured(printed["years_per_s"], printed["mib"], Answer(*printed["answer"]))


def _python_of_peers() -> str:
    if named := os.environ.get("PLANNER_PEERS"):
        return named
    home = ROOT / ".venv-peers"
    python = home / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    if not python.exists():
        venv.create(home, with_pip=True)
    install = [str(python), "-m", "pip", "install", "--quiet", *PEERS.values()]
    subprocess.run(install, check=True, stdout=sys.stderr)
    return str(python)


if __name__ == "__main__":
    prepare = CONTENDERS[sys.argv[1]].prepare
    assert prepare
    measure(prepare)
