"""What a reader must know of the cases behind a ranking or an appraisal."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from planner.decision.cases import Cases
from planner.decision.comparison import Comparison, Matrix
from planner.decision.stopping import each_cell, hangs_on_unseen
from planner.decision.valuation import Valuation, eens_by_load
from planner.economics.unserved import area_shares_pct, rationing_price
from planner.language import Text
from planner.operation.contingencies import contingencies
from planner.reliability.accumulator import ENERGY, SYSTEM
from planner.reliability.intact import intact_year
from planner.reliability.precision import doubts, intact_shortfall
from planner.reliability.subject import Subject
from planner.reliability.tally import Tally
from planner.study.labels import listed
from planner.study.years import unserved_pricing

Exemptions = list[dict[str, Any]]


def exempt_outages(cases: Cases) -> Exemptions:
    """For each set of projects: the branches that `security = n-1` does not guard against."""
    if cases.study.settings.security == "none":
        return []
    cells = {stage.projects: cases.subject((n, 0, 0)).cell for n, stage in enumerate(cases.stages)}
    return [
        {
            "alternative": cell.alternative.alternative,
            "branches": [cases.study.branches[n].branch for n in contingencies(cell).exempt],
        }
        for cell in cells.values()
    ]


def cautions(
    valuation: Valuation, matrix: Matrix, comparison: Comparison, exempt: Exemptions
) -> Iterator[Text]:
    """Each kind once, however many cases it concerns."""
    study = valuation.cases.study
    if len(study.alternatives) == 1:
        yield Text("There is nothing to compare: add candidates on the projects sheet.")
    elif study.settings.network == "none":
        yield Text("With network = none, branches change nothing: only their cost is ranked.")
    blind = hangs_on_unseen(matrix, comparison, study.settings.precision_pct)
    names = listed(study.alternatives[n].alternative for n in np.flatnonzero(blind))
    if blind.any() and valuation.outcome.method.exact:
        yield Text(
            "The worth of {alternatives} hangs on states that the enumeration left out, so savings "
            "and regrets may be biased. Raise enumeration_order or lower probability_floor.",
            alternatives=names,
        )
    elif blind.any():
        yield Text(
            "The worth of {alternatives} hangs on outages too rare for this run to have seen "
            "enough of. The probability of being best allows for them; savings, regrets and their "
            "errors do not. Simulate more years.",
            alternatives=names,
        )
    if study.settings.restriction:
        yield from _unequal_exemptions(exempt)
        yield from _shortfall(valuation.cases)
    if unserved_pricing(study) == "stepped":
        yield from _doubtful_step(valuation)
    yield from _by_cell(valuation)


def _unequal_exemptions(exempt: Exemptions) -> Iterator[Text]:
    sets = [set(row["branches"]) for row in exempt]
    if sets and (unequal := set.union(*sets) - set.intersection(*sets)):
        yield Text(
            "The N-1 rule exempts outages that split the network, and these are exempt under some "
            "alternatives only: {branches}. An alternative that closes a ring must guard against "
            "more outages, and can look dearer for it.",
            branches=listed(sorted(unequal)),
        )


def _shortfall(cases: Cases) -> Iterator[Text]:
    short_mwh = {case: float(costs.shortfall_mwh.sum()) for case, costs in cases.running.items()}
    worst = max(short_mwh, key=lambda case: short_mwh[case])
    if short_mwh[worst]:
        cell = cases.subject(worst).cell
        yield Text(
            "In some cases no dispatch meets the security and interface limits without shedding "
            "load: up to {energy:,.0f} MWh a year, with alternative {alternative} in scenario "
            "{scenario}. That shortfall is priced as a long interruption, within restrictions.",
            energy=short_mwh[worst],
            alternative=cell.alternative.alternative,
            scenario=cell.scenario.scenario,
        )


def _doubtful_step(valuation: Valuation) -> Iterator[Text]:
    cases = valuation.cases
    for case, costs in cases.running.items():
        cell, lost = (
            cases.subject(case).cell,
            costs.shortfall_mwh * cases.study.settings.restriction,
        )
        eens = eens_by_load(valuation.tally(case), len(lost))
        low, high = (
            area_shares_pct(cell, lost + [e.value + side * e.stderr for e in eens])
            for side in (-2, 2)
        )
        steps = cases.study.rationing
        if (rationing_price(steps, low) != rationing_price(steps, high)).any():
            yield Text(
                "With alternative {alternative} in scenario {scenario}, unserved energy is within "
                "sampling error of the edge of a rationing step. The errors shown do not allow for "
                "a change of step. Simulate more years.",
                alternative=cell.alternative.alternative,
                scenario=cell.scenario.scenario,
            )
            return


def _by_cell(valuation: Valuation) -> Iterator[Text]:
    subjects = valuation.cases.subjects
    by_kind: dict[str, list[tuple[Subject, Text]]] = defaultdict(list)
    for subject, tally in each_cell(subjects, valuation.outcome.rows):
        for kind, text in _cell_warnings(subject, tally).items():
            by_kind[kind].append((subject, text))
    for (subject, text), *others in by_kind.values():
        yield Text(
            "In {count} of {cells} cases, starting with alternative {alternative} in scenario "
            "{scenario}: {warning}",
            count=len(others) + 1,
            cells=len(subjects) * len(subjects[0]),
            alternative=subject.cell.alternative.alternative,
            scenario=subject.cell.scenario.scenario,
            warning=text,
        )


def _cell_warnings(subject: Subject, tally: Tally) -> dict[str, Text]:
    found = intact_shortfall(subject) | doubts(subject, tally)
    system, loads = subject.cell.system, np.flatnonzero(intact_year(subject)[:SYSTEM, ENERGY])
    dearest = system.load.unit_costs[:, subject.cell.has_unit].max(initial=0.0)
    if len(cheap := loads[subject.damage.last_slope[loads] <= dearest]):
        found["cheap"] = Text(
            "A long interruption at {buses} costs no more than generating the energy, so an "
            "alternative can look cheaper for serving less. Check voll_per_mwh and the last two "
            "durations of each damage function.",
            buses=listed(system.study.buses[bus].bus for bus in system.load_buses[cheap]),
        )
    return found
