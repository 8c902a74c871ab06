"""Shorthand for the tests of costs."""

from planner.economics.running_costs import running_costs
from planner.network.system import compile_system, select_cell
from planner.reliability.simulation import prepare_subjects, unobserved


def subject_of(study, alternative=None, scenario=None):
    system = compile_system(study)
    cell = select_cell(system, study.alternative(alternative), study.scenario(scenario))
    return prepare_subjects([[cell]], unobserved)[0][0]


def dispatched(study, alternative=None, scenario=None):
    subject = subject_of(study, alternative, scenario)
    return running_costs(subject.cell, subject, explained=True)
