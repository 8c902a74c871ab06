"""Who simulates the batches, where they are kept, and whether the user has asked to stop.

None of this changes a digit of a result, so it is no part of a study. An analysis takes it from
its surroundings, `with using(Runner(...))`, and without that runs here and writes no file.
"""

from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from planner.reliability.runs.batch import Lane, Row, simulate_batch
from planner.reliability.runs.checkpoints import Checkpoints
from planner.reliability.workers import in_order, thread_count


class Task(NamedTuple):
    lanes: Sequence[int]  # may be none
    years: range
    restored: Mapping[int, Row]  # by lane: what the checkpoints hold, to be taken up first


Done = Generator[tuple[Task, list[Row]], None, None]


class Crew(Protocol):
    def slots(self) -> int:
        """How many tasks it works on at a time."""
        ...

    def run(self, lanes: Sequence[Lane], tasks: Iterable[Task]) -> Done:
        """In the order given, and only a few tasks ahead. Closing it abandons those."""
        ...


@dataclass
class Runner:
    cluster: Crew | None = None
    checkpoints: Checkpoints | None = None
    stop_at_years: int | None = None  # end there as if interrupted, to repeat a run that was
    stopping: bool = False  # set at Ctrl-C, by a caller who wants what is known so far

    def crew(self, workers: int | None) -> Crew:
        return self.cluster or _Threads(self, thread_count(workers))

    def heed(self) -> None:
        """For other threads, which Ctrl-C does not reach, and for libraries that swallow it."""
        if self.stopping:
            raise KeyboardInterrupt

    @contextmanager
    def until_stopped(self) -> Iterator[None]:
        """Ctrl-C ends the block and no more. Compiled libraries pass it on as any error."""
        try:
            yield
        except BaseException:
            if not self.stopping:
                raise


class _Threads(NamedTuple):
    runner: Runner
    threads: int

    def slots(self) -> int:
        return self.threads

    def run(self, lanes: Sequence[Lane], tasks: Iterable[Task]) -> Done:
        def work(task: Task) -> tuple[Task, list[Row]]:
            chosen = [lanes[n] for n in task.lanes]
            return task, simulate_batch(chosen, task.years, self.runner.heed)

        return in_order(work, tasks, self.threads)


_CURRENT: ContextVar[Runner] = ContextVar("runner")


def current() -> Runner:
    return _CURRENT.get(None) or Runner()


@contextmanager
def using(runner: Runner) -> Iterator[Runner]:
    token = _CURRENT.set(runner)
    try:
        yield runner
    finally:
        _CURRENT.reset(token)
