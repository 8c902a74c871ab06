"""Internal. Sentences for the user, written in English and translated when they are shown.

Write `Text("Bus {bus} sheds {mw:,.1f} MW.", bus=name, mw=shed)` with a literal template. The
catalogues in `es/` map each template to its Spanish; a test keeps them complete.
"""

import copy
import functools
import string
from pathlib import Path

_SPACE = "\N{NO-BREAK SPACE}"
_FOLDER = Path(__file__).parent
_MARKS = {  # for thousands, and for decimals
    name: str.maketrans(",.", marks)
    for name, marks in (
        ("point", ",."),
        ("comma", ".,"),
        ("space_point", f"{_SPACE}."),
        ("space_comma", f"{_SPACE},"),
    )
}


class Locale(str):
    """The code of a language, which also knows how its readers write numbers.

    Countries that share a language differ: Mexico writes 1,234.5 and Chile 1.234,5.
    """

    number_format: str

    def __new__(cls, language: str, number_format: str = "auto") -> "Locale":
        locale = super().__new__(cls, language)
        locale.number_format = number_format
        return locale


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
    """1,234.5 in English and 1 234,5 in Spanish, unless a `Locale` says otherwise."""
    marks = language.number_format if isinstance(language, Locale) else "auto"
    if marks == "auto":
        marks = "space_comma" if language == "es" else "point"
    return format(number, spec).translate(_MARKS[marks])


@functools.cache
def catalogue(language: str) -> dict[str, str]:
    """Every translated template of a language."""
    translations: dict[str, str] = {}
    for file in sorted(_FOLDER.glob(f"{language}/*.toml")):
        translations |= _read(file)
    return translations


@functools.cache
def glossary(language: str) -> dict[str, dict[str, str]]:
    """A language's words for the workbook: its `names`, its `values` and its `help`.

    They are declared beside the columns, not as a `Text`. What is missing stays in English.
    """
    parts: dict[str, dict[str, str]] = {"names": {}, "values": {}, "help": {}}
    if language != "en":
        folder = _FOLDER / f"{language}/workbook"
        for part in parts:
            parts[part] = _read(folder / f"{part}.toml")
    return parts


def _read(file: Path) -> dict[str, str]:
    import tomllib  # late, for the sake of `planner --help`

    return tomllib.loads(file.read_text(encoding="utf-8"))


class _Formatter(string.Formatter):
    def __init__(self, language: str) -> None:
        self.language = language

    def format_field(self, value: object, format_spec: str) -> str:
        if isinstance(value, Text):
            return value.render(self.language)
        if isinstance(value, int | float):
            return format_number(value, format_spec, self.language)
        return format(value, format_spec)
