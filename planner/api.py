"""Internal. The functions that `planner` exports; import them from there."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from pandapower import pandapowerNet

from planner.decision import rank as ranking
from planner.decision.appraisal import appraise as appraisal
from planner.decision.appraisal.result import AppraisalResult
from planner.decision.result import RankResult
from planner.exchange.importing import import_study
from planner.expansion import expand as expansion
from planner.expansion.result import ExpandResult
from planner.files.load import load_study
from planner.language import Text
from planner.network.pandapower_net import build_cell_net
from planner.operation.highs import SolverError
from planner.reliability import assess as assessment
from planner.reliability.assess import ReliabilityResult
from planner.reliability.result import Result
from planner.reliability.runs.connection import Address, ClusterError
from planner.reliability.runs.runner import current
from planner.reliability.runs.session import session
from planner.screening import screen as screening
from planner.screening.screen import ScreenResult
from planner.study.findings import StudyError
from planner.study.study import Study
from planner.study.years import snapshot

__all__ = [
    "AppraisalResult",
    "ClusterError",
    "ExpandResult",
    "RankResult",
    "ReliabilityResult",
    "ScreenResult",
    "SolverError",
    "Study",
    "StudyError",
    "import_study",
    "load_study",
]

Name = str | int | None
File = str | os.PathLike[str] | None
_Result = TypeVar("_Result", bound=Result)


def _loaded(study: object) -> Study:
    if not isinstance(study, Study):
        raise TypeError(f"Expected a Study from planner.load_study(path), and got {study!r}.")
    return study


def _run(analysis: Callable[..., _Result], study: Study, *names: Name) -> _Result:
    result = analysis(_loaded(study), *names)
    result._origin = study.origin
    return result


def assess(study: Study, alternative: Name = None, scenario: Name = None) -> ReliabilityResult:
    """The reliability indices of one system. By default nothing is built and no option taken."""
    return _run(assessment.assess, study, alternative, scenario)


def rank(study: Study) -> RankResult:
    """Rank the alternatives, and building nothing, by regret over the scenarios."""
    return _run(ranking.rank, study)


def appraise(study: Study) -> AppraisalResult:
    """The benefits and costs of each alternative over the years, against building nothing."""
    return _run(appraisal.appraise, study)


def expand(study: Study) -> ExpandResult:
    """Search the candidate projects for the best plans, and rank those by simulation."""
    return _run(expansion.expand, study)


def screen(study: Study, alternative: Name = None, scenario: Name = None) -> ScreenResult:
    """The weak buses and corridors of one system, on AC flows with no remedy."""
    if current().cluster:
        raise StudyError.of(
            Text("screen cannot run on a cluster."),
            Text("Leave out the scheduler."),
            language=_loaded(study).settings.language,
        )
    return _run(screening.screen, study, alternative, scenario)


@contextmanager
def running(
    *,
    checkpoints: File = None,
    scheduler: str | None = None,
    tls_ca_file: File = None,
    tls_cert: File = None,
    tls_key: File = None,
    wait_s: float | None = None,
) -> Iterator[list[str]]:
    """The analyses inside it keep and reuse their years in the folder `checkpoints`, and simulate
    on the Dask cluster at `scheduler`. It gives a list that fills with notes on both."""
    files = {"tls_ca_file": tls_ca_file, "tls_cert": tls_cert, "tls_key": tls_key}
    given: dict[str, Any] = {name: Path(path) for name, path in files.items() if path is not None}
    given |= {} if wait_s is None else {"wait_s": wait_s}
    if given and scheduler is None:
        raise StudyError.of(
            Text("{option} is for a cluster, and none is given.", option=next(iter(given))),
            Text("Add scheduler, or leave it out."),
        )
    folder = None if checkpoints is None else Path(checkpoints)
    cluster = None if scheduler is None else Address(scheduler=scheduler, **given)
    notes: list[str] = []
    with session(folder, cluster, lambda note: notes.append(note.render()), "en"):
        yield notes


def to_pandapower(study: Study, alternative: Name = None, scenario: Name = None) -> pandapowerNet:
    """The network of one alternative and scenario at peak load, with units running pro rata."""
    study = snapshot(_loaded(study), scenario)
    return build_cell_net(study, study.alternative(alternative), study.scenario(scenario))


def write_reports(
    result: Result | Mapping[str, Any],
    folder: str | os.PathLike[str],
    formats: Iterable[str] = ("json", "xlsx", "pdf"),
) -> list[Path]:
    """Write the reports and the record of the run, all or none. Returns their paths.

    From the loaded content of a results.json, it writes the reports alone.
    """
    from planner.report import document, outputs

    if not isinstance(result, Result):
        if not (isinstance(result, Mapping) and {"command", "run"} <= result.keys()):
            raise TypeError("Expected the result of an analysis, or the content of a results.json.")
        return outputs.write_reports(result, Path(folder), formats)
    content = result.to_dict()
    paths = outputs.write_reports(content, Path(folder), formats, result._origin)
    if result._origin is None:
        unrecorded = Text(
            "The study was changed after it was read, so its inputs are not recorded and planner "
            "verify cannot check these reports. Give settings to load_study instead."
        )
        outputs.warn(unrecorded.render(document.language_of(content)))
    return paths
