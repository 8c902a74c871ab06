"""Whether a tally is precise enough to stop on, and when its errors cannot be taken on trust."""

import math

import numpy as np

from planner.language import Text
from planner.operation.failure import name_outages
from planner.reliability.accumulator import COST, ENERGY, HOURS, INTERRUPTIONS, SYSTEM
from planner.reliability.intact import intact_year
from planner.reliability.rare_outages import COUNT, SELDOM
from planner.reliability.subject import Subject
from planner.reliability.tally import WORST_YEARS, Tally
from planner.study.labels import listed

_ENOUGH_YEARS_WITH_LOSS = 30
_ROUGH_ERROR = 0.25  # about what that many interruptions leave


def relative_error(tally: Tally) -> float | None:
    """The larger of those of EENS and EIC. None until something has been shed."""
    if not tally.system(ENERGY).value:
        return None
    return max(tally.system(quantity).relative_error for quantity in (ENERGY, COST))


def is_precise(subject: Subject, tally: Tally) -> bool:
    return (relative_error(tally) or 0.0) <= _target(subject) and not doubts(subject, tally)


def doubts(subject: Subject, tally: Tally) -> dict[str, Text]:
    """Reasons why the 95 % intervals may be too narrow, by kind."""
    if not subject.cell.has_outage.any():
        return {}  # nothing is sampled
    if subject.method.exact:
        return subject.method.doubts(subject, tally)
    found = {
        "few": _few_events(subject, tally),
        "rare": _rare_outages(subject, tally),
        "brief": _brief_outages(subject, tally),
    }
    return {kind: text for kind, text in found.items() if text}


def _target(subject: Subject) -> float:
    return subject.cell.system.study.settings.precision_pct / 100


def _few_events(subject: Subject, tally: Tally) -> Text | None:
    years = tally.years
    bound = frequency_bound(subject, tally)
    if not tally.system(ENERGY).value and bound is None:
        return Text(
            "No loss of load was found in {years:,} years of samples. The risk is not shown to "
            "be zero. Use method = transition to put a bound on it.",
            years=years,
        )
    if bound is not None:
        return Text(
            "No interruption was seen in {years:,} years. The risk is not shown to be zero: with "
            "95 % confidence, there are fewer than {bound:.2g} interruptions a year.",
            years=years,
            bound=bound,
        )
    if subject.method.technique == "low_orders":
        return None  # the likely states are exact, however few of the others were drawn
    if tally.years_with_loss < _ENOUGH_YEARS_WITH_LOSS:
        return Text(
            "Years with an interruption: {count} of the {years:,} simulated. That is too few to "
            "trust the indices or their standard errors. Simulate more years.",
            count=tally.years_with_loss,
            years=years,
        )
    for quantity, index in ((ENERGY, "EENS"), (COST, "EIC")):
        estimate, worst = tally.system(quantity), tally.worst_years[:, quantity]
        squares = estimate.stderr**2 * years * (years - 1)
        matters = estimate.relative_error > _target(subject) / 10
        if matters and np.sum((worst - estimate.value) ** 2) > squares / 2:
            return Text(
                "A few events carry the estimate: the worst {count} of {years:,} years give "
                "{share:.0f} % of {index} and most of its error, so the error is itself "
                "uncertain. Simulate more years.",
                count=WORST_YEARS,
                years=years,
                share=100 * worst.sum() / (estimate.value * years),
                index=index,
            )
    return None


def thinly_sampled_buses(subject: Subject, tally: Tally) -> list[Text]:
    """The system can be precise while a bus has seen a handful of interruptions."""
    system = subject.cell.system
    seen = tally.years_seen[:SYSTEM]
    error = np.array([tally.by_load[load, ENERGY].relative_error for load in range(len(seen))])
    few = (seen < _ENOUGH_YEARS_WITH_LOSS) & (error > _target(subject))
    thin = system.load_buses[few | (error > _ROUGH_ERROR)]
    if not len(thin):
        return []
    return [
        Text(
            "A few interruptions carry the estimate at these buses, so their own indices and "
            "errors are rough: {buses}.",
            buses=listed(system.study.buses[bus].bus for bus in thin),
        )
    ]


def frequency_bound(subject: Subject, tally: Tally) -> float | None:
    """If no event was seen: the yearly rate at which that has a chance of 5 %."""
    method = subject.method
    sampled = subject.cell.has_outage.any() and not method.exact
    if not sampled or not method.coverage or tally.system(ENERGY).value:
        return None
    return float(-np.log(0.05) / (tally.years * method.coverage))


def _rare_outages(subject: Subject, tally: Tally) -> Text | None:
    rare, years = subject.rare, tally.years
    unseen = rare.stderr(years)
    for quantity in (ENERGY, COST):
        estimate = tally.system(quantity)
        if unseen[quantity] > max(estimate.stderr, _target(subject) * estimate.value) / 2:
            seldom = rare.seldom(years)
            worst = seldom[np.argmax(rare.per_year[seldom] * rare.per_event[seldom, quantity] ** 2)]
            rows = subject.cell.system.outages.rows
            return Text(
                "The risk rides on outages too rare for this run, so the 95 % intervals may "
                "be too narrow. Losing {outages} adds about {energy:,g} MWh a year to an EENS "
                "estimated at {eens:,g}, yet happens once in {interval:,.0f} years. Seeing it "
                "often enough takes about {needed:,.0f} years; this run has {years:,}.",
                outages=name_outages(rows[n] for n in rare.outages[worst]),
                energy=_two_digits(rare.per_year[worst] * rare.per_event[worst, ENERGY]),
                eens=_two_digits(tally.system(ENERGY).value),
                interval=_two_digits(rare.gain[worst] / rare.per_year[worst]),
                needed=_two_digits(SELDOM / rare.per_year[worst]),
                years=years,
            )
    return None


def _brief_outages(subject: Subject, tally: Tally) -> Text | None:
    """A method that looks at instants can know EENS well, and have seen no momentary outage."""
    estimate, unseen = tally.system(INTERRUPTIONS), subject.rare.stderr(tally.years)[COUNT]
    if subject.method.coverage or unseen <= max(estimate.stderr, _target(subject) * estimate.value):
        return None
    return Text(
        "Short outages are seldom caught at a random instant, so the frequency of interruptions "
        "is probably too low, and its interval too narrow. Use method = transition for it."
    )


def _two_digits(number: float) -> float:
    return float(f"{number:.2g}")


def intact_shortfall(subject: Subject) -> dict[str, Text]:
    """Load that is shed with nothing out, as a warning by kind."""
    lost, load = intact_year(subject), subject.cell.system.load
    energy, hours = float(lost[SYSTEM, ENERGY]), float(lost[SYSTEM, HOURS])
    if not energy:
        return {}
    if not load.hourly or math.isclose(lost[:SYSTEM, HOURS].max(), load.year_h):
        return {
            "endless": Text(
                "With nothing out, {energy:,.1f} MWh a year cannot be served. That curtailment "
                "never ends: it is priced at the last slope of the damage function, and is not "
                "counted as an interruption.",
                energy=energy,
            )
        }
    return {
        "intact": Text(
            "With nothing out, {energy:,.1f} MWh a year cannot be served, in {hours:,} hours.",
            energy=energy,
            hours=math.ceil(round(hours, 6)),
        )
    }
