"""The cells of an OpenDocument spreadsheet.

Read from its XML, because python-calamine tells nothing of its errors, percentages and merged
cells, and unfolds repeated rows without a limit.
"""

import datetime
import functools
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, iterparse

from planner.files.grids import NOT_CALCULATED, Grid, Position, Sheets, cover_merged
from planner.study.cells import spreadsheet_error
from planner.study.limits import check_extent
from planner.study.source import Percent

CONTENT = "content.xml"

_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("office", "table", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")


@dataclass
class _Sheet:
    """Only the filled cells, each with the rows and the columns that repeat it."""

    filled: list[tuple[range, range, object]] = field(default_factory=list)
    merged: list[tuple[Position, Position]] = field(default_factory=list)
    next_row: int = 0


def sheets(archive: zipfile.ZipFile) -> Sheets:
    found: Sheets = {}
    sheet = _Sheet()
    with archive.open(CONTENT) as content:
        for _, element in iterparse(content):
            if element.tag == f"{_TABLE}table-row":
                _add_row(sheet, element)
                element.clear()
            elif element.tag == f"{_TABLE}table":
                found[element.get(f"{_TABLE}name", "")] = functools.partial(_unfolded, sheet)
                sheet = _Sheet()
    return found


def _count(element: Element, name: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{name}", 1)), 1)


def _add_row(sheet: _Sheet, row: Element) -> None:
    top, left = sheet.next_row, 0
    sheet.next_row += _count(row, "rows-repeated")
    for cell in row:
        right = left + _count(cell, "columns-repeated")
        if (value := _value(cell)) != "":
            sheet.filled.append((range(top, sheet.next_row), range(left, right), value))
            last = (
                top + _count(cell, "rows-spanned") - 1,
                left + _count(cell, "columns-spanned") - 1,
            )
            if last != (top, left):
                sheet.merged.append(((top, left), last))
        left = right


def _unfolded(sheet: _Sheet) -> Grid:
    height = max((rows.stop for rows, _, _ in sheet.filled), default=0)
    width = max((columns.stop for _, columns, _ in sheet.filled), default=0)
    check_extent(height, width)
    grid: Grid = [[""] * width for _ in range(height)]
    for rows, columns, value in sheet.filled:
        for row in rows:
            grid[row][columns.start : columns.stop] = [value] * len(columns)
    cover_merged(grid, sheet.merged)
    return grid


def _value(cell: Element) -> object:
    kind, paragraphs = cell.get(f"{_OFFICE}value-type"), cell.findall(f"{_TEXT}p")
    text = "\n".join("".join(_pieces(paragraph)) for paragraph in paragraphs)
    if cell.get(f"{_CALC}value-type") == "error":
        return spreadsheet_error(text)
    if kind in ("float", "currency", "percentage"):
        number = float(cell.attrib[f"{_OFFICE}value"])
        return Percent(number) if kind == "percentage" else number
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value") == "true"
    if kind == "date":
        return datetime.datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"])
    if kind == "time" and (parts := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", ""))):
        hours, minutes, seconds = map(float, parts.groups())
        return datetime.timedelta(hours=hours, minutes=minutes, seconds=seconds)
    if kind is None and not paragraphs and cell.get(f"{_TABLE}formula"):
        return NOT_CALCULATED
    return cell.get(f"{_OFFICE}string-value") or text


def _pieces(element: Element) -> Iterator[str]:
    blank = element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break")
    yield " " if blank else element.text or ""
    for child in element:
        yield from _pieces(child)
        yield child.tail or ""
