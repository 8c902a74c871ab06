"""Other spellings of sheets, columns, settings and values: Spanish ones, and common synonyms."""

import functools
import re
import unicodedata
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING

from planner.language import Text, glossary
from planner.study.labels import keyword

if TYPE_CHECKING:
    from planner.study.columns import Column

# A synonym counts only where the name that it stands for is known, and it is not itself.
_SYNONYMS = {
    "yes": ("true", "1", "verdadero", "y", "s"),
    "no": ("false", "0", "falso", "n"),
    "unlimited": ("ilimitada", "sin_limite"),
    "buses": ("nodos",),
    "bus": ("nodo",),
    "branches": ("lineas",),
    "branch": ("linea",),
    "settings": ("configuracion", "parametros", "ajustes"),
    "circuits": ("parallel",),
    "in_service": ("status", "estado"),
    "forced_outage_rate": ("for", "outage_probability", "unavailability", "indisponibilidad"),
    "mttr_h": ("repair_h", "reparacion_h"),
    "repair_h": ("mttr_h",),
    "vk_pct": ("vk_percent",),
    "vkr_pct": ("vkr_percent",),
    "outage_class": ("class", "clase"),
    "power_factor": ("cos_phi",),
    "time": ("timestamp", "time_stamp", "datetime", "date_time", "date", "fecha"),
}


def folded(value: object) -> str:
    """A keyword without its accents."""
    letters = unicodedata.normalize("NFD", keyword(value))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def meant(typed: object, known: Collection[str]) -> str | None:
    """The known name that was typed, in either language."""
    word = folded(typed)
    if word in known:
        return word
    return next((name for name in _meanings().get(word, ()) if name in known), None)


def in_english(typed: str) -> str:
    """For free text that has a few known values, such as the kind of a branch."""
    return meant(typed, glossary("es")["values"]) or typed


def spelt(name: str, language: str) -> str:
    """How a workbook in that language writes a sheet, a column or a setting."""
    return glossary(language)["names"].get(name, name)


def spelt_value(word: str, language: str) -> str:
    return glossary(language)["values"].get(word, word)


def explained(declared: str, language: str) -> str:
    """The description or the unit of a column, in that language."""
    words = glossary(language)
    return respelt(words["help"].get(declared, declared), words["names"])


def stated_default(column: "Column", language: str) -> str:
    """What a blank stands for, as a template shows it."""
    if column.kind.blank:
        return explained(column.kind.blank, language)
    default = column.as_typed(column.default)
    return "" if default is None else spelt_value(str(default), language)


def respelt(sentence: str, spellings: Mapping[str, str]) -> str:
    """Changes only names with an underscore, which cannot be words of the sentence."""
    return re.sub(r"\b[a-z]+_\w+", lambda name: spellings.get(name[0], name[0]), sentence)


def with_spellings(text: Text, spellings: Mapping[str, str]) -> Text:
    """The sentence, with the sheet and the column that it is about as the study spells them."""
    if not spellings:
        return text
    named = {
        key: str(text.values[key]) for key in ("sheet", "column", "target") if key in text.values
    }
    return text.with_values(**{key: spellings.get(name, name) for key, name in named.items()})


@functools.cache
def _meanings() -> dict[str, list[str]]:
    spanish = glossary("es")
    pairs = [*spanish["names"].items(), *spanish["values"].items()]
    pairs += [(name, other) for name, others in _SYNONYMS.items() for other in others]
    meanings: dict[str, list[str]] = {}
    for name, other in pairs:
        meanings.setdefault(folded(other), []).append(name)
    return meanings
