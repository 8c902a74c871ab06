"""The words that templates and the reference page use for a column or a setting."""

from planner.language import Text
from planner.study.cells import number_rule
from planner.study.columns import Choice, Column, Name, Names, Number, Numbers
from planner.study.names import explained, spelt, spelt_value, stated_default

LONGEST_PROMPT = 255  # that Excel shows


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
