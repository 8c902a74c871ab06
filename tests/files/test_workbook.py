import datetime
import random

import pytest
import xlsxwriter

from planner.files.load import load_study
from planner.study.build import study_from_rows
from planner.study.findings import StudyError
from tests.files.saving import grid, new_workbook, rewrite
from tests.study.small import refusal, small_rows, table, with_sheets


@pytest.fixture
def path(tmp_path):
    return tmp_path / "study.xlsx"


@pytest.fixture
def workbook():
    return new_workbook(with_sheets(settings=table("key value", ("discount_rate_pct", 10))))


def loaded(workbook, path):
    workbook.save(path)
    return load_study(path)


def one_error(workbook, path):
    (error,) = refusal(loaded, workbook, path).errors
    return error.render()


def with_formula(path, *stored):
    """The small study with a formula for the load of bus 2."""
    with xlsxwriter.Workbook(path) as workbook:
        for name, rows in small_rows().items():
            sheet = workbook.add_worksheet(name)
            for number, row in enumerate(grid(rows)):
                sheet.write_row(number, 0, row)
        workbook.get_worksheet_by_name("buses").write_formula("B3", "=6*7", None, *stored)
    return path


@pytest.mark.parametrize("suffix", [".xlsx", ".xlsm", ".XLSX"])
def test_a_workbook_gives_the_study_of_its_rows(workbook, path, suffix):
    assert loaded(workbook, path.with_suffix(suffix)) == study_from_rows(small_rows())


def test_the_name_defaults_to_that_of_the_file(workbook, path):
    assert loaded(workbook, path.with_name("Plan 2030.xlsx")).settings.name == "Plan 2030"


def test_an_untidy_sheet_gives_the_same_study(workbook, path):
    buses = workbook["buses"]
    buses["B1"], buses["B3"], buses["B4"] = "Peak_MW ", "50", "30,5"
    buses.append(["Total", "=SUM(B2:B4)"])
    buses.insert_rows(3)
    buses.insert_rows(1, 2)
    buses.insert_cols(1)
    buses["B1"] = "Loads in 2030"
    buses.merge_cells("B1:D1")
    buses.row_dimensions[6].hidden = True
    buses["B900000"].number_format = "0%"
    workbook["projects"].title = " Projects"
    workbook.create_sheet("scenarios").append(["scenario", "probability"])
    workbook.create_sheet("sums")["A1"] = "#REF!"
    assert loaded(workbook, path) == study_from_rows(small_rows())


def test_cells_keep_their_address_under_titles_and_margins(workbook, path):
    workbook["buses"]["B3"] = "lots"
    workbook["buses"].move_range("A1:C4", rows=4, cols=26)
    assert "(sheet buses, cell AB7)" in one_error(workbook, path)


@pytest.mark.parametrize(
    ("held", "shown_as", "pct"),
    [(0.08, "0%", 8), (0.075, "0.00%", 7.5), (0.07, "0.0 %", 7), (8, '0" %"', 8), (8, "0\\%", 8)],
)
def test_a_percentage_is_what_the_cell_shows(workbook, path, held, shown_as, pct):
    for cell in (workbook["settings"]["B2"], workbook["projects"]["D2"]):
        cell.value, cell.number_format = held, shown_as
    workbook["projects"]["D1"] = "om_pct"
    study = loaded(workbook, path)
    assert (study.settings.discount_rate_pct, study.projects[0].om_pct) == (pct, pct)


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "words"),
    [
        ("settings", "B2", 0.08, "could mean 0.08 % or 8 %"),
        ("settings", "B2", "#N/A", "holds the error #N/A"),
        ("buses", "B3", "#REF!", "holds the error #REF!"),
        ("buses", "B3", "=25*2", "formula with no stored value"),
        ("buses", "B3", True, "not a number"),
        ("buses", "B3", datetime.date(2026, 5, 1), "type the number again"),
        ("branches", "A2", datetime.datetime(2026, 6, 10), "6-10 into dates"),
        ("branches", "H4", "=projects!A2", "formula with no stored value"),
        ("branches", "H1", "#REF!", "holds the error"),
    ],
)
def test_what_has_no_sure_value_is_refused_by_its_cell(workbook, path, sheet, cell, value, words):
    workbook[sheet][cell] = value
    error = one_error(workbook, path)
    assert error.startswith(f"Error (sheet {sheet}, cell {cell})")
    assert words in error


def test_a_last_row_of_formulas_without_values_is_not_lost(workbook, path):
    workbook["buses"].append(["=A3+1", "=B3"])
    assert [error.cell for error in refusal(loaded, workbook, path).errors] == ["A5", "B5"]


def test_a_formula_gives_its_stored_value(path):
    assert load_study(with_formula(path, 42)).buses[1].peak_mw == 42


def test_a_stored_zero_counts_only_once_the_workbook_has_been_calculated(path):
    assert "cell B3): The cell holds a formula" in str(refusal(load_study, with_formula(path)))
    rewrite(path, "xl/workbook.xml", lambda xml: xml.replace(b' fullCalcOnLoad="1"', b""))
    assert load_study(path).buses[1].peak_mw == 0


def test_a_merged_cell_is_not_read_as_blank(workbook, path):
    workbook["branches"]["H3"] = "P"
    workbook["branches"].merge_cells("H3:H4")
    assert "cell H4): The cell is merged" in one_error(workbook, path)


def test_a_stray_value_in_the_far_corner_is_refused_unread(workbook, path):
    workbook["buses"]["XFD1048576"] = 1
    assert "row 1,048,576 and column XFD" in one_error(workbook, path)


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.xlsx", b"", "is damaged"),
        ("a.xlsx", b"bus,peak_mw", "is damaged"),
        ("a.xlsx", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "has a password"),
        ("a.xls", b"", "is damaged"),
        ("a.xlsb", b"", "format that this version does not read"),
        ("a.raw", b"", "planner import"),
    ],
)
def test_files_that_are_no_workbook(tmp_path, name, content, words):
    (tmp_path / name).write_bytes(content)
    assert words in str(refusal(load_study, tmp_path / name))


def test_damaged_workbooks_end_in_a_study_or_a_study_error(workbook, path):
    workbook.save(path)
    clean, chance, outcomes = path.read_bytes(), random.Random(1), set()
    members = ["xl/worksheets/sheet1.xml", "xl/worksheets/sheet3.xml", "xl/workbook.xml"]

    def damage(xml):
        cut = chance.randrange(len(xml))
        return xml[:cut] + chance.choice([b"", b"9", b"99999", b"-", b"Z"]) + xml[cut + 1 :]

    for _ in range(150):
        path.write_bytes(clean)
        rewrite(path, chance.choice(members), damage)
        try:
            outcomes.add(type(load_study(path)).__name__)
        except StudyError:
            outcomes.add("refused")
    assert outcomes == {"Study", "refused"}
