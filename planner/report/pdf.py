"""A report as a PDF. Typst gets every word as JSON data, so no name is ever read as markup."""

import base64
import json
import re
from collections.abc import Sequence
from dataclasses import replace
from importlib import resources
from typing import Any

import typst

from planner.language import Text
from planner.report import charts, fonts, palette
from planner.report.document import Block, Chart, Kind, Point, Points, Report, Table
from planner.report.indices import indices
from planner.report.phrases import Joined, Words, in_prose, shortened, told_apart
from planner.report.typeset import scales, typeset

_WARNING_SPACE = 1400  # characters: what the first page has room for
_LONGEST_CELL = 600  # characters
_CROWDED, _LONGEST_BESIDE_FIGURES = 4, 44  # columns of figures, and characters
_BEFORE_UNIT = re.compile(r" (?=%)|(?<=\d) (?=(MWh?|h|min|pu)\b)")
_PAPERS = {"a4": "a4", "letter": "us-letter"}


def write_pdf(report: Report) -> bytes:
    template = (resources.files(__package__) / "report.typ").read_bytes()
    return typst.compile(  # type: ignore[misc]
        template,
        font_paths=[str(fonts.FOLDER)],
        ignore_system_fonts=True,
        sys_inputs={"report": json.dumps(_Layout(report).document())},
    )


def _for_print(table: Table) -> Table:
    """Without empty columns of figures, and with names that leave room for the others."""
    columns = [
        (column, values)
        for position, column in enumerate(table.columns)
        for values in [table.values(position)]
        if column.kind is Kind.WORDS or any(value is not None for value in values)
    ]
    if sum(column.kind is not Kind.WORDS for column, _ in columns) >= _CROWDED:
        for _, values in columns:
            names = [value for value in values if isinstance(value, str)]
            short = dict(zip(names, told_apart(names, _LONGEST_BESIDE_FIGURES), strict=True))
            values[:] = [short[value] if isinstance(value, str) else value for value in values]
    rows = list(zip(*(values for _, values in columns), strict=True))
    return replace(table, columns=[column for column, _ in columns], rows=rows)


class _Layout:
    def __init__(self, report: Report) -> None:
        self.report = report
        self.tables = self.charts = 0

    def document(self) -> dict[str, Any]:
        report, opening, say = self.report, self.report.opening, self.say
        body = {
            "language": report.language,
            **self.title_block(),
            "fonts": [fonts.BODY, fonts.FALLBACK],
            "colours": {
                name.lower(): getattr(palette, name)
                for name in ("INK", "BLUE", "MUTED", "RULE", "PALE", "ORANGE", "CAUTION")
            },
            "title": say(report.title),
            "study": say(shortened(report.study, 240)),
            "short_study": say(in_prose(report.study)),
            "stamp": say(report.stamp),
            "headline": say(opening.headline),
            "figures": [[say(f.label), say(f.figure), say(f.detail)] for f in opening.figures],
            "points": self.points(opening.points),
            "chart": opening.chart and self.picture(opening.chart),
            "contents_title": say(Text("Contents")),
            "reading_title": say(Text("How to read the figures")),
            "warnings_title": say(Text("Read before relying on these figures")),
            "warnings": [say(warning) for warning in self.first_warnings()],
            "reading": say(
                Text(
                    "A figure after ± is half the width of a 95 % interval. A sum or an index "
                    "without one has no sampling error in the digits shown, unless a note says so. "
                    "Shares and rates of return carry the error of the figures they come from. "
                    "Rounded parts may not add up to their total; the workbook has every digit."
                )
            ),
            "sections": [
                {"title": say(section.title), "blocks": self.blocks(list(section.blocks))}
                for section in report.sections
            ],
        }
        return body | {"terms": self.terms_in(body)}

    def title_block(self) -> dict[str, Any]:
        settings = self.report.content["run"]["settings"]
        logo = self.report.content["study"]["logo_png"]
        labels = {
            "prepared_by": Text("Prepared by"),
            "filing_reference": Text("Filing reference"),
            "report_date": Text("Date of the report"),
        }

        def typed(key: str, longest: int) -> str:
            return self.say(shortened(settings[key] or "", longest))

        return {
            "paper": _PAPERS[settings["paper"]],
            "logo": list(base64.b64decode(logo or "")),
            "organisation": typed("organisation", 160),
            "reference": typed("filing_reference", 30),
            "particulars": [
                [self.say(label), typed(key, 120)] for key, label in labels.items() if settings[key]
            ],
        }

    def terms_in(self, body: dict[str, Any]) -> list[list[str]]:
        """The abbreviations that the report uses."""
        used = set(re.findall(r"\b[A-Z]{3,4}\b", json.dumps(body)))
        known = indices(self.report.content).values()
        terms = [[self.say(index.column.title), self.say(index.meaning)] for index in known]
        return [term for term in terms if term[0] in used]

    def points(self, points: Sequence[Point]) -> list[list[str]]:
        return [[self.say(point.topic), self.say(point.statement)] for point in points]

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
            elif isinstance(block, Points):
                points = self.points(block.points)
                laid_out.append({"type": "points", "points": points, "numbered": block.numbered})
            elif not isinstance(block, Table):
                laid_out.append({"type": "paragraph", "text": self.say(block)})
            elif block.rows:
                laid_out.append(self.table(block))
        return laid_out

    def chart(self, chart: Chart) -> dict[str, Any]:
        self.charts += 1
        number = self.say(Text("Figure {number}.", number=self.charts))
        return self.picture(chart) | {"type": "chart", "number": number}

    def picture(self, chart: Chart) -> dict[str, Any]:
        return {
            "title": self.say(chart.title),
            "note": self.say(chart.note),
            "svg": charts.draw(chart, self.report.language, self.report.currency),
        }

    def table(self, table: Table) -> dict[str, Any]:
        self.tables += 1
        table = _for_print(table)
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
        return _BEFORE_UNIT.sub("\N{NO-BREAK SPACE}", text)
