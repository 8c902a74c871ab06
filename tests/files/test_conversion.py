import datetime

import openpyxl
import pytest

from planner.exchange.importing import import_study
from planner.files.load import load_study
from tests.files.saving import new_workbook, rewrite, save_folder
from tests.study.small import changed, refusal, small_rows, table


@pytest.fixture
def original(tmp_path):
    rows = changed("branches", 0, x_pu=0.125, circuits=2, kind="line", owner="007", towers=12.5)
    rows["branches"][1] |= {"rating_mw": "unlimited", "in_service": False}
    rows["generators"][0] |= {"unit": "=1+1, «ñ»", "type": "6-10"}
    rows["projects"][0]["om_pct"] = "0.1%"
    rows["settings"] = table("key value", ("name", "Plan"), ("load_growth_pct", "0;2.5"))
    hours = [(datetime.datetime(2030, 1, 1, hour), 0.9, 0.25) for hour in range(2)]
    rows["profiles"] = table("hour load unused", *hours)
    rows["My sums"] = table("what amount", ("all", 80.5))
    workbook = new_workbook(rows)
    workbook["generators"]["A2"].data_type = "s"
    workbook["buses"].insert_rows(1)
    workbook["buses"]["A1"] = "Loads of 2030"
    workbook.save(path := tmp_path / "original.xlsx")
    rewrite(
        path, "xl/worksheets/sheet3.xml", lambda xml: xml.replace(b"0.125", b"0.30000000000000004")
    )
    return path


def columns(sheet):
    return {column[0]: column[1:] for column in sheet.iter_cols(values_only=True)}


@pytest.mark.parametrize("language", ["en", "es"])
def test_workbook_to_folder_to_workbook_gives_the_same_study(original, tmp_path, language):
    assert import_study(original, tmp_path / "folder", language=language) == ()
    assert import_study(tmp_path / "folder", tmp_path / "back.xlsx", language=language) == ()
    study = load_study(original)
    assert study.branches[0].x_pu == 0.1 + 0.2
    assert load_study(tmp_path / "folder") == load_study(tmp_path / "back.xlsx") == study


def test_what_the_study_does_not_use_comes_along(original, tmp_path):
    import_study(original, tmp_path / "folder")
    import_study(tmp_path / "folder", tmp_path / "back.xlsx")
    back = openpyxl.load_workbook(tmp_path / "back.xlsx")
    branches, profiles = columns(back["branches"]), columns(back["profiles"])
    assert (branches["owner"][0], branches["towers"][0]) == ("007", 12.5)
    assert (branches["circuits"][0], branches["in_service"][1]) == (2, "no")
    assert (profiles["hour"][1], profiles["unused"]) == ("2030-01-01 01:00:00", (0.25, 0.25))
    assert columns(back["My sums"]) == {"what": ("all",), "amount": (80.5,)}
    assert "buses (1): Loads of 2030" in [row[0].value for row in back["instructions"]]


def test_a_cell_that_cannot_be_read_stops_the_conversion(tmp_path):
    folder = save_folder(tmp_path / "study", changed("buses", 1, peak_mw="many"))
    assert "cell B3" in str(refusal(import_study, folder, tmp_path / "out.xlsx"))
    assert not (tmp_path / "out.xlsx").exists()


def test_nothing_is_overwritten_or_mixed(original, tmp_path):
    folder = save_folder(tmp_path / "old", small_rows() | {"scenarios": table("scenario", ("S",))})
    assert "sheets of another study: scenarios.csv" in str(
        refusal(import_study, original, folder, overwrite=True)
    )
    assert "is the input" in str(refusal(import_study, original, original, overwrite=True))
