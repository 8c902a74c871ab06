"""Whether a result folder is as it was written, and whether its inputs give its figures."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from planner.files.workbook import SUFFIXES
from planner.language import Text
from planner.reliability.simulation import Observer
from planner.report.document import Content
from planner.report.phrases import Joined, Words
from planner.report.record import RECORD, environment
from planner.review.figures import ABSENT, Pair, in_full, is_amount, pairs, parts
from planner.review.folder import ResultFolder
from planner.review.rerun import ANALYSES, Rerun, recorded_study, rerun
from planner.study.findings import StudyError

SAME_MACHINE, OTHER_MACHINE = 1e-12, 1e-6  # tolerances, as shares of a figure
_ROUNDING = 1e-9  # on another machine: what is left of a zero
_LAST_DIGITS = 1e-13  # and of a difference of large sums, as a share of the largest in its table
_NOISE = 3  # standard errors
_NO_FIGURES = (
    ("run", "seconds"),
    ("run", "settings", "workers"),
    ("run", "settings", "logo"),
    ("study", "logo_png"),
    ("study", "default_settings"),
)
_OWN_TO_A_VERSION = {"version", "inputs_hash", "warnings", "notes", "not_quantified"}
_REASONS = {"reason", "reasons"}


@dataclass
class Verdict:
    faults: list[Words] = field(default_factory=list)  # of the files
    differences: list[Words] = field(default_factory=list)  # one for each figure
    remarks: list[Words] = field(default_factory=list)
    cautions: list[Words] = field(default_factory=list)  # these do not fail it

    @property
    def passed(self) -> bool:
        return not (self.faults or self.differences)


def verify(folder: ResultFolder, observer: Observer, workers: str | None = None) -> Verdict:
    """Raises `StudyError` if the folder has no record, so that nothing can be said of it."""
    if folder.record.get("command") not in ANALYSES:
        raise StudyError.of(
            Text('"{path}" has no record of the run.', path=str(folder.path)),
            Text("Ask for the whole folder, with record.json and the folder inputs."),
            language=folder.language,
        )
    verdict = Verdict(faults=list(_faults(folder)), cautions=list(_cautions(folder)))
    origin, stored = folder.origin, folder.content
    if origin is None or stored is None:
        verdict.faults.append(Text("Without its inputs and its results, nothing can be rerun."))
        return verdict
    try:
        again = rerun(recorded_study(origin, workers), folder.record, stored, observer)
    except StudyError as error:
        if any(finding.override == "workers" for finding in error.errors):
            raise
        verdict.faults.append(Text("The recorded study cannot be run."))
        verdict.faults += [Joined([f.sheet, f.cell, f.problem], ": ") for f in error.errors]
    except (LookupError, TypeError, ValueError, AttributeError):
        if not verdict.faults:
            raise
        verdict.faults.append(Text("The results no longer fit the study, so nothing was rerun."))
    else:
        _judge(verdict, folder, stored, again)
    return verdict


def _faults(folder: ResultFolder) -> Iterator[Text]:
    for name in folder.changed():
        if "/" in name:
            yield Text('The input "{name}" was changed after the run.', name=name)
        else:
            yield Text('The report "{name}" was changed after the run.', name=name)
    for name in folder.missing():
        yield Text('"{name}" is missing.', name=name)
    for name in folder.unrecorded():
        if "/" in name:
            yield Text('"{name}" was added to the inputs after the run.', name=name)


def _cautions(folder: ResultFolder) -> Iterator[Text]:
    for name in folder.unrecorded():
        if "/" not in name:
            yield Text('"{name}" is not of this run, and was not checked.', name=name)


def _judge(verdict: Verdict, folder: ResultFolder, stored: Content, again: Rerun) -> None:
    then, now = folder.record["environment"], environment()
    unlike = [name for name in now if then.get(name) != now[name]]
    same_program = not {"planner", "planner_source"}.intersection(unlike)
    claimed = {key: folder.record.get(key) for key in ("seed", "inputs_hash")}
    found = {key: again.content["run"][key] for key in claimed}
    compared = [
        pair
        for pair in (*pairs(stored, again.content), *pairs(claimed, found, name=RECORD))
        if _counts(pair, whole=again.whole, same_program=same_program)
    ]
    share, floors = (OTHER_MACHINE, _floors(compared)) if unlike else (SAME_MACHINE, {})
    differing = [pair for pair in compared if not pair.agrees(share, floors.get(pair.keys[0], 0))]
    verdict.differences = [
        Text(
            "{figure}: stored {old}, rerun {new}",
            figure=pair.name,
            old=in_full(pair.old),
            new=in_full(pair.new),
        )
        for pair in differing
    ]
    count = sum(pair.is_numeric for pair in compared)
    verdict.remarks += [
        Text(
            "Figures compared with a new run: {count:,}, to one part in {parts:,.0f}.",
            count=count,
            parts=1 / share,
        ),
        *_extent(stored, again),
        *_surroundings(then, unlike),
    ]
    if not same_program:  # sentences are not compared, so a deleted warning would go unseen
        verdict.cautions += [
            Text("The rerun warns, and the stored results do not: {warning}", warning=warning)
            for warning in again.content.get("warnings", ())
            if warning not in (stored.get("warnings") or ())
        ]
    if differing and not verdict.faults:
        verdict.remarks += _explanation(folder, differing, same_program=same_program)
    if verdict.faults and not differing:
        verdict.remarks.append(
            Text("The stored figures do follow from the inputs as they are now.")
        )
        if any(name.lower().endswith(SUFFIXES) for name in folder.changed()):
            saved = Text("Saving a workbook changes its file, even if no cell changes.")
            verdict.remarks.append(saved)


def _counts(pair: Pair, *, whole: bool, same_program: bool) -> bool:
    if any(pair.keys[: len(keys)] == keys for keys in _NO_FIGURES):
        return False
    if not whole and pair.new is ABSENT and not pair.name.endswith("]"):
        return False
    if same_program:
        return True
    added_since = pair.old is ABSENT and not pair.name.endswith("]")
    return not (added_since or (_OWN_TO_A_VERSION | _REASONS).intersection(pair.keys))


def _floors(compared: list[Pair]) -> dict[str, float]:
    floors: dict[str, float] = {}
    for pair in compared:
        if is_amount(pair.new):
            size = _LAST_DIGITS * abs(parts(pair.new)[0])
            floors[pair.keys[0]] = max(floors.get(pair.keys[0], _ROUNDING), size)
    return floors


def _extent(stored: Content, again: Rerun) -> Iterator[Text]:
    if not again.whole:
        yield Text(
            "The search for plans was cut short, then or now, so it cannot be repeated. The stored "
            "plans were costed and ranked again; that no better plan was found is not checked."
        )
    elif stored["run"].get("interrupted"):
        yield Text("The run had been interrupted, and was repeated up to the same point.")


def _surroundings(then: Content, unlike: list[str]) -> Iterator[Text]:
    if unlike:
        changes = (f"{name} {then.get(name, '?')} → {environment()[name]}" for name in unlike)
        yield Text(
            "The program or the computer is not that of the run ({changes}), so the last digits "
            "may differ.",
            changes="; ".join(changes),
        )


def _explanation(
    folder: ResultFolder, differing: list[Pair], *, same_program: bool
) -> Iterator[Text]:
    apart = [errors for pair in differing if (errors := pair.errors_apart) is not None]
    if apart:
        yield Text(
            "Sampled figures that differ: {count:,}; by more than {most} standard errors: "
            "{beyond:,}.",
            count=len(apart),
            most=_NOISE,
            beyond=sum(errors > _NOISE for errors in apart),
        )
    if not same_program:
        yield Text(
            "Another version of planner may draw other outages or mend a fault, so this does not "
            "show that the folder was altered. To settle it, verify with planner {version}.",
            version=str(folder.record["environment"].get("planner")),
        )
    if folder.content and folder.content.get("optimiser"):
        yield Text(
            "Parts of the search for plans share out time, so a faster or slower computer can "
            "come upon other plans."
        )
