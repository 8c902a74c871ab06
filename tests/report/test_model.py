"""LibreOffice works out the live sheets from nothing but their formulas and inputs.

Each workbook loses its stored results first, so that they cannot be shown in place of new ones.
With other inputs typed in, it must agree with a new run on those inputs and the same years.
"""

import copy
import io
import os
import re
import shutil
import subprocess
import zipfile
from dataclasses import dataclass, field

import openpyxl
import pytest
from openpyxl.utils.escape import unescape

import planner
from planner.report.model import live_sheets
from planner.report.model.cells import Formula
from planner.report.workbook.layout import Layout
from tests.economics.systems import rows, study_of
from tests.engine import bus, line, unit
from tests.report.cases import FAILS, Written, congested, hostile, radial, ranked

SOFFICE = shutil.which("soffice") or shutil.which("libreoffice")
needs_libreoffice = pytest.mark.skipif(
    not SOFFICE and not os.environ.get("PLANNER_REQUIRE_LIBREOFFICE"),
    reason="LibreOffice (soffice) is not on the PATH, so the formulas are not recalculated",
)
IN_EXCEL_2016 = {"ABS", "AND", "COUNT", "COUNTA", "COUNTIF", "EXACT", "IF", "IFERROR", "INDEX"}
IN_EXCEL_2016 |= {"ISNUMBER", "MATCH", "MAX", "MIN", "NA", "PMT", "PV", "ROW", "ROWS", "SUM"}
IN_EXCEL_2016 |= {"SUMIF", "SUMPRODUCT"}
ROW_NAMES = ("alternative", "plan", "scenario", "project", "year")
NO_FIGURES = ("inputs", "checks")

GRID = {
    "buses": [bus("A"), bus("B", 70)],
    "generators": [unit("G", "A", 200, cost_per_mwh=10), unit("H", "B", 40, cost_per_mwh=30)],
    "branches": [
        line("L", "A", "B", 60, r_pu=0.01, **FAILS),
        *(line(f"L{name}", "A", "B", 60, r_pu=0.02, project=name, **FAILS) for name in "PQR"),
    ],
    "projects": [
        {"project": "P", "capex": 9e6, "life_years": 30, "om_pct": 2},
        {"project": "Q", "capex": 4e6, "life_years": 2.5},
        {"project": "R", "capex": 5e6, "life_years": 20, "annual_cost": 1.4e6},
    ],
    "alternatives": rows("alternative projects", ("P", "P"), ("Q", "Q"), ("R", "R"), ("PR", "P;R")),
    "scenarios": rows("scenario probability load_scale", ("low", 0.6, 0.8), ("high", 0.4, 1.1)),
}
DATED = copy.deepcopy(GRID) | {"years": rows("year load_scale", (2030, 0.9), (2034, 1.1))}
DATED["projects"][0] |= {"in_service_year": 2031, "retirement_year": 2034}
DATED["projects"][2] |= {"in_service_year": 2032}
DATED["build_years"] = rows("alternative project year", ("PR", "R", 2033))
FIRM = copy.deepcopy(DATED) | {"rationing": rows("up_to_pct cost_per_mwh", (100, 1000))}
FIRM["projects"][1] |= {"firm_energy_mwh": 1000, "firm_charge_per_mwh": 15}
FIRM["benefits"] = rows("alternative year kind amount", ("R", 2032, "X", 9e4), ("R", 2035, "X", 0))
ALIKE = radial(P=1001, Q=13001, R=29001)  # they differ only in cost
ALIKE["branches"][1:] = [line(f"L{name}", "A", "B", project=name) for name in "PQR"]
ALIKE["scenarios"] = [{"scenario": f"S{n}", "load_scale": 1 - n / 20} for n in range(6)]
DROUGHT = {"scarcity_price_per_mwh": 100, "drought_probability_pct": 20}
HORIZON = {"horizon_years": 6}
PRESENT = {"rank_on": "present_cost", **HORIZON}
CRITERIA = {"max_regret": "Worst regret"}


@dataclass
class Case:
    """`edits` are by the name of a cell, which also tells where the study has that input."""

    analysis: str
    sheets: dict
    settings: dict = field(default_factory=dict)
    edits: dict = field(default_factory=dict)

    def run(self, edited=False):
        sheets, settings = copy.deepcopy(self.sheets), {"simulated_years": 30, **self.settings}
        for name, value in self.edits.items() if edited else ():
            key, _, row_name = name.removeprefix("given_").rpartition("_")
            if key == "probability":
                find(sheets["scenarios"], "scenario", row_name)[key] = value
            elif key in ("capex", "life_years", "om_pct", "annual_cost"):
                find(sheets["projects"], "project", row_name)[key] = value
            else:
                settings[name] = value
        return Written(getattr(planner, self.analysis)(study_of(sheets, **settings)).to_dict())


def find(table, column, name):
    return next(row for row in table if row[column].lower() == name)


EVERYTHING = {
    "discount_rate_pct": 4.5,
    "capex_q": 2e6,
    "life_years_p": 4,
    "om_pct_q": 3,
    "given_annual_cost_r": None,
    "probability_low": 0.25,
    "probability_high": 0.75,
}
CASES = {
    "rate": Case("rank", GRID, {}, {"discount_rate_pct": 25}),
    "zero rate, in Spanish": Case(
        "rank", DATED, PRESENT | {"language": "es"}, {"discount_rate_pct": 0}
    ),
    "rank": Case(
        "rank", GRID, {}, EVERYTHING | {"given_annual_cost_p": 0, "criterion": "max_regret"}
    ),
    "present cost": Case("rank", DATED, PRESENT | {"residual_value": "yes"}, EVERYTHING),
    "appraise": Case("appraise", FIRM, HORIZON | DROUGHT, EVERYTHING | {"bcr_threshold": 3}),
    "residual": Case(
        "appraise",
        DATED,
        HORIZON | {"residual_value": "yes", "discount_rate_pct": 0, "language": "es"},
        {"discount_rate_pct": 12},
    ),
    "expand": Case(
        "expand",
        GRID,
        {"plans": 2, "curve_points": 0, "language": "es"},
        {
            "discount_rate_pct": 11,
            "capex_p": 8e6,
            "probability_low": 0.65,
            "probability_high": 0.35,
        },
    ),
    "as bad in every scenario": Case("appraise", ALIKE, HORIZON),
    "names": Case("rank", hostile()),
}
# On `congested`, P saves 3,504,000 in the scenario high and nothing in low. Q is its twin.
TWINS = congested(1_000_000, ("low", 0.8, 0.6), ("high", 0.2, 1))
TWINS["projects"].append({"project": "Q", "annual_cost": 2_000_000})
TWINS["branches"].append(line("N", "A", "B", 30, project="Q"))
SLIPS = {
    "scaled": {"probability_high": 0.8},
    "tie": {"given_annual_cost_p": 500_000, "given_annual_cost_q": 500_000},
    "fraction": {"discount_rate_pct": 0.08},
    "text": {"probability_low": "0,8"},
    "no cost": {"given_annual_cost_p": None},
    "overtyped": {"'By scenario'!G6": 9e6},
}


def without_results(written, edits):
    book = openpyxl.load_workbook(io.BytesIO(written.xlsx))
    for page in book:  # laying them out on paper would take LibreOffice most of its time
        page.sheet_properties.pageSetUpPr = page._print_rows = page._print_cols = None
        page.print_area = None
    for name, value in edits.items():
        title, cell = (name if "!" in name else book.defined_names[name].value).split("!")
        book[title.strip("'")][cell.replace("$", "")] = CRITERIA.get(value, value)
    return book


@pytest.fixture(scope="module")
def runs():
    return {name: case.run() for name, case in CASES.items()}


@pytest.fixture(scope="module")
def recalculated(runs, tmp_path_factory):
    """By name, and whether it was edited. LibreOffice is slow to start, so it starts once."""
    folder, twins = tmp_path_factory.mktemp("model"), ranked(TWINS, simulated_years=2)
    books = {(name, False): without_results(runs[name], {}) for name in CASES}
    books |= {(n, True): without_results(runs[n], c.edits) for n, c in CASES.items() if c.edits}
    books |= {(name, True): without_results(twins, edits) for name, edits in SLIPS.items()}
    paths = {key: folder / f"{number}.xlsx" for number, key in enumerate(books)}
    for key, book in books.items():
        book.save(paths[key])
    assert (
        openpyxl.load_workbook(paths["rate", False], data_only=True)["Ranking"]["A5"].value is None
    )
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "xlsx", "--outdir", folder / "out", *paths.values()]
    subprocess.run(
        [SOFFICE or "soffice", profile, *convert], check=True, capture_output=True, timeout=300
    )
    return {
        key: openpyxl.load_workbook(folder / "out" / path.name, data_only=True, read_only=True)
        for key, path in paths.items()
    }


def figures(written, book=None):
    """The cells that have formulas, by sheet, row and column: as stored, or as `book` has them."""
    found, language = {}, written.report.language
    for sheet in (sheet for sheet in live_sheets(written.content) if sheet.rows):
        fields = Layout.of(sheet.as_stored(), sheet).fields
        page = (book or written.book)[sheet.name.render(language)]
        for y, values in enumerate(page.iter_rows(min_row=5, values_only=True)):
            own = {f.key: (f, value) for f, value in zip(fields, values, strict=False) if f.key}
            row = (y,) if sheet.key == "standings" else (own[k][1] for k in ROW_NAMES if k in own)
            place = sheet.key, *row
            for key, (column, value) in own.items():
                if sheet.key not in NO_FIGURES and isinstance(column.cells[y], Formula):
                    found[*place, key] = unescape(value) if isinstance(value, str) else value
    return found


def assert_agree(found, expected):
    assert len(expected) > 100
    assert found.keys() == expected.keys()
    assert {k: (v, expected[k]) for k, v in found.items() if not agree(v, expected[k])} == {}


def agree(found, expected):
    if isinstance(expected, int | float):
        return found == pytest.approx(expected, rel=1e-9, abs=1e-6)
    return (found or None) == (expected or None) and found != 0


def assert_results(found, content):
    """Straight from results.json, past the values that the workbook stores."""
    for row in content.get("ranking", ()):
        for key in ("mean_regret", "max_regret", "weighted_max_regret", "bcr", "net_saving"):
            assert agree(found["ranking", row["alternative"], key], row[key] and row[key]["value"])
    for row in content["alternatives"] if content["command"] == "appraise" else ():
        for key in ("pv_benefits", "npv", "bcr"):
            assert agree(found["appraisal", row["alternative"], key], row[key]["value"])
    order = [row["alternative"] for row in content.get("ranking") or content["regrets"]]
    assert [found["standings", y, "alternative"] for y in range(len(order))] == order


def cell(book, sheet, address):
    return book[sheet][address].value


@needs_libreoffice
@pytest.mark.parametrize("name", CASES)
def test_the_formulas_give_the_stored_results(name, runs, recalculated):
    book, written = recalculated[name, False], runs[name]
    assert_agree(figures(written, book), figures(written))
    assert_results(figures(written, book), written.content)
    statuses = [[page["A3"].value for page in b] for b in (book, written.book)]
    assert statuses[0] == statuses[1]


@needs_libreoffice
@pytest.mark.parametrize("name", [name for name, case in CASES.items() if case.edits])
def test_with_other_inputs_they_give_what_a_new_run_does(name, runs, recalculated):
    again = CASES[name].run(edited=True)
    found, expected = figures(runs[name], recalculated[name, True]), figures(again)
    for figures_of in (found, expected):
        for key in [key for key in figures_of if key[-1] == "rank_as_run"]:
            del figures_of[key]
    assert_agree(found, expected)
    assert expected != figures(runs[name])
    assert_results(found, again.content)


@needs_libreoffice
def test_a_higher_rate_moves_the_ranking_and_every_sheet_says_so(runs, recalculated):
    """At 10 %, P costs 1.13 million a year against R's 1.4; at 25 %, 2.43 million."""
    book = recalculated["rate", True]
    assert runs["rate"].content["ranking"][0]["alternative"] == "P"
    assert cell(book, "Standings", "B5") != "P"
    first = f"Inputs were changed. First now: {cell(book, 'Standings', 'B5')}."
    assert cell(book, "Summary", "A3").startswith(first)
    assert all(re.match("Inputs were changed|Out of date", page["A3"].value) for page in book)


@needs_libreoffice
@pytest.mark.parametrize(
    ("slip", "said"),
    [
        ("scaled", "First now: P. The probabilities do not add up to 1"),
        ("tie", "First now: P. It is a tie."),
        ("fraction", "The discount rate is under 1 %."),
        ("text", "Do not use these figures."),
        ("no cost", "Do not use these figures."),
        ("overtyped", "Inputs were changed. First now: P."),
    ],
)
def test_the_status_tells_of_slips(slip, said, recalculated):
    assert said in cell(recalculated[slip, True], "Ranking", "A3")


@needs_libreoffice
def test_ties_share_a_rank_and_probabilities_are_scaled(recalculated):
    def standings(slip):
        page = recalculated[slip, True]["Standings"]
        return [(*row[:2], round(row[2])) for row in page.iter_rows(min_row=5, values_only=True)]

    assert standings("tie") == [(1, "P", 400_000), (1, "Q", 400_000), (3, "base", 600_800)]
    assert standings("scaled") == [(1, "P", 500_000), (2, "base", 1_252_000), (3, "Q", 1_500_000)]


def test_of_scenarios_that_are_as_bad_the_first_is_named_whatever_the_rounding(runs):
    regrets = runs["as bad in every scenario"].content["regrets"]
    assert [row["worst_scenario"] for row in regrets] == [None, "S0", "S0", "S0"]


def parts(written, kind):
    with zipfile.ZipFile(io.BytesIO(written.xlsx)) as archive:
        return [
            archive.read(n).decode()
            for n in archive.namelist()
            if n.startswith(f"xl/{kind}/") and n.endswith(".xml")
        ]


def test_the_formulas_are_within_what_excel_2016_takes(runs):
    sheets = [sheet for written in runs.values() for sheet in parts(written, "worksheets")]
    formulas = {text for sheet in sheets for text in re.findall("<f(?: [^>]*)?>(.*?)</f>", sheet)}
    assert not any('t="array"' in sheet for sheet in sheets)
    bare = (re.sub(r"\"[^\"]*\"|'[^']*'", "", text) for text in formulas)
    assert {name for text in bare for name in re.findall(r"([\w.]+)\(", text)} == IN_EXCEL_2016
    assert max(len(s) for text in formulas for s in re.findall('"([^"]*)"', text)) <= 255


def test_what_does_not_follow_the_inputs_is_struck_out_once_they_change(runs):
    def struck(page):
        return {
            page.cell(4, area.min_col).value
            for found in page.conditional_formatting
            for area in found.sqref.ranges
            if any(r.formula == ["inputs_changed=1"] and r.dxf.font.strike for r in found.rules)
        }

    book = runs["rate"].book
    titles = {cell.value for cell in book["Ranking"][4]}
    errors = {title for title in titles if "standard error" in title}
    assert struck(book["Ranking"]) == {"Probability of being best", *errors}
    summary = book["Summary"]
    areas = [area for found in summary.conditional_formatting for area in found.sqref.ranges]
    topics = {summary.cell(area.min_row, 1).value for area in areas}
    assert "Result" in topics
    assert "Warning" in {cell.value for cell in summary["A"]} - topics


def test_every_workbook_has_charts_frozen_headers_and_its_page_set_up(runs, one_line):
    for written, charts in ((runs["rate"], 2), (runs["appraise"], 3), (one_line, 3)):
        assert len(parts(written, "charts")) >= charts
        tables = [page for page in written.book if page.title not in ("Summary", "Charts")]
        assert all(page.freeze_panes[1:] == "5" and page.print_title_rows for page in tables)
        assert all(page.sheet_properties.pageSetUpPr.fitToPage for page in written.book)


def test_a_model_too_long_for_excel_keeps_its_values_and_no_formula(runs, monkeypatch):
    monkeypatch.setattr("planner.report.workbook.MOST_ROWS", 20)
    written = runs["present cost"].copy()
    assert not any("<f>" in sheet for sheet in parts(written, "worksheets"))
    live = runs["present cost"].rows("Ranking")
    for row, expected in zip(written.rows("Ranking"), live, strict=True):
        assert all(agree(row[heading], value) for heading, value in expected.items())
    assert "Inputs" not in written.book.sheetnames
