"""Writes estimates as the sheet outage_classes, in a workbook or a CSV file."""

import io
from pathlib import Path

from xlsxwriter import Workbook

from planner.files.atomic import write_files
from planner.files.template import write_workbook
from planner.files.writing import csv_bytes
from planner.files.xlsx_cells import add_grid
from planner.rates.estimates import Rates
from planner.study.entries import EVIDENCE_COLUMNS
from planner.study.names import spelt
from planner.study.sheets import SHEETS

SHEET = "outage_classes"


def write_rates(path: Path, rates: Rates, language: str, *, overwrite: bool) -> None:
    used = {name for row in rates.rows for name, value in row.items() if value is not None}
    names = [name for name in (*SHEETS[SHEET].columns, *EVIDENCE_COLUMNS) if name in used]
    grid = [[spelt(name, language) for name in names]]
    grid += [[row.get(name, "") for name in names] for row in rates.rows]
    if path.suffix.lower() == ".csv":
        write_files({path: csv_bytes(grid)}, overwrite=overwrite)
        return
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as workbook:
        bold = workbook.add_format({"bold": True})
        page = add_grid(
            workbook, spelt(SHEET, language), grid, {(0, at): bold for at in range(len(names))}
        )
        page.freeze_panes(1, 1)
        page.autofit()
    write_workbook(path, file.getvalue(), overwrite=overwrite)
