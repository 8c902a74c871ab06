"""A row as bytes: JSON and plain arrays, compressed. Reading them runs no code."""

import dataclasses
import hashlib
import io
import json
import math
import zlib
from typing import Any

import numpy as np

from planner.operation.ac.evaluator import Trouble
from planner.reliability.estimate import Moments
from planner.reliability.runs.batch import Row
from planner.reliability.tally import Tally

_RECORDS = {kind.__name__: kind for kind in (Row, Tally, Moments, Trouble)}
_SEAL_BYTES = 32


def pack(row: Row, key: str) -> bytes:
    arrays: list[bytes] = []
    outline = json.dumps(_outline(row, arrays)).encode()
    body = zlib.compress(b"".join([outline, b"\n", *arrays]), level=1)
    return _seal(body, key, row.years) + body


def unpack(packed: object, key: str, years: int) -> Row | None:
    """None unless it is, unharmed, what was packed for that key and those years."""
    if not isinstance(packed, bytes):
        return None
    seal, body = packed[:_SEAL_BYTES], packed[_SEAL_BYTES:]
    if seal != _seal(body, key, years):
        return None
    stream = io.BytesIO(zlib.decompress(body))
    return _filled(json.loads(stream.readline()), stream)


def _seal(body: bytes, key: str, years: int) -> bytes:
    return hashlib.sha256(f"{key}/{years}/".encode() + body).digest()


def _outline(value: Any, arrays: list[bytes]) -> Any:
    """A number as it is; anything else as its kind and its parts."""
    if isinstance(value, np.ndarray):
        arrays.append(value.tobytes())
        return "array", [value.dtype.str, value.shape]
    if isinstance(value, dict):
        return "dict", {name: _outline(part, arrays) for name, part in value.items()}
    if dataclasses.is_dataclass(value):
        parts = [getattr(value, field.name) for field in dataclasses.fields(value)]
    elif isinstance(value, list | tuple):
        parts = list(value)
    else:
        return value.item() if isinstance(value, np.generic) else value
    return type(value).__name__, [_outline(part, arrays) for part in parts]


def _filled(outline: Any, arrays: io.BytesIO) -> Any:
    match outline:
        case "array", [dtype, shape]:
            size = np.dtype(dtype).itemsize * math.prod(shape)
            return np.frombuffer(arrays.read(size), dtype).reshape(shape)
        case "dict", parts:
            return {name: _filled(part, arrays) for name, part in parts.items()}
        case kind, parts:
            filled = [_filled(part, arrays) for part in parts]
            if kind in _RECORDS:
                return _RECORDS[kind](*filled)
            return {"list": list, "tuple": tuple}[kind](filled)
    return outline
