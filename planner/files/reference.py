"""The reference page of the workbook, docs/workbook.md, from the declarations of its columns."""

from collections.abc import Iterable
from importlib import resources

from planner.files import column_help, prominence
from planner.study import limits
from planner.study.columns import Column, Sheet
from planner.study.names import spelt, stated_default
from planner.study.scenarios import MOST_GENERATED


def reference_page() -> str:
    """The prose of reference.md, with its gaps filled."""
    prose = resources.files("planner.files").joinpath("reference.md").read_text(encoding="utf-8")
    return prose.format(
        sheets="\n\n".join(
            map(_sheet_section, (*prominence.EVERYDAY_SHEETS, *prominence.SPECIAL_SHEETS))
        ),
        most_generated=MOST_GENERATED,
        limits=limits,
    )


def _sheet_section(sheet: Sheet) -> str:
    absent = "Required." if sheet.required else f"If it is empty or absent: {sheet.when_empty}"
    if sheet.name == "settings":
        absent += " Its columns are `key` and `value`; `--set KEY=VALUE` overrides a row."
        table = _table("Key", prominence.COMMON_SETTINGS)
        for topic, columns in prominence.other_settings().items():
            table += f"\n\n### {topic}\n\n{_table('Key', columns)}"
    else:
        table = _table("Column", prominence.offered_columns(sheet))
    spanish = f"In Spanish it is `{spelt(sheet.name, 'es')}`."
    return f"## `{sheet.name}`\n\n{sheet.description} {spanish}\n{absent}\n\n{table}"


def _table(heading: str, columns: Iterable[Column]) -> str:
    rows = [(heading, "In Spanish", "Unit", "Takes", "If blank", "Meaning"), ("---",) * 6]
    rows += [
        (
            f"`{column.name}`",
            f"`{spelt(column.name, 'es')}`",
            column_help.unit(column),
            column_help.allowed(column),
            _when_blank(column),
            column.kind.description,
        )
        for column in columns
    ]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _when_blank(column: Column) -> str:
    if column.kind.instead:
        return f"**required**, or else one of: {column_help.stand_ins(column)}"
    return "**required**" if column.required else stated_default(column, "en")
