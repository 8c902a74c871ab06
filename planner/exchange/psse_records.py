"""The records of a PSS/E .raw file, versions 32 to 35, section by section."""

import contextlib
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

from planner.language import Text
from planner.study.findings import StudyError

VERSIONS = (32, 33, 34, 35)

_TOKEN = re.compile(r"""'[^']*'|"[^"]*"|[,/]|[^\s,/'"]+""")
_SECTIONS = (
    "bus",
    "load",
    "fixed shunt",
    "generator",
    "branch",
    "switch",  # from version 34
    "transformer",
    "area",
    "two-terminal dc",
    "vsc dc",
    "impedance correction",
    "multi-terminal dc",
    "multi-section line",
    "zone",
    "inter-area transfer",
    "owner",
    "facts",
    "switched shunt",
    "gne",
    "induction machine",  # from version 33
)


@dataclass(frozen=True)
class Line:
    number: int  # in the file, from 1
    fields: list[str]

    def text(self, position: int, default: str = "") -> str:
        return (self.fields[position] if position < len(self.fields) else "") or default

    def value(self, position: int, default: float | None = None) -> float:
        """A field that is absent or empty has the format's default, if there is one."""
        text = self.text(position)
        if default is not None and not text:
            return default
        with contextlib.suppress(ValueError):
            if math.isfinite(value := float(text.upper().replace("D", "E"))):
                return value
        raise StudyError.of(
            Text(
                'Field {field} of line {line} is "{value}", which is not a number.',
                field=position + 1,
                line=self.number,
                value=text,
            ),
            _SAVE_AGAIN,
        )

    def bus(self, position: int) -> str:
        """A minus sign marks only the metered end."""
        return str(abs(int(self.value(position))))


_SAVE_AGAIN = Text("Save the case again as a .raw file of version 32 to 35, with buses by number.")


@dataclass(frozen=True)
class Raw:
    version: int
    base_mva: float
    sections: dict[str, list[list[Line]]]  # each record has one line or more


def read_raw(text: str) -> Raw:
    numbered = enumerate(re.split(r"\r\n?|\n", text), start=1)
    lines = [(number, line) for number, line in numbered if not line.lstrip().startswith("@!")]
    head = Line(lines[0][0], _fields(lines[0][1]))
    version = int(head.value(2, 0))
    if version not in VERSIONS or head.value(0, 0) != 0:
        raise StudyError.of(
            Text(
                "The file is not a whole case of a version from 32 to 35; it states version "
                "{version}.",
                version=version or "?",
            ),
            _SAVE_AGAIN,
        )
    body = [Line(number, fields) for number, line in lines[3:] if (fields := _fields(line))]
    names = [name for name in _SECTIONS if name != "switch" or version >= 34]
    if body and (_ends_section(body[0]) or body[0].text(0)[:1].isalpha()):
        names.insert(0, "system-wide")
    return Raw(version, head.value(1, 100), _sections(iter(body), names))


def _fields(line: str) -> list[str]:
    """Separated by commas or blanks, up to a slash."""
    fields, after_comma = [], True
    for token in _TOKEN.findall(line):
        if token == "/":
            break
        if token != ",":
            fields.append(token.strip("'\"").strip())
        elif after_comma:
            fields.append("")
        after_comma = token == ","
    return fields


def _ends_section(line: Line) -> bool:
    return line.fields[0] == "0" and not any(line.fields[1:])


def _sections(lines: Iterator[Line], names: list[str]) -> dict[str, list[list[Line]]]:
    sections: dict[str, list[list[Line]]] = {name: [] for name in (*_SECTIONS, *names)}
    for name in names:
        while not _ends_section(line := _next(lines, name)):
            if line.fields[0].upper() == "Q":
                return sections
            more = [_next(lines, name) for _ in range(_further_lines(name, line))]
            sections[name].append([line, *more])
        if name == "switched shunt":  # some programs stop here, with no Q
            lines = iter([*lines, Line(0, ["Q"])])
    return sections


def _next(lines: Iterator[Line], section: str) -> Line:
    if line := next(lines, None):
        return line
    raise StudyError.of(
        Text("The file ends within its {section} data.", section=section),
        _SAVE_AGAIN,
    )


def _further_lines(section: str, first: Line) -> int:
    if section == "transformer":
        return 4 if first.value(2, 0) else 3
    if section == "multi-terminal dc":
        return sum(int(first.value(position, 0)) for position in (1, 2, 3))
    return 2 if section in ("two-terminal dc", "vsc dc") else 0
