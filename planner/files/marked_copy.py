"""A copy of a study's cells, with each one that has a finding coloured and annotated."""

import io
from collections.abc import Container, Sequence

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_cell_to_rowcol

from planner.files.grids import MERGED, Position
from planner.files.xlsx_cells import add_grid
from planner.language import Text
from planner.study.findings import Finding, by_severity
from planner.study.headers import FINDINGS
from planner.study.names import meant, spelt
from planner.study.source import Source, Table

_COLOURS = {"error": "#FFC7CE", "warning": "#FFEB9C", "note": "#DDEBF7"}


def marked_workbook(source: Source, findings: Sequence[Finding], language: str) -> bytes:
    """Its first sheet lists the findings, with links. Formulas are copied as their values."""
    findings, file = by_severity(findings), io.BytesIO()
    with Workbook(file, {"in_memory": True}) as workbook:
        index = workbook.add_worksheet(spelt(FINDINGS, language))
        styles = {
            severity: workbook.add_format({"bg_color": colour})
            for severity, colour in _COLOURS.items()
        }
        titles = {}
        for table in source.tables:
            if (table.rows or table.sheet) and not meant(table.stem, [FINDINGS]):
                marks = _by_cell(findings, table.title)
                colours = {at: styles[found[0].severity] for at, found in marks.items()}
                page = add_grid(workbook, table.stem, _still_faulty(table, marks), colours)
                titles[table.title] = page.name.replace("'", "''")
                for at, found in marks.items():
                    said = "\n".join(finding.render(language) for finding in found)
                    page.write_comment(*at, said, {"x_scale": 3, "y_scale": 2})
        index.set_column(0, 0, 24)
        index.set_column(1, 1, 140, workbook.add_format({"text_wrap": True, "valign": "top"}))
        heading = Text("Findings: {count:,}.", count=len(findings))
        index.write_string(0, 0, heading.render(language), workbook.add_format({"bold": True}))
        for row, finding in enumerate(findings, start=1):
            index.write_string(row, 1, finding.render(language))
            if finding.sheet in titles:
                target = f"'{titles[finding.sheet]}'!{finding.cell or 'A1'}"
                text = target.replace("'", "")
                index.write_url(row, 0, f"internal:{target}", styles[finding.severity], text)
    return file.getvalue()


def _still_faulty(table: Table, marked: Container[Position]) -> list[list[object]]:
    """The copy has no merged cells. One that was a fault must not turn into a valid blank."""
    return [
        [
            "#N/A" if cell is MERGED and (row, column) in marked else cell
            for column, cell in enumerate(cells)
        ]
        for row, cells in enumerate(table.rows)
    ]


def _by_cell(findings: Sequence[Finding], title: str) -> dict[Position, list[Finding]]:
    marks: dict[Position, list[Finding]] = {}
    for finding in findings:
        if finding.sheet == title and finding.cell:
            marks.setdefault(xl_cell_to_rowcol(finding.cell), []).append(finding)
    return marks
