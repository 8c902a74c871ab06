"""The tables of a pandapower network as plain rows, from a net, a JSON file or a workbook.

pandapower's own loaders are not used: they import and instantiate the classes that a file names.
"""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from planner.language import Text
from planner.study.findings import StudyError
from planner.study.source import Percent, Source, Unreadable

Element = dict[str, Any]  # without its blank cells
Table = dict[Any, Element]  # by index

PARAMETERS = "parameters"  # the sheet that marks a workbook as pandapower's


@dataclass(frozen=True)
class Tables:
    f_hz: float
    by_name: Mapping[str, Table]

    def __getitem__(self, name: str) -> Table:
        return self.by_name.get(name, {})


def tables_of_net(net: Mapping[str, Any]) -> Tables:
    frames = {name: frame for name, frame in net.items() if isinstance(frame, pd.DataFrame)}
    splits = {name: frame.to_dict("split") for name, frame in frames.items() if _is_input(name)}
    return Tables(float(net["f_hz"]), {name: _table(**split) for name, split in splits.items()})


def tables_of_json(text: str) -> Tables:
    net = _unwrapped(json.loads(text))
    if "bus" not in net:
        raise StudyError.of(
            Text("The file holds no pandapower network."),
            Text("Write it with pandapower.to_json."),
        )
    splits = {
        name: _unwrapped(entry)
        for name, entry in net.items()
        if isinstance(entry, dict) and "DataFrame" in entry.get("_class", "") and _is_input(name)
    }
    tables = {
        name: _table(split["index"], split["columns"], split["data"])
        for name, split in splits.items()
    }
    return Tables(float(_unwrapped(net["f_hz"])), tables)


def tables_of_workbook(source: Source) -> Tables:
    tables = {}
    for sheet in source.tables:
        if sheet.fault:
            raise StudyError.of(*sheet.fault, sheet=sheet.title)
        if sheet.rows and _is_input(sheet.title):
            header, *rows = ([_plain(cell, sheet.title) for cell in row] for row in sheet.rows)
            tables[sheet.title] = _table(
                [row[0] for row in rows], header[1:], [row[1:] for row in rows]
            )
    (parameters,) = tables.pop(PARAMETERS).values()
    return Tables(float(parameters["f_hz"]), tables)


def _is_input(name: str) -> bool:
    return not (name.startswith(("res_", "_")) or name.endswith("std_types") or name == "dtypes")


def _unwrapped(entry: Any) -> Any:
    """The data of an entry, whichever class it names."""
    if not (isinstance(entry, dict) and "_object" in entry):
        return entry
    return json.loads(entry["_object"]) if isinstance(entry["_object"], str) else entry["_object"]


def _plain(cell: object, sheet: str) -> object:
    if isinstance(cell, Unreadable):
        raise StudyError.of(cell.problem, cell.remedy, sheet=sheet)
    if cell in ("inf", "-inf"):
        return float(str(cell))
    if isinstance(cell, float) and cell.is_integer():
        return int(cell)
    return cell.fraction if isinstance(cell, Percent) else cell


def _table(index: list[Any], columns: list[Any], data: list[list[Any]]) -> Table:
    if len(set(map(str, index))) < len(index):
        raise ValueError("an index is repeated")
    return {
        tuple(key) if isinstance(key, list) else key: {
            name: cell for name, cell in zip(columns, row, strict=True) if not _is_blank(cell)
        }
        for key, row in zip(index, data, strict=True)
    }


def _is_blank(cell: object) -> bool:
    if isinstance(cell, str):
        return not cell
    return cell is None or cell is pd.NA or (isinstance(cell, float) and math.isnan(cell))
