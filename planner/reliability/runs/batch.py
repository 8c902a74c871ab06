"""The one unit of work: some rows of cells live through one batch of years."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from planner.operation.ac.evaluator import Trouble, troubles_met
from planner.reliability.accumulator import YearTotals
from planner.reliability.subject import Live, Subject
from planner.reliability.tally import Tally


class Breakdown(Protocol):
    """Further figures of one subject, from the same years."""

    def __init__(self, subject: Subject) -> None: ...

    def __call__(self, live: Live, totals: YearTotals) -> dict[str, YearTotals]: ...

    def describe(self, tallies: dict[str, Tally]) -> dict[str, Any]: ...


class Lane(NamedTuple):
    """What is simulated for one row. The breakdowns are of its first subject."""

    subjects: Sequence[Subject]
    breakdowns: Sequence[Breakdown] = ()


@dataclass(frozen=True)
class Row:
    """One alternative: a tally for each scenario, and one of their probability-weighted mean."""

    cells: list[Tally]
    expected: Tally
    breakdowns: dict[str, Tally]
    troubles: list[list[Trouble]]  # by cell, on AC flows

    @property
    def years(self) -> int:
        return self.expected.years

    def __add__(self, later: "Row") -> "Row":
        return Row(
            [ours + theirs for ours, theirs in zip(self.cells, later.cells, strict=True)],
            self.expected + later.expected,
            {name: tally + later.breakdowns[name] for name, tally in self.breakdowns.items()},
            [_worst([*a, *b]) for a, b in zip(self.troubles, later.troubles, strict=True)],
        )


def simulate_batch(
    lanes: Sequence[Lane], years: range, before_cell: Callable[[], None] = lambda: None
) -> list[Row]:
    """A row is the same whichever others come with it. `before_cell` may raise, to give up."""
    if not lanes:
        return []
    live = lanes[0].subjects[0].method.draw(years.start, len(years))
    return [_tally_row(lane, live, years.start, before_cell) for lane in lanes]


def _tally_row(lane: Lane, live: Live, first_year: int, before_cell: Callable[[], None]) -> Row:
    chance = lane.subjects[0].cell.system.outages.probability
    tallies: list[Tally] = []
    parts: dict[str, Tally] = {}
    troubles: list[list[Trouble]] = []

    def tallied() -> Iterator[YearTotals]:
        for subject in lane.subjects:
            before_cell()
            with troubles_met() as met:
                totals = live(subject)
            for breakdown in () if tallies else lane.breakdowns:
                for name, part in breakdown(live, totals).items():
                    parts[name] = Tally.of(part, first_year, chance)
            troubles.append(_worst(sorted(met)))
            tallies.append(Tally.of(totals, first_year, chance))
            yield totals

    mean = YearTotals.weighted_sum(tallied(), (s.cell.scenario.probability for s in lane.subjects))
    expected = Tally.of(mean, first_year, chance) if len(tallies) > 1 else tallies[0]
    return Row(tallies, expected, parts, troubles)


def _worst(troubles: Iterable[Trouble]) -> list[Trouble]:
    """For each state and ending, the first of those that shed most."""
    worst: dict[object, Trouble] = {}
    for trouble in troubles:
        key = trouble.ending, trouble.outages
        if key not in worst or trouble.shed_mw > worst[key].shed_mw:
            worst[key] = trouble
    return list(worst.values())
