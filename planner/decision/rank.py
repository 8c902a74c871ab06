"""Every alternative in every scenario, on the same outages, ranked by regret."""

import time
from collections.abc import Sequence
from typing import Any

import numpy as np

from planner.decision import stopping
from planner.decision.comparison import Matrix, compare
from planner.decision.result import Evidence, RankResult, describe_ranking
from planner.decision.unseen import Unseen
from planner.economics.investment import investment
from planner.economics.running_costs import RunningCosts, running_costs
from planner.language import Text
from planner.network.system import compile_system, select_cell
from planner.operation.evaluator import list_states
from planner.reliability.result import convergence_point
from planner.reliability.simulation import (
    Observer,
    Outcome,
    Progress,
    prepare_subjects,
    simulate,
    unobserved,
)
from planner.reliability.subject import Subject
from planner.reliability.workers import in_order
from planner.study.findings import StudyError
from planner.study.study import Study


def rank(study: Study, observer: Observer = unobserved) -> RankResult:
    started, settings = time.perf_counter(), study.settings
    system = compile_system(study)
    cells = [[select_cell(system, a, s) for s in study.scenarios] for a in study.alternatives]
    subjects = prepare_subjects(cells, observer)
    if not study.priced and any(_can_shed(subject) for row in subjects for subject in row):
        raise _free_interruptions(study)
    costs = _running_costs(subjects, observer)
    matrix = Matrix(
        probability=np.array([scenario.probability for scenario in study.scenarios]),
        investment=np.array([investment(study, built) for built in study.alternatives]),
        running=np.array(costs).sum(axis=-1),
    )
    unseen = Unseen.of(subjects)
    convergence: list[dict[str, Any]] = []

    def is_enough(so_far: Outcome) -> bool:
        rows = so_far.rows
        if not study.priced and any(row.expected.years_with_loss for row in rows):
            raise _free_interruptions(study)
        comparison = compare(matrix, rows, unseen, settings.criterion, settings.seed)
        names = (built.alternative for built in study.alternatives)
        convergence.append(
            convergence_point(rows[0].expected, priced=study.priced)
            | {"probability_best": dict(zip(names, comparison.probability_best, strict=True))}
        )
        return stopping.is_enough(subjects, so_far, matrix, comparison)

    outcome = simulate(subjects, is_enough, observer)
    comparison = compare(matrix, outcome.rows, unseen, settings.criterion, settings.seed)
    evidence = Evidence(system, subjects, costs, matrix, outcome, comparison)
    return RankResult(describe_ranking(evidence, started) | {"convergence": convergence})


def _running_costs(
    subjects: Sequence[Sequence[Subject]], observer: Observer
) -> list[list[RunningCosts]]:
    workers = subjects[0][0].cell.system.study.settings.workers
    flat = [subject for row in subjects for subject in row]
    costs: list[RunningCosts] = []
    stage = Text("Dispatching the intact network")
    observer(Progress(stage))
    for found in in_order(lambda s: running_costs(s.cell, s.intact_shed), flat, workers):
        costs.append(found)
        observer(Progress(stage, len(costs) / len(flat)))
    width = len(subjects[0])
    return [costs[first : first + width] for first in range(0, len(costs), width)]


def _can_shed(subject: Subject) -> bool:
    """With nothing out, with one or two outages, or with everything out that can fail."""
    system = subject.cell.system
    everything = list_states([system.outages.component_start[:-1].tolist()], 0, 1)
    everything.steps[0] = len(system.load.step_h)
    return bool(
        len(subject.intact_shed.step)
        or subject.rare.outages
        or len(subject.evaluator.curtail(everything).step)
    )


def _free_interruptions(study: Study) -> StudyError:
    return StudyError.of(
        Text(
            "This network can shed load, but interruptions have no price: a ranking would take "
            "them as free."
        ),
        Text(
            "Set voll_per_mwh here or on the buses sheet, or fill the damage and sector_mix sheets."
        ),
        sheet="settings",
        language=study.settings.language,
    )
