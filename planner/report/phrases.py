"""Pieces of sentences that need no catalogue, and names made safe to show."""

import unicodedata
from collections.abc import Container, Iterable, Sequence

from planner.language import Text, format_number

Words = Text | str  # a plain string is the user's own, and is never translated

_MOST_NAMED = 6
_CALENDAR = 1000  # a smaller year is a count
_REORDERING = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


class Numeral(Text):
    """A number whose format is chosen at run time."""

    def __init__(self, number: float, spec: str) -> None:
        self.number, self.spec = number, spec

    def render(self, language: str = "en") -> str:
        written = format_number(abs(self.number), self.spec, language)
        return f"−{written}" if self.number < 0 else written


class Joined(Text):
    """Several pieces in a row. Those that are None are left out."""

    def __init__(self, pieces: Iterable[Words | None], separator: str = " ") -> None:
        self.pieces = [piece for piece in pieces if piece is not None]
        self.separator = separator

    def render(self, language: str = "en") -> str:
        pieces = (p.render(language) if isinstance(p, Text) else p for p in self.pieces)
        return self.separator.join(pieces)


def say(words: Words, language: str) -> str:
    return visible(words.render(language) if isinstance(words, Text) else words)


def visible(text: str, glyphs: Container[int] | None = None) -> str:
    """Spell out as `[U+0007]` the control characters, and those missing from `glyphs`."""
    if glyphs is None and text.isprintable():
        return text
    return "".join(c if _can_show(c, glyphs) else f"[U+{ord(c):04X}]" for c in text)


def _can_show(character: str, glyphs: Container[int] | None) -> bool:
    if unicodedata.category(character) in ("Cc", "Cs", "Cn") or character in _REORDERING:
        return False
    return glyphs is None or ord(character) in glyphs


def shortened(name: str, length: int) -> str:
    """Keeps both ends, since long names tend to differ in their last characters."""
    if len(name) <= length:
        return name
    tail = length // 3
    return f"{_start(name, length - tail - 1)}…{_start(name[::-1], tail)[::-1]}"


def _start(name: str, length: int) -> str:
    """Whole words, unless that loses too much: "230 kV" must not become "30 kV"."""
    space = name.rfind(" ", 0, length + 1)
    return name[:space] if space >= length / 3 else name[:length]


def told_apart(names: Sequence[str], length: int) -> list[str]:
    """Shortened. Names that would then look alike lose what they start with instead."""
    alike: dict[str, set[str]] = {}
    for name in names:
        alike.setdefault(shortened(name, length), set()).add(name)
    starts = {short: _parting(group, length // 3) for short, group in alike.items()}

    def apart(name: str) -> str:
        start = starts[shortened(name, length)]
        return f"…{shortened(name[start:], length - 1)}" if start else shortened(name, length)

    return list(map(apart, names))


def _parting(names: set[str], reach: int) -> int:
    """Where the word starts in which the names first differ, if that is within reach."""
    if len(names) < 2:
        return 0
    first, last = min(names), max(names)
    same = next((n for n, letter in enumerate(first) if letter != last[n]), len(first))
    return max(first.rfind(" ", 0, same) + 1, same - reach)


def in_prose(name: str) -> str:
    """Short enough that the opening stays on its page."""
    return shortened(name, 60)


def year_name(year: int) -> Words:
    """A study with no calendar counts its years from 1."""
    return Text("year {number}", number=year) if year < _CALENDAR else str(year)


def span(first: int, last: int) -> Text:
    if first < _CALENDAR:
        return Text("over {count} years", count=last - first + 1)
    return Text("from {first} to {last}", first=str(first), last=str(last))


def enumerated(items: Iterable[Words]) -> Words:
    """Such as "A, B and C". A long list ends with a count of the rest."""
    listed = [in_prose(item) if isinstance(item, str) else item for item in items]
    if len(listed) > _MOST_NAMED + 1:
        listed[_MOST_NAMED:] = [Text("{count:,} more", count=len(listed) - _MOST_NAMED)]
    if len(listed) < 2:
        return Joined(listed)
    return Text("{items} and {last}", items=Joined(listed[:-1], ", "), last=listed[-1])
