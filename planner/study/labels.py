"""Identifiers: one spelling for each, and one order for all."""

import difflib
import re
import unicodedata
from collections.abc import Iterable

_INVISIBLE = re.compile(r"[\x00-\x08\x0e-\x1b\x7f\xad\u200b\u200e\u200f\u2060\ufeff]")
_WHOLE_WITH_ZEROS = re.compile(r"(-?[0-9]+)[.,]00?")
_MOST_LISTED = 12


def tidy(text: str) -> str:
    """Drop the differences that nobody can see in a cell."""
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())


def label(value: object) -> str:
    """`7`, `7.0` and `" 7"` all give `"7"`."""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    text = tidy(str(value))
    whole = _WHOLE_WITH_ZEROS.fullmatch(text)
    return whole[1] if whole else text


def keyword(value: object) -> str:
    """The spelling under which sheets, headers and settings are looked up."""
    return label(value).lower().replace(" ", "_")


def natural_order(name: str) -> tuple[list[tuple[int, str]], str]:
    """A total order in which `L2` comes before `L10`."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [
        (len(part.lstrip("0")), part.lstrip("0")) if position % 2 else (0, part)
        for position, part in enumerate(parts)
    ], name


def nearest(name: str, known: Iterable[str], likeness: float = 0.6) -> str | None:
    by_lower_case = {other.lower(): other for other in sorted(known)}
    matches = difflib.get_close_matches(name.lower(), by_lower_case, n=1, cutoff=likeness)
    return by_lower_case[matches[0]] if matches else None


def listed(names: Iterable[str]) -> str:
    """Names for a message; a long list is cut short."""
    names = list(names)
    more = len(names) - _MOST_LISTED
    return ", ".join(names[:_MOST_LISTED]) + (f", … (+{more})" if more > 0 else "")
