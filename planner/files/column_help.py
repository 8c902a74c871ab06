"""The words that templates and the reference page use for a column or a setting."""

from collections.abc import Mapping

from planner.language import Text
from planner.study.cells import number_rule
from planner.study.columns import Choice, Column, Name, Names, Number, Numbers, Sheet
from planner.study.names import explained, spelt, spelt_value, stated_default
from planner.study.sheets import LOAD_PROFILE, PROFILE_VALUE

LONGEST_PROMPT = 255  # that Excel shows

# A template shows these first, with whatever is required, and folds the other columns away.
_COMMON = {
    "buses": ("name", "vn_kv", "peak_mw", "voll_per_mwh", "area", "profile"),
    "generators": (
        "type",
        "cost_per_mwh",
        "mttf_h",
        "mttr_h",
        "forced_outage_rate",
        "profile",
        "option",
    ),
    "branches": (
        "kind",
        "circuits",
        "length_km",
        "r_pu",
        "failures_per_year",
        "repair_h",
        "project",
        "x_ohm_per_km",
        "max_i_ka",
        "sn_mva",
        "vk_pct",
    ),
    "settings": (
        "name",
        "currency",
        "language",
        "base_mva",
        "discount_rate_pct",
        "voll_per_mwh",
        "default_outages",
        "network",
        "load",
        "criterion",
        "precision_pct",
        "seed",
    ),
}


def is_common(sheet: str, column: Column) -> bool:
    return column.required or column.name in _COMMON.get(sheet, [column.name])


def offered(sheet: str, columns: Mapping[str, Column]) -> list[Column]:
    """The columns or settings on which there is something to decide, the common ones first."""
    order = {name: position for position, name in enumerate(_COMMON.get(sheet, ()))}
    return sorted(
        (column for column in columns.values() if len(column.available_choices) != 1),
        key=lambda column: -1 if column.required else order.get(column.name, len(order)),
    )


def offered_columns(sheet: Sheet) -> list[Column]:
    load = [Column(LOAD_PROFILE, PROFILE_VALUE)] if sheet.name == "profiles" else []
    return offered(sheet.name, sheet.columns) + load


def unit(column: Column, language: str = "en") -> str:
    return explained(column.kind.unit, language) if isinstance(column.kind, Number) else ""


def words(column: Column, language: str) -> list[str]:
    """Those that the column takes, as choices or in place of a number."""
    kind = column.kind
    english = [w for w, _ in kind.words] if isinstance(kind, Number) else column.available_choices
    return [spelt_value(word, language) for word in english]


def allowed(column: Column, language: str = "en") -> str:
    if isinstance(column.kind, Choice):
        return ", ".join(words(column, language))
    rule = _rule(column, language)
    for word in words(column, language):
        rule = Text("{rule}, or {word}", rule=rule, word=word)
    return rule.render(language)


def _rule(column: Column, language: str) -> Text:
    kind = column.kind
    if isinstance(kind, Numbers):
        return Text("a list, each {rule}", rule=number_rule(kind))
    if isinstance(kind, Number):
        return number_rule(kind)
    if isinstance(kind, Name) and kind.refers_to:
        column_name = ".".join(spelt(name, language) for name in kind.refers_to)
        if isinstance(kind, Names):
            return Text("a list of names from {column}", column=column_name)
        return Text("a name from {column}", column=column_name)
    return Text("a name") if isinstance(kind, Name) else Text("text")


def stand_ins(column: Column, language: str = "en") -> str:
    return ", ".join(spelt(name, language) for name in column.kind.instead if name != "kind")


def help_text(column: Column, language: str = "en") -> str:
    """The description, then as much of the rest as Excel can show."""
    lines = [Text("Takes {allowed}.", allowed=allowed(column, language))]
    if unit(column):
        lines.append(Text("Unit: {unit}.", unit=unit(column, language)))
    if column.kind.instead:
        lines.append(
            Text("Required, or else one of: {columns}.", columns=stand_ins(column, language))
        )
    elif column.required:
        lines.append(Text("Required."))
    elif blank := stated_default(column, language):
        lines.append(Text("If blank: {meaning}.", meaning=blank))
    text = explained(column.kind.description, language)[:LONGEST_PROMPT]
    for line in lines:
        if len(longer := f"{text}\n{line.render(language)}") <= LONGEST_PROMPT:
            text = longer
    return text
