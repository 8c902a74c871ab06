"""Other formats, untidy headers and the limits on size."""

import datetime
import random
import shutil
import subprocess
import zipfile

import pytest

from planner.files.load import load_study, read_source
from planner.files.marked_copy import marked_workbook
from planner.study import limits
from planner.study.build import study_from_rows
from planner.study.findings import StudyError
from planner.study.source import Percent
from tests.files.saving import new_workbook, rewrite, save_folder
from tests.study.small import changed, only_error, refusal, small_rows, table, with_sheets

ODS = """<d xmlns:o="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
 xmlns:t="urn:oasis:names:tc:opendocument:xmlns:table:1.0"
 xmlns:x="urn:oasis:names:tc:opendocument:xmlns:text:1.0"><t:table t:name="buses">
<t:table-row t:number-rows-repeated="{rows}">
 <t:table-cell t:number-columns-spanned="2"><o:annotation><x:p>a comment</x:p></o:annotation>
  <x:p>San<x:s/><x:span>José</x:span></x:p></t:table-cell><t:covered-table-cell/>
 <t:table-cell t:number-columns-repeated="2" o:value-type="percentage" o:value="0.08"/>
 <t:table-cell t:formula="of:=1"/><t:table-cell t:number-columns-repeated="16000"/></t:table-row>
<t:table-row t:number-rows-repeated="1048000"><t:table-cell t:number-columns-repeated="16384"/>
</t:table-row></t:table></d>"""


def save_ods(path, content):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("content.xml", content)
    return path


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
@pytest.mark.parametrize("ending", ["xls", "ods"])
def test_workbooks_saved_by_libreoffice(tmp_path, ending):
    workbook = new_workbook(with_sheets(settings=table("key value", ("discount_rate_pct", 0.08))))
    workbook["settings"]["B2"].number_format = "0%"
    workbook["buses"]["B3"] = "=25*2"
    workbook["branches"]["H2"] = '=IF(TRUE,"",1)'
    workbook.save(tmp_path / "good.xlsx")
    workbook["buses"]["B4"] = "=1/0"
    workbook["generators"]["A2"] = datetime.date(2026, 6, 10)
    workbook["branches"]["H3"] = "P"
    workbook["branches"].merge_cells("H3:H4")
    workbook.save(tmp_path / "bad.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = [profile, "--headless", "--convert-to", ending, "good.xlsx", "bad.xlsx"]
    subprocess.run(
        [shutil.which("soffice"), *convert], check=True, capture_output=True, cwd=tmp_path
    )
    expected = study_from_rows(small_rows(), name="good", discount_rate_pct=8)
    assert load_study(tmp_path / f"good.{ending}") == expected
    errors = refusal(load_study, tmp_path / f"bad.{ending}").errors
    assert [error.cell for error in errors] == ["B4", "A2", "H4"]


def test_the_cells_of_an_ods_file(tmp_path):
    (sheet,) = read_source(save_ods(tmp_path / "a.ods", ODS.format(rows=1))).tables
    ((name, covered, first, second, formula),) = sheet.rows
    assert (name, covered.merged, first, second) == ("San José", True, Percent(0.08), Percent(0.08))
    assert "no stored value" in str(formula.problem)


def test_repeated_rows_of_an_ods_file_count_towards_the_limit(tmp_path):
    path = save_ods(tmp_path / "a.ods", ODS.format(rows=900_000))
    assert "as far as row 900,000" in str(refusal(load_study, path))


def test_damaged_ods_files_end_in_cells_or_a_study_error(tmp_path):
    chance, text, outcomes = random.Random(2), ODS.format(rows=2), set()
    for _ in range(200):
        cut = chance.randrange(len(text))
        damaged = text[:cut] + chance.choice(["", "9", "-", "x"]) + text[cut + 1 :]
        try:
            outcomes.add(type(read_source(save_ods(tmp_path / "a.ods", damaged))).__name__)
        except StudyError:
            outcomes.add("refused")
    assert outcomes == {"Source", "refused"}


@pytest.mark.parametrize("merged_down", [["A"], ["A", "B"], ["A", "B", "C"]])
def test_headers_merged_over_two_rows(tmp_path, merged_down):
    workbook = new_workbook(small_rows())
    buses = workbook["buses"]
    buses.insert_rows(1)
    buses["C1"] = "Customers"
    for column in merged_down:
        buses[f"{column}1"] = buses[f"{column}2"].value
        buses.merge_cells(f"{column}1:{column}2")
    workbook.save(tmp_path / "study.xlsx")
    study = load_study(tmp_path / "study.xlsx")
    assert (study, study.findings) == (study_from_rows(small_rows()), ())


def test_a_row_of_units_is_skipped_only_if_they_are_the_right_ones():
    rows = small_rows()
    rows["buses"].insert(0, {"bus": None, "peak_mw": "(MW)"})
    assert study_from_rows(rows) == study_from_rows(small_rows())
    rows["buses"][0]["peak_mw"] = "kW"
    assert 'peak_mw is "kW"' in str(refusal(study_from_rows, rows))


def test_markdown_fences_are_not_buses(tmp_path):
    path = save_folder(tmp_path / "study", small_rows()) / "buses.csv"
    path.write_bytes(b"```csv\r\n" + path.read_bytes() + b"```")
    study = load_study(path.parent)
    assert (study, study.findings) == (study_from_rows(small_rows()), ())


@pytest.mark.parametrize("encoding", ["cp1252", "cp850", "mac_roman"])
def test_the_code_pages_that_excel_writes(tmp_path, encoding):
    path = save_folder(tmp_path / "study", changed("buses", 0, name="Peñón Ávila")) / "buses.csv"
    path.write_bytes(path.read_text(encoding="utf-8").encode(encoding))
    assert load_study(path.parent).buses[0].name == "Peñón Ávila"


def test_formatted_empty_rows_do_not_count(tmp_path):
    path = tmp_path / "study.xlsx"
    new_workbook(small_rows()).save(path)
    empty = "".join(f'<row r="{n}"><c r="A{n}" s="0"/></row>' for n in range(5, limits.ROWS + 10))
    end = b"</sheetData>"
    rewrite(path, "xl/worksheets/sheet1.xml", lambda xml: xml.replace(end, empty.encode() + end))
    assert load_study(path) == study_from_rows(small_rows())


@pytest.mark.parametrize(
    ("limit", "value", "words"),
    [
        ("FILE_MB", 0, "the limit is 0 MB"),
        ("UNPACKED_MB", 0, "unpacks to more than"),
        ("ROWS", 3, "the limits are 3 rows"),
        ("SHEET_CELLS", 20, "and 20 cells"),
    ],
)
def test_a_limit_is_named_when_it_is_passed(tmp_path, monkeypatch, limit, value, words):
    new_workbook(small_rows()).save(tmp_path / "study.xlsx")
    folder = save_folder(tmp_path / "study", small_rows())
    monkeypatch.setattr(limits, limit, value)
    assert words in str(refusal(load_study, tmp_path / "study.xlsx"))
    assert limit == "UNPACKED_MB" or words in str(refusal(load_study, folder))


def test_a_matrix_past_its_limit(monkeypatch):
    monkeypatch.setattr(limits, "MATRIX_CELLS", 5)
    assert "make 6 cases" in only_error(small_rows(), load_growth_pct="0;5;10")


def test_a_marked_copy_keeps_the_fault_of_a_merged_cell(tmp_path):
    workbook = new_workbook(changed("branches", 1, project="P"))
    workbook["branches"].merge_cells("H3:H4")
    workbook.save(path := tmp_path / "study.xlsx")
    path.write_bytes(marked_workbook(read_source(path), refusal(load_study, path).findings, "en"))
    assert [error.cell for error in refusal(load_study, path).errors] == ["H4"]
