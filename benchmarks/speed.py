"""Simulated years a second on one core, with no variance reduction, beside the baseline.

The contenders take turns, and each is timed by the processor time of its best turn, so that other
work on the machine does not tilt the ratios.
"""

import time
from collections.abc import Callable, Iterator, Sequence

import planner
from benchmarks.cases import load
from benchmarks.hourly_lp import eens_by_year

TURNS = 3
Contender = Callable[[], tuple[int, str]]  # gives the years simulated, and the EENS found


def baseline() -> Contender:
    study, years = load("rts79"), 2
    return lambda: (years, f"{eens_by_year(study, years).mean():,.0f} (too few years to tell)")


def ours(case: str, years: int, **settings: object) -> Contender:
    settings |= {"workers": 1, "variance_reduction": "none"}
    planner.assess(load(case, simulated_years=2, **settings))  # compiles, if need be
    study = load(case, simulated_years=years, **settings)

    def run() -> tuple[int, str]:
        eens = planner.assess(study).to_dict()["system"]["eens_mwh"]
        return years, f"{eens['value']:,.0f} ± {eens['stderr']:,.0f}"

    return run


def table() -> Iterator[Sequence[str]]:
    contenders = {
        "RTS-79 hourly, DC: one warm HiGHS program an hour": baseline(),
        "RTS-79 hourly, DC": ours("rts79", 10_000),
        "RTS-79 hourly, no network": ours("rts79", 10_000, network="none"),
        "MRTS at peak, DC": ours("mrts", 50_000),
        "Peru (99 buses) at peak, DC": ours("peru", 100, compare_networks=False),
    }
    rate, eens = dict.fromkeys(contenders, 0.0), {}
    for _ in range(TURNS):
        for name, run in contenders.items():
            started = time.process_time()
            years, eens[name] = run()
            rate[name] = max(rate[name], years / (time.process_time() - started))
    slowest = next(iter(rate.values()))
    yield "Run", "Years a second", "Times the baseline", "EENS, MWh a year"
    for name, years_per_s in rate.items():
        ratio = f"{years_per_s / slowest:,.0f}" if name.startswith("RTS-79") else ""
        yield name, f"{float(f'{years_per_s:.3g}'):,g}", ratio, eens[name]
