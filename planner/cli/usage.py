"""Click callbacks that refuse a command line of which a part would be ignored."""

from collections.abc import Sequence
from typing import TypeVar

import click

from planner.cli import terminal
from planner.language import Text
from planner.study.findings import StudyError
from planner.study.labels import keyword, listed

_Value = TypeVar("_Value")


def refusal(problem: Text, remedy: Text) -> StudyError:
    return StudyError.of(problem, remedy, language=terminal.language())


def one_word(_ctx: click.Context, _param: click.Parameter, words: Sequence[_Value]) -> _Value:
    """For an argument with `nargs=-1`. Spare words mostly come from a name with spaces."""
    if len(words) > 1:
        raise refusal(
            Text("The command takes one name, and got: {words}.", words=listed(map(str, words))),
            Text("Put in quotes any name or value that has spaces."),
        )
    return words[0]


def one_value(
    _ctx: click.Context, param: click.Parameter, values: Sequence[_Value]
) -> _Value | None:
    """For an option with `multiple=True`. Click alone would keep the last and drop the rest."""
    if len(set(values)) > 1:
        raise _repeated(param.opts[0], values)
    return values[0] if values else None


def one_language(ctx: click.Context, param: click.Parameter, values: Sequence[str]) -> str | None:
    language = one_value(ctx, param, values)
    _speak(language)
    return language


def key_values(
    _ctx: click.Context, _param: click.Parameter, pairs: Sequence[str]
) -> dict[str, str]:
    if not pairs:
        return {}
    from planner.study.settings_reading import setting_named

    overrides: dict[str, str] = {}
    for pair in pairs:
        typed_key, equals, value = pair.partition("=")
        key = setting_named(typed_key)  # in either language
        if not (key and equals):
            raise refusal(
                Text('--set cannot be "{pair}".', pair=pair),
                Text("Type KEY=VALUE with no spaces, such as --set seed=7."),
            )
        if overrides.setdefault(key, value) != value:
            raise _repeated(f"--set {key}", [overrides[key], value])
        if key == "language":
            _speak(value)
    return overrides


def _speak(language: str | None) -> None:
    """At once, for what is said before the study is read. Reading it refuses other languages."""
    if keyword(language) == "es":
        terminal.speak("es")


def _repeated(option: str, values: Sequence[object]) -> StudyError:
    return refusal(
        Text(
            "{option} is given more than once: {values}.",
            option=option,
            values=listed(map(str, values)),
        ),
        Text("Give only one."),
    )
