"""Collects findings, so that the user gets every fault at once and in the order of the sheets."""

from collections import Counter
from dataclasses import dataclass, replace

from planner.language import Text
from planner.study.findings import Finding, Severity, by_severity
from planner.study.names import folded, spelt
from planner.study.source import column_letters

MOST_ALIKE = 30  # the same fault down one column is listed this often, then counted


@dataclass(frozen=True)
class Place:
    """Rows and columns count from 0."""

    sheet: str | None = None
    row: int | None = None
    column: int | None = None
    override: str | None = None

    @property
    def cell(self) -> str | None:
        if self.row is None:
            return None
        return f"{column_letters(self.column or 0)}{self.row + 1}"


class Log:
    def __init__(self) -> None:
        self._entries: list[tuple[Place, Finding]] = []
        self._alike: Counter[tuple[Severity, Place, str]] = Counter()
        self._said: set[tuple[Place, str, str]] = set()
        self.spellings: dict[str, str] = {}

    def spelt_as(self, name: str, typed: str) -> None:
        """Have findings call a sheet, a column or a setting what the study calls it."""
        if typed != name and folded(typed) == folded(spelt(name, "es")):
            self.spellings[name] = typed

    def error(self, place: Place, problem: Text, remedy: Text) -> None:
        self._add("error", place, problem, remedy)

    def warning(
        self, place: Place, problem: Text, remedy: Text | None = None, *, foremost: bool = False
    ) -> None:
        self._add("warning", place, problem, remedy, foremost=foremost)

    def note(self, place: Place, problem: Text, remedy: Text | None = None) -> None:
        self._add("note", place, problem, remedy)

    @property
    def has_errors(self) -> bool:
        return any(severity == "error" for severity, _, _ in self._alike)

    def findings(self) -> tuple[Finding, ...]:
        sheets = list(dict.fromkeys(place.sheet for place, _ in self._entries))
        entries = sorted(
            self._entries,
            key=lambda entry: (
                sheets.index(entry[0].sheet),
                entry[0].row or 0,
                entry[0].column or 0,
            ),
        )
        return by_severity([*(finding for _, finding in entries), *self._counts_of_the_rest()])

    def _add(
        self,
        severity: Severity,
        place: Place,
        problem: Text,
        remedy: Text | None,
        *,
        foremost: bool = False,
    ) -> None:
        said = (place, problem.template, repr(problem.values))
        if said in self._said:
            return  # the circuits of one row share its faults
        self._said.add(said)
        kind = (severity, replace(place, row=None), problem.template)
        self._alike[kind] += 1
        if self._alike[kind] <= MOST_ALIKE:
            finding = Finding(
                severity, problem, remedy, place.sheet, place.cell, place.override, self.spellings
            )
            self._entries.append((place, replace(finding, foremost=foremost)))

    def _counts_of_the_rest(self) -> list[Finding]:
        return [
            Finding(
                severity,
                Text("More of the same, not listed: {count:,}.", count=count - MOST_ALIKE),
                sheet=place.sheet,
            )
            for (severity, place, _), count in self._alike.items()
            if count > MOST_ALIKE
        ]
