"""Types what the manual says to type.

The tutorial and the Spanish quick start run as written, in the real template, and their stated
results are checked. In the blocks of other pages, each command and Python snippet runs for a few
years, and writes results.json alone. These are only parsed: commands quoted in a sentence or a
table, and those that are slow or need a cluster. Other programs (pip, Dask, OpenSSL) are not run.
"""

import contextlib
import shlex
import shutil
from pathlib import Path

import click
import openpyxl
import pytest

import planner.api
from planner.cli.main import main
from planner.files.examples import example_names
from planner.study.settings import SETTINGS
from tests.cli import radial
from tests.engine import ROOT, assert_within_error
from tests.exchange.samples import MATPOWER, psse
from tests.manual import pages
from tests.manual.pages import PAGES

TUTORIAL = "docs/tutorial.md"
AS_WRITTEN = (TUTORIAL, "docs/inicio-rapido.md")
ANALYSES = ("rank", "appraise", "expand", "reliability", "screen")
SLOW = {"screen", "network=ac", "equal_risk=yes", "--scheduler"}
BRIEF = {
    "simulated_years": "4",
    "workers": "1",
    "variance_reduction": "none",
    "search_years": "4",
    "curve_points": "0",
    "sensitivity_load_pct": "0",
}


@pytest.fixture(autouse=True)
def working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def _shown(header):
    return not header.parent.column_dimensions[header.column_letter].hidden


def type_in(path, page):
    book = openpyxl.load_workbook(path)
    for title, rows in pages.sheets_to_type(page).items():
        sheet = book[title]
        column = {cell.value: cell.column for cell in sheet[1] if _shown(cell)}
        keyed = {cell.value: cell.row for cell in sheet["A"][1:] if cell.value}  # the settings
        for number, row in enumerate(rows, start=2):
            at = keyed[next(iter(row.values()))] if keyed else number
            for header, typed in row.items():
                with contextlib.suppress(ValueError):
                    typed = float(typed)
                sheet.cell(at, column[header], None if typed == "" else typed)
    book.save(path)


def parse(words):
    """Raises unless the command takes these words. Returns its parameters."""
    with click.Context(main) as root:
        params = main.commands[words[0]].make_context(words[0], words[1:], root).params
    assert set(params.get("overrides", ())) <= set(SETTINGS)
    return params


def supply(name):
    """A file that the page takes for granted."""
    path = Path(name)
    if path.exists():
        return
    if path.stem in example_names() and path.parent.name in ("", "studies"):
        path.parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / "studies" / path.name, path)
    elif name in ("mine.xlsx", "study.xlsx"):
        radial.write_workbook(name)
    elif path.suffix in (".m", ".raw"):
        path.write_text(MATPOWER if path.suffix == ".m" else psse(33), encoding="utf-8")
    elif name == "log.xlsx":
        book = openpyxl.Workbook()
        book.active.append(["element", "start", "end", "class"])
        book.active.append(["L1", "2020-03-01 08:00", "2020-03-01 18:00", "minor"])
        book.save(path)


def run_briefly(words):
    params = parse(words)
    if SLOW.intersection(words):
        return
    for key in ("file", "log", "study") if words[0] not in ("template", "example") else ():
        if params.get(key):
            supply(str(params[key]))
    if words[0] in ANALYSES:
        given = {key for key, value in params.items() if value} | params["overrides"].keys()
        words += [f"--set={key}={value}" for key, value in BRIEF.items() if key not in given]
        words += [] if "--formats" in words else ["--formats=json"]
    radial.planner(*words)
    if words[0] == "template":
        type_in(words[1], TUTORIAL)


@pytest.mark.parametrize("page", [p for p in PAGES if pages.blocks(p) and p not in AS_WRITTEN])
def test_the_blocks_of_a_page_run(page, monkeypatch):
    def load_briefly(path, load=planner.api.load_study, **settings):
        supply(path)
        return load(path, **BRIEF | settings)

    monkeypatch.setattr(planner.api, "load_study", load_briefly)
    names = {}
    for language, block in pages.blocks(page):
        if language == "python":
            exec(block, names)
        for words in pages.planner_lines(block, page) if language in ("sh", "") else ():
            run_briefly(words)


@pytest.mark.parametrize("page", PAGES)
def test_quoted_commands_parse(page):
    for span in pages.code_spans(pages.prose(page)):
        if span.startswith("planner ") and not span.startswith("planner -") and "[" not in span:
            words = shlex.split(span)[1:]
            assert words[0] in main.commands
            with contextlib.suppress(click.MissingParameter):  # "planner check lists..."
                parse(words)


def follow(page):
    """A `text` block is part of what the command before it prints. One run writes every report."""
    printed, checked = "", 0
    for language, block in pages.blocks(page):
        if language == "text":
            assert block in printed
            checked += 1
        for words in pages.planner_lines(block, page):
            in_full = words[0] not in ANALYSES or words == ["rank", "town.xlsx"]
            brief = [] if in_full else ["--formats=json"]
            printed = radial.planner(*words, *brief).stdout
            if words[0] == "template":
                type_in(words[1], page)
    assert checked


def worked_by_hand():
    [rows] = [rows for _, rows in pages.tables(TUTORIAL) if "Regret" in rows[0]]
    keys = {"eic": "Interruptions", "investment": "Investment", "regret": "Regret"}
    return {
        (row["Alternative"], row["Scenario"]): {
            key: float(row[heading].replace(",", "")) for key, heading in keys.items()
        }
        for row in rows
    }


def test_the_tutorial_gives_its_figures():
    follow(TUTORIAL)
    assert Path("reports/town/report.pdf").is_file()
    sampled, exact = (radial.results(folder)["cells"] for folder in ("reports/town", "exact"))
    assert len(sampled) == len(exact) == len(worked_by_hand())
    for cell in exact:
        found = {"investment": cell["investment"]} | {
            k: cell[k]["value"] for k in ("eic", "regret")
        }
        by_hand = worked_by_hand()[cell["alternative"], cell["scenario"]]
        assert found == pytest.approx(by_hand, abs=0.5)
    for cell in sampled:
        by_hand = worked_by_hand()[cell["alternative"], cell["scenario"]]
        assert_within_error(cell["eic"], by_hand["eic"], exact_error=0.25)


def test_the_spanish_quick_start_gives_its_figures():
    follow("docs/inicio-rapido.md")
    assert "con costo_falla_por_mwh: 1" in radial.planner("check", "pueblo.xlsx").stdout
    found = radial.results("reports/pueblo")
    plant, line, _ = found["ranking"]
    assert_within_error(plant["mean_regret"], 66_142)  # as the tutorial works them out
    assert_within_error(line["mean_regret"], 121_449)
