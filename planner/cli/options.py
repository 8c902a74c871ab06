"""The arguments that commands share: the study, its overrides and the reports."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from planner.cli import terminal
from planner.study.labels import keyword

if TYPE_CHECKING:
    from planner.study.study import Study

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]

ANY_PATH = click.Path(path_type=Path, readable=False)  # the readers give better messages

_FLAGS = {
    "criterion": ("NAME", "mean_regret, max_regret or weighted_max_regret."),
    "precision_pct": ("PERCENT", "Stop at this standard error."),
    "simulated_years": ("N", "Simulate exactly this many years."),
    "seed": ("N", "Fixes the random outages."),
    "workers": ("N", "Cores to use; all by default."),
    "language": ("en|es", "Language of messages and reports."),
}
SAMPLING = ("precision_pct", "simulated_years", "seed", "workers")


def _together(*decorators: Decorator) -> Decorator:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def _flag_name(key: str) -> str:
    return "--" + key.replace("_", "-")


def study_options(*flags: str) -> Decorator:
    """STUDY, --set, and a flag for each of these settings. Hand them all to `open_study`."""
    return _together(
        click.argument("study", type=ANY_PATH),
        *(
            click.option(_flag_name(key), metavar=_FLAGS[key][0], help=_FLAGS[key][1])
            for key in (*flags, "language")
        ),
        click.option(
            "--set",
            "pairs",
            metavar="KEY=VALUE",
            multiple=True,
            help="Override any setting of the study. May be repeated.",
        ),
    )


report_options = _together(
    click.option(
        "--out",
        type=ANY_PATH,
        metavar="DIR",
        help="Folder for the reports; by default reports/<name of the study's file>.",
    ),
    click.option(
        "--formats",
        metavar="LIST",
        default="json,xlsx,pdf",
        show_default=True,
        help="Which reports to write.",
    ),
)

force = click.option("--force", is_flag=True, help="Replace the file if it exists.")


def open_study(study: Path, pairs: Sequence[str], **flags: str | None) -> "Study":
    from planner.files.load import load_study

    loaded = load_study(study, **_overrides(pairs, flags))
    terminal.speak(loaded.settings.language)
    return loaded


def _overrides(pairs: Sequence[str], flags: Mapping[str, str | None]) -> dict[str, str]:
    overrides = {}
    for pair in pairs:
        key, equals, value = pair.partition("=")
        if not equals:
            raise click.UsageError(f'--set takes KEY=VALUE, such as seed=7, and not "{pair}".')
        overrides[keyword(key)] = value
    for key, flag in flags.items():
        if flag is not None and overrides.setdefault(key, flag) != flag:
            raise click.UsageError(f"{_flag_name(key)} and --set {key} disagree. Give only one.")
    return overrides


def default_folder(study: Path) -> Path:
    """Named after the file, since copies of a study tend to keep its title."""
    whole = study.absolute() if study.name not in ("", "..") else study.resolve()
    return Path("reports") / (whole.name if whole.is_dir() else whole.stem)
