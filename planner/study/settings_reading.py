"""Reads the settings sheet and the overrides into one record."""

from collections.abc import Iterator, Mapping

from planner.language import Text
from planner.study.cells import shown
from planner.study.columns import Number
from planner.study.findings import StudyError
from planner.study.headers import did_you_mean
from planner.study.labels import keyword
from planner.study.layout import Layout
from planner.study.log import Log, Place
from planner.study.names import meant, stated_default
from planner.study.notation import Notation
from planner.study.records import Record
from planner.study.settings import FORMAT_VERSION, SETTINGS
from planner.study.source import Unreadable, is_blank


def read_settings(
    layout: Layout | None, notation: Notation, overrides: Mapping[str, object], log: Log
) -> Record:
    """An override replaces its cell, which is then not read. A blank one restores the default."""
    settings = Record(SETTINGS, Place(layout.table.title if layout else "settings"))
    typed = {key: (place, cell, notation) for key, place, cell in _typed(layout, log)}
    overridden: set[str] = set()
    for key, value in overrides.items():
        place, name = Place(override=shown(key) or '""'), setting_named(key)
        if name in overridden:  # in both languages, say
            log.error(place, Text("{key} is given twice.", key=name), Text("Keep one."))
        elif _is_known(key, place, log):
            typed[name] = (place, value, Notation())
            overridden.add(name)
    for key, (place, cell, cell_notation) in typed.items():
        settings.places[key] = place
        if not is_blank(cell):
            settings.read(key, cell, cell_notation, log)
    _doubt_tiny_precision(settings, log)
    _refuse_newer_format(settings)
    return settings


def setting_named(key: object) -> str:
    return meant(key, SETTINGS) or keyword(key)


def read_in_full(layout: Layout | None) -> bool:
    """If not, a setting that seems blank may have been typed."""
    return layout is not None and layout.complete and (_has_columns(layout) or not layout.body)


def _has_columns(layout: Layout) -> bool:
    return {"key", "value"} <= layout.positions.keys()


def numeric_setting_cells(layout: Layout) -> Iterator[object]:
    for row in layout.body:
        column = SETTINGS.get(setting_named(layout.cell(row, "key")))
        if column and isinstance(column.kind, Number):
            yield layout.cell(row, "value")


def _typed(layout: Layout | None, log: Log) -> Iterator[tuple[str, Place, object]]:
    if layout is None or not _has_columns(layout):
        return
    seen: dict[str, Place] = {}
    for row in layout.body:
        key, value = layout.cell(row, "key"), layout.cell(row, "value")
        place = layout.place(row, "key")
        if (is_blank(key) and is_blank(value)) or not _is_known(key, place, log):
            continue
        if first := seen.get(setting_named(key)):
            log.error(
                place,
                Text(
                    '{column} "{value}" is repeated: it is also in cell {cell}.',
                    column="key",
                    value=setting_named(key),
                    cell=first.cell,
                ),
                Text("Delete one of the rows, or change one of the two."),
            )
        else:
            seen[setting_named(key)] = place
            log.spelt_as(setting_named(key), keyword(key))
            if is_blank(value):
                _warn_of_edited_default(layout, row, setting_named(key), log)
            yield setting_named(key), layout.place(row, "value"), value


def _warn_of_edited_default(layout: Layout, row: int, key: str, log: Log) -> None:
    """A template shows each default beside its empty cell, and people type over it."""
    column, cell = SETTINGS[key], layout.cell(row, "default")
    stated = {keyword(stated_default(column, language)) for language in ("en", "es")}
    if not is_blank(cell) and keyword(cell) not in stated:
        log.warning(
            layout.place(row, "default"),
            Text(
                'The column default shows "{value}" for {key}, but that column is never read.',
                value=shown(cell),
                key=key,
            ),
            Text("To use that value, type it in the column value."),
        )


def _is_known(key: object, place: Place, log: Log) -> bool:
    if isinstance(key, Unreadable):
        log.error(place, key.problem, key.remedy)
    elif is_blank(key):
        log.error(place, Text("This value has no key."), Text("Type the name of the setting."))
    elif setting_named(key) not in SETTINGS:
        log.error(
            place,
            Text('There is no setting "{key}".', key=shown(key)),
            did_you_mean(setting_named(key), SETTINGS, Text("A template lists every setting.")),
        )
    else:
        return True
    return False


def _doubt_tiny_precision(settings: Record, log: Log) -> None:
    """Only a warning: a fraction typed here costs time, and makes no result wrong."""
    if settings["precision_pct"] <= 0.1:
        log.warning(
            settings.place("precision_pct"),
            Text(
                "precision_pct asks for {pct:g} %, which may take very long.",
                pct=settings["precision_pct"],
            ),
            Text("For 2 %, type 2."),
        )


def _refuse_newer_format(settings: Record) -> None:
    """Alone, since the other faults of a newer workbook may not be faults at all."""
    if settings["format_version"] > FORMAT_VERSION:
        log = Log()
        log.error(
            settings.place("format_version"),
            Text(
                "The study has format version {found}, and this program reads up to version "
                "{known}.",
                found=settings["format_version"],
                known=FORMAT_VERSION,
            ),
            Text("Install a newer version of planner."),
        )
        raise StudyError(log.findings(), settings["language"])
