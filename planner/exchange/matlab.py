"""The values in a MATLAB .m or .mat file. Code is never run: a file that needs it is refused."""

import io
import re
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io

from planner.files.opening import MB, refuse_if_unpacked_too_large
from planner.language import Text
from planner.study.cells import shown
from planner.study.findings import StudyError

_QUOTED = r"""'(?:[^'\n]|'')*'|"[^"\n]*\""""
_BLOCK_MARK = re.compile(r"\s*%([{}])\s*")
_COMMENT = re.compile(rf"({_QUOTED})|[%#].*|(\.\.\.).*")
_HARMLESS = re.compile(r"[\s;,]+|function\b.*|(?:end|endfunction|return|define_constants)\b")
_ASSIGNMENT = re.compile(
    rf"""(?:\w+\.)?(?P<name>[\w.]+)\ *=\ *
    (?: \[(?P<matrix>[^\[\]]*)\] | \{{(?P<cells>(?:{_QUOTED}|[^{{}}'"])*+)\}}
      | (?P<text>{_QUOTED}) | (?P<number>[-+.\deE]+) )
    (?=[ \t]*(?:[;,\n]|\Z))""",
    re.VERBOSE,
)
_CONTINUED = "\v"  # stands for the line break after `...`: it is counted, and ends no row
_MAT_HEADER, _MAT_COMPRESSED = 128, 15


def script_values(text: str) -> dict[str, Any]:
    """What plain assignments such as `mpc.bus = [...]` give to each name."""
    code, values, position = "".join(_code_lines(text)), {}, 0
    while position < len(code):
        match = _HARMLESS.match(code, position) or _ASSIGNMENT.match(code, position)
        if match is None:
            raise _needs_running(code, position)
        if match.re is _ASSIGNMENT:
            try:
                values[match["name"]] = _value(match)
            except ValueError:
                raise _needs_running(code, position) from None
        position = match.end()
    return values


def _code_lines(text: str) -> Iterator[str]:
    depth = 0  # of block comments
    for line in text.splitlines():
        if mark := _BLOCK_MARK.fullmatch(line):
            depth = max(depth + (1 if mark[1] == "{" else -1), 0)
        code = "" if depth else _COMMENT.sub(lambda found: found[1] or found[2] or "", line)
        yield code.removesuffix("...") + _CONTINUED if code.endswith("...") else code + "\n"


def _value(match: re.Match[str]) -> Any:
    if match["matrix"] is not None:
        rows = (row.replace(",", " ").split() for row in re.split(r"[;\n]", match["matrix"]))
        return [[float(number) for number in row] for row in rows if row]
    if match["cells"] is not None:
        return [text[1:-1].replace("''", "'") for text in re.findall(_QUOTED, match["cells"])]
    return match["text"][1:-1] if match["text"] else float(match["number"])


def _needs_running(code: str, position: int) -> StudyError:
    line = 1 + code.count("\n", 0, position) + code.count(_CONTINUED, 0, position)
    return StudyError.of(
        Text(
            "The statement at line {line} is not plain numbers or text, and planner runs no code:"
            ' "{code}".',
            line=line,
            code=shown(code[position:].partition("\n")[0]),
        ),
        Text("Write the case again with savecase."),
    )


def mat_values(path: Path, data: bytes) -> dict[str, Any]:
    """The fields of the file's case, or its variables if it holds the matrices loose."""
    if data.startswith(b"MATLAB 7.3"):
        raise StudyError.of(
            Text('"{path}" is in the MATLAB 7.3 format.', path=str(path)),
            Text("Write the case again with savecase."),
        )
    _check_unpacked_size(path, data)
    variables = scipy.io.loadmat(io.BytesIO(data), simplify_cells=True)
    cases = [value for value in variables.values() if isinstance(value, dict) and "bus" in value]
    if len(cases) > 1:
        raise StudyError.of(
            Text('"{path}" holds several cases.', path=str(path)),
            Text("Write the case again with savecase."),
        )
    fields = cases[0] if cases else variables
    return {name: _plain(value) for name, value in fields.items() if not name.startswith("__")}


def _plain(value: Any) -> Any:
    if not isinstance(value, np.ndarray):
        return value
    if value.dtype.kind in "OU":
        return [str(text).strip() for text in value.ravel()]
    return np.atleast_2d(value.real).astype(float).tolist() if value.size else []


def _check_unpacked_size(path: Path, data: bytes) -> None:
    order = "<" if data[_MAT_HEADER - 2 : _MAT_HEADER] == b"IM" else ">"
    position, total = _MAT_HEADER, 0
    while position + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, position)
        packed, unpacker = data[position + 8 : position + 8 + size], zlib.decompressobj()
        while kind == _MAT_COMPRESSED and packed and not unpacker.eof:
            total += len(unpacker.decompress(packed, 16 * MB))
            packed = unpacker.unconsumed_tail
            refuse_if_unpacked_too_large(path, total)
        position += 8 + size
