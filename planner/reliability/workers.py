"""Work spread over the cores, with results in a fixed order.

Threads are enough, since the compiled code runs without the interpreter's lock.
"""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


def in_order(
    work: Callable[[Task], Outcome], tasks: Iterable[Task], workers: int | None
) -> Generator[Outcome, None, None]:
    """Like `map`, but a few tasks ahead. Closing it abandons those not yet begun."""
    workers = thread_count(workers)
    if workers == 1:
        yield from map(work, tasks)
        return
    pending: deque[Future[Outcome]] = deque()
    pool = ThreadPoolExecutor(workers)
    try:
        for task in tasks:
            pending.append(pool.submit(work, task))
            if len(pending) > workers + 1:
                yield _wait(pending.popleft())
        while pending:
            yield _wait(pending.popleft())
    finally:
        pool.shutdown(cancel_futures=True)


def _wait(future: Future[Outcome]) -> Outcome:
    while True:  # on Windows, Ctrl-C is not noticed during a wait that has no time limit
        try:
            return future.result(timeout=0.2)
        except TimeoutError:
            if future.done():
                return future.result()


def thread_count(workers: int | None) -> int:
    """By default one for each core."""
    allowed = getattr(os, "sched_getaffinity", None)
    return workers or (len(allowed(0)) if allowed else os.cpu_count()) or 1
