"""The fonts of the PDF. All come with Typst or matplotlib, so every machine prints the same."""

import functools
from pathlib import Path

import matplotlib
from matplotlib.ft2font import FT2Font

from planner.report.phrases import Words, say, visible

FOLDER = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
BODY = "Libertinus Serif"  # built into Typst
FALLBACK = "DejaVu Sans"
LIKE_BODY = "STIXGeneral"  # matplotlib cannot see the body font, and measures with this one


def printed(words: Words, language: str) -> str:
    """Characters without a glyph are spelled out, since empty boxes would make names look alike."""
    return visible(say(words, language), _glyphs())


@functools.cache
def _glyphs() -> frozenset[int]:
    return frozenset(FT2Font(str(FOLDER / "DejaVuSans.ttf")).get_charmap())
