"""From the tables of a source to a draft: every sheet recognised and every cell read."""

from collections.abc import Mapping
from pathlib import PurePath

from planner.language import Text
from planner.study.columns import Column, ProfileName
from planner.study.headers import FINDINGS, INSTRUCTIONS, report_unknown
from planner.study.labels import keyword
from planner.study.layout import Layout, lay_out
from planner.study.log import Log, Place
from planner.study.names import meant
from planner.study.notation import Notation, marks_shown
from planner.study.reading import read_rows
from planner.study.records import Draft, Rows
from planner.study.settings import SETTINGS
from planner.study.settings_reading import numeric_setting_cells, read_in_full, read_settings
from planner.study.sheets import LOAD_PROFILE, PROFILE_VALUE, SHEETS, TIME
from planner.study.source import Source, Table
from planner.study.timeline import with_numbered_hours


def draft_study(source: Source, overrides: Mapping[str, object]) -> Draft:
    log = Log()
    tables = _known_tables(source, log)
    for name, table in tables.items():
        log.spelt_as(name, keyword(table.stem))
    laid_out = {name: lay_out(table, SHEETS[name], log) for name, table in tables.items()}
    layouts = {name: layout for name, layout in laid_out.items() if layout}
    as_typed = dict(layouts)
    if "profiles" in layouts:
        layouts["profiles"] = with_numbered_hours(layouts["profiles"], log)
    notations = _notations(layouts)
    typed_settings = layouts.pop("settings", None)
    settings = read_settings(typed_settings, notations.get("settings", Notation()), overrides, log)
    if "settings" in tables and not read_in_full(typed_settings):
        settings.faulty |= SETTINGS.keys() - settings.values.keys()
    draft = Draft({}, settings, log, as_typed)
    for name, sheet in SHEETS.items():
        if name in layouts:
            columns = sheet.columns
            if name == "profiles":
                columns = columns | _profiles_in_use(layouts[name], draft)
            draft.sheets[name] = read_rows(layouts[name], columns, notations[name], log)
        elif name != "settings":
            title = tables[name].title if name in tables else name
            draft.sheets[name] = Rows(sheet, Place(title), complete=name not in tables)
    _require_sheets(draft)
    return draft


def _known_tables(source: Source, log: Log) -> dict[str, Table]:
    absent = SHEETS.keys() - {table.sheet for table in source.tables}
    tables: dict[str, Table] = {}
    for table in source.tables:
        if table.sheet is None:
            _report_unknown_table(table, sorted(absent), log)
        elif (first := tables.setdefault(table.sheet, table)) is not table:
            log.error(
                Place(table.title),
                Text(
                    '"{title}" and "{other}" are the same sheet.',
                    title=table.title,
                    other=first.title,
                ),
                Text("Delete or rename one of them."),
            )
    return tables


def _report_unknown_table(table: Table, absent: list[str], log: Log) -> None:
    name = keyword(PurePath(table.title).stem)
    if not meant(name, (INSTRUCTIONS, FINDINGS, "readme", "notice")):
        problem = Text('"{title}" is not a known sheet, and is ignored.', title=table.title)
        report_unknown(log, Place(), problem, name, SHEETS, absent)


def _notations(layouts: dict[str, Layout]) -> dict[str, Notation]:
    """A CSV file speaks for itself. A sheet that shows no mark follows the rest of its workbook."""
    marks = {
        name: marks_shown(
            numeric_setting_cells(layout) if name == "settings" else layout.numeric_cells()
        )
        for name, layout in layouts.items()
    }
    in_all = frozenset[str]().union(*marks.values())
    return {
        name: Notation(marks[name], comma_separated=layout.table.separator == ",")
        if layout.table.separator
        else Notation(marks[name] or in_all)
        for name, layout in layouts.items()
    }


def _profiles_in_use(layout: Layout, draft: Draft) -> dict[str, Column]:
    """Only these are read, so that a column of dates or remarks does no harm."""
    buses, units = draft["buses"], draft["generators"]
    wanted = {LOAD_PROFILE}.union(
        *(
            rows.distinct(name)
            for rows in draft.sheets.values()
            for name, column in rows.sheet.columns.items()
            if isinstance(column.kind, ProfileName)
        )
    )
    filled = [
        name for name in layout.positions if name not in ("hour", TIME) and layout.has_values(name)
    ]
    for name in filled:
        if name not in wanted and buses.sound("profile") and units.sound("profile"):
            problem = Text('No bus or unit follows the profile "{name}".', name=name)
            place = layout.place(layout.header_row, name)
            report_unknown(draft.log, place, problem, name, (), sorted(wanted - {*filled}))
    return {name: Column(name, PROFILE_VALUE, required=True) for name in filled if name in wanted}


def _require_sheets(draft: Draft) -> None:
    """Benefits that were worked out elsewhere need no network."""
    if draft.sheets.get("benefits") and draft["buses"].empty and draft["generators"].empty:
        return
    for name, rows in draft.sheets.items():
        if rows.sheet.required and rows.empty:
            rows.complete = False  # so that references to it are not reported too
            headers = [column.name for column in rows.sheet.columns.values() if column.required]
            draft.log.error(
                rows.place,
                Text("The required sheet {sheet} is missing or has no rows.", sheet=name),
                Text(
                    "Fill it in, with at least these columns: {headers}.",
                    headers=", ".join(headers),
                ),
            )
