"""Reads the outages of a study from its rows."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from planner.study.chains import Chain
from planner.study.study import Study
from planner.study.topics.outages import BRANCH, UNIT, FailureClasses, RepairTimes, WeatherRegion

HOURS_IN_A_YEAR_OF_RATES = 8760.0


class Outage(NamedTuple):
    """One way in which one component can be out."""

    sheet: str
    element: str
    row: int
    kind: str  # unit, derated, permanent, transient, major, common_cause or maintenance
    rate_per_h: float  # while the component is up
    mean_h: float
    lives_as: str | None = None  # the element whose random clock it shares
    distribution: str = "exponential"  # of its length
    spread: float = 1.0  # the standard deviation of its length, over the mean
    weather: WeatherRegion | None = None
    # Of a common cause or of maintenance:
    units: tuple[int, ...] = ()
    branches: tuple[int, ...] = ()
    start_h: float | None = None  # None unless it is planned
    # Of a multi-state unit, whose outages are listed worst first:
    state: str | None = None
    left: float = 0.0
    odds: float | None = None  # its probability, over that of being up
    moves_per_h: tuple[float, ...] = ()  # to each outage of the unit, then to up

    @property
    def label(self) -> dict[str, str]:
        """How results name it."""
        state = {"state": self.state} if self.state else {}
        return {"element": self.element, "kind": self.kind, **state}


def list_causes(study: Study) -> Iterator[Outage]:
    found = (*_of_units(study), *_of_network(study), *_of_several(study))
    return (outage for outage in found if outage.rate_per_h > 0 or outage.odds)


def outage_models(study: Study) -> dict[str, int]:
    """How many components use each model that goes beyond independent ups and downs."""
    uses = {
        (model, outage.sheet, outage.row)
        for outage in list_causes(study)
        for model, used in (
            (outage.kind, outage.kind in ("major", "common_cause", "maintenance")),
            ("multi_state", outage.state),
            ("weather", outage.weather),
            ("repair_times", outage.distribution != "exponential"),
        )
        if used
    }
    return dict(sorted(Counter(model for model, *_ in uses).items()))


def unit_chains(study: Study) -> dict[str, Chain]:
    states: dict[str, dict[str, float]] = defaultdict(dict)
    moves: dict[str, dict[tuple[str, str], float | None]] = defaultdict(dict)
    for row in study.unit_states:
        states[row.unit][row.state] = row.capacity_mw
    for move in study.unit_transitions:
        moves[move.unit][move.from_state, move.to_state] = move.mean_h
    return {unit: Chain.of(states[unit], moves[unit]) for unit in states}


def _of_units(study: Study) -> Iterator[Outage]:
    chains = unit_chains(study)
    for row, unit in enumerate(study.generators):
        outage = partial(Outage, "generators", unit.unit, row)
        if unit.unit in chains:
            yield from _of_chain(outage, chains[unit.unit])
            continue
        if unit.mttf_h and unit.mttr_h:
            yield outage("unit", 1 / unit.mttf_h, unit.mttr_h, **_repair_times(unit))
        yield from _major(outage, unit)


def _of_chain(outage: Callable[..., Outage], chain: Chain) -> Iterator[Outage]:
    for n, state in enumerate(chain.states[:-1]):
        yield outage(
            "derated" if chain.capacity_mw[n] else "unit",
            chain.rate_per_h[-1, n],
            chain.stay_h[n],
            state=state,
            left=chain.capacity_mw[n] / chain.capacity_mw[-1],
            odds=chain.probability[n] / chain.probability[-1],
            moves_per_h=tuple(chain.rate_per_h[n].tolist()),
        )


def _of_network(study: Study) -> Iterator[Outage]:
    settings = study.settings
    for row, branch in enumerate(study.branches if settings.network != "none" else ()):
        weather = _region(study, branch.weather_region)
        outage = partial(
            Outage, "branches", branch.branch, row, lives_as=branch.replaces, weather=weather
        )
        if branch.repair_h:
            rate = branch.failures_per_year / HOURS_IN_A_YEAR_OF_RATES
            yield outage("permanent", rate, branch.repair_h, **_repair_times(branch))
        yield from _major(outage, branch)
        if settings.transients:
            rate = branch.transient_per_year / HOURS_IN_A_YEAR_OF_RATES
            yield outage("transient", rate, settings.transient_duration_min / 60)
    for row, shunt in enumerate(study.shunts if settings.network == "ac" else ()):
        if shunt.repair_h:
            rate = shunt.failures_per_year / HOURS_IN_A_YEAR_OF_RATES
            yield Outage("shunts", shunt.shunt, row, "permanent", rate, shunt.repair_h)


def _of_several(study: Study) -> Iterator[Outage]:
    units = {UNIT + unit.unit: row for row, unit in enumerate(study.generators)}
    in_use = study.branches if study.settings.network != "none" else ()
    branches = {BRANCH + branch.branch: row for row, branch in enumerate(in_use)}

    def taking(names: tuple[str, ...], outage: Outage) -> Iterator[Outage]:
        own = [tuple(rows[name] for name in names if name in rows) for rows in (units, branches)]
        if any(own):
            yield outage._replace(units=own[0], branches=own[1])

    for row, group in enumerate(study.outage_groups):
        rate = group.failures_per_year / HOURS_IN_A_YEAR_OF_RATES
        outage = Outage("outage_groups", group.group, row, "common_cause", rate, group.repair_h)
        weather = _region(study, group.weather_region)
        yield from taking(group.members, outage._replace(weather=weather, **_repair_times(group)))
    for row, job in enumerate(study.maintenance):
        rate = 1 / (HOURS_IN_A_YEAR_OF_RATES - 24 * job.days)  # once a year
        outage = Outage("maintenance", job.job, row, "maintenance", rate, 24 * job.days)
        yield from taking(job.members, outage._replace(start_h=24 * (job.start_day - 1)))


def _major(outage: Callable[..., Outage], row: FailureClasses) -> Iterator[Outage]:
    if row.major_per_year and row.major_repair_h:
        rate = row.major_per_year / HOURS_IN_A_YEAR_OF_RATES
        yield outage("major", rate, row.major_repair_h, **_repair_times(row))


def _repair_times(row: RepairTimes) -> dict[str, Any]:
    return {"distribution": row.repair_distribution, "spread": (row.repair_spread_pct or 100) / 100}


def _region(study: Study, name: str | None) -> WeatherRegion | None:
    return next((region for region in study.weather if region.region == name), None)
