"""Turns the ways of typing of `entries.py` into plain rows: per unit, in service, one a circuit.

A derived value keeps the place of the cell that it came from, so later checks point there.
"""

from planner.study.records import Draft
from planner.study.resolving import (
    circuits,
    classes,
    damage,
    electrical,
    members,
    outages,
    service,
    storage,
    study_area,
    three_winding,
    unit_states,
)


def resolve(draft: Draft) -> None:
    service.drop_idle_rows(draft)
    electrical.resolve(draft)
    outages.resolve(draft)
    unit_states.resolve(draft)
    circuits.split(draft)
    three_winding.add_stars(draft)
    classes.apply(draft)
    storage.add_units(draft)
    members.resolve(draft)
    study_area.apply(draft)
    circuits.price_by_length(draft)
    damage.add_defaults(draft)
