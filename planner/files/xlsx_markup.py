"""What the values of a workbook do not tell, read from its XML.

python-calamine gives an error cell and a formula with no stored value as blanks, and says
nothing of number formats.
"""

import io
import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.parsers import expat

from planner.files.grids import NOT_CALCULATED, Position, shows_percent
from planner.study.cells import spreadsheet_error
from planner.study.limits import check_extent
from planner.study.source import Unreadable

_BUILT_IN_PERCENT_FORMATS = {"9": "0%", "10": "0.00%"}
_CHUNK_BYTES = 1 << 20
# Formatted but empty, and so of no concern. They are cut out unparsed, since there may be millions.
_EMPTY_CELLS = re.compile(rb'<c r="[^>]*/>(?:<c r="[^>]*/>)*(?=<c r=|</row>)')
_ROW = b'<row r="'


@dataclass
class Marks:
    unreadable: dict[Position, Unreadable] = field(default_factory=dict)
    percent: set[Position] = field(default_factory=set)
    height: int = 0  # of the cells that hold something, from A1
    width: int = 0
    lean_xml: list[bytes] = field(default_factory=list)  # the sheet, less its empty rows


class Markup:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        workbook_part = _of_type(self._relations(""), "officeDocument")[0]
        relations = self._relations(workbook_part)
        workbook = self._tree(workbook_part)
        self._sheet_parts = {
            sheet.attrib["name"]: relations[_relation_id(sheet)][1]
            for sheet in workbook.iterfind("{*}sheets/{*}sheet")
        }
        self._never_calculated = any(
            settings.get("fullCalcOnLoad") in ("1", "true")
            for settings in workbook.iterfind("{*}calcPr")
        )
        styles = _of_type(relations, "styles")
        self._percent_styles = _percent_styles(self._tree(styles[0])) if styles else set()

    def marks(self, title: str) -> Marks:
        scanner = _Scanner(self._percent_styles, self._never_calculated)
        parser = expat.ParserCreate()
        parser.StartElementHandler = scanner.start
        parser.EndElementHandler = scanner.end
        parser.CharacterDataHandler = scanner.text
        with self._archive.open(self._member(title)) as part:
            while chunk := part.read(_CHUNK_BYTES):
                scanner.marks.lean_xml.append(_without_empty_rows(chunk))
                parser.Parse(scanner.marks.lean_xml[-1])
        parser.Parse(b"", True)
        return scanner.marks

    def lean_workbook(self, title: str, marks: Marks) -> io.BytesIO | None:
        """A workbook with only that sheet's values, if the sheet is mostly empty rows."""
        member, xml = self._member(title), b"".join(marks.lean_xml)
        if self._archive.getinfo(member).file_size < 2 * len(xml) + _CHUNK_BYTES:
            return None
        sheets, file = set(map(self._member, self._sheet_parts)), io.BytesIO()
        with zipfile.ZipFile(file, "w") as lean:
            for name in set(self._members.values()) - sheets:
                lean.writestr(name, self._archive.read(name))
            lean.writestr(member, xml)
        file.seek(0)
        return file

    def _member(self, title: str) -> str:
        return self._members[self._sheet_parts[title].lower()]

    def _tree(self, part: str) -> ElementTree.Element:
        return ElementTree.fromstring(self._archive.read(self._members[part.lower()]))

    def _relations(self, part: str) -> dict[str, tuple[str, str]]:
        """The type and the path of each part that `part` points to, by identifier."""
        folder, name = posixpath.split(part)
        return {
            relation.attrib["Id"]: (
                posixpath.basename(relation.attrib["Type"]),
                posixpath.normpath(posixpath.join(folder, relation.attrib["Target"])).lstrip("/"),
            )
            for relation in self._tree(posixpath.join(folder, "_rels", f"{name}.rels"))
        }


def _without_empty_rows(chunk: bytes) -> bytes:
    first, last = chunk.find(_ROW), chunk.rfind(_ROW)
    if first < last and chunk.find(b"</c>", first, last) < 0:
        return chunk[:first] + chunk[last:]
    return _EMPTY_CELLS.sub(b"", chunk)


def _of_type(relations: dict[str, tuple[str, str]], wanted: str) -> list[str]:
    return [path for kind, path in relations.values() if kind == wanted]


def _relation_id(sheet: ElementTree.Element) -> str:
    return next(value for name, value in sheet.attrib.items() if name.endswith("}id"))


def _percent_styles(styles: ElementTree.Element) -> set[str]:
    """The styles that show 0.08 as 8 %. A quoted % sign scales nothing."""
    codes = _BUILT_IN_PERCENT_FORMATS | {
        entry.attrib["numFmtId"]: entry.get("formatCode", "")
        for entry in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    return {
        str(number)
        for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if shows_percent(codes.get(style.get("numFmtId", "0"), ""))
    }


class _Scanner:
    """Follows one sheet's XML as it streams past."""

    def __init__(self, percent_styles: set[str], never_calculated: bool) -> None:
        self.marks = Marks()
        self._percent_styles = percent_styles
        self._never_calculated = never_calculated
        self._row = self._column = -1
        self._cell: dict[str, str] = {}  # the attributes of the open cell
        self._children: dict[str, str] = {}  # its elements, with their text
        self._open = ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = self._open = tag.rpartition(":")[2]
        if tag == "c":
            self._cell, self._children = attributes, {}
            if "r" in attributes:
                self._row, self._column = _position(attributes["r"])
            else:
                self._column += 1
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
        elif tag in ("v", "f", "is"):
            self._children[tag] = ""

    def text(self, data: str) -> None:
        if self._open == "v":
            self._children["v"] += data

    def end(self, tag: str) -> None:
        self._open = ""
        if self._children and tag.rpartition(":")[2] == "c":
            self._close_cell()

    def _close_cell(self) -> None:
        marks, position = self.marks, (self._row, self._column)
        marks.height = max(marks.height, self._row + 1)
        marks.width = max(marks.width, self._column + 1)
        check_extent(marks.height, marks.width)
        if self._cell.get("t") == "e":
            marks.unreadable[position] = spreadsheet_error(self._children.get("v") or "#N/A")
        elif "f" in self._children and not self._has_result():
            marks.unreadable[position] = NOT_CALCULATED
        elif self._cell.get("s", "0") in self._percent_styles:
            marks.percent.add(position)

    def _has_result(self) -> bool:
        value = self._children.get("v")
        if self._never_calculated and value in ("0", ""):
            return False  # programs that write formulas without calculating them store this
        return (
            bool(value) or "is" in self._children or (value == "" and self._cell.get("t") == "str")
        )


def _position(reference: str) -> Position:
    letters = reference.rstrip("0123456789")
    column = 0
    for letter in letters.upper():
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(reference[len(letters) :]) - 1, column - 1
