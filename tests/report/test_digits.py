"""Figures keep the digits that their error justifies. A margin is 1.96 standard errors."""

import pytest

from planner.report import digits
from planner.report.document import Kind
from planner.report.typeset import Scale, typeset
from tests.report.cases import estimate, plain


def shown(text, language="en"):
    return plain(text.render(language))


@pytest.mark.parametrize(
    ("value", "stderr", "expected"),
    [
        (1234.567, 20, "1,230 ± 40"),  # 39.2 keeps one digit
        (1234.567, 10, "1,235 ± 20"),  # 19.6 keeps two
        (1234.567, 1.4, "1,234.6 ± 2.7"),
        (1234.567, 1.6, "1,235 ± 3"),
        (0.00123456, 0.00002, "0.00123 ± 0.00004"),
        (1234.567, 0, "1,234.6"),  # five digits at most
        (1234.567, 0.001, "1,234.6"),
        (10.0, 1e-15, "10"),  # 10.000 would pass for ten thousand
        (3.75, 0, "3.75"),
        (3.75, 0.0001, "3.7500 ± 0.0002"),
        (0.00123456, 0, "0.00123"),
        (-52, 30, "−50 ± 60"),
        (-2, 30, "0 ± 60"),
        (0, 0, "0"),
    ],
)
def test_an_index_ends_where_its_margin_does(value, stderr, expected):
    assert shown(digits.with_margin(estimate(value, stderr))) == expected


@pytest.mark.parametrize(
    ("amount", "english", "spanish"),
    [
        (559_038.0, "559,000 USD", "559 000 USD"),
        (999_600.0, "1.00 million USD", "1,00 millones de USD"),
        (estimate(4_236_000, 10_000), "4.24 ± 0.02 million USD", "4,24 ± 0,02 millones de USD"),
        (estimate(4_236_000, 200_000), "4.2 ± 0.4 million USD", "4,2 ± 0,4 millones de USD"),
        (estimate(4_236_000, 100), "4.24 million USD", "4,24 millones de USD"),
        (estimate(41_234, 8_500), "41,000 ± 17,000 USD", "41 000 ± 17 000 USD"),
    ],
)
def test_money_in_a_sentence_has_three_digits_at_most(amount, english, spanish):
    text = digits.money(amount, "USD")
    assert (shown(text), shown(text, "es")) == (english, spanish)


def test_the_interval_of_an_index_stops_at_zero():
    assert shown(digits.interval(estimate(100, 2))) == "96 to 104"
    assert shown(digits.interval(estimate(1, 2))) == "0 to 5"
    assert digits.interval(estimate(100, 0)) is None


@pytest.mark.parametrize(
    ("probability", "expected"),
    [(1, "> 99.9 %"), (0.99, "99.0 %"), (0.9899, "98.9 %"), (0.5, "50 %"), (0, "< 1 %")],
)
def test_a_chance_is_never_certain_nor_rounded_up_to_settled(probability, expected):
    assert shown(digits.chance(probability)) == expected


def test_a_table_turns_to_millions_at_a_thousand_million():
    large, small = Scale.of([2_345_678_900.0, 12_345.0]), Scale.of([234_567_890.0, 12_345.0])
    assert shown(large.name("COP")) == "million COP"
    assert shown(large.split(2_345_678_900.0)[0]) == "2,345.68"
    assert shown(large.split(12_345.0)[0]) == "0.01"
    assert (small.name("COP"), shown(small.split(12_345.0)[0])) == ("COP", "12,345")


def test_what_is_undefined_or_small_is_not_shown_as_zero():
    scale = Scale.of([])
    assert typeset(None, Kind.RATIO, scale)[0] == "–"
    assert typeset(0.2, Kind.PERCENT, scale)[0] == "< 1"


def test_rounding_up_adds_no_digit():
    assert shown(typeset(0.009996, Kind.INDEX, Scale.of([]))[0]) == "0.0100"


@pytest.mark.parametrize(
    ("stderr", "expected"),
    [(0, "34.6"), (1, "34.6"), (10, "35"), (900, "30")],  # of 100: ±0.68, ±6.8, and a digit kept
)
def test_a_rate_of_return_is_as_rough_as_its_benefits(stderr, expected):
    assert shown(digits.rounded_like(34.567, estimate(100, stderr), -1)) == expected


def test_a_share_keeps_its_margin():
    assert shown(digits.share(estimate(0.438, 0.022))) == "44 ± 4 %"
