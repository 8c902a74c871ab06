"""The settings of the title block, and the inventory of inputs."""

import base64
import datetime
import io

import pytest
from PIL import Image

import planner
from planner.language import Text
from planner.study.build import study_from_rows
from planner.study.inventory import inventory
from tests.engine import bus, line, unit

ONE_BUS = {"buses": [bus("A", 5)], "generators": [unit("G", "A", 9)]}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "buses.csv").write_text("bus,peak_mw\nA,5\n")
    (tmp_path / "generators.csv").write_text("unit,bus,pmax_mw\nG,A,9\n")
    (tmp_path / "settings.csv").write_text("key,value\nlogo,mark.jpg\n")
    return tmp_path


def test_a_logo_beside_the_study_is_kept_small(folder):
    Image.new("CMYK", (2000, 1000)).save(folder / "mark.jpg")
    kept = Image.open(io.BytesIO(base64.b64decode(planner.load_study(folder).logo_png)))
    assert (kept.format, kept.size) == ("PNG", (480, 240))


def cut_short():
    file = io.BytesIO()
    Image.effect_noise((60, 60), 50).save(file, "PNG")
    return file.getvalue()[:500]


@pytest.mark.parametrize("data", [None, b"", b"<svg/>", cut_short()], ids=range(4))
def test_a_bad_logo_is_refused_at_its_cell(folder, data):
    if data is not None:
        (folder / "mark.jpg").write_bytes(data)
    problem = "was not found" if data is None else "cannot be read"
    with pytest.raises(planner.StudyError, match=f'B2.*"mark.jpg" {problem}'):
        planner.load_study(folder)


def test_the_looks_of_a_report_leave_the_fingerprint_alone():
    looks = {"organisation": "Sur", "paper": "letter", "number_format": "comma"}
    dressed = study_from_rows(ONE_BUS, **looks, report_date=datetime.datetime(2030, 5, 1))
    assert dressed.settings.report_date == "2030-05-01"
    assert dressed.inputs_hash == study_from_rows(ONE_BUS).inputs_hash


@pytest.mark.parametrize(
    ("language", "marks", "written"),
    [
        ("es", "auto", "1\xa0234,5"),
        ("es", "point", "1,234.5"),
        ("es", "comma", "1.234,5"),
        ("en", "space_point", "1\xa0234.5"),
    ],
)
def test_every_sentence_of_a_study_takes_its_number_format(language, marks, written):
    settings = study_from_rows(ONE_BUS, language=language, number_format=marks).settings
    assert written in Text("{mw:,g} MW", mw=1234.5).render(settings.language)


def test_a_default_is_a_value_that_a_blank_would_give():
    defaults = study_from_rows(ONE_BUS, voll_per_mwh=9, seed=1, shedding="minimum").default_settings
    assert {"seed", "load"} <= {*defaults}
    assert {"voll_per_mwh", "shedding"}.isdisjoint(defaults)  # with a price, a blank means cost


def test_the_inventory_has_ranges_and_leaves_out_candidates():
    sheets = {
        "buses": [bus("A"), bus("B", 5) | {"voll_per_mwh": 70}, bus("C", 1)],
        "generators": [unit("G", "A", 9, mttf_h=900, mttr_h=5), unit("H", "A", 4)],
        "branches": [
            line("L", "A", "B", 30),
            line("M", "A", "C", "unlimited"),
            line("N", "A", "B", 99, project="P"),
        ],
        "projects": [{"project": "P", "annual_cost": 1}],
    }
    found = inventory(study_from_rows(sheets, voll_per_mwh=20))
    (units,), (branches,) = found["generation"], found["transmission"]
    assert (units["units"], units["capacity_mw"], units["mttf_h"]) == (2, 13, [900, 900])
    assert (branches["branches"], branches["rating_mw"]) == (2, [30, 30])
    assert found["voll_per_mwh"] == [20, 70]
