"""A report as a PDF. Typst gets every word as JSON data, so no name is ever read as markup."""

import json
from importlib import resources
from typing import Any

import typst

from planner.language import Text
from planner.report import charts, fonts, palette
from planner.report.document import Block, Chart, Kind, Report, Table
from planner.report.phrases import Joined, Words, in_prose, shortened
from planner.report.typeset import scales, typeset

_WARNING_SPACE = 1100  # characters: what the first page has room for
_LONGEST_CELL = 600  # characters


def write_pdf(report: Report) -> bytes:
    template = (resources.files(__package__) / "report.typ").read_bytes()
    return typst.compile(  # type: ignore[misc]
        template,
        font_paths=[str(fonts.FOLDER)],
        ignore_system_fonts=True,
        sys_inputs={"report": json.dumps(_Layout(report).document())},
    )


class _Layout:
    def __init__(self, report: Report) -> None:
        self.report = report
        self.tables = self.charts = 0

    def document(self) -> dict[str, Any]:
        report, opening, say = self.report, self.report.opening, self.say
        return {
            "language": report.language,
            "fonts": [fonts.BODY, fonts.FALLBACK],
            "colours": {
                name.lower(): getattr(palette, name)
                for name in ("INK", "MUTED", "RULE", "PALE", "ORANGE", "CAUTION")
            },
            "title": say(report.title),
            "study": say(shortened(report.study, 120)),
            "short_study": say(in_prose(report.study)),
            "stamp": say(report.stamp),
            "headline": say(opening.headline),
            "figures": [[say(f.label), say(f.figure), say(f.detail)] for f in opening.figures],
            "points": [[say(point.topic), say(point.statement)] for point in opening.points],
            "warnings_title": say(Text("Read before relying on these figures")),
            "warnings": [say(warning) for warning in self.first_warnings()],
            "reading": say(
                Text(
                    "A figure after ± is half the width of a 95 % interval. A figure without one "
                    "has no sampling error in the digits shown. Figures are rounded, so totals "
                    "may differ from the sum of their parts; the workbook has every digit."
                )
            ),
            "sections": [
                {"title": say(section.title), "blocks": self.blocks(list(section.blocks))}
                for section in report.sections
            ],
        }

    def first_warnings(self) -> list[Words]:
        shown: list[Words] = []
        space = _WARNING_SPACE
        for warning in self.report.warnings:
            space -= len(warning) + 50  # each starts a line
            if shown and space < 0:
                left = len(self.report.warnings) - len(shown)
                more = Text("More warnings, listed in the record of the run: {left:,}.", left=left)
                return [*shown, more]
            shown.append(shortened(warning, _WARNING_SPACE))
        return shown

    def blocks(self, blocks: list[Block]) -> list[dict[str, Any]]:
        laid_out = []
        for block in blocks:
            if isinstance(block, Chart):
                laid_out.append(self.chart(block))
            elif not isinstance(block, Table):
                laid_out.append({"type": "paragraph", "text": self.say(block)})
            elif block.rows:
                laid_out.append(self.table(block))
        return laid_out

    def chart(self, chart: Chart) -> dict[str, Any]:
        self.charts += 1
        return {
            "type": "chart",
            "number": self.say(Text("Figure {number}.", number=self.charts)),
            "title": self.say(chart.title),
            "note": self.say(chart.note),
            "svg": charts.draw(chart, self.report.language, self.report.currency),
        }

    def table(self, table: Table) -> dict[str, Any]:
        self.tables += 1
        scale = scales(table)
        rows = [
            [
                [self.cell(words) for words in typeset(value, column.kind, scale[column.kind])]
                for value, column in zip(row, table.columns, strict=True)
            ]
            for row in table.rows
        ]
        return {
            "type": "table",
            "number": self.say(Text("Table {number}.", number=self.tables)),
            "title": self.say(table.title),
            "note": self.say(table.note),
            "columns": [
                {
                    "title": self.say(column.title),
                    "unit": self.say(column.unit_in(scale[column.kind].name(self.report.currency))),
                    "numeric": column.kind is not Kind.WORDS,
                    "longest": max(len(row[position][0]) for row in rows),
                }
                for position, column in enumerate(table.columns)
            ],
            "rows": rows,
            "marked": list(table.marked),
        }

    def cell(self, words: Words | None) -> str:
        return shortened(self.say(words), _LONGEST_CELL)

    def say(self, words: Words | None) -> str:
        text = fonts.printed(Joined([words]), self.report.language)
        return text.replace(" %", "\N{NO-BREAK SPACE}%")
