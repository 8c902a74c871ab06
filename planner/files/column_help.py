"""The words that templates and the reference page use for a column or a setting."""

from collections.abc import Mapping

from planner.study.cells import number_rule
from planner.study.columns import Choice, Column, Name, Names, Number, Numbers, Sheet
from planner.study.sheets import LOAD_PROFILE, PROFILE_VALUE


def offered(columns: Mapping[str, Column]) -> list[Column]:
    """The columns or settings on which there is something to decide."""
    return [column for column in columns.values() if len(column.available_choices) != 1]


def offered_columns(sheet: Sheet) -> list[Column]:
    load = [Column(LOAD_PROFILE, PROFILE_VALUE)] if sheet.name == "profiles" else []
    return offered(sheet.columns) + load


def unit(column: Column) -> str:
    return column.kind.unit if isinstance(column.kind, Number) else ""


def allowed(column: Column) -> str:
    kind = column.kind
    if isinstance(kind, Choice):
        return ", ".join(column.available_choices)
    if isinstance(kind, Numbers):
        return f"a list, each {number_rule(kind)}"
    if isinstance(kind, Number):
        return ", or ".join([str(number_rule(kind)), *(word for word, _ in kind.words)])
    if isinstance(kind, Name) and kind.refers_to:
        noun = "a list of names" if isinstance(kind, Names) else "a name"
        return f"{noun} from {'.'.join(kind.refers_to)}"
    return "a name" if isinstance(kind, Name) else "text"


def when_blank(column: Column) -> str:
    if column.required:
        return "required"
    default = column.as_typed(column.default)
    return column.kind.blank or ("" if default is None else str(default))


def help_text(column: Column) -> str:
    lines = [column.kind.description, f"Takes {allowed(column)}."]
    if unit(column):
        lines.append(f"Unit: {unit(column)}.")
    if blank := when_blank(column):
        lines.append("Required." if column.required else f"If blank: {blank}.")
    return "\n".join(lines)
