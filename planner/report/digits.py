"""Rounds each figure to the digits that its error justifies.

A place is a power of ten: 3 rounds to thousands, and -2 to hundredths.
"""

import math
from collections.abc import Mapping

from planner.language import Text
from planner.report.phrases import Joined, Numeral

Amount = Mapping[str, float] | float  # an estimate, with its `value` and `stderr`, or exact

MILLION = 1e6
ALMOST_CERTAIN = 0.999  # resampling cannot tell a higher probability from this one
RATIO_PLACE = -2
ERRORS_IN_MARGIN = 1.96
_TINY = 0.01  # below it, leading zeros make more digits hard to read
_NOISE = 1e-7  # of a value: what arithmetic alone leaves
_SPACE = "\N{NO-BREAK SPACE}"


def value_of(amount: Amount) -> float:
    return amount["value"] if isinstance(amount, Mapping) else amount


def margin_of(amount: Amount) -> float:
    """Half the width of the 95 % interval."""
    return ERRORS_IN_MARGIN * amount["stderr"] if isinstance(amount, Mapping) else 0.0


def has_clear_sign(amount: Amount) -> bool:
    """False if the 95 % interval holds both gains and losses."""
    return abs(value_of(amount)) >= margin_of(amount)


def place_of_digit(number: float, digit: int) -> int:
    """The place of a number's first, second or later significant digit."""
    exponent = f"{number:.{digit - 1}e}".partition("e")[2]  # once rounded: 9.996 is 10.0
    return int(exponent) - digit + 1 if number else 0


def justified_place(amount: Amount, finest: int) -> int:
    """The margin keeps one digit, or two if the first is 1 or 2."""
    margin = margin_of(amount)
    if not margin:
        return finest
    first = place_of_digit(margin, 1)
    return max(finest, first - 1 if margin < 3 * 10.0**first else first)


def rounded(number: float, place: int, unit: float = 1.0) -> Numeral:
    """Only a true zero is written as a bare 0."""
    decimals = max(round(math.log10(unit)) - place, 0) if number else 0
    return Numeral(round(number, -place) / unit, f",.{decimals}f")


def split(amount: Amount, finest: int, unit: float = 1.0) -> tuple[Text, Text | None]:
    """The value, and its margin unless that is too small to touch the digits shown."""
    place, margin = justified_place(amount, finest), margin_of(amount)
    shown = Joined(["±", rounded(margin, place, unit)], _SPACE) if round(margin, -place) else None
    return rounded(value_of(amount), place, unit), shown


def index_place(amount: Amount) -> int:
    """The finest place worth showing of a reliability index.

    An exact one drops its trailing zeros: 10.000 would pass for ten thousand.
    """
    value = value_of(amount)
    place, noise = place_of_digit(value, 3 if abs(value) < _TINY else 5), _NOISE * abs(value)
    while place < 0 and margin_of(amount) + abs(round(value, -place - 1) - value) <= noise:
        place += 1
    return place


def rounded_like(number: float, source: Amount, finest: int) -> Numeral:
    """For a figure with no error of its own, which is as uncertain, in proportion, as `source`."""
    error = margin_of(source) / ERRORS_IN_MARGIN / (abs(value_of(source)) or 1.0)
    own = {"value": number, "stderr": abs(number) * error}
    return rounded(
        number, min(justified_place(own, finest), max(place_of_digit(number, 1), finest))
    )


def with_margin(amount: Amount, finest: int | None = None) -> Text:
    return Joined(split(amount, index_place(amount) if finest is None else finest), _SPACE)


def briefly(amount: Amount) -> Text:
    """An index in a sentence: at most three digits, or its whole part."""
    return with_margin(
        amount, max(index_place(amount), min(place_of_digit(value_of(amount), 3), 0))
    )


def interval(amount: Amount, *, signed: bool = False) -> Text | None:
    """The 95 % interval, cut at zero unless it is `signed`. None if there is no error."""
    value, margin = value_of(amount), margin_of(amount)
    place = justified_place(amount, index_place(amount))
    if not round(margin, -place):
        return None
    low = value - margin if signed else max(value - margin, 0.0)
    return Text("{low} to {high}", low=rounded(low, place), high=rounded(value + margin, place))


def money(amount: Amount, currency: str) -> Text:
    """For sentences: three digits, and the margin if it reaches them."""
    size = max(abs(value_of(amount)), margin_of(amount))
    finest = place_of_digit(size, 3)
    if round(size, -finest) < MILLION:
        return Joined([with_margin(amount, finest), currency])
    figure = Joined(split(amount, finest, MILLION), _SPACE)
    return Text("{figure} million {currency}", figure=figure, currency=currency)


def percent(number: float, place: int = 0) -> Text:
    return Joined([rounded(number, place), "%"], _SPACE)


def in_percent(amount: Mapping[str, float]) -> dict[str, float]:
    return {key: 100 * number for key, number in amount.items()}


def share(amount: Mapping[str, float]) -> Text:
    """An estimated fraction, as a percentage."""
    pct = in_percent(amount)
    return Joined([with_margin(pct, place_of_digit(pct["value"], 3)), "%"], _SPACE)


def chance(probability: float) -> Text:
    """Never certain either way, and never rounded up to the 99 % that settles a ranking."""
    if probability > ALMOST_CERTAIN:
        return Joined([">", percent(100 * ALMOST_CERTAIN, -1)], _SPACE)
    if probability < 0.01:
        return Joined(["<", percent(1)], _SPACE)
    if probability > 0.98:
        return percent(math.floor(round(1000 * probability, 6)) / 10, -1)
    return percent(100 * probability)
