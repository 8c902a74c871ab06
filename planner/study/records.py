"""A study while it is being checked: values that remember the cells they came from."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from planner.study.cells import CellFault, read_cell
from planner.study.columns import Column, Sheet
from planner.study.defaults import DefaultUse
from planner.study.layout import Layout
from planner.study.log import Log, Place
from planner.study.notation import Notation


@dataclass
class Record:
    """One row, or the settings. A check skips what is `faulty`, so no fault is reported twice."""

    columns: Mapping[str, Column]
    home: Place  # stands in for a column that the sheet lacks
    places: dict[str, Place] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)  # filled and readable
    faulty: set[str] = field(default_factory=set)
    part_of: str | None = None  # the typed row that this circuit or winding comes from

    def __getitem__(self, name: str) -> Any:
        return self.values.get(name, self.columns[name].default)

    def place(self, name: str) -> Place:
        return self.places.get(name, self.home)

    def sound(self, *names: str) -> bool:
        return self.faulty.isdisjoint(names)

    def filled(self, name: str) -> bool:
        """Whether something was typed there, readable or not."""
        return name in self.values or name in self.faulty

    def part(self, *, branch: str) -> "Record":
        """A copy under another name."""
        values, whole = self.values | {"branch": branch}, self["branch"]
        return Record(self.columns, self.home, dict(self.places), values, set(self.faulty), whole)

    def read(self, name: str, cell: object, notation: Notation, log: Log) -> None:
        try:
            self.values[name] = read_cell(cell, self.columns[name], notation)
        except CellFault as fault:
            log.error(self.place(name), fault.problem, fault.remedy)
            self.faulty.add(name)


@dataclass
class Rows:
    """The records of one sheet."""

    sheet: Sheet
    place: Place
    records: list[Record] = field(default_factory=list)
    complete: bool = True  # false if a fault kept some rows from being read
    has_duplicates: bool = False

    def __iter__(self) -> Iterator[Record]:
        return iter(self.records)

    def __len__(self) -> int:
        return len(self.records)

    @property
    def empty(self) -> bool:
        return self.complete and not self.records

    def sound(self, *names: str) -> bool:
        """Whether these columns were read in full."""
        return self.complete and all(record.sound(*names) for record in self.records)

    def distinct(self, name: str) -> set[Any]:
        return {record.values[name] for record in self.records if name in record.values}

    def grouped(self, name: str) -> dict[Any, list[Record]]:
        groups: dict[Any, list[Record]] = {}
        for record in self.records:
            if name in record.values:
                groups.setdefault(record[name], []).append(record)
        return groups


@dataclass
class Draft:
    sheets: dict[str, Rows]
    settings: Record
    log: Log
    layouts: dict[str, Layout] = field(default_factory=dict)  # of the sheets as they were typed
    defaults: list[DefaultUse] = field(default_factory=list)

    def __getitem__(self, sheet: str) -> Rows:
        return self.sheets[sheet]

    @property
    def load_buses(self) -> list[Record]:
        return [bus for bus in self["buses"] if bus["peak_mw"] > 0 and bus.sound("bus")]
