"""What changed between two runs, in their inputs and in their results."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from planner.language import Text
from planner.report.digits import percent, place_of_digit, value_of
from planner.report.document import Column, Content, Kind, Table
from planner.report.phrases import Joined, Numeral, Words, enumerated
from planner.report.typeset import Scale, typeset
from planner.review.figures import Pair, in_full, pairs
from planner.review.folder import ResultFolder
from planner.review.headlines import Figure, headline_figures, order_of
from planner.review.inputs import SETTINGS, Change, changed_cells, changed_settings
from planner.study.findings import StudyError
from planner.study.names import spelt
from planner.study.settings import COSMETIC

REAL_BEYOND = 3  # standard errors: with some dozens of figures, two would often mislead
_SAME = 1e-9  # as a share
_MOST_IN_A_COLUMN, _MOST_FIGURES = 8, 40
_OF_THE_SAMPLE = {"seed", "simulated_years", "precision_pct", "max_years"}
_OF_MONEY = {  # by sheet: what weighs the simulated years, and changes none of them
    SETTINGS: {"discount_rate_pct", "bcr_threshold", "reinvestment_rate_pct", "criterion"},
    "projects": {"capex", "capex_per_km", "life_years", "om_pct", "annual_cost"},
    "scenarios": {"probability"},
}
_NOT_RESULTS = ("run", "study", "network", "convergence", "warnings", "notes", "proposed_rows")
_REAL, _NOISE, _UNSURE = Text("real"), Text("noise"), Text("may be noise")

Block = Words | Table


@dataclass(frozen=True)
class _Causes:
    """What the inputs alone tell of any difference in the results."""

    only_sample: bool = False  # the same system, sampled anew
    only_money: bool = False  # the same simulated years, weighed anew

    def judge(self, pair: Pair) -> Text:
        apart = pair.errors_apart
        if self.only_sample:
            return _NOISE if (apart or 0) <= REAL_BEYOND else Text("noise, unusually large")
        return _REAL if self.only_money or apart is None or apart > REAL_BEYOND else _UNSURE

    def explain(self) -> Text:
        if self.only_sample:
            return Text("Only the sampling differs, so every change is sampling noise.")
        if self.only_money:
            return Text("Both runs weigh the same simulated years, so every change is real.")
        return Text(
            "A change is real if the figure is exact, or moves by more than {most} standard "
            "errors. A smaller one may be noise: more simulated years would tell.",
            most=REAL_BEYOND,
        )


def compare(a: ResultFolder, b: ResultFolder, language: str, *, whole: bool) -> list[Block]:
    """`whole` lists every change, and otherwise long lists are cut short."""
    old, new = _content(a), _content(b)
    blocks: list[Block] = [_introduction("A", a, old), _introduction("B", b, new)]
    changes = [*changed_settings(old, new), *_changed_options(old, new)]
    if a.origin and b.origin:
        changes += changed_cells(a.origin, b.origin)
    blocks += [*_doubts(a, b), *_inputs(changes, language, whole=whole)]
    if old["command"] != new["command"]:
        return [*blocks, Text("These are different analyses, so only their inputs are compared.")]
    causes = _causes(a, b, changes)
    blocks += [*_decisions(old, new), *_results(old, new, causes, whole=whole)]
    return [*blocks, *_other_figures(old, new, causes, whole=whole)]


def _content(folder: ResultFolder) -> Content:
    """Seen to have all that is read from it."""
    content: Any = folder.content
    try:
        _introduction("", folder, content)
        list(changed_settings(content, content))
        for figure in headline_figures(content):
            _shown(figure)
        order_of(content)
    except (LookupError, TypeError, AttributeError, ValueError) as error:
        raise StudyError.of(
            Text('The results of "{path}" are missing or damaged.', path=str(folder.path)),
            Text("Ask for the folder again, as planner wrote it."),
        ) from error
    return content


def _introduction(letter: str, folder: ResultFolder, content: Content) -> Text:
    return Text(
        '{letter}: "{path}", planner {command} of {study}; version {version}, seed {seed}, '
        "simulated years: {years:,}.",
        letter=letter,
        path=str(folder.path),
        command=content["command"],
        study=content["study"]["name"],
        version=content["run"]["version"],
        seed=str(content["run"]["seed"]),
        years=int(content["run"]["simulated_years"]),
    )


def _changed_options(old: Content, new: Content) -> Iterator[Change]:
    for key in ("alternative", "scenario"):
        if key in old and key in new and old[key] != new[key]:
            yield Change("", f"--{key}", "value", old[key], new[key])


def _same_program(a: ResultFolder, b: ResultFolder) -> bool:
    first, second = (f.record.get("environment", {}).get("planner_source") for f in (a, b))
    return first == second


def _doubts(a: ResultFolder, b: ResultFolder) -> Iterator[Text]:
    for folder in (a, b):
        if folder.origin is None:
            yield Text(
                '"{path}" lacks its inputs, so of the two studies only the settings are compared.',
                path=str(folder.path),
            )
        elif altered := folder.altered():
            yield Text(
                'In "{path}", these were changed after the run: {names}. Run planner verify on it.',
                path=str(folder.path),
                names=enumerated(altered),
            )
    if a.record and b.record and not _same_program(a, b):
        yield Text("The runs were made by different versions of planner, which may move figures.")


def _causes(a: ResultFolder, b: ResultFolder, changes: Sequence[Change]) -> _Causes:
    assert a.content and b.content
    if not (a.origin and b.origin and _same_program(a, b)) or a.altered() or b.altered():
        return _Causes()
    if a.content["command"] == "expand":  # the search takes its own turns
        return _Causes()
    felt = [(c.sheet, c.row if c.sheet == SETTINGS else c.column) for c in changes]
    felt = [(sheet, key) for sheet, key in felt if not (sheet == SETTINGS and key in COSMETIC)]
    rest = [
        (sheet, key) for sheet, key in felt if not (sheet == SETTINGS and key in _OF_THE_SAMPLE)
    ]
    first, second = a.content["run"], b.content["run"]
    same_years = all(first[key] == second[key] for key in ("seed", "simulated_years"))
    only_money = same_years and all(key in _OF_MONEY.get(sheet, ()) for sheet, key in rest)
    return _Causes(only_sample=not rest, only_money=only_money)


def _inputs(changes: Sequence[Change], language: str, *, whole: bool) -> Iterator[Block]:
    if not changes:
        yield Text("No input that was compared has changed.")
        return
    columns: dict[tuple[str, str | None], list[Change]] = {}
    for change in changes:
        columns.setdefault((change.sheet, change.column), []).append(change)
    rows: list[Sequence[Words | None]] = []
    for (sheet, _), found in columns.items():
        shown = found if whole or sheet == SETTINGS else found[:_MOST_IN_A_COLUMN]
        rows += [_input_row(change, language) for change in shown]
        if more := len(found) - len(shown):
            rows.append([rows[-1][0], Text("{count:,} more", count=more), rows[-1][2], "", "", ""])
    titles = Text("Sheet"), Text("Row"), Text("Column"), Text("Cell in B"), "A", "B"
    title = Text("Inputs that changed: {count:,}", count=len(changes))
    yield Table(title, [Column(title) for title in titles], rows)


def _input_row(change: Change, language: str) -> list[Words | None]:
    def typed(value: Any) -> Words:
        if value is None:
            return Text("(blank)") if change.column else Text("(no such row)")
        if isinstance(value, dict):
            return Joined([Joined([spelt(k, language), typed(v)]) for k, v in value.items()], "; ")
        return value if isinstance(value, str) else Numeral(value, ",")

    sheet = spelt(change.sheet, language) if change.sheet else Text("(command)")
    row = spelt(change.row, language) if change.sheet == SETTINGS else change.row
    column = spelt(change.column or "", language)
    return [sheet, row, column, change.cell or "", typed(change.old), typed(change.new)]


def _decisions(old: Content, new: Content) -> Iterator[Text]:
    before, after = order_of(old), order_of(new)
    if not before:
        return
    if before == after:
        yield Text("The order is the same in both: {order}.", order=enumerated(after))
    else:
        yield Text("The order in A: {order}.", order=enumerated(before))
        yield Text("The order in B: {order}.", order=enumerated(after))
    for letter, content in (("A", old), ("B", new)):
        if content.get("too_close_to_call"):
            yield Text("In {letter}, the first place is too close to call.", letter=letter)
    if (units := [content["study"]["currency"] for content in (old, new)])[0] != units[1]:
        yield Text(
            "A is in {old} and B in {new}. Nothing is converted.", old=units[0], new=units[1]
        )


def _results(old: Content, new: Content, causes: _Causes, *, whole: bool) -> Iterator[Block]:
    before, after = ({f[:2]: f for f in headline_figures(content)} for content in (old, new))
    rows: list[Sequence[Words | None]] = []
    for key in after | before:
        a, b = (side.get(key, Figure(*key, None)) for side in (before, after))
        if (pair := Pair((), "", a.amount, b.amount)).agrees(_SAME):
            continue
        unit = b.column.unit_in(new["study"]["currency"])
        name = Joined([b.column.title, unit and Joined(["(", unit, ")"], "")])
        verdict = causes.judge(pair) if pair.is_numeric else ""
        rows.append([name, b.subject, _shown(a), _shown(b), _growth(pair), verdict])
    if not rows:
        yield Text("None of the main figures has changed.")
        return
    titles = Text("Quantity"), Text("Of"), "A", "B", Text("Change"), Text("Real or noise")
    kinds = (Kind.WORDS, Kind.WORDS, Kind.GIVEN, Kind.GIVEN, Kind.GIVEN, Kind.WORDS)
    yield Table(
        Text("Main figures that changed: {count:,}", count=len(rows)),
        list(itertools.starmap(Column, zip(titles, kinds, strict=True))),
        rows if whole else rows[:_MOST_FIGURES],
        Joined([Text("± is half a 95 % interval."), causes.explain()]),
    )


def _shown(figure: Figure) -> Text:
    return Joined(typeset(figure.amount, figure.column.kind, Scale.of([figure.amount], 1e30)))


def _growth(pair: Pair) -> Words:
    if not pair.is_numeric or not (old := value_of(pair.old)):
        return ""
    pct = 100 * (value_of(pair.new) - old) / abs(old)
    return Joined(["+" if pct > 0 else None, percent(pct, min(place_of_digit(pct, 2), 0))], "")


def _other_figures(old: Content, new: Content, causes: _Causes, *, whole: bool) -> Iterator[Block]:
    found = (pair for pair in pairs(old, new) if pair.keys[0] not in _NOT_RESULTS)
    differing = [pair for pair in found if not pair.agrees(_SAME)]
    if not differing:
        yield Text("No figure of results.json has changed.")
    elif not whole:
        yield Text(
            "Entries of results.json that changed: {count:,}. Add --all to list every change.",
            count=len(differing),
        )
    else:
        rows = [
            [
                p.name,
                in_full(p.old, 8),
                in_full(p.new, 8),
                causes.judge(p) if p.errors_apart else "",
            ]
            for p in differing
        ]
        titles = Text("Key in results.json"), "A", "B", Text("Real or noise")
        yield Table(Text("Every figure that changed"), [Column(title) for title in titles], rows)
