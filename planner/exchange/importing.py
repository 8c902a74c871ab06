"""From a foreign network, or a study in another form, to a study on disk."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from planner.exchange import matlab
from planner.exchange import pandapower_tables as tables
from planner.exchange.case import Case, Row
from planner.exchange.matpower import matpower_case
from planner.exchange.psse import psse_case
from planner.exchange.psse_records import read_raw
from planner.files.conversion import typed_contents
from planner.files.opening import decode, read_bytes, refused_as
from planner.files.template import Contents
from planner.files.workbook import SUFFIXES, read_workbook
from planner.files.writing import write_study
from planner.language import Text
from planner.study.findings import Finding, StudyError, by_severity

Network = str | os.PathLike[str] | Mapping[str, Any]  # a path, or a pandapower net

_NETWORK_SUFFIXES = (".m", ".mat", ".raw", ".json")
_DIGITS = 15  # drops only the noise of converting units
_TO_FILL = Text(
    "The network has no outage data and no price of interruptions. Fill in the highlighted cells,"
    " or the sheet outage_classes, or set default_outages. Then add the candidate projects, and "
    "run planner check."
)


@dataclass(frozen=True)
class Imported:
    contents: Contents
    findings: tuple[Finding, ...]  # what was converted, assumed or left out


def import_study(
    network: Network, out: str | os.PathLike[str], *, language: str = "en", overwrite: bool = False
) -> tuple[Finding, ...]:
    """Write a study from a MATPOWER, PSS/E or pandapower file, a pandapower net, or a study.

    `out` is a workbook if it ends in .xlsx, and otherwise a folder of CSV files. Returns what was
    converted, assumed or left out. Raises `StudyError`, and then writes nothing.
    """
    if language not in ("en", "es"):
        raise StudyError.of(
            Text('There is no language "{language}".', language=language), Text("Choose en or es.")
        )
    try:
        if not isinstance(network, Mapping) and Path(network).resolve() == Path(out).resolve():
            raise StudyError.of(
                Text('"{path}" is the input, and is left as it is.', path=str(out)),
                Text("Choose another name."),
            )
        imported = read_foreign(network, language)
        write_study(Path(out), imported.contents, language, overwrite=overwrite)
    except StudyError as error:
        raise StudyError(error.findings, language) from error.__cause__
    return imported.findings


def read_foreign(network: Network, language: str = "en") -> Imported:
    name = "pandapower" if isinstance(network, Mapping) else Path(network).name
    if not isinstance(network, Mapping) and _is_study(Path(network)):
        return Imported(*typed_contents(Path(network)))
    with refused_as(
        Text('"{path}" is damaged, or lacks data that its format requires.', path=name),
        Text("Check that it solves in the program that wrote it, and save it again from there."),
    ):
        return _imported(_case(network), name, language)


def _is_study(path: Path) -> bool:
    suffix = path.suffix.lower()
    if suffix in SUFFIXES:
        titles = {table.title for table in read_workbook(path, wanted=lambda _title: False).tables}
        return not {"bus", tables.PARAMETERS} <= titles
    if path.is_file() and suffix not in _NETWORK_SUFFIXES:
        raise StudyError.of(
            Text('"{path}" is in a format that this version does not read.', path=str(path)),
            Text(
                "Give a MATPOWER .m or .mat file, a PSS/E .raw file, a pandapower .json or .xlsx "
                "file, or a study. Pickles are never opened."
            ),
        )
    return path.is_dir() or suffix not in _NETWORK_SUFFIXES


def _case(network: Network) -> Case:
    if isinstance(network, Mapping):
        return _pandapower_case(tables.tables_of_net(network))
    path = Path(network)
    suffix = path.suffix.lower()
    if suffix in SUFFIXES:
        return _pandapower_case(tables.tables_of_workbook(read_workbook(path, lambda _title: True)))
    data = read_bytes(path)
    if suffix == ".mat":
        return matpower_case(matlab.mat_values(path, data))
    text, _ = decode(data) or ("", None)
    if suffix == ".m":
        return matpower_case(matlab.script_values(text))
    if suffix == ".raw":
        return psse_case(read_raw(text))
    return _pandapower_case(tables.tables_of_json(text))


def _pandapower_case(net: tables.Tables) -> Case:
    from planner.exchange.pandapower_case import pandapower_case  # pandapower is slow to import

    return pandapower_case(net)


def _imported(case: Case, name: str, language: str) -> Imported:
    totals = Text(
        'Converted from "{name}": buses {buses:,}; units {units:,}; branches {branches:,}; load '
        "{mw:,.1f} MW. Ratings in MVA are read as MW.",
        name=name,
        buses=len(case.buses),
        units=len(case.units),
        branches=len(case.branches),
        mw=math.fsum(
            bus.get("peak_mw", 0.0) for bus in case.buses.values() if "in_service" not in bus
        ),
    )
    first, last = Finding("note", totals), Finding("note", _TO_FILL)
    sheets = {
        "buses": [_cells(row) for row in case.buses.values()],
        "generators": [_cells(row, *_missing_of_unit(row)) for row in case.units],
        "branches": [_cells(row, *_missing_of_branch(row)) for row in case.branches],
        "shunts": [_cells(row) for row in case.shunts],
    }
    settings = {"base_mva": case.base_mva, "voll_per_mwh": ""}
    settings |= {} if language == "en" else {"language": language}
    about = [f.statement(language) for f in (first, last, *case.ledger.findings(in_full=True))]
    findings = by_severity([*case.ledger.findings(), first, last])
    return Imported(Contents(sheets, settings, about), findings)


def _missing_of_unit(row: Row) -> tuple[str, ...]:
    times = () if row.get("failures_per_year") == 0 else ("mttf_h", "mttr_h")
    return (*times, "cost_per_mwh") if row["pmax_mw"] else ()


def _missing_of_branch(row: Row) -> tuple[str, ...]:
    return () if row.get("failures_per_year") == 0 else ("failures_per_year", "repair_h")


def _cells(row: Row, *to_fill: str) -> Row:
    """An infinite limit is a blank. Any other value that is no number is a fault of the file."""
    cells: Row = {}
    for name, value in row.items():
        if not isinstance(value, float):
            cells[name] = value
        elif math.isfinite(value):
            cells[name] = float(f"{value:.{_DIGITS}g}")
        elif name not in ("qmin_mvar", "qmax_mvar", "vmax_pu"):
            raise StudyError.of(
                Text(
                    'The data of "{name}" give {column} no finite value.',
                    name=next(iter(row.values())),
                    column=name,
                ),
                Text("Correct the file."),
            )
    filled = {name: value for name, value in cells.items() if value is not None}
    return filled | {name: "" for name in to_fill if name not in filled}
