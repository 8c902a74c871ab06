"""The running totals of every row: from the checkpoints where they have them, else simulated.

Batches are fixed by the study and added up in order, so a row's total after some years is the
same in every run that gets there. Totals are looked at only at marks, each a fifth further than
the last. Those, and the latest, are all that a later run needs.
"""

import itertools
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from typing import NamedTuple

from planner.reliability.runs.batch import Lane, Row
from planner.reliability.runs.checkpoints import NO_SHELF, Shelf
from planner.reliability.runs.runner import Runner, Task
from planner.reliability.subject import Method

_FIRST_TEST_YEARS = 200
_FEWEST_YEARS_SHOWN = 10
_GROWTH_BETWEEN_MARKS = 1.2
_MOST_BATCHES_AT_A_TIME = 32  # a larger crew shares out the rows too, lest it run far past the end


class Course(NamedTuple):
    """How far a run may go, and in what steps."""

    method: Method
    limit: int

    def edges(self) -> Iterator[int]:
        """The years at which batches end. The first batch is cut in pieces that double, so that
        even a short run shows how it converged."""
        size = self.method.batch_years
        pieces = [] if self.method.whole_batches else [size >> n for n in (3, 2, 1)]
        yield from (years for years in pieces if _FEWEST_YEARS_SHOWN <= years < self.limit)
        yield from range(size, self.limit, size)
        yield self.limit

    def marks(self) -> dict[int, bool]:
        """The years at which the totals are looked at, and whether the run may stop there."""
        size, marks, last, testing = self.method.batch_years, {}, 0, False
        for years in itertools.takewhile(lambda years: years < self.limit, self.edges()):
            testing = years >= _FIRST_TEST_YEARS and years % size == 0
            if testing or years >= last * _GROWTH_BETWEEN_MARKS:
                marks[years], last = testing, years
            if testing:
                break
        while testing and (last := -int(-last * _GROWTH_BETWEEN_MARKS // size) * size) < self.limit:
            marks[last] = True
        return marks | {self.limit: True}


def running_totals(
    lanes: Sequence[Lane], course: Course, marks: Sequence[int], runner: Runner
) -> Generator[list[Row], None, None]:
    """Whenever all rows have lived the same years, which includes each of `marks`."""
    crew = runner.crew(lanes[0].subjects[0].cell.system.study.settings.workers)
    shelf = runner.checkpoints.shelf(lanes) if runner.checkpoints else NO_SHELF
    tasks = _tasks(len(lanes), course, marks, shelf, crew.slots())
    totals: dict[int, Row] = {}
    with closing(shelf), closing(crew.run(lanes, tasks)) as done:
        for task, rows in done:
            for lane, row in task.restored.items():
                shelf.reused(lane, row.years - (totals[lane].years if lane in totals else 0))
                totals[lane] = row
            for lane, row in zip(task.lanes, rows, strict=True):
                totals[lane] = totals[lane] + row if lane in totals else row
                shelf.keep(lane, totals[lane], row.years, lasting=task.years.stop in marks)
            if len(totals) == len(lanes) and len({row.years for row in totals.values()}) == 1:
                yield [totals[lane] for lane in range(len(lanes))]
            runner.heed()


def _tasks(
    lanes: int, course: Course, marks: Sequence[int], shelf: Shelf, slots: int
) -> Iterator[Task]:
    """From each mark to the next, a row starts at the latest total that the shelf has for it."""
    batches = min(-(-course.limit // course.method.batch_years), _MOST_BATCHES_AT_A_TIME)
    shares = lanes if course.method.exact else -(-slots // batches)  # each draws the years anew
    edges, start = course.edges(), 0
    for mark in marks:
        ends = [next(edges)]
        while ends[-1] < mark:
            ends.append(next(edges))
        restored = {n: row for n in range(lanes) if (row := shelf.latest(n, ends))}
        if restored:
            yield Task((), range(0), restored)
        for end in ends:
            behind = [n for n in range(lanes) if n not in restored or restored[n].years < end]
            for share in range(min(shares, len(behind))):
                yield Task(behind[share::shares], range(start, end), {})
            start = end
