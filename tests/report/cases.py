"""Small studies whose reports can be worked out by hand, and ways to read the files."""

import copy
import functools
import io

import openpyxl
import pypdf

import planner
from planner.decision.appraisal.appraise import appraise
from planner.report.analyses import compose
from planner.report.pdf import write_pdf
from planner.report.phrases import say
from planner.report.workbook import write_workbook
from planner.study.build import study_from_rows
from tests.economics.systems import bottleneck, rows, study_of
from tests.engine import bus, line, unit

FAILS = {"failures_per_year": 2, "repair_h": 10}
HOSTILE = ("=1+1", "#show", "$x$", "<b>", "http://a.example", "<r>x</r>", "@SUM(1)", "a&P_x0041_")


def congested(annual_cost, *scenarios):
    """Nothing fails. Line L carries 30 of B's 50 MW at 10 a MWh, and the rest costs 30.

    Operation is 50 * 10 * 8,760 = 4,380,000 a year. A second line, P, removes restrictions of
    20 * 20 * 8,760 = 3,504,000. Each scenario is a name, a probability and a load scale.
    """
    return {
        "buses": [bus("A"), bus("B", 50)],
        "generators": [unit("G", "A", 100, cost_per_mwh=10), unit("H", "B", 50, cost_per_mwh=30)],
        "branches": [line("L", "A", "B", 30), line("M", "A", "B", 30, project="P")],
        "projects": [{"project": "P", "annual_cost": annual_cost}],
        "scenarios": [
            dict(zip(("scenario", "probability", "load_scale"), row, strict=True))
            for row in scenarios
        ],
    }


def radial(**annual_costs):
    """B's 50 MW hang on one line, which is out for 20 h in 8,780. Each project is a second."""
    seconds = [line(f"L{name}", "A", "B", **FAILS, project=name) for name in annual_costs]
    return {
        "buses": [bus("A"), bus("B", 50) | {"name": "Norte"}],
        "generators": [unit("G", "A", 100, cost_per_mwh=10)],
        "branches": [line("L", "A", "B", **FAILS), *seconds],
        "projects": [{"project": name, "annual_cost": cost} for name, cost in annual_costs.items()],
    }


def hostile():
    """Every hostile name is a bus, a line, a project and a scenario."""
    costs = enumerate(HOSTILE, 1)
    return {
        "buses": [bus("A"), *(bus(name, 5) for name in HOSTILE)],
        "generators": [unit("G", "A", 100, cost_per_mwh=10)],
        "branches": [
            *(line(name, "A", name, **FAILS) for name in HOSTILE),
            *(line(f"2{name}", "A", name, project=name) for name in HOSTILE),
        ],
        "projects": [{"project": name, "annual_cost": 1000 * number} for number, name in costs],
        "scenarios": [{"scenario": name} for name in HOSTILE],
    }


def _study(sheets, settings):
    defaults = {"name": "Sur", "voll_per_mwh": 1000, "simulated_years": 2000, "workers": 1}
    filled = {name: rows for name, rows in sheets.items() if rows}
    return study_from_rows(filled, **defaults | {"seed": 1} | settings)


def ranked(sheets, **settings):
    return Written(planner.rank(_study(sheets, settings)).to_dict())


def assessed(sheets, **settings):
    return Written(planner.assess(_study(sheets, settings)).to_dict())


def estimate(value, stderr):
    return {"value": value, "stderr": stderr}


def plain(text):
    """With one kind of space."""
    return " ".join(text.split())


def appraised(**settings):
    """Over 10 undiscounted years, P costs 20 million and saves 70.08 million in scenario S1."""
    sheets = bottleneck(
        alternatives=rows("alternative projects", ("P", "P"), ("Q", "P;Q")),
        scenarios=rows("scenario load_scale", ("S1", 1), ("S2", 0.5)),
        series=[{"series": "H1"}, {"series": "H2"}],
        benefits=rows("alternative year kind amount", ("Q", 2030, "X1", 1), ("Q", 2031, "X1", 1)),
    )
    for row in sheets["buses"]:
        del row["area"]
    for row in sheets["generators"]:
        row["unit"] = f"G{row['bus']}1"
    sheets["projects"].append({"project": "Q", "annual_cost": 1e6})
    sheets["branches"].append(line("N", "A", "B", 60, project="Q", failures_per_year=1, repair_h=9))
    flat = {"discount_rate_pct": 0, "horizon_years": 10, "sensitivity_load_pct": 5, "name": "E1"}
    return Written(appraise(study_of(sheets, **flat, **settings)).to_dict())


class Written:
    """A result and its reports, each made when it is first read."""

    def __init__(self, content):
        self.content = content

    def copy(self):
        """One whose content may be changed."""
        return Written(copy.deepcopy(self.content))

    @functools.cached_property
    def report(self):
        return compose(self.content)

    @property
    def headline(self):
        return self._say(self.report.opening.headline)

    @property
    def points(self):
        return {self._say(p.topic): self._say(p.statement) for p in self.report.opening.points}

    @property
    def figures(self):
        return {self._say(f.label): self._say(f.figure) for f in self.report.opening.figures}

    @functools.cached_property
    def pdf(self):
        return pypdf.PdfReader(io.BytesIO(write_pdf(self.report)))

    @functools.cached_property
    def pages(self):
        return [plain(page.extract_text()) for page in self.pdf.pages]

    @property
    def text(self):
        return " ".join(self.pages)

    @functools.cached_property
    def book(self):
        """With the stored results of its formulas."""
        return openpyxl.load_workbook(io.BytesIO(self.xlsx), data_only=True)

    @functools.cached_property
    def xlsx(self):
        return write_workbook(self.report)

    @property
    def cells(self):
        return [c for sheet in self.book for row in sheet for c in row if c.value is not None]

    def rows(self, sheet):
        """The table of a sheet, by its headings."""
        headings, *rows = self.book[sheet].iter_rows(min_row=4, values_only=True)
        return [{h: v for h, v in zip(headings, row, strict=True) if h} for row in rows]

    def _say(self, words):
        return plain(say(words, self.report.language))
