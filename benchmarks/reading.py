"""How the time and the memory of reading a study grow with its rows."""

import io
import tempfile
import time
import tracemalloc
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from planner.files.load import load_study
from planner.files.template import Contents
from planner.files.writing import write_study

FEWER, MORE = 1_000, 10_000  # buses; there are as many branches, and as many units
EMPTY_ROWS = 1_000_000


def ring(buses: int) -> Contents:
    line = {"x_pu": 0.1, "rating_mw": 100, "failures_per_year": 0.5, "repair_h": 10}
    unit = {"pmax_mw": 20, "mttf_h": 950, "mttr_h": 50}
    return Contents(
        {
            "buses": [{"bus": f"B{n}", "peak_mw": 10 + n / buses} for n in range(buses)],
            "generators": [{"unit": f"G{n}", "bus": f"B{n}", **unit} for n in range(buses)],
            "branches": [
                {"branch": f"L{n}", "from_bus": f"B{n}", "to_bus": f"B{(n + 1) % buses}", **line}
                for n in range(buses)
            ],
        }
    )


def with_empty_rows(path: Path, last_row: int) -> Path:
    """A copy in which the sheet buses goes on with formatted rows of five cells."""
    rows = "".join(
        f'<row r="{n}">' + "".join(f'<c r="{column}{n}" s="1"/>' for column in "ABCDE") + "</row>"
        for n in range(last_row + 1, last_row + 1 + EMPTY_ROWS)
    )
    copy = io.BytesIO()
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            part = old.read(name)
            if name.endswith("/sheet2.xml"):
                part = part.replace(b"</sheetData>", rows.encode() + b"</sheetData>")
            new.writestr(name, part, compresslevel=1)
    padded = path.with_stem("padded")
    padded.write_bytes(copy.getvalue())
    return padded


def seconds(path: Path) -> float:
    start = time.process_time()
    load_study(path)
    return time.process_time() - start


def peak_mib(path: Path) -> float:
    """Of Python's own objects."""
    tracemalloc.start()
    load_study(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def table() -> Iterator[Sequence[str]]:
    yield "Study", "Rows", "CPU seconds", "Ratio", "Peak memory, MiB", "Ratio"
    with tempfile.TemporaryDirectory() as scratch:
        for form, ending in (("CSV folder", ""), ("Workbook", ".xlsx")):
            paths = {buses: Path(scratch, f"ring{buses}{ending}") for buses in (FEWER, MORE)}
            for buses, path in paths.items():
                write_study(path, ring(buses), "en", overwrite=False)
            cases = [(form, 3 * buses, path) for buses, path in paths.items()]
            if ending:
                padded = with_empty_rows(paths[FEWER], FEWER + 1)
                cases.append(("Workbook, and a million formatted empty rows", 3 * FEWER, padded))
            seconds(paths[FEWER])  # fills the caches
            costs = [(seconds(path), peak_mib(path)) for _, _, path in cases]
            for (name, rows, _), (cpu_s, mib) in zip(cases, costs, strict=True):
                ratios = f"{cpu_s / costs[0][0]:.1f}", f"{mib / costs[0][1]:.1f}"
                yield name, f"{rows:,}", f"{cpu_s:.2f}", ratios[0], f"{mib:.0f}", ratios[1]
