"""Processor time to a standard error of 1 % on EENS and EIC, by method and case, on one core.

A run that has not got there in its allowance of years is extrapolated, and marked with a tilde.
"""

import time
from collections.abc import Iterator, Sequence

import planner
from benchmarks.cases import load
from benchmarks.coverage import SAMPLED_WAYS
from benchmarks.hourly_lp import eens_by_year

ALLOWED_YEARS = {"rts79": 3000, "rbts": 10_000, "mrts": 10_000, "msdt": 20_000}
_LONG_PLAIN_RUN = 400_000  # on the MSDT, fewer years do not even show the size of the error


def seconds_to(
    case: str, precision_pct: float, years: int, **settings: object
) -> tuple[float, bool]:
    """And whether that was measured, not extrapolated."""
    study = load(case, workers=1, precision_pct=precision_pct, max_years=years, **settings)
    started = time.process_time()
    run = planner.assess(study).to_dict()["run"]
    shortfall = max((run["precision_reached_pct"] or 0) / precision_pct, 1)
    return (time.process_time() - started) * shortfall**2, shortfall == 1


def shown(seconds: float, measured: bool) -> str:
    return f"{'' if measured else '~'}{float(f'{seconds:.2g}'):,g}"


def table() -> Iterator[Sequence[str]]:
    """The aims of the default, each beside its yardstick."""
    seconds_to("rbts", 50, 10)  # compiles, if need be
    study, started = load("rts79"), time.process_time()
    eens_by_year(study, 2)
    two_years = time.process_time() - started, True
    plain = seconds_to("msdt", 2, _LONG_PLAIN_RUN, variance_reduction="none")
    yield "Aim", "`auto`, s", "Yardstick", "Yardstick, s", "Ratio"
    for aim, ours, name, theirs in (
        (
            "RTS-79 hourly to 1 %",
            seconds_to("rts79", 1, 200_000),
            "2 years of hourly LPs",
            two_years,
        ),
        ("MSDT to 2 %", seconds_to("msdt", 2, 200_000), "no variance reduction", plain),
    ):
        yield aim, shown(*ours), name, shown(*theirs), shown(theirs[0] / ours[0], True)


def table_by_method() -> Iterator[Sequence[str]]:
    yield "Method", "Technique", *(case.upper() for case in ALLOWED_YEARS)
    for method, technique in (*SAMPLED_WAYS, ("enumeration", "auto")):
        way = {"method": method, "variance_reduction": technique}
        seconds_to("mrts", 50, 10, **way)
        times = (shown(*seconds_to(case, 1, years, **way)) for case, years in ALLOWED_YEARS.items())
        yield f"`{method}`", f"`{technique}`", *times
