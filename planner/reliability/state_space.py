"""Indices from states alone, with no history: what enumeration and state sampling share.

Frequency. A repair and the failure that it undoes happen equally often, so each pair of states one
repair apart adds one interruption for each such repair if just one of the two sheds. That holds
even where an outage *ends* a loss, and `Repairs` extends it to multi-state units. A change of load
adds one each time that it ends a loss.

Damage. With `damage_pricing = state`, a state's length is exponential and its cost is exact. By
event, each MW is given an exponential length, at the rate of the repairs and load changes that
would restore it. That is exact for a price per MWh and for the damage of an instant.
"""

from typing import NamedTuple

import numpy as np

from planner.compiled import Floats, Indices, Ints, indices, kernel, routine, signed
from planner.compiled.reference import by_reference
from planner.language import Text
from planner.network.load import Load
from planner.network.outages import UP
from planner.network.system import Cell, System
from planner.operation.evaluator import (
    Curtailments,
    Evaluator,
    States,
    join_states,
    owners,
    select_ranges,
    starts_of,
)
from planner.reliability.accumulator import (
    COST,
    ENERGY,
    HOURS,
    INTERRUPTIONS,
    YearTotals,
    sum_over_loads,
)
from planner.reliability.damage import Damage, damage_per_mwh, is_proportional
from planner.reliability.histories import distinct_states
from planner.reliability.subject import Subject


class Steps(NamedTuple):
    """The load's own chain: its steps, and the changes from each to others."""

    hours: Floats
    change_start: Ints
    change_to: Ints
    change_per_h: Floats


class Visits(NamedTuple):
    """The states that count, each at all the steps that it meets."""

    year: Indices
    weight: Floats  # a probability, or what stands for one
    state: Indices
    later: Indices  # the same outages, at the steps that the load changes to
    repair_start: Ints
    repaired: Indices  # the state after each repair
    repair_per_h: Floats
    leaving_per_h: Floats  # by any failure or repair


class _Page(NamedTuple):
    damage: Damage
    price_by_state: bool
    states: States
    shed: Curtailments
    steps: Steps
    visits: Visits
    totals: YearTotals
    shed_mw: Floats  # by place (this state, then its neighbours) and load (then their sum)
    rate_per_h: Floats  # by place


def steps_of(load: Load) -> Steps:
    count, changes = len(load.step_h), len(load.step_h) if load.hourly else 0
    start = np.arange(count + 1, dtype=np.int64) * load.hourly
    after = (np.arange(changes, dtype=np.int64) + 1) % count
    return Steps(load.step_h, start, after, np.ones(changes))


def own_outages(cell: Cell, states: States) -> States:
    """Without the outages of elements that the cell lacks."""
    kept = cell.has_outage[states.outage]
    return states._replace(start=starts_of(kept)[states.start], outage=states.outage[kept])


def weigh_states(
    subject: Subject,
    evaluator: Evaluator,
    steps: Steps,
    states: States,
    year: Indices,
    weight: Floats,
    totals: YearTotals,
) -> Floats:
    """Add `states`, which have only the cell's outages, to `totals`, and return the ENERGY of each.

    Either all of them meet every step, or each meets one. Call `complete` after the last ones.
    """
    count, outages = len(weight), subject.cell.system.outages
    every_step = bool((states.steps == len(steps.hours)).all())
    move_start, moves = select_ranges(outages.repairs.start, states.outage)
    repaired = _after_each_repair(states, owners(move_start), outages.repairs.to[moves])
    pool, visited = join_states(states, repaired), np.arange(count)
    if every_step:
        pool, place = distinct_states(pool)
        pool.steps[:] = len(steps.hours)
        later = place[:count]
    else:
        place, later = indices(np.arange(len(pool.steps))), indices(visited + len(pool.steps))
        pool = join_states(pool, states._replace(first_step=steps.change_to[states.first_step]))
    ending_per_h = 1 / outages.mean_h[states.outage]
    failure_per_h = outages.rate_per_h * subject.cell.has_outage
    not_failing = np.bincount(outages.component, failure_per_h)[outages.component][states.outage]
    leaving = np.bincount(owners(states.start), ending_per_h - not_failing, count)
    visits = Visits(
        year,
        weight,
        place[:count],
        later,
        move_start[states.start],
        place[count:],
        outages.repairs.per_h[moves],
        leaving + failure_per_h.sum(),
    )
    places = 1 + np.diff(visits.repair_start).max(initial=0) + np.diff(steps.change_start).max()
    by_state = subject.cell.system.study.settings.damage_pricing == "state"
    scratch = np.zeros((places, totals.by_load.shape[1])), np.zeros(places)
    shed, energy = evaluator.curtail(pool), np.zeros(count)
    _weigh(_Page(subject.damage, by_state, pool, shed, steps, visits, totals, *scratch), energy)
    return energy


@kernel
def complete(totals: YearTotals) -> None:
    sum_over_loads(totals)


def pricing_of_states(system: System, damage: Damage) -> tuple[list[Text], list[Text]]:
    """The notes and the warnings that say how a method without histories prices damage."""
    if not system.study.priced or is_proportional(damage):
        return [], []
    if system.study.settings.damage_pricing == "state":
        return [Text("Each state is priced alone, at the exact spread of its own length.")], []
    said = Text(
        "This method follows no interruption through time, so EIC is approximate: each MW is "
        "priced as if its interruption had an exponential length, with the mean that the repairs "
        "and load changes from its state give. Use method = transition to price real events."
    )
    return ([], [said]) if system.load.hourly else ([said], [])


def _after_each_repair(states: States, position: Ints, to: Ints) -> States:
    """One state for each repair, which turns the outage at `position` into `to`."""
    owner = owners(states.start)[position]
    start, positions = select_ranges(states.start, owner)
    outage = states.outage[positions].astype(np.int64)
    outage[positions == position[owners(start)]] = to
    kept = outage != UP
    return States(
        starts_of(kept)[start], indices(outage[kept]), states.first_step[owner], states.steps[owner]
    )


@kernel
def _weigh(page: _Page, energy: Floats) -> None:
    page = by_reference(page)
    visits, start, by_outage = page.visits, page.shed.start, page.totals.by_outage
    for visit in range(len(energy)):
        state, later, cost = visits.state[visit], visits.later[visit], 0.0
        entries = start[state + 1] - start[state] + start[later + 1] - start[later]
        for repair in range(visits.repair_start[visit], visits.repair_start[visit + 1]):
            entries += start[visits.repaired[repair] + 1] - start[visits.repaired[repair]]
        first = page.states.first_step[state]
        for step in range(first, first + page.states.steps[state] if entries else 0):
            added_energy, added_cost = _weigh_step(page, visit, step)
            energy[visit] += added_energy
            cost += added_cost
        for position in range(page.states.start[state], page.states.start[state + 1]):
            if by_outage.shape[1]:
                by_outage[visits.year[visit], page.states.outage[position], ENERGY] += energy[visit]
                by_outage[visits.year[visit], page.states.outage[position], COST] += cost


@routine
def _weigh_step(page: _Page, visit: int, step: int) -> tuple[float, float]:
    visits, steps, shed_mw, rate_per_h = page.visits, page.steps, page.shed_mw, page.rate_per_h
    sheds = _read(page, signed(0), visits.state[visit], step)
    places, any_sheds = signed(1), sheds
    for repair in range(visits.repair_start[visit], visits.repair_start[visit + 1]):
        any_sheds |= _read(page, places, visits.repaired[repair], step)
        rate_per_h[places], places = visits.repair_per_h[repair], places + 1
    repairs = places
    for change in range(steps.change_start[step], steps.change_start[step + 1] if sheds else 0):
        _read(page, places, visits.later[visit], steps.change_to[change])
        rate_per_h[places], places = steps.change_per_h[change], places + 1
    hours, totals = (
        visits.weight[visit] * steps.hours[step],
        page.totals.by_load[visits.year[visit]],
    )
    energy = cost = 0.0
    for load in range(shed_mw.shape[1] if any_sheds else 0):
        off = shed_mw[0, load] > 0.0
        for place in range(1, places if off else repairs):
            if (shed_mw[place, load] > 0.0) != off:
                totals[load, INTERRUPTIONS] += hours * rate_per_h[place]
        totals[load, HOURS] += hours * off
        if off and load < shed_mw.shape[1] - 1:
            damage = hours * _damage_per_h(page, load, places, visits.leaving_per_h[visit])
            totals[load, ENERGY] += hours * shed_mw[0, load]
            totals[load, COST] += damage
            energy, cost = energy + hours * shed_mw[0, load], cost + damage
    return energy, cost


@routine
def _read(page: _Page, place: int, state: int, step: int) -> bool:
    """Copy what a state sheds in a step into a row of `shed_mw`. True if it is anything."""
    shed, row = page.shed, page.shed_mw[place]
    for load in range(len(row)):
        row[load] = 0.0
    entry, stop = shed.start[state], shed.start[state + 1]
    high = stop
    while entry < high:
        middle = (entry + high) // 2
        entry, high = (middle + 1, high) if shed.step[middle] < step else (entry, middle)
    while entry < stop and shed.step[entry] == step:
        row[shed.load[entry]] = shed.shed_mw[entry]
        row[-1] += shed.shed_mw[entry]
        entry += 1
    return row[-1] > 0.0


@routine
def _damage_per_h(page: _Page, load: int, places: int, leaving_per_h: float) -> float:
    whole_mw = page.shed_mw[0, load]
    if page.price_by_state:
        return whole_mw * damage_per_mwh(page.damage, load, leaving_per_h)
    total = bottom_mw = 0.0
    while bottom_mw < whole_mw:  # layer by layer
        top_mw, ending_per_h = whole_mw, 0.0
        for place in range(1, places):
            if page.shed_mw[place, load] <= bottom_mw:
                ending_per_h += page.rate_per_h[place]
            else:
                top_mw = min(top_mw, page.shed_mw[place, load])
        total += (top_mw - bottom_mw) * damage_per_mwh(page.damage, load, ending_per_h)
        bottom_mw = top_mw
    return total
