"""The arguments that commands share: the study, its overrides and the reports."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from planner.cli import terminal, usage
from planner.language import Text
from planner.study.labels import keyword

if TYPE_CHECKING:
    from planner.study.study import Study

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]

ANY_PATH = click.Path(path_type=Path, readable=False)  # the readers give better messages

_FLAGS = {
    "criterion": ("NAME", "mean_regret, max_regret or weighted_max_regret."),
    "precision_pct": ("PERCENT", "Stop at this standard error; 2 by default."),
    "simulated_years": ("N", "Simulate exactly this many years."),
    "seed": ("N", "Fixes the random outages."),
    "workers": ("N", "Cores to use; all by default."),
}
SAMPLING = ("precision_pct", "simulated_years", "seed", "workers")


def together(*decorators: Decorator) -> Decorator:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def flag_name(key: str) -> str:
    return "--" + key.replace("_", "-")


def single(*names: str, **attributes: Any) -> Decorator:
    """An option that takes one value."""
    return click.option(*names, multiple=True, callback=usage.one_value, **attributes)


def path_argument(name: str, metavar: str) -> Decorator:
    return click.argument(
        name, type=ANY_PATH, metavar=metavar, nargs=-1, required=True, callback=usage.one_word
    )


def study_options(*flags: str) -> Decorator:
    """STUDY, --set, and a flag for each of these settings. Hand them all to `open_study`."""
    return together(
        path_argument("study", "STUDY"),
        *(single(flag_name(key), metavar=_FLAGS[key][0], help=_FLAGS[key][1]) for key in flags),
        click.option(
            "--language",
            metavar="en|es",
            multiple=True,
            is_eager=True,
            callback=usage.one_language,
            help="Language of messages and reports.",
        ),
        click.option(
            "--set",
            "overrides",
            metavar="KEY=VALUE",
            multiple=True,
            is_eager=True,
            callback=usage.key_values,
            help="Override any setting. May be repeated.",
        ),
    )


report_options = together(
    single(
        "--out",
        type=ANY_PATH,
        metavar="DIR",
        help="By default reports/<name of the study's file>.",
    ),
    single(
        "--formats",
        metavar="LIST",
        default=["json,xlsx,pdf"],
        help="Reports to write; by default json,xlsx,pdf.",
    ),
)

force = click.option("--force", is_flag=True, help="Replace the file if it exists.")


def _chosen_language(ctx: click.Context, param: click.Parameter, values: Sequence[str]) -> str:
    return usage.one_language(ctx, param, values) or "en"


written_language = click.option(
    "--language",
    type=click.Choice(["en", "es"], case_sensitive=False),
    multiple=True,
    is_eager=True,
    callback=_chosen_language,
    help="Language of the messages, and of the sheets that are written.",
)


def refuse_to_replace(out: Path, *inputs: Path | None) -> None:
    """Not even with --force."""
    if any(path and path.resolve() == out.resolve() for path in inputs):
        raise usage.refusal(
            Text('"{path}" is the input, and is left as it is.', path=str(out)),
            Text("Choose another name."),
        )


def open_study(study: Path, overrides: Mapping[str, str], **flags: str | None) -> "Study":
    from planner.files.load import load_study

    loaded = load_study(study, **_with_flags(overrides, flags))
    terminal.speak(loaded.settings.language)
    return loaded


def _with_flags(overrides: Mapping[str, str], flags: Mapping[str, str | None]) -> dict[str, str]:
    merged = dict(overrides)
    for key, flag in flags.items():
        if flag is not None and keyword(merged.setdefault(key, flag)) != keyword(flag):
            raise usage.refusal(
                Text("{flag} and --set {key} disagree.", flag=flag_name(key), key=key),
                Text("Give only one."),
            )
    return merged
