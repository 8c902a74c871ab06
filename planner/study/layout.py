"""Finds the header and the rows of data in a grid of cells."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from planner.language import Text
from planner.study.cells import shown
from planner.study.columns import Number, Sheet
from planner.study.headers import (
    column_named,
    find_header_row,
    is_unit_of,
    known_headers,
    near_miss,
    report_unknown,
)
from planner.study.labels import keyword, listed
from planner.study.log import Log, Place
from planner.study.sheets import TIME, UNREAD_COLUMNS
from planner.study.source import Table, Unreadable, is_blank

Row = Sequence[object]


@dataclass(frozen=True)
class Layout:
    table: Table
    sheet: Sheet
    header_row: int
    positions: dict[str, int]  # of every column that has a header, known or not
    body: dict[int, Row]  # the rows with something in them
    complete: bool  # false if rows were left out for a fault

    def cell(self, row: int, name: str) -> object:
        cells, position = self.body[row], self.positions.get(name)
        return cells[position] if position is not None and position < len(cells) else None

    def place(self, row: int, name: str) -> Place:
        return Place(self.table.title, row, self.positions.get(name))

    def has_values(self, name: str) -> bool:
        return any(not is_blank(self.cell(row, name)) for row in self.body)

    def numeric_cells(self) -> Iterator[object]:
        for name in self.positions:
            column = self.sheet.columns.get(name)
            if (
                isinstance(column.kind, Number)
                if column
                else self.sheet.name == "profiles" and name != TIME
            ):
                yield from (self.cell(row, name) for row in self.body)


def filled_rows(table: Table) -> dict[int, Row]:
    return {number: row for number, row in enumerate(table.rows) if not all(map(_is_empty, row))}


def lay_out(table: Table, sheet: Sheet, log: Log) -> Layout | None:
    """None if the headers are past use; the log then says why."""
    if table.fault:
        log.error(Place(table.title), *table.fault)
        return None
    if table.note:
        log.note(Place(table.title), *table.note)
    rows = filled_rows(table)
    header_row = find_header_row(table.rows, sheet)
    if not rows:
        if table.separator:
            log.warning(
                Place(table.title),
                Text("The file is empty, without even its headers."),
                Text("If it should have rows, export it again. If not, delete it."),
            )
        return Layout(table, sheet, 0, {}, {}, complete=True)
    if header_row is None:
        log.error(
            Place(table.title, min(rows)),
            Text("No row of headers was found."),
            Text("Put these headers above the data: {headers}.", headers=listed(sheet.columns)),
        )
        return None
    table, header_row = _join_header_rows(table, sheet, header_row)
    body = {number: row for number, row in rows.items() if number > header_row}
    if _holds_units(body.get(header_row + 1, ()), table.rows[header_row], sheet):
        del body[header_row + 1]
    aligned = _aligned_rows(table, header_row, body, log) if table.separator else body
    positions = _positions(table, sheet, header_row, aligned, log)
    layout = Layout(table, sheet, header_row, positions, aligned, len(aligned) == len(body))
    if body:
        _check_rows_above(layout, rows, log)
        _check_headers(layout, log)
    return layout


def _is_empty(cell: object) -> bool:
    return is_blank(cell) or (isinstance(cell, Unreadable) and cell.merged)


def _join_header_rows(table: Table, sheet: Sheet, best: int) -> tuple[Table, int]:
    """Headers may take two rows: some merged down through both, others under a common title."""
    for top in (best, best - 1):
        if top < 0 or top + 1 >= len(table.rows):
            continue
        pairs = list(itertools.zip_longest(table.rows[top], table.rows[top + 1]))
        joined = [upper if _is_empty(lower) else lower for upper, lower in pairs]
        most = known_headers(table.rows[best], sheet)
        covered = any(isinstance(lower, Unreadable) and lower.merged for _, lower in pairs)
        if known_headers(joined, sheet) + (covered and top == best) > most:
            rows = [*table.rows[: top + 1], joined, *table.rows[top + 2 :]]
            return replace(table, rows=rows), top + 1
    return table, best


def _holds_units(row: Row, headers: Row, sheet: Sheet) -> bool:
    """Whether the row only repeats the units of its columns. Any other unit must be refused."""
    cells = [
        (cell, sheet.columns[name])
        for cell, header in zip(row, headers, strict=False)
        if (name := column_named(header, sheet)) in sheet.columns and not _is_empty(cell)
    ]
    return bool(cells) and all(cell == "-" or is_unit_of(cell, column) for cell, column in cells)


def _aligned_rows(table: Table, header_row: int, body: dict[int, Row], log: Log) -> dict[int, Row]:
    """In a CSV file, one separator too many or too few shifts values into the wrong columns."""
    width = len(table.rows[header_row])
    all_alike = len({len(row) for row in body.values()}) == 1
    aligned = {}
    for number, row in body.items():
        if len(row) > width and not (all_alike and all(map(is_blank, row[width:]))):
            log.error(
                Place(table.title, number, width),
                Text(
                    "The row has {count} values, under {width} headers.",
                    count=len(row),
                    width=width,
                ),
                Text(
                    "Remove the extra ones, or put quotes around a value that contains "
                    '"{separator}".',
                    separator=table.separator,
                ),
            )
        else:
            aligned[number] = row
    named_width = max(n for n, cell in enumerate(table.rows[header_row], 1) if not is_blank(cell))
    if short := [number for number, row in body.items() if len(row) < named_width]:
        log.warning(
            Place(table.title, short[0], len(body[short[0]])),
            Text(
                "These rows have fewer values than there are headers, so their last columns are "
                "read as blank: {rows}.",
                rows=listed(str(number + 1) for number in short),
            ),
            Text("Check that no value is missing or in the wrong column."),
        )
    return aligned


def _positions(
    table: Table, sheet: Sheet, header_row: int, body: dict[int, Row], log: Log
) -> dict[str, int]:
    headers = table.rows[header_row]
    positions: dict[str, int] = {}
    for position in range(max(map(len, [headers, *body.values()]))):
        header = headers[position] if position < len(headers) else None
        name, place = column_named(header, sheet), Place(table.title, header_row, position)
        if name is None:
            if any(position < len(row) and not is_blank(row[position]) for row in body.values()):
                _report_headless(header, place, log)
        elif name not in positions:
            positions[name] = position
            if name in sheet.columns:
                log.spelt_as(name, keyword(header).split("_(")[0].rstrip("_*"))
        elif name in sheet.columns or sheet.name == "profiles":
            log.error(
                place,
                Text("The column {column} appears twice.", column=name),
                Text("Delete or rename one of them."),
            )
    return positions


def _report_headless(header: object, place: Place, log: Log) -> None:
    if isinstance(header, Unreadable) and not header.merged:
        log.error(place, header.problem, header.remedy)
    else:
        log.warning(
            place,
            Text("This column has values but no header, and is ignored."),
            Text("If it belongs to the study, give it its header."),
        )


def _check_rows_above(layout: Layout, rows: dict[int, Row], log: Log) -> None:
    """Titles above the headers are fine. Data there, as after a careless sort, would be lost."""
    needed = [n for n, column in layout.sheet.columns.items() if column.required]
    positions = [layout.positions[name] for name in needed if name in layout.positions]
    for number, row in rows.items():
        filled = {position for position, cell in enumerate(row) if not is_blank(cell)}
        numeric = any(shown(cell).replace(".", "").replace(",", "").isdigit() for cell in row)
        if number < layout.header_row and numeric and len(filled) > 1 and filled >= {*positions}:
            log.warning(
                Place(layout.table.title, number),
                Text("This row stands above the headers, and is ignored."),
                Text("If it holds data, move it below them."),
            )


def _check_headers(layout: Layout, log: Log) -> None:
    sheet = layout.sheet
    unknown = [name for name in layout.positions if name not in sheet.columns]
    absent = [name for name in sheet.columns if name not in layout.positions]
    stamped = sheet.name == "profiles" and layout.has_values(TIME)
    missing = [] if stamped else sheet.missing(layout.positions)
    for name in absent if sheet.name == "settings" else missing:
        misspelt = next((other for other in unknown if near_miss(other, [name])), None)
        _report_missing(layout, name, misspelt, log)
        unknown = [other for other in unknown if other != misspelt]
    if sheet.name == "profiles":
        return  # its other headers are the user's own
    for name in unknown:
        if name not in UNREAD_COLUMNS.get(sheet.name, ()):
            _report_extra(layout, name, absent, log)


def _report_missing(layout: Layout, name: str, misspelt: str | None, log: Log) -> None:
    problem = Text("The required column {column} is missing.", column=name)
    if misspelt:
        remedy = Text('If "{header}" is that column, rename it.', header=shown(misspelt))
        log.error(layout.place(layout.header_row, misspelt), problem, remedy)
    else:
        place = Place(layout.table.title, layout.header_row, max(layout.positions.values()) + 1)
        log.error(place, problem, Text("Add it to the row of headers."))


def _report_extra(layout: Layout, name: str, absent: list[str], log: Log) -> None:
    place = layout.place(layout.header_row, name)
    problem = Text('The column "{header}" is not known, and is ignored.', header=shown(name))
    report_unknown(log, place, problem, name, layout.sheet.columns, absent)
