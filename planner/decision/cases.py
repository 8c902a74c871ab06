"""Every stage in every hydrological series and scenario, ready to simulate and dispatched."""

import functools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from planner.compiled import Floats, Ints
from planner.decision.schedule import Stage
from planner.decision.unseen import Unseen
from planner.economics.running_costs import RunningCosts, running_costs
from planner.economics.unserved import intact_cost
from planner.language import Text
from planner.network.load import model_load
from planner.network.system import Cell, System, compile_system, select_cell
from planner.operation.evaluator import list_states
from planner.reliability.simulation import Observer, Progress, prepare_subjects
from planner.reliability.subject import Subject
from planner.reliability.workers import in_order
from planner.study.findings import StudyError
from planner.study.sheets import Alternative
from planner.study.study import Study
from planner.study.topics.appraisal.sheets import ANY
from planner.study.years import (
    growth_key,
    in_series,
    in_year,
    series_probabilities,
    with_unserved_price,
)

Case = tuple[int, int, int]  # a stage, a series and a scenario


@dataclass(frozen=True)
class Cases:
    """Without stores, series that differ only in costs share a row of the simulation."""

    study: Study
    stages: Sequence[Stage]
    series_probability: Floats
    scenario_probability: Floats
    subjects: list[list[Subject]]  # by row and scenario
    row: Ints  # by stage and series
    running: dict[Case, RunningCosts]
    intact_cost: Floats  # by row, scenario and load
    unseen: Unseen  # by row

    @property
    def shape(self) -> Case:
        return len(self.stages), len(self.series_probability), len(self.scenario_probability)

    @property
    def priced(self) -> bool:
        return self.subjects[0][0].cell.system.study.priced

    @property
    def system(self) -> System:
        """For the record of a run: it holds the study as typed."""
        return replace(self.subjects[0][0].cell.system, study=self.study)

    def subject(self, case: Case) -> Subject:
        return self.subjects[self.row[case[:2]]][case[2]]

    def table(self, figure: Callable[[Case], object]) -> Floats:
        """By stage, series and scenario, and then by whatever `figure` is."""
        found = np.array([figure(case) for case in self.running], dtype=float)
        return found.reshape(*self.shape, *found.shape[1:])

    def futures(self, stage: int) -> Iterator[tuple[Case, float]]:
        """The cases of a stage, with their probabilities."""
        chance = np.outer(self.series_probability, self.scenario_probability)
        return (((stage, h, s), float(p)) for (h, s), p in np.ndenumerate(chance))


def prepare_cases(
    study: Study,
    stages: Sequence[Stage],
    observer: Observer,
    *,
    explained: bool = False,
    load_factor: Mapping[int, float] | None = None,
    like: Subject | None = None,
) -> Cases:
    """`load_factor` multiplies the load of each study year. `like` lends its method of sampling.

    Refuses free interruptions.
    """
    probability = series_probabilities(study)
    varied = {row.series for row in study.unit_conditions}
    series = [name if name in varied else ANY for name in probability]
    cells_of = _cell_maker(study, load_factor or {})
    first_alike: dict[object, str] = {}
    alike = [first_alike.setdefault(_availability(study, name), name) for name in series]
    rows = {key: n for n, key in enumerate(dict.fromkeys((g, h) for g in stages for h in alike))}
    subjects = prepare_subjects([cells_of(*key) for key in rows], observer, like=like)
    priced = subjects[0][0].cell.system.study.priced
    if not priced and any(_can_shed(subject) for row in subjects for subject in row):
        raise free_interruptions(study)
    _refuse_rough_prices([subject for row in subjects for subject in row])
    jobs = {
        (stage, name, s): (cell, subjects[rows[stage, like]][s])
        for stage in stages
        for name, like in zip(series, alike, strict=True)
        for s, cell in enumerate(cells_of(stage, name))
    }
    found = dict(zip(jobs, _dispatch(list(jobs.values()), observer, explained), strict=True))
    short = any(costs.shortfall_mwh.any() for costs in found.values())
    if short and study.settings.restriction and not priced:
        raise free_interruptions(study)
    shape = len(stages), len(series), len(study.scenarios)
    return Cases(
        study,
        stages,
        series_probability=np.array(list(probability.values())),
        scenario_probability=np.array([scenario.probability for scenario in study.scenarios]),
        subjects=subjects,
        row=np.array([[rows[stage, like] for like in alike] for stage in stages]),
        running={(g, h, s): found[stages[g], series[h], s] for g, h, s in np.ndindex(shape)},
        intact_cost=np.array([[intact_cost(subject) for subject in row] for row in subjects]),
        unseen=Unseen.of(subjects),
    )


def _refuse_rough_prices(subjects: list[Subject]) -> None:
    """Sampled states do not know how long the daily shortfalls of an intact network last."""
    study = subjects[0].cell.system.study
    settings, by_length = study.settings, study.sector_mix and study.settings.load == "profile"
    if settings.method == "sampling" and by_length and any(intact_cost(s).any() for s in subjects):
        raise StudyError.of(
            Text(
                "method = sampling cannot price by their length the interruptions of a network "
                "that sheds load with nothing out, and that would bias the savings."
            ),
            Text("Set {key} = {able}, which can.", key="method", able="transition"),
            sheet="settings",
            language=settings.language,
        )


def free_interruptions(study: Study) -> StudyError:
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


def _cell_maker(
    study: Study, load_factor: Mapping[int, float]
) -> Callable[[Stage, str], list[Cell]]:
    priced, system = with_unserved_price(study), compile_system(study)
    names = {built.projects: built.alternative for built in reversed(study.alternatives)}

    @functools.cache
    def system_of(year: int, series: str, growth: str) -> System:
        derived = in_series(in_year(priced, year, growth), series)
        peak_mw = np.array([bus.peak_mw for bus in derived.buses], dtype=float)
        return replace(system, study=derived, load=model_load(derived), peak_mw=peak_mw)

    @functools.cache
    def cells_of(stage: Stage, series: str) -> list[Cell]:
        name = names.get(stage.projects) or " + ".join(stage.projects)
        built = Alternative(alternative=name, projects=stage.projects)
        return [
            select_cell(
                system_of(stage.year, series, growth_key(study, scenario)),
                built,
                replace(scenario, load_scale=scenario.load_scale * load_factor.get(stage.year, 1)),
            )
            for scenario in study.scenarios
        ]

    return cells_of


def _availability(study: Study, series: str) -> object:
    """Equal for two series in which the units offer the same. What stores hold follows costs."""
    rows = (row for row in study.unit_conditions if series and row.series == series)
    if study.limits_energy:
        return frozenset(replace(row, series=ANY) for row in rows)
    return frozenset(
        replace(row, series=ANY, cost_per_mwh=None) for row in rows if row.available_pct is not None
    )


def _dispatch(
    jobs: Sequence[tuple[Cell, Subject]], observer: Observer, explained: bool
) -> Iterator[RunningCosts]:
    workers, stage = jobs[0][0].system.study.settings.workers, Text("Dispatching the network")
    observer(Progress(stage))
    costs = in_order(lambda job: running_costs(*job, explained=explained), jobs, workers)
    for done, found in enumerate(costs, start=1):
        observer(Progress(stage, done / len(jobs)))
        yield found


def _can_shed(subject: Subject) -> bool:
    """With nothing out, with one or two outages, or with everything out that can fail."""
    system = subject.cell.system
    everything = list_states([system.outages.component_start[:-1].tolist()], 0, 1)
    everything.steps[0] = len(system.load.step_h)
    return bool(
        len(subject.intact_shed.step)
        or subject.rare.outages
        or subject.energy  # the evaluator takes a store as unlimited
        or len(subject.evaluator.curtail(everything).step)
    )
