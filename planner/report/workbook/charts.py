"""Excel's own charts, drawn from the cells of the tables, so that they follow the formulas."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from xlsxwriter.worksheet import Worksheet

from planner.language import Text
from planner.report import palette
from planner.report.digits import MILLION
from planner.report.document import Kind
from planner.report.model.inputs import INPUTS
from planner.report.model.regret import SCORE, STANDINGS
from planner.report.phrases import Joined, Words, in_prose
from planner.report.rank.terms import TERMS
from planner.report.typeset import Scale, numbers_in
from planner.report.workbook.book import HEADER_ROW, WIDEST, Book
from planner.report.workbook.layout import FIRST_ROW, Layout
from planner.report.workbook.tables import heading_of

_MOST_BARS = 15
_SIZE = {"width": 760, "height": 380}  # pixels
_ROWS_A_CHART, _CHARTS_A_PAGE = 21, 2
_COLOURS = (palette.INK, palette.ORANGE, palette.SKY, palette.GREY, palette.RISK[0])
_EXCEL_TYPES = {
    "bars": {"type": "bar"},
    "stacks": {"type": "bar", "subtype": "stacked"},
    "columns": {"type": "column"},
    "line": {"type": "scatter", "subtype": "straight_with_markers"},
}


@dataclass(frozen=True)
class _Spec:
    """It is drawn if the workbook has that sheet, with something other than zero to show."""

    sheet: Text
    form: Literal["bars", "stacks", "columns", "line"]
    labels: Words  # the titles of columns
    series: Sequence[Words]
    most: int | None = _MOST_BARS  # rows
    title: Text | None = None  # by default that of the table


def _specs(book: Book) -> Iterator[_Spec]:
    content, alternative = book.report.content, Text("Alternative")
    yield _Spec(Text("Cost changes"), "stacks", alternative, list(TERMS.values()))
    yield _Spec(Text("Appraisal"), "bars", alternative, [Text("Benefits"), Text("Costs")])
    if content["command"] == "appraise":
        best = content["alternatives"][0]
        title = Text("Benefits and costs of {name} by year", name=in_prose(best["alternative"]))
        flows = [Text("Benefits"), Text("Costs")]
        yield _Spec(Text("By year"), "columns", Text("Year"), flows, len(best["by_year"]), title)
    yield _Spec(Text("Budget curve"), "line", Text("Investment"), ["EENS"], None)
    if content["command"] == "reliability":
        yield _Spec(Text("Buses"), "columns", Text("Bus"), ["EENS"], None)
        yield _Spec(Text("Outages"), "bars", Text("Element"), [Text("EENS saved")])
    yield _Spec(Text("Problems"), "bars", Text("Problem"), [Text("At the peak")])
    weak = [Text("Voltage too low"), Text("Voltage too high"), Text("Isolated")]
    yield _Spec(Text("Weak buses"), "bars", Text("Bus"), weak)
    yield _Spec(Text("Weak corridors"), "bars", Text("Branch"), [Text("Overloaded")])
    yield _Spec(Text("Convergence"), "line", Text("Simulated years"), ["EENS"], None)


def draw_standings(book: Book, layouts: Sequence[Layout], pages: Mapping[Text, Worksheet]) -> None:
    """Under the inputs that move them."""
    if book.is_model:
        by_name = {layout.sheet.name: layout for layout in layouts}
        spec = _Spec(STANDINGS, "bars", Text("Alternative"), [SCORE])
        chart = _chart(book, spec, by_name[STANDINGS])
        pages[INPUTS].insert_chart(by_name[INPUTS].last_row + 2, 0, chart)


def draw_sheet(book: Book, layouts: Sequence[Layout]) -> None:
    by_name = {layout.sheet.name: layout for layout in layouts}
    drawn = (_chart(book, s, by_name[s.sheet]) for s in _specs(book) if s.sheet in by_name)
    charts = [chart for chart in drawn if chart]
    if not charts:
        return
    page = book.page(Text("Charts"), landscape=False)
    page.set_column(0, 1, WIDEST * 0.62)
    book.heading(page, Text("Charts"), None, [WIDEST * 0.62] * 2, "live")
    tops = [FIRST_ROW + n * _ROWS_A_CHART for n in range(len(charts))]
    for top, chart in zip(tops, charts, strict=True):
        page.insert_chart(top, 0, chart)
    page.set_h_pagebreaks(tops[_CHARTS_A_PAGE::_CHARTS_A_PAGE])


def _chart(book: Book, spec: _Spec, layout: Layout) -> Any:
    fields, name = layout.fields, book.say(layout.sheet.name)
    position = {str(field.column.title): x for x, field in enumerate(fields)}
    count = len(layout.sheet.table.rows[: spec.most])
    shown = [position[str(title)] for title in spec.series]
    shown = [x for x in shown if fields[x].cells or any(numbers_in(fields[x].values[:count]))]
    if not shown or (spec.form == "line" and count < 2):
        return None
    chart, labels = book.workbook.add_chart(_EXCEL_TYPES[spec.form]), position[str(spec.labels)]
    for x, colour in zip(shown, _COLOURS, strict=False):
        paint: dict[str, Any] = {"fill": {"color": colour}, "border": {"color": "white"}, "gap": 60}
        if spec.form == "line":
            marker = {"type": "circle", "fill": {"color": colour}, "border": {"color": colour}}
            paint = {"line": {"color": colour, "width": 1.5}, "marker": marker}
        rows = {"categories": labels, "values": x}
        cells = {k: [name, FIRST_ROW, n, HEADER_ROW + count, n] for k, n in rows.items()}
        chart.add_series({"name": book.say(fields[x].column.title), **cells, **paint})
    _label(book, chart, spec, layout, labels, shown)
    return chart


def _label(
    book: Book, chart: Any, spec: _Spec, layout: Layout, labels: int, shown: list[int]
) -> None:
    currency, table = book.report.currency, layout.sheet.table
    column, font = layout.fields[shown[0]].column, {"size": 9, "bold": False}
    cut = spec.most == _MOST_BARS and len(table.rows) > _MOST_BARS
    remarks = [
        Text("(the first {count})", count=_MOST_BARS) if cut else None,
        Text("(as run)") if book.is_model and not layout.live else None,
    ]
    title = book.say(Joined([spec.title or table.title, *remarks]))
    chart.set_title({"name": title, "name_font": {"size": 11, "color": palette.INK}})
    largest = max((abs(n) for x in shown for n in numbers_in(layout.fields[x].values)), default=0)
    number_format, money = "#,##0" if largest >= 100 else "General", currency
    if largest >= 5 * MILLION and column.kind in (Kind.MONEY, Kind.YEARLY):  # or the labels touch
        number_format, money = "#,##0.0,,", book.say(Scale(MILLION, 0).name(currency))
    unit = heading_of(column, money) if len(shown) == 1 else column.unit_in(money)
    values = {
        "name": book.say(unit).lstrip("=") if unit else None,
        "name_font": font,
        "num_font": font,
        "num_format": number_format,
        "major_gridlines": {"visible": True, "line": {"color": palette.RULE}},
    }
    names: dict[str, Any] = {"num_font": font, "name_font": font, "label_position": "low"}
    if spec.form in ("bars", "stacks"):  # XlsxWriter calls the level axis x, whatever it shows
        chart.set_y_axis(names | {"reverse": True, "crossing": "max", "interval_unit": 1})
        chart.set_x_axis(values)
    else:
        heading = heading_of(layout.fields[labels].column, currency)
        chart.set_x_axis(names | {"name": book.say(heading)})
        chart.set_y_axis(values)
    chart.set_legend({"position": "bottom", "font": font} if len(shown) > 1 else {"none": True})
    chart.set_size(_SIZE)
