"""Shorthand for the tests of costs."""

from planner.economics.running_costs import running_costs
from planner.network.system import compile_system, select_cell
from planner.reliability.simulation import prepare_subjects, unobserved
from planner.study.build import study_from_rows
from tests.engine import bus, line, unit


def subject_of(study, alternative=None, scenario=None):
    system = compile_system(study)
    cell = select_cell(system, study.alternative(alternative), study.scenario(scenario))
    return prepare_subjects([[cell]], unobserved)[0][0]


def dispatched(study, alternative=None, scenario=None):
    subject = subject_of(study, alternative, scenario)
    return running_costs(subject.cell, subject, explained=True)


def bottleneck(**sheets):
    """B draws 100 MW and L brings 60 at 10. The rest costs 30, unless P doubles the line."""
    return {
        "buses": [bus("A", area="north"), bus("B", 100, area="south")],
        "generators": [
            unit("cheap", "A", 500, cost_per_mwh=10),
            unit("dear", "B", 200, cost_per_mwh=30),
        ],
        "branches": [line("L", "A", "B", 60), line("M", "A", "B", 60, project="P")],
        "projects": [{"project": "P", "capex": 20e6, "life_years": 10}],
    } | sheets


def rows(columns, *values):
    return [dict(zip(columns.split(), row, strict=True)) for row in values]


def study_of(sheets, **settings):
    quick = {"voll_per_mwh": 1000, "simulated_years": 2, "workers": 1, "sensitivity_load_pct": 0}
    return study_from_rows(sheets, **(quick | settings))
