"""Internal. The functions that `planner` exports; import them from there."""

import os
from collections.abc import Iterable, Iterator, Mapping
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


def _of(study: Study, result: _Result) -> _Result:
    result._origin = study.origin
    return result


def assess(study: Study, alternative: Name = None, scenario: Name = None) -> ReliabilityResult:
    """The reliability indices of one system. By default nothing is built and no option taken."""
    return _of(study, assessment.assess(study, alternative, scenario))


def rank(study: Study) -> RankResult:
    """Rank the alternatives, and building nothing, by regret over the scenarios."""
    return _of(study, ranking.rank(study))


def appraise(study: Study) -> AppraisalResult:
    """The benefits and costs of each alternative over the years, against building nothing."""
    return _of(study, appraisal.appraise(study))


def expand(study: Study) -> ExpandResult:
    """Search the candidate projects for the best plans, and rank those by simulation."""
    return _of(study, expansion.expand(study))


def screen(study: Study, alternative: Name = None, scenario: Name = None) -> ScreenResult:
    """The weak buses and corridors of one system, on AC flows with no remedy."""
    if current().cluster:
        raise StudyError.of(
            Text("screen cannot run on a cluster."),
            Text("Leave out the scheduler."),
            language=study.settings.language,
        )
    return _of(study, screening.screen(study, alternative, scenario))


@contextmanager
def running(
    *,
    checkpoints: File = None,
    scheduler: str | None = None,
    tls_ca_file: File = None,
    tls_cert: File = None,
    tls_key: File = None,
    wait_s: float = Address.wait_s,
) -> Iterator[list[str]]:
    """The analyses inside it keep and reuse their years in the folder `checkpoints`, and simulate
    on the Dask cluster at `scheduler`. It gives a list that fills with notes on both."""
    folder, ca_file, cert, key = (
        None if path is None else Path(path)
        for path in (checkpoints, tls_ca_file, tls_cert, tls_key)
    )
    cluster, notes = None, list[str]()
    if scheduler is not None or ca_file or cert or key:
        cluster = Address(
            scheduler=scheduler or "",
            tls_ca_file=ca_file,
            tls_cert=cert,
            tls_key=key,
            wait_s=wait_s,
        )
    with session(folder, cluster, lambda note: notes.append(note.render()), "en"):
        yield notes


def to_pandapower(study: Study, alternative: Name = None, scenario: Name = None) -> pandapowerNet:
    """The network of one alternative and scenario at peak load, with units running pro rata."""
    study = snapshot(study, scenario)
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
