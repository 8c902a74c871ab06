"""Opens the checkpoints and the cluster for the analyses inside a `with` block."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from planner.language import Text
from planner.reliability.runs.checkpoints import Checkpoints
from planner.reliability.runs.cluster import Cluster
from planner.reliability.runs.connection import Address
from planner.reliability.runs.runner import Runner, using


@contextmanager
def session(
    checkpoints: Path | None, cluster: Address | None, tell: Callable[[Text], None], language: str
) -> Iterator[Runner]:
    with ExitStack() as stack:
        runner = stack.enter_context(using(Runner()))
        if cluster:
            runner.cluster = stack.enter_context(closing(Cluster(cluster, tell, language)))
        if checkpoints:
            runner.checkpoints = stack.enter_context(closing(Checkpoints(checkpoints, tell)))
        yield runner
