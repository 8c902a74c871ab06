"""Runs the recorded study again. Every year is simulated anew: no checkpoint is read or kept."""

from collections.abc import Callable
from typing import Any, NamedTuple

from planner.decision.appraisal.appraise import appraise
from planner.decision.rank import rank
from planner.expansion.expand import expand
from planner.expansion.recost import recost
from planner.files.load import load_study
from planner.files.origin import laid_out
from planner.reliability.assess import assess
from planner.reliability.result import Result
from planner.reliability.runs.runner import Runner, using
from planner.reliability.simulation import Observer
from planner.report.document import Content
from planner.screening.screen import screen
from planner.study.origin import Origin
from planner.study.study import Study

ANALYSES: dict[str, Callable[..., Result]] = {
    "rank": rank,
    "appraise": appraise,
    "expand": expand,
    "reliability": assess,
    "screen": screen,
}
_OF_ONE_SYSTEM = ("reliability", "screen")


class Rerun(NamedTuple):
    content: dict[str, Any]
    whole: bool = True  # false if a search for plans could not be repeated


def recorded_study(origin: Origin, workers: str | None) -> Study:
    """The logo is a file of its own, which changes no figure and is not kept."""
    with laid_out(origin) as path:
        return load_study(path, **{**origin.overrides, "workers": workers, "logo": None})


def rerun(study: Study, record: Content, stored: Content, observer: Observer) -> Rerun:
    """A search that the clock or the user ended would end elsewhere, so its plans are costed."""
    run, command = stored["run"], record["command"]
    stop_at_years = int(run["simulated_years"]) if run.get("interrupted") else None
    if command != "expand":
        named = ("alternative", "scenario") if command in _OF_ONE_SYSTEM else ()
        options = {key: record["options"].get(key) for key in named}
        with using(Runner(stop_at_years=stop_at_years)):
            return Rerun(ANALYSES[command](study, observer=observer, **options).to_dict())
    with using(Runner()):
        if stop_at_years is None and not stored["time_limit_reached"]:
            again = expand(study, observer).to_dict()
            if not again["time_limit_reached"]:
                return Rerun(again)
        return Rerun(recost(study, stored, observer, stop_at_years), whole=False)
