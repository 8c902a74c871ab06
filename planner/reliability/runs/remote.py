"""What a worker of a cluster does. It shares no disk, so it rebuilds its subjects from the cells.

Only bytes and numbers are passed, so that a worker of another version can still say so.
"""

import pickle
import threading
import zlib
from collections import OrderedDict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from planner.network.system import Cell
from planner.reliability.damage import Damage, price_loads
from planner.reliability.methods import choose_method
from planner.reliability.runs.batch import Breakdown, Lane, Row, simulate_batch
from planner.reliability.runs.keys import engine
from planner.reliability.subject import Method, prepare

_REMEMBERED = 6  # jobs and methods, so that a few users can share a worker
_Made = TypeVar("_Made")


class OtherEngine(Exception):
    """Its argument is what `engine` gives on the worker."""


class Ticket(NamedTuple):
    """Names under which a worker remembers what it has built."""

    engine: dict[str, str]
    job: str
    method: str


class _Recipe(NamedTuple):
    cells: list[list[tuple[Cell, Damage, bool]]]  # by lane; the flag is `Subject.traced`
    breakdowns: list[list[type[Breakdown]]]
    chosen_for: Cell


def write_recipe(lanes: Sequence[Lane]) -> bytes:
    chosen_for = lanes[0].subjects[0].method.chosen_for
    assert chosen_for
    cells = [[(s.cell, s.damage, s.traced) for s in lane.subjects] for lane in lanes]
    breakdowns = [[type(breakdown) for breakdown in lane.breakdowns] for lane in lanes]
    return zlib.compress(pickle.dumps(_Recipe(cells, breakdowns, chosen_for)), level=1)


def simulate_there(
    ticket: Ticket, recipe: bytes, lanes: Sequence[int], first_year: int, end_year: int
) -> list[Row]:
    if engine() != ticket.engine:
        raise OtherEngine(engine())
    with _BUILDING:
        job = _recall(ticket.job, lambda: _Job(pickle.loads(zlib.decompress(recipe))))
        method = _recall(ticket.method, job.method)
        chosen = [job.lane(number, method) for number in lanes]
    return simulate_batch(chosen, range(first_year, end_year))


class _Job:
    def __init__(self, recipe: _Recipe) -> None:
        self.recipe = recipe
        self._lanes: dict[int, Lane] = {}

    def method(self) -> Method:
        existing = self.recipe.chosen_for
        damage = price_loads(existing.system)
        return choose_method(existing, damage, lambda: prepare(existing, damage))

    def lane(self, number: int, method: Method) -> Lane:
        """Rare outages are not probed: they only judge the tallies, and the client does that."""
        if number not in self._lanes:
            subjects = [
                replace(method.adopt(prepare(cell, damage, probe=False)), traced=traced)
                for cell, damage, traced in self.recipe.cells[number]
            ]
            breakdowns = [kind(subjects[0]) for kind in self.recipe.breakdowns[number]]
            self._lanes[number] = Lane(subjects, breakdowns)
        return self._lanes[number]


_BUILDING = threading.Lock()
_BUILT: OrderedDict[str, Any] = OrderedDict()


def _recall(name: str, build: Callable[[], _Made]) -> _Made:
    if name not in _BUILT:
        _BUILT[name] = build()
    _BUILT.move_to_end(name)
    while len(_BUILT) > _REMEMBERED:
        _BUILT.popitem(last=False)
    return _BUILT[name]
