"""Batches simulated by the workers of a Dask cluster. Dask repeats the tasks of one that dies."""

import concurrent.futures
import itertools
import time
import uuid
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

from planner.language import Text
from planner.operation.highs import SolverError
from planner.reliability.runs.batch import Lane, Row
from planner.reliability.runs.connection import Address, ClusterError, connect
from planner.reliability.runs.keys import engine
from planner.reliability.runs.remote import OtherEngine, Ticket, simulate_there, write_recipe
from planner.reliability.runs.runner import Done, Task
from planner.reliability.subject import Method
from planner.study.findings import StudyError

if TYPE_CHECKING:
    from distributed import Future

_POLL_S = 0.2  # on Windows, Ctrl-C is not noticed during a wait that has no time limit
_ROLL_CALL_S = 2.0
_TASKS_PER_THREAD = 2
_BUSY_S = 60.0  # a scheduler that is silent for longer counts as gone
_IMPORT_S = 300.0  # for a machine to load planner, perhaps from a slow disk


class Cluster:
    """Connects at once, so that a fault shows before the study is prepared."""

    def __init__(self, address: Address, tell: Callable[[Text], None], language: str) -> None:
        self.address, self.tell, self.language = address, tell, language
        self._threads, self._next_roll_call = 0, 0.0
        self._method: tuple[Method | None, str] = None, ""
        self.client = connect(address, language)
        try:
            with self._explained():
                self._refuse_other_engines()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        with suppress(Exception):  # the scheduler may be gone
            self.client.close(timeout=2)

    def slots(self) -> int:
        """Workers may come and go. While there is none, this waits."""
        if time.monotonic() >= self._next_roll_call:
            with self._explained():
                self._threads = self._count_threads() or self._await_a_worker()
            self._next_roll_call = time.monotonic() + _ROLL_CALL_S
        return self._threads

    def run(self, lanes: Sequence[Lane], tasks: Iterable[Task]) -> Done:
        ticket = Ticket(engine(), uuid.uuid4().hex, self._name_of(lanes[0].subjects[0].method))
        pending: deque[tuple[Task, Future | None]] = deque()
        recipe, numbers = self._send(write_recipe(lanes), ticket), itertools.count()

        def submit(task: Task) -> "Future":
            work = ticket, recipe, tuple(task.lanes), task.years.start, task.years.stop
            key = f"planner-{ticket.job}", (number := next(numbers))
            with self._explained():
                return self.client.submit(simulate_there, *work, key=key, priority=-number)

        try:
            for task in tasks:
                pending.append((task, submit(task) if task.lanes else None))
                while len(pending) > _TASKS_PER_THREAD * self.slots() + 1:
                    yield self._finish(*pending.popleft())
            while pending:
                yield self._finish(*pending.popleft())
        finally:
            for future in (recipe, *(future for _, future in pending if future is not None)):
                future.release()

    def _name_of(self, method: Method) -> str:
        """A search makes many jobs with one method, which the workers then tune only once."""
        if method is not self._method[0]:
            self._method = method, uuid.uuid4().hex
        return self._method[1]

    def _send(self, recipe: bytes, ticket: Ticket) -> "Future":
        """As a task: scattered data would be lost with the worker that held it."""
        with self._explained(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self.client.submit(bytes, recipe, key=f"study-{ticket.job}")

    def _finish(self, task: Task, future: "Future | None") -> tuple[Task, list[Row]]:
        if future is None:
            return task, []
        with self._explained():
            while True:
                with suppress(TimeoutError):
                    return task, self._result(future)
                self.slots()

    def _result(self, future: "Future") -> list[Row]:
        """Also fetching it has a time limit, since its worker may have just died."""
        future.exception(timeout=_POLL_S)
        return future.result(timeout=_BUSY_S)

    def _count_threads(self) -> int:
        return sum(self.client.nthreads(callback_timeout=_BUSY_S).values())

    def _await_a_worker(self) -> int:
        wait_s = self.address.wait_s
        self.tell(Text("The cluster has no workers. Waiting up to {wait:g} s.", wait=wait_s))
        deadline = time.monotonic() + wait_s
        while not (threads := self._count_threads()):
            if time.monotonic() >= deadline:
                raise self._error(
                    Text(
                        'The scheduler at {address} has no workers. Start some with "dask worker '
                        '{address}", or give those in a queue longer with --wait-s.',
                        address=self.address.scheduler,
                    )
                )
            time.sleep(_POLL_S)
        return threads

    def _refuse_other_engines(self) -> None:
        """Workers that join later are checked by their first task. The scheduler computes nothing,
        but must be able to read the tasks."""
        self.slots()
        try:
            self.client.run_on_scheduler(Ticket, {}, "", "", callback_timeout=_IMPORT_S)
        except (ImportError, AttributeError, TypeError) as error:
            raise self._mismatch(self.address.scheduler, error) from error
        found = self.client.run(engine, on_error="return", callback_timeout=_IMPORT_S)
        for worker, theirs in found.items():
            if theirs != engine() and not isinstance(theirs, OSError):  # that one has just left
                raise self._mismatch(worker, theirs)

    def _mismatch(self, machine: Text | str, theirs: Any) -> ClusterError:
        ours = {"planner": engine()["planner"]}
        there = Text("no planner that can be used ({error})", error=str(theirs))
        if isinstance(theirs, Mapping):
            ours = {name: own for name, own in engine().items() if own != theirs.get(name)}
            there = Text("{element}", element=_versions({name: theirs.get(name) for name in ours}))
        return self._error(
            Text(
                "Part of the cluster ({machine}) has {theirs}, and this computer has {ours}. "
                "Install the same versions everywhere, and restart the cluster.",
                machine=machine,
                theirs=there,
                ours=_versions(ours),
            )
        )

    @contextmanager
    def _explained(self) -> Iterator[None]:
        from distributed import KilledWorker

        try:
            yield
        except (ClusterError, SolverError, StudyError):
            raise
        except OtherEngine as error:
            raise self._mismatch(Text("a worker that has just joined"), *error.args) from error
        except ImportError as error:
            raise self._mismatch(Text("a worker that has just joined"), error) from error
        except (KilledWorker, MemoryError) as error:
            raise self._error(
                Text(
                    "Workers of the cluster keep failing on the same batch, most likely for lack "
                    "of memory. Give each more memory or fewer threads, and see their logs."
                )
            ) from error
        except Exception as error:
            lost = isinstance(error, OSError | concurrent.futures.CancelledError)
            if not lost and self.client.status == "running":
                raise
            raise self._error(
                Text(
                    "The connection to the scheduler at {address} was lost. Restart it and repeat "
                    "the command, which goes on from its checkpoints.",
                    address=self.address.scheduler,
                )
            ) from error

    def _error(self, said: Text) -> ClusterError:
        return ClusterError(said.render(self.language))


def _versions(of: Mapping[str, object]) -> str:
    return ", ".join(f"{name} {version}" for name, version in of.items())
