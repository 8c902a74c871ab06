"""What is lost in a year in which nothing is out, over all weather years and levels of load."""

from dataclasses import fields, replace

import numpy as np

from planner.compiled import Floats
from planner.network.outages import Outages
from planner.reliability.accumulator import YearTotals
from planner.reliability.memo import per_subject
from planner.reliability.subject import Subject
from planner.reliability.transition import Transition


@per_subject
def intact_year(subject: Subject) -> Floats:
    """By load (then SYSTEM) and quantity, counted and priced as any simulated year is."""
    system, variants = subject.cell.system, subject.method.variants(subject)
    if list(variants) == [subject] and not len(subject.intact_shed.step):
        return subject.blank_totals(1).by_load[0]
    live = Transition(system, subject.damage, _none_of(system.outages)).draw(0, 1)
    return YearTotals.weighted_sum(map(live, variants), variants.values()).by_load[0]


def _none_of(outages: Outages) -> Outages:
    empty = {column.name: getattr(outages, column.name)[:0] for column in fields(outages)}
    return replace(Outages(**empty), component_start=np.zeros(1, np.int64))
