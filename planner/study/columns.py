"""The kinds of column, and how a dataclass's annotated fields become a list of columns."""

import dataclasses
import functools
import inspect
import typing
from collections.abc import Collection
from dataclasses import KW_ONLY, dataclass
from typing import Any


@dataclass(frozen=True)
class Kind:
    """What a column or a setting holds."""

    description: str
    _: KW_ONLY
    blank: str = ""  # what a blank means, where the field's default does not say it
    instead: tuple[str, ...] = ()  # columns that may stand in for this one, if it is required


@dataclass(frozen=True, kw_only=True)
class Words(Kind):
    """Free text."""

    lower_case: bool = False
    takes_date: bool = False  # a cell that holds a date is read as 2030-12-31


@dataclass(frozen=True, kw_only=True)
class Name(Kind):
    """An identifier. `refers_to` is the (sheet, column) that must hold it."""

    refers_to: tuple[str, str] | None = None


@dataclass(frozen=True)
class Names(Name):
    """Identifiers separated by `;`."""


@dataclass(frozen=True)
class ProfileName(Kind):
    """A header of the profiles sheet. Like any header, it is read in lower case."""


@dataclass(frozen=True, kw_only=True)
class Number(Kind):
    unit: str = ""
    at_least: float | None = None
    above: float | None = None
    at_most: float | None = None
    whole: bool = False
    words: tuple[tuple[str, object], ...] = ()  # words accepted in place of a number
    fraction: bool = False  # 80 % may stand for 0.8
    doubtful_below: float = 0.0  # a bare percentage under this may be a fraction typed by mistake


@dataclass(frozen=True)
class Numbers(Number):
    """Numbers separated by `;`."""


@dataclass(frozen=True, kw_only=True)
class Choice(Kind):
    """One of the words of the field's `Literal` type, or yes or no for a `bool`."""


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    required: bool = False
    default: Any = None
    choices: tuple[tuple[str, object], ...] = ()  # each word and the value it stands for

    @property
    def available_choices(self) -> list[str]:
        return [word for word, _ in self.choices]

    def as_typed(self, value: object) -> Any:
        """The value as a user would put it in a cell."""
        words = self.kind.words if isinstance(self.kind, Number) else self.choices
        for word, meaning in words:
            if meaning == value:
                return word
        if isinstance(value, tuple):
            return ";".join(str(self.as_typed(item)) for item in value) or None
        if not isinstance(value, float):
            return value
        number = int(value) if value.is_integer() and abs(value) < 2**53 else value
        doubtful = isinstance(self.kind, Number) and 0 < abs(value) < self.kind.doubtful_below
        return f"{number}%" if doubtful else number


@dataclass(frozen=True)
class Sheet:
    name: str
    row_type: type
    key: tuple[str, ...]  # the columns that identify a row, and sort the rows
    description: str
    when_empty: str = ""  # blank for a required sheet
    entry_type: type | None = None  # declares further columns, which `resolving` uses up
    resolved: bool = False  # `resolving` uses up the whole sheet, so a `Study` lacks it

    @functools.cached_property
    def columns(self) -> dict[str, Column]:
        return columns_of(self.row_type) | (columns_of(self.entry_type) if self.entry_type else {})

    def references_to(self, sheet: str) -> list[str]:
        """The columns that name rows of that sheet."""
        return [
            name
            for name, column in self.columns.items()
            if isinstance(column.kind, Name) and sheet in (column.kind.refers_to or ())[:1]
        ]

    def missing(self, headers: Collection[str]) -> list[str]:
        """The required columns that these headers leave out."""
        return [
            name
            for name, column in self.columns.items()
            if column.required and not any(n in headers for n in (name, *column.kind.instead))
        ]

    @property
    def required(self) -> bool:
        return not self.when_empty


@functools.cache
def columns_of(row_type: type) -> dict[str, Column]:
    """The columns that a dataclass declares, by name: its own, then those inherited."""
    columns = {}
    for field in _own_fields_first(row_type):
        value_type, kind = typing.get_args(field.type)
        required = field.default is dataclasses.MISSING
        default = None if required else field.default
        choices = _choices(value_type) if isinstance(kind, Choice) else ()
        columns[field.name] = Column(field.name, kind, required, default, choices)
    return columns


def _own_fields_first(row_type: type) -> list[dataclasses.Field]:
    order = [name for owner in row_type.__mro__ for name in inspect.get_annotations(owner)]
    return sorted(dataclasses.fields(row_type), key=lambda field: order.index(field.name))


def _choices(value_type: object) -> tuple[tuple[str, object], ...]:
    if value_type is bool:
        return (("yes", True), ("no", False))
    return tuple((word, word) for word in typing.get_args(value_type))
