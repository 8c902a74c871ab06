"""Internal. Sentences for the user, written in English and translated when they are shown.

Write `Text("Bus {bus} sheds {mw:,.1f} MW.", bus=name, mw=shed)` with a literal template. The
catalogues in `es/` map each template to its Spanish; a test keeps them complete.
"""

import copy
import functools
import string
import tomllib
from importlib import resources

_SPANISH_MARKS = str.maketrans({",": "\N{NO-BREAK SPACE}", ".": ","})


class Text:
    """A sentence and the values that fill it. A value may itself be a `Text`."""

    def __init__(self, template: str, /, **values: object) -> None:
        self.template = template
        self.values = values

    def render(self, language: str = "en") -> str:
        template = self.template
        if language != "en":
            template = catalogue(language).get(template, template)
        return _Formatter(language).format(template, **self.values)

    def with_values(self, **values: object) -> "Text":
        changed = copy.copy(self)
        changed.values = self.values | values
        return changed

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return f"Text({self.render()!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Text) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))


def format_number(number: float, spec: str, language: str) -> str:
    """Format a number with the language's marks: 1,234.5 in English, 1 234,5 in Spanish."""
    written = format(number, spec)
    return written.translate(_SPANISH_MARKS) if language == "es" else written


@functools.cache
def catalogue(language: str) -> dict[str, str]:
    """Every translated template of a language."""
    translations: dict[str, str] = {}
    for file in sorted((resources.files(__name__) / language).iterdir(), key=lambda f: f.name):
        if file.name.endswith(".toml"):
            translations |= tomllib.loads(file.read_text(encoding="utf-8"))
    return translations


@functools.cache
def glossary(language: str) -> dict[str, dict[str, str]]:
    """A language's words for the workbook: its `names`, its `values` and its `help`.

    They are declared beside the columns, not as a `Text`. What is missing stays in English.
    """
    parts: dict[str, dict[str, str]] = {"names": {}, "values": {}, "help": {}}
    if language != "en":
        folder = resources.files(__name__) / language / "workbook"
        for part in parts:
            parts[part] = tomllib.loads((folder / f"{part}.toml").read_text(encoding="utf-8"))
    return parts


class _Formatter(string.Formatter):
    def __init__(self, language: str) -> None:
        self.language = language

    def format_field(self, value: object, format_spec: str) -> str:
        if isinstance(value, Text):
            return value.render(self.language)
        if isinstance(value, int | float):
            return format_number(value, format_spec, self.language)
        return format(value, format_spec)
