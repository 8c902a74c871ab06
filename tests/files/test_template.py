import io
import runpy
import shutil
import subprocess
import tomllib
from pathlib import Path

import openpyxl
import pytest

from planner.files import column_help, prominence
from planner.files.examples import example_names, write_example
from planner.files.load import load_study
from planner.files.template import study_workbook, write_template
from planner.study.build import study_from_rows
from planner.study.names import explained
from planner.study.settings import SETTINGS
from planner.study.sheets import SHEETS
from tests.study.small import changed, refusal, small_rows

ROOT = Path(__file__).parents[2]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "study.xlsx"


@pytest.fixture
def template(path):
    write_template(path)
    return openpyxl.load_workbook(path)


def drop_downs(sheet):
    rules = sheet.data_validations.dataValidation
    return {str(rule.sqref).split(":")[0]: rule.formula1 for rule in rules if rule.type == "list"}


def content(data):
    return {
        sheet.title: (
            [[(cell.value, cell.number_format) for cell in row] for row in sheet.iter_rows()],
            [(str(r.sqref), r.formula1, r.prompt) for r in sheet.data_validations.dataValidation],
        )
        for sheet in openpyxl.load_workbook(io.BytesIO(data))
    }


def test_a_blank_template_lacks_only_its_rows(template, path):
    assert template.sheetnames[0] == "instructions"
    assert sorted(template.sheetnames[1:]) == sorted(SHEETS)
    findings = refusal(load_study, path).findings
    assert [(finding.severity, finding.sheet) for finding in findings] == [
        ("error", "buses"),
        ("error", "generators"),
    ]


def test_a_filled_template_gives_the_study(template, path):
    for name, rows in small_rows().items():
        headers = [cell.value for cell in template[name][1]]
        for row in rows:
            template[name].append([row.get(header) for header in headers])
    template.save(path)
    study = load_study(path)
    assert (study, study.findings) == (study_from_rows(small_rows()), ())


def test_settings_are_folded_by_topic_unless_common_or_in_use():
    page = openpyxl.load_workbook(io.BytesIO(study_workbook({}, {"tail": "mean5"})))["settings"]
    keys = {cell.value: page.row_dimensions[cell.row].hidden for cell in page["A"][1:]}
    assert keys.keys() == {*SETTINGS, None}
    assert page.max_row == 1 + len(SETTINGS) + len(prominence.other_settings())
    shown = [key for key, hidden in keys.items() if key and not hidden]
    assert shown == [*(column.name for column in prominence.COMMON_SETTINGS), "tail"]


def test_a_template_guides_the_typing(template):
    branches = template["branches"]
    assert branches.freeze_panes == "B2"
    assert branches.column_dimensions["A"].number_format == "@"
    assert (branches["E1"].value, branches["E1"].number_format[-10:]) == ("rating_mw", '@" (MW) *"')
    assert "buses!$A$1" in drop_downs(branches)["B2"]
    assert drop_downs(branches)["E2"] == '"unlimited"'
    assert '"peak,blocks,profile"' in drop_downs(template["settings"]).values()


@pytest.mark.parametrize("language", ["en", "es"])
def test_every_description_fits_the_prompt_of_excel(language):
    columns = [column for sheet in SHEETS.values() for column in prominence.offered_columns(sheet)]
    for column in columns:
        assert explained(column.kind.description, language) in column_help.help_text(
            column, language
        )


@pytest.mark.parametrize("name", ["=1+1", "#set page()", "<b>", "$x$", "6-10", "007"])
def test_user_text_stays_text(path, name):
    path.write_bytes(study_workbook(changed("generators", 0, unit=name), {"name": name}))
    study = load_study(path)
    assert (study.generators[0].unit, study.settings.name) == (name, name)
    cells = (cell for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row)
    assert {cell.data_type for cell in cells if cell.value == name} == {"s"}


@pytest.mark.parametrize("write", [write_template, lambda *a, **k: write_example("mrts", *a, **k)])
def test_an_existing_file_is_replaced_only_on_request(path, write):
    path.write_bytes(b"a week of work")
    assert "already exists" in str(refusal(write, path))
    assert path.read_bytes() == b"a week of work"
    write(path, overwrite=True)
    assert path.read_bytes().startswith(b"PK")
    assert "ends in .xlsx" in str(refusal(write, path.with_suffix(".csv")))


@pytest.mark.parametrize(
    ("name", "peak_mw", "capacity_mw", "branches"),
    [
        ("mrts", 3563, 4304, 31),
        ("msdt", 3135, 3754, 33),
        ("rbts", 185, 240, 9),
        ("rts79", 2850, 3405, 38),
    ],
)
def test_examples_have_the_published_totals(path, name, peak_mw, capacity_mw, branches):
    write_example(name, path)
    study = load_study(path)
    assert sum(bus.peak_mw for bus in study.buses) == pytest.approx(peak_mw)
    assert sum(unit.pmax_mw for unit in study.generators if not unit.option) == capacity_mw
    assert sum(not branch.project for branch in study.branches) == branches
    assert study.findings == ()
    assert study.inputs_hash == load_study(ROOT / "studies" / name).inputs_hash


def test_an_unknown_example_names_the_others(path):
    assert "mrts, msdt, " in str(refusal(write_example, "ieee", path))


def test_the_wheel_ships_every_example():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    shipped = project["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    assert shipped == {
        f"studies/{n}.xlsx": f"planner/files/studies/{n}.xlsx" for n in example_names()
    }


def test_generated_files_are_up_to_date():
    def stale(path, fresh):
        if path.suffix == ".md":
            return path.read_text(encoding="utf-8") != fresh.decode()
        return path.read_bytes() != fresh and content(path.read_bytes()) != content(fresh)

    files = runpy.run_path(str(ROOT / "studies" / "generate.py"))["generated_files"]()
    names = [path.name for path, fresh in files.items() if stale(path, fresh)]
    assert names == [], "Run: python studies/generate.py"


def test_an_example_saved_again_by_another_library_is_the_same_study(path):
    openpyxl.load_workbook(ROOT / "studies" / "mrts.xlsx").save(path)
    assert load_study(path) == load_study(ROOT / "studies" / "mrts")


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_an_example_saved_again_by_libreoffice_is_the_same_study(tmp_path, path):
    workbook = openpyxl.load_workbook(ROOT / "studies" / "mrts.xlsx")
    workbook["buses"]["D2"] = "=100+35"
    workbook["buses"]["G2"] = '=IF(TRUE,"",1)'
    workbook.save(path)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "saved", path]
    subprocess.run([shutil.which("soffice"), profile, *convert], check=True, capture_output=True)
    study = load_study(tmp_path / "saved" / path.name)
    assert (study, study.findings) == (load_study(ROOT / "studies" / "mrts"), ())
